from textwrap import dedent

import pytest

FILES = {
    "case.toml": "format = 1\ntrading_day = 2026-07-15\n",
    "buses.csv": "bus\nA\nB\n",
    "resources.csv": "resource,sc,kind,location,pmax_mw\nG,S,generator,A,100\nL,S,load,B,\n",
}


@pytest.fixture
def folder_of(tmp_path):
    """Writes a small case with these files changed. None leaves a file out."""

    def write(files=None):
        folder = tmp_path / "case"
        folder.mkdir(exist_ok=True)
        for name, content in (FILES | (files or {})).items():
            if content is not None:
                raw = content if isinstance(content, bytes) else dedent(content).encode()
                (folder / name).write_bytes(raw)
        return folder

    return write
