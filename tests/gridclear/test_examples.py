"""Every case in examples/ gives the answers in its expected.toml."""

import tomllib
from pathlib import Path

import pytest

import gridclear

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*/*/expected.toml"))
TOLERANCE = 0.02
ROUNDING_USD_PER_LINE = 0.005


def test_the_examples_are_there():
    assert {path.parent.parent.name for path in EXAMPLES} >= {"day-ahead", "real-time"}


@pytest.mark.long
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.parent.name)
def test_example(path, tmp_path):
    expected = tomllib.loads(path.read_text())
    out = tmp_path / "out"
    through = expected["through"]
    if through.startswith("crr-"):
        gridclear.run_crr(through.removeprefix("crr-"), path.parent, out)
    else:
        gridclear.run(path.parent, out, through=through, gap=0, executor="inline")
    results = gridclear.read_results(out)

    for table, where, column, value, *tolerance in expected["checks"]:
        rows = results[table]
        for key, text in (term.split("=") for term in where.split()):
            rows = rows[rows[key].astype(str) == text]
        found = rows[column].sum(min_count=1)
        assert found == pytest.approx(value, abs=(*tolerance, TOLERANCE)[0]), (table, where, column)

    assert gridclear.verify(results).failures == ()
    if through.startswith("crr-"):
        return
    lines = results["statement_lines"]
    neutrality_usd = lines.loc[lines["rule"] == "SET-57", "amount_usd"].sum()
    assert (lines["amount_usd"] * 100).round().sum() == 0
    assert abs(neutrality_usd) <= ROUNDING_USD_PER_LINE * len(lines)
