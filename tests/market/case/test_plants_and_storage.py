"""Plants and storage that cannot be are refused by name (DA-29, PRC-44)."""

import pytest

from market.faults import InputError
from tests.cases import case_of

RESOURCES = "resource,sc,kind,location,pmax_mw,technology\nCC,S,{},A,400,{}"
CONFIGURATIONS = "resource,configuration,pmin_mw,pmax_mw,can_start,can_stop\nCC,1x1,100,200,,\n"
MOVES = "resource,from_configuration,to_configuration\n"
PLANT = {
    "resources": RESOURCES.format("generator", ""),
    "configurations": CONFIGURATIONS + "CC,2x1,250,400,no,no",
    "transitions": MOVES + "CC,1x1,2x1\nCC,2x1,1x1",
}
BIDS = "resource,configuration,from_mw,to_mw,price\n"


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"energy_bids": BIDS + "CC,2X1,250,400,9"},
            "energy_bids.csv, row 2, column configuration: 'CC' has no configuration '2X1'. "
            "Did you mean '2x1'",
        ),
        ({"energy_bids": BIDS + "CC,,250,400,9"}, "row 2, .* the row names no configuration"),
        ({"transitions": MOVES + "CC,1x1,2x1"}, "row 3, .*'CC' would be stranded in '2x1'"),
        ({"transitions": MOVES + "CC,2x1,1x1"}, "row 3, .*'CC' can never get into '2x1'"),
        (
            {"transitions": MOVES + "CC,1x1,3x1"},
            "to_configuration: 'CC' has no configuration '3x1'",
        ),
        ({"configurations": CONFIGURATIONS, "transitions": MOVES}, "configurations of 'CC' is 1"),
        ({"resources": RESOURCES.format("pump", "")}, "neither a generator nor an import"),
        (
            {
                "resources": RESOURCES.format("generator", "steam"),
                "configurations": CONFIGURATIONS + "CC,2x1,150,400,,",
            },
            "no combined cycle, and has neither exclusive ranges nor a forbidden region",
        ),
        (
            {"ramp_derates": "resource,from_mw,to_mw,mw_per_min\nCC,200,100,1"},
            "ramp_derates.csv, row 2, column to_mw: 100 is not above from_mw",
        ),
    ],
)
def test_a_faulty_plant_is_refused(tables, message):
    with pytest.raises(InputError, match=message):
        case_of(**PLANT | tables)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("storage,-40,100,101", "row 2, column initial_mwh: 101 is above the max_mwh of 'B', 100"),
        ("storage,-40,,", "storage 'B' has no max_mwh"),
        ("storage,40,100,", "Write its fastest charging as a negative number"),
        ("generator,0,100,", "'B' is of kind generator, which has no max_mwh"),
    ],
)
def test_faulty_storage_is_refused(cells, message):
    heading = "resource,sc,location,pmax_mw,kind,pmin_mw,max_mwh,initial_mwh"
    with pytest.raises(InputError, match=message):
        case_of(resources=f"{heading}\nB,S,A,40,{cells}")
