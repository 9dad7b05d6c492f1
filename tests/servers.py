"""A PostgreSQL and an S3 server of the tests' own, on loopback."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx
import psycopg
import pytest

PATIENCE_S = 600
AWS_SETTINGS = {
    "AWS_ACCESS_KEY_ID": "dummy",
    "AWS_SECRET_ACCESS_KEY": "dummy",
    "AWS_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
}


def eventually(look, *, despite=()):
    """The first true answer of `look`. The errors in `despite` count as false."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            if answer := look():
                return answer
        except despite:
            pass
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class PostgreSQL:
    def __init__(self, programs, folder):
        self._programs, self._folder, self._port = programs, folder, free_port()
        # It refuses to run as root.
        self._as = {"user": "postgres" if os.getuid() == 0 else None, "cwd": folder}
        if self._as["user"]:
            shutil.chown(folder, "postgres")
        create = [programs / "initdb", "--no-sync", "-A", "trust", "-U", "gridclear", "-E", "UTF8"]
        subprocess.run(
            [*create, "--no-locale", folder], check=True, capture_output=True, **self._as
        )

    def start(self):
        settings = ["-h", "127.0.0.1", "-p", str(self._port), "-k", "", "-c", "fsync=off"]
        command = [self._programs / "postgres", "-D", self._folder, *settings]
        self._process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **self._as)
        eventually(self._answers, despite=psycopg.OperationalError)

    def crash(self):
        """Stop with no checkpoint, so that the next start must recover from the log."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def new_database(self):
        name = f"test_{secrets.token_hex(6)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} STRATEGY FILE_COPY")
        return self._url(name)

    def _answers(self):
        assert self._process.poll() is None, "PostgreSQL did not start."
        psycopg.connect(self._url("postgres")).close()
        return True

    def _url(self, database):
        return f"postgresql://gridclear@127.0.0.1:{self._port}/{database}"


@pytest.fixture(scope="session")
def postgresql():
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    if found is None:
        pytest.skip("PostgreSQL is not installed")
    # Not under pytest's own folder, which the user `postgres` cannot enter.
    with tempfile.TemporaryDirectory(prefix="gridclear-pg-") as folder:
        server = PostgreSQL(Path(found).resolve().parent, Path(folder))
        try:
            server.start()
            yield server
        finally:
            server.crash()


@pytest.fixture(scope="session")
def s3_endpoint():
    port = free_port()
    endpoint = f"http://127.0.0.1:{port}"
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=os.environ | AWS_SETTINGS, **quiet) as server:
        try:
            with httpx.Client(trust_env=False, timeout=PATIENCE_S) as client:
                eventually(lambda: client.put(f"{endpoint}/tests"), despite=httpx.ConnectError)
            yield endpoint
        finally:
            server.kill()


@pytest.fixture
def s3_url(s3_endpoint, monkeypatch):
    """An empty prefix in the server's one bucket."""
    for name, value in AWS_SETTINGS.items():
        monkeypatch.setenv(name, value)
    return f"s3://tests/{secrets.token_hex(6)}?region=us-east-1&endpoint={s3_endpoint}"
