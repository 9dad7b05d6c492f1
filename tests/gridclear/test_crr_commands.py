import shutil
from datetime import date
from pathlib import Path

import pytest

import gridclear

AUCTION = Path(__file__).parents[2] / "examples" / "crr" / "auction"


@pytest.mark.long
def test_a_case_settles_the_holdings_that_an_auction_wrote(command, three_bus, tmp_path):
    """CRR-21, SET-15: the bid sets the price, and its path runs from $20 to $80."""
    case, out = tmp_path / "case", tmp_path / "out"
    shutil.copytree(three_bus, case)
    (case / "crr_bids.csv").write_text("bid,holder,source,sink,mw,price\n=X,007,1,3,9000,328\n")
    done = command("crr", "auction", case, "--out", out, "--time-of-use", "off_peak")
    assert "Auctioned CRRs for 2026-07 off_peak" in done.output
    assert command("verify", out).exit_code == 0
    (mw,) = gridclear.read_results(out)["crr_awards"]["mw"]
    for file in ("crrs.csv", "crr_register.csv"):
        shutil.copy(out / file, case)

    results = gridclear.run(case, through="day-ahead", day=date(2026, 7, 1), executor="inline")
    usd = results["statement_lines"].query("party == '007'").groupby("rule")["amount_usd"].sum()
    assert usd.to_dict() == {"SET-13": -60 * mw, "SET-15": 328 * mw}
    assert gridclear.verify(results).failures == ()


def test_bad_options_are_named_and_nothing_is_written(command, tmp_path):
    done = command("crr", "auction", AUCTION, "--out", tmp_path / "out", "--term", "2026-13")
    assert done.exit_code == 2
    assert "--term: crr_term cannot be '2026-13'" in done.output
    assert not (tmp_path / "out").exists()


def test_a_trading_day_still_needs_resources(command, tmp_path):
    done = command("run", AUCTION, "--out", tmp_path / "out", "--executor", "inline")
    assert done.exit_code == 2
    assert "the case has no resources" in done.output
    assert command("validate", AUCTION).exit_code == 0
