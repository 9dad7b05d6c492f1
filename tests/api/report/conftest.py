import pytest

from tests.api.report.reports import congested_day


@pytest.fixture(scope="session")
def day():
    return congested_day()
