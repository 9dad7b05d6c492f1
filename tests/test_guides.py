import re
import shlex
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[1] / "docs"
PAGES = [
    *sorted((DOCS / "guides").glob("*.md")),
    DOCS / "export.md",
    # PyPSA's warnings are not ours to cure.
    pytest.param(DOCS / "importers.md", marks=pytest.mark.filterwarnings("ignore")),
]


@pytest.mark.long
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_guides_code_runs_and_prints_what_its_comments_say(page, tmp_path, monkeypatch, command):
    """A TOML block is saved under the name in its first line."""
    (tmp_path / "examples").symlink_to(DOCS.parent / "examples")
    monkeypatch.chdir(tmp_path)
    text, printed = page.read_text(encoding="utf-8"), []
    names = {"print": lambda *values: printed.append(" ".join(map(str, values)))}

    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, names)
        elif language == "toml":
            Path(code.splitlines()[0].removeprefix("# ")).write_text(code)
        elif language == "sh":
            for program, *arguments in map(shlex.split, code.splitlines()):
                done = command(*arguments)
                assert (program, done.exit_code) == ("gridclear", 0), done.output

    assert printed
    assert printed == re.findall(r"print\(.*\)  # (.*)", text)
