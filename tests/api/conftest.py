import pytest

from tests.api.gateway import open_gateway


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    with open_gateway(tmp_path_factory.mktemp("data")) as opened:
        yield opened
