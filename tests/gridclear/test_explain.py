"""`gridclear explain`, and the folders that it reads."""

import json
import shutil
from dataclasses import asdict

import pytest

import gridclear
from tests.cases import case_of

HOSTILE = "=[bold]<b>x</b>"


@pytest.fixture(scope="module")
def case():
    return case_of(
        rules={"losses": False, "mitigation": False},
        buses="bus\n007\nNA",
        branches="branch,from_bus,to_bus,x_pu,limit_mw\n-tie,007,NA,0.1,50",
        resources=f"resource,sc,kind,location,pmax_mw\n{HOSTILE},X,generator,007,100\n"
        "peaker,Y,generator,NA,100\ntown,Z,load,NA,",
        energy_bids=f"resource,from_mw,to_mw,price\n{HOSTILE},0,100,20\npeaker,0,100,312",
        self_schedules="resource,mw\ntown,80",
    )


@pytest.fixture(scope="module")
def out(case, tmp_path_factory):
    folder = tmp_path_factory.mktemp("explain") / "out"
    gridclear.run(case, folder, through="day-ahead", executor="inline")
    return folder


def printed(result):
    return " ".join(result.output.split())


def test_with_no_question_it_explains_the_highest_price(command, out):
    shown = printed(command("explain", out))
    assert shown.startswith("NA: $312.00/MWh in hour 1")
    assert "The next MW here would come from peaker (bid $312.00)" in shown
    assert "--resource NAME" in shown


def test_a_name_stays_text(command, out):
    shown = printed(command("explain", out, "--resource", HOSTILE, "--hour", 1))
    assert f"{HOSTILE} was to supply 50 MW" in shown


def test_a_statement_line_shows_its_arithmetic(command, out):
    # 30 MWh at $312.
    shown = printed(command("explain", out, "--party", "Y", "--resource", "peaker", "--hour", 1))
    assert "9,360.00" in shown


def test_json_is_the_python_answer(command, out):
    shown = json.loads(command("explain", out, "--price", "007", "--hour", 1, "--json").output)
    assert shown == json.loads(json.dumps(asdict(gridclear.explain_price(out, "007", hour=1))))
    assert shown["constraints"][0]["constraint"] == "-tie"
    assert shown["tables"][0]["columns"][-1] == {"name": "Adds", "unit": "$/MWh"}


@pytest.mark.long
def test_memory_csv_and_parquet_give_one_answer(case, out, tmp_path):
    options = {"through": "day-ahead", "executor": "inline", "table_format": "parquet"}
    sources = gridclear.run(case, tmp_path / "out", **options), tmp_path / "out", out
    assert len({gridclear.explain_price(source, "007") for source in sources}) == 1
    assert len({gridclear.explain_resource(source, HOSTILE) for source in sources}) == 1


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        ("--resource peeker", "--resource: there is no resource 'peeker'. Did you mean 'peaker'?"),
        ("--price 7", "--price: there is no location '7'. Did you mean '007'?"),
        ("--hour 2", "--hour: it cannot be 2. Give 1 to 1."),
        ("--market rtd", "--market: rtd was not run"),
        ("--market ifn", "--market: it cannot be 'ifn'"),
        ("--market ifm --hour 1 --interval 2", "--interval: ifm clears whole hours"),
        ("--price NA --resource peaker", "one at a time"),
        ("--party y1", "no line has party 'y1'"),
        ("--rule SET-5", "Name whose with --party"),
    ],
)
def test_a_bad_question_is_told_its_cure(command, out, flags, told):
    result = command("explain", out, *flags.split())
    assert result.exit_code == 2 and told in printed(result)


def test_a_damaged_table_is_named(command, out, tmp_path):
    copy = shutil.copytree(out, tmp_path / "copy")
    (copy / "lmps.csv").write_text("market,hour\nifm,1\n")
    result = command("explain", copy)
    assert result.exit_code == 2 and "lmps.csv: it has no column 'interval'" in printed(result)
