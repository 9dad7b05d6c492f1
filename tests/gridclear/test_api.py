import re
import subprocess
import sys
from datetime import date, datetime
from pathlib import Path

import pytest

import gridclear

ROOT = Path(__file__).parents[2]


def ifm_mw(results):
    return results["schedules"].query("market == 'ifm'").set_index("resource")["mw"].to_dict()


def test_every_export_is_there():
    assert all(hasattr(gridclear, name) for name in gridclear.__all__)
    assert not hasattr(gridclear, "Path")


def test_the_summary_adds_up_the_solves(three_bus):
    summary = gridclear.run(three_bus, through="day-ahead", gap=0, executor="inline").summary
    ifm = summary["markets"]["ifm"]

    assert (summary["format"], summary["status"]) == (1, "succeeded")
    assert list(summary["markets"]) == ["ccr", "acr", "ifm", "ruc"]
    assert ifm["objective_usd"] == pytest.approx(300 * 20 + 100 * 50)
    assert ifm["bound_usd"] == pytest.approx(ifm["objective_usd"])
    assert (ifm["solves"], summary["trial_balance_usd"]) == (1, 0)


@pytest.mark.long
def test_progress_follows_the_order_of_da_1(three_bus):
    events = []
    gridclear.run(three_bus, executor="inline", progress=events.append)
    finished = [event.step for event in events if event.done == event.total]
    assert finished == ["bids", "network", "mitigation", "ifm", "ruc", "real-time", "settlement"]


def test_a_hook_constrains_every_market_in_the_callers_process(three_bus):
    seen = set()

    def cap_g1(market, model):
        from pyomo.environ import Constraint

        seen.add(market)
        model.cap = Constraint(expr=model.output_mw["G1", 1] <= 250)

    results = gridclear.run(three_bus, through="ifm", pyomo_hook=cap_g1, executor="inline")
    assert ifm_mw(results) == pytest.approx({"G1": 250, "G2": 150, "D2": -100, "D3": -300})
    assert seen == {"ccr", "acr", "ifm"}


@pytest.mark.parametrize("day", ["2027-01-02", date(2027, 1, 2), datetime(2027, 1, 2, 9)])
def test_a_day_is_a_date_or_its_text(three_bus, day):
    assert gridclear.load_case(str(three_bus), day=day).day.date == date(2027, 1, 2)


def test_every_bad_option_is_named_at_once(three_bus):
    with pytest.raises(gridclear.InputError) as caught:
        gridclear.run(three_bus, gap="tight", time_limit_s=-1, table_format="xml")
    assert {fault.file for fault in caught.value.faults} == {"gap", "time_limit_s", "table_format"}


def test_settings_are_not_silently_dropped_for_a_loaded_case(three_bus):
    with pytest.raises(gridclear.InputError, match="load_case"):
        gridclear.run(gridclear.load_case(three_bus), settings={"losses": False})


def test_an_unknown_table_suggests_the_nearest(three_bus):
    with pytest.raises(KeyError, match="lmps"):
        gridclear.run(three_bus, through="ifm", executor="inline")["lmp"]


@pytest.mark.long
def test_the_manuals_examples_run_and_never_import_ray(tmp_path):
    """Each line that prints says what in its comment."""
    manual = (ROOT / "docs" / "python.md").read_text()
    script = "\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL))
    promised = re.findall(r"print\(.*\)  # (.*)", script)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    script += "\nimport sys\nassert 'ray' not in sys.modules"

    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert promised
    assert printed.splitlines() == promised
