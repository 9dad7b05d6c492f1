import pytest

from cluster.store.store import Store
from tests.settlement.billing.periodic.ledger import Ledger


@pytest.fixture
def books(tmp_path):
    with Store.open(tmp_path) as store:
        yield Ledger(store)
