"""The generator, on five buses laid out as the California Test System's files are."""

from dataclasses import replace

import pandas as pd
import pytest
from typer.testing import CliRunner

import gridclear
from gridclear.cli.commands import app
from market.case.load import make_case
from market.faults import InputError
from market.importers.california import generate_california

# A 230 kV ring of 1, 2 and 3, with a 230 kV spur to 4 and two 66 kV circuits to 5.
GRID = """function mpc = tiny
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0 0 0 0 0 1 0 230; 2 1 100 0 0 0 0 1 0 230; 3 1 200 0 0 0 0 1 0 230
  4 1 100 0 0 0 0 1 0 230; 5 1 20 0 0 0 0 1 0 66
];
mpc.gen = [1 0 0 0 0 1 0 1 500 0];
mpc.branch = [
  1 2 0.001 0.1 0 400 0 0 0 0 1; 2 3 0.001 0.1 0 400 0 0 0 0 1; 1 3 0.001 0.1 0 400 0 0 0 0 1
  3 4 0.001 0.1 0 45 0 0 0 0 1; 3 5 0.001 0.1 0 40 0 0 0 0 1; 3 5 0.001 0.1 0 40 0 0 0 0 1
];
mpc.gencost = [2 0 0 2 20 0];
"""
BUSES = "bus_i,Lat,Lon\n1,39,-121\n2,38,-121\n3,34,-118\n4,33,-117\n5,34,-117\n"
PLANTS = """PlantCode,bus,FuelType,Pmax
1,1,Natural Gas Fired Combined Cycle,250
1,1,Natural Gas Fired Combustion Turbine,80
2,3,Natural Gas Fired Combined Cycle,200
3,2,Conventional Hydroelectric,150
4,3,Solar Photovoltaic,100
5,2,Onshore Wind Turbine,10
6,3,Batteries,20
0,1,IMPORT,100
7,2,Synchronous Condenser,0
8,5,Tidal,5
"""
FILES = {"CaliforniaTestSystem.m": GRID, "CATS_buses.csv": BUSES, "CATS_gens.csv": PLANTS}


def data_in(folder, changes=None):
    for name, text in (FILES | (changes or {})).items():
        if text is not None:
            (folder / name).write_text(text)
    return folder


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return data_in(tmp_path_factory.mktemp("california"))


@pytest.fixture(scope="module")
def draft(data):
    return generate_california(data, 1)


def test_bulk_outages_that_leave_the_grid_whole_are_contingencies(draft):
    assert list(draft.tables["contingencies"]["branch"]) == ["1-2", "2-3", "1-3"]
    assert list(draft.tables["branches"]["emergency_limit_mw"]) == [500, 500, 500, 56.25, 50, 50]


def test_it_says_what_it_made_up_or_guessed(draft):
    synthetic, fuels = draft.warnings
    assert "synthetic" in synthetic
    assert "Tidal" in fuels


def test_a_seed_repeats_its_case(data, draft):
    for name, rows in generate_california(data, 1).tables.items():
        pd.testing.assert_frame_equal(rows, draft.tables[name])
    assert (
        not generate_california(data, 2).tables["energy_bids"].equals(draft.tables["energy_bids"])
    )


@pytest.mark.long
def test_a_reinforced_day_begins_with_no_shortage(data):
    """The spur's 100 MW peak at 90 MW, and 10% more is about 99."""
    draft = generate_california(data, 1, reinforce=True)
    assert list(draft.tables["branches"]["limit_mw"]) == [400, 400, 400, 99, 40, 40]
    case = make_case(replace(draft, hours=2))
    results = gridclear.run(case, through="day-ahead", executor="inline")
    assert "energy" not in set(results["shortages"]["kind"])
    assert not results["constraints"]["relaxed_mw"].any()
    assert not results["bid_status"]["status"].isin(["rejected", "invalid"]).any()
    assert gridclear.verify(results).failures == ()


@pytest.mark.long
def test_the_command_writes_a_case_of_the_day_asked_for(data, tmp_path):
    out = tmp_path / "case"
    options = ["--out", str(out), "--date", "2026-11-01"]
    assert CliRunner().invoke(app, ["generate", "california", str(data), *options]).exit_code == 0
    case = gridclear.load_case(out)
    assert (case.day.hours, case["forecasts"]["hour"].max()) == (25, 25)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"CATS_buses.csv": None}, "there is no CATS_buses.csv"),
        ({"CATS_buses.csv": BUSES.replace("5,34,-117\n", "")}, "bus 5 of"),
        ({"CATS_gens.csv": PLANTS + "9,77,Nuclear,5\n"}, "row 12.*is not a bus"),
        ({"CATS_gens.csv": PLANTS + "9,1,Nuclear,big\n"}, "row 12.*is not a number"),
        ({"CATS_gens.csv": "PlantCode,bus,FuelType,Pmax\n"}, "no plant has any capacity"),
    ],
)
def test_bad_data_are_refused(tmp_path, changes, words):
    with pytest.raises(InputError, match=words):
        generate_california(data_in(tmp_path, changes), 1)
