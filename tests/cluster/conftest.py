"""Stores of each kind."""

import pytest

from cluster.store.store import Location, Store
from tests.servers import postgresql, s3_endpoint, s3_url  # noqa: F401


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    if request.param == "sqlite":
        return Location.of(tmp_path)
    return Location.of(tmp_path, request.getfixturevalue("postgresql").new_database())


@pytest.fixture
def store(location):
    """On each database."""
    with Store.open(location) as opened:
        yield opened


@pytest.fixture(params=["folder", "s3"])
def blob_store(request, tmp_path):
    """With each home for blobs."""
    url = request.getfixturevalue("s3_url") if request.param == "s3" else None
    with Store.open(Location.of(tmp_path, blob_url=url)) as opened:
        yield opened
