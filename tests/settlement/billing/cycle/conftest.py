import pytest

from cluster.store.store import Store


@pytest.fixture
def store(tmp_path):
    with Store.open(tmp_path / "books") as opened:
        yield opened


@pytest.fixture
def books(command, store, tmp_path):
    """Runs a command on the store, and gives what it printed as one line."""

    def run(*arguments, status=0):
        done = command(*arguments, "--data", tmp_path / "books")
        assert done.exit_code == status, done.output
        return " ".join(done.output.split())

    return run
