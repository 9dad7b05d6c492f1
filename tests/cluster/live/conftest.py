import pytest

from cluster.store.store import Store


@pytest.fixture
def store(tmp_path):
    """On SQLite alone, since most of these tests spend their time solving."""
    with Store.open(tmp_path) as opened:
        yield opened
