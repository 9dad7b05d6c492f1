"""Each mistake gives exactly one fault, at its own cell."""

from datetime import date

import pandas as pd
import pytest

from market.faults import InputError
from tests.cases import case_of

SOUND = {
    "buses": "bus,zone\nNORTH,N\nMIDDLE,N\nSOUTH,S",
    "branches": "branch,from_bus,to_bus,x_pu\nL1,NORTH,MIDDLE,0.1\nL2,MIDDLE,SOUTH,-0.1",
    "resources": """
        resource,sc,kind,location,pmin_mw,pmax_mw
        STEAM,A,generator,NORTH,20,100
        CITY,B,load,SOUTH,,
    """,
}
# The usual header of each table under test. A | in a test's text ends a row.
HEADERS = {
    "aggregates": "aggregate,kind,bus,weight",
    "as_regions": "region,member",
    "as_requirements": "product,region,mw",
    "branches": "branch,from_bus,to_bus,x_pu",
    "dc_lines": "dc_line,from_bus,to_bus,min_mw,max_mw",
    "default_energy_bids": "resource,from_mw,to_mw,price",
    "forbidden_regions": "resource,from_mw,to_mw",
    "forced_outages": "resource,branch,hour",
    "heat_rates": "resource,from_mw,to_mw,btu_per_kwh",
    "intertie_tags": "resource,declined",
    "interties": "intertie,bus,hour",
    "meters": "resource,hour,interval,mwh",
    "nomograms": "nomogram,branch,limit_mw",
    "ramp_curves": "resource,from_mw,to_mw,mw_per_min,min_mw_per_min",
    "resource_limits": "resource,pmin_mw",
    "resources": "resource,sc,kind,location,pmin_mw,pmax_mw,initial_mw",
    "self_schedules": "resource,market,mw",
    "startup_tiers": "resource,down_minutes,startup_usd",
}
MISTAKES = [
    ("resources", "G,,generator,NORTH,,,", 2, "sc", "it is blank"),
    ("resources", "G,A,generater,NORTH,,,", 2, "kind", "Did you mean 'generator'?"),
    ("resources", "G,A,generator,north,,,", 2, "location", "Did you mean 'NORTH'?"),
    ("resources", "G,A,generator,NORTH,50,40,45", 2, "pmin_mw", "50 is above pmax_mw, 40"),
    ("resources", "G,A,generator,NORTH,10,40 MW,20", 2, "pmax_mw", "'40 MW' is not a number"),
    ("resources", "G,A,generator,NORTH,,nan,", 2, "pmax_mw", "'nan' is not a number"),
    ("resources", "G,A,generator,NORTH,,٣,", 2, "pmax_mw", "is not a number"),
    ("resources", "G,A,generator,NORTH,,inf,", 2, "pmax_mw", "too large"),
    ("resources", "G,A,generator,NORTH,,2e9,", 2, "pmax_mw", "too large"),
    ("resources", "G,A,generator,NORTH,10,40,41", 2, "initial_mw", "41 is above"),
    ("resources", "G,A,generator,NORTH,10,40,5", 2, "initial_mw", "5 is below"),
    ("resources", "D,A,load,NORTH,,-40,", 2, "pmax_mw", "as positive numbers"),
    ("resources", "D,A,load,NORTH,,,|D,B,load,SOUTH,,,", 3, "resource", "repeats row 2"),
    ("resources", '"D|E",A,load,NORTH,,,', 2, "resource", "line break"),
    ("resources", "D,ISO:fees,load,NORTH,,,", 2, "sc", "own accounts"),
    ("intertie_tags", "STEAM,yes", 2, "resource", "not an import or an export"),
    ("resource_limits", "CITY,-1", 2, "pmin_mw", "as positive numbers"),
    ("resource_limits", "STEAM,101", 2, "pmin_mw", "above the registered pmax_mw"),
    ("branches", "L1,NORTH,SOUTH,0", 2, "x_pu", "'L1' has zero reactance"),
    ("branches", "L1,NORTH,NORTH,0.1", 2, "to_bus", "both ends"),
    ("branches", "L1,NORTH,X,0.1|L2,SOUTH,X,0.1", 2, "to_bus", "add it to buses.csv"),
    ("dc_lines", "DC,NORTH,SOUTH,10,-10", 2, "min_mw", "above max_mw"),
    ("nomograms", "CUT,L1,|CUT,L2,", 2, "limit_mw", "has no limit"),
    ("nomograms", "CUT,L1,10|CUT,L2,20", 3, "limit_mw", "20.0 here but 10.0 in row 2"),
    ("nomograms", "CUT,L1,ten|CUT,L2,", 2, "limit_mw", "not a number"),
    ("nomograms", "L1,L1,10|L1,L2,10", 2, "nomogram", "a name in branches.csv too"),
    ("interties", "TIE,NORTH,1|TIE,SOUTH,2", 3, "bus", "Give each intertie one bus"),
    ("interties", "NORTH,NORTH,", 2, "intertie", "a name in buses.csv too"),
    ("aggregates", "LAP,hub,NORTH,0|LAP,hub,SOUTH,0", 2, "weight", "every weight"),
    ("aggregates", "LAP,hub,NORTH,1|LAP,hub,SOUTH,-1", 3, "weight", "-1 is below 0"),
    ("aggregates", "LAP,hub,NORTH,1|LAP,custom_lap,SOUTH,1", 3, "kind", "one kind"),
    ("aggregates", "SOUTH,hub,NORTH,1", 2, "aggregate", "a name in buses.csv too"),
    ("ramp_curves", "STEAM,20,50,1,|STEAM,60,100,1,", 3, "from_mw", "gap from 50 to 60"),
    ("ramp_curves", "STEAM,40,100,1,|STEAM,20,50,1,", 2, "from_mw", "overlaps"),
    ("ramp_curves", "STEAM,20,x,1,|STEAM,50,100,1,", 2, "to_mw", "not a number"),
    ("ramp_curves", "STEAM,100,20,1,", 2, "to_mw", "not above from_mw"),
    ("ramp_curves", "STEAM,20,100,0,1", 2, "mw_per_min", "not above 0"),
    ("ramp_curves", "STEAM,20,100,1,2", 2, "min_mw_per_min", "above mw_per_min"),
    ("heat_rates", "STEAM,30,100,9000", 2, "from_mw", "pmin_mw, 20"),
    ("heat_rates", "STEAM,20,90,9000", 2, "to_mw", "pmax_mw, 100"),
    ("heat_rates", "CITY,0,90,9000", 2, "to_mw", "Give the resource that pmax_mw"),
    ("forbidden_regions", "STEAM,10,30", 2, "from_mw", "below the pmin_mw"),
    ("forbidden_regions", "STEAM,90,110", 2, "to_mw", "above the pmax_mw"),
    ("forbidden_regions", "STEAM,30,50|STEAM,40,60", 3, "from_mw", "overlaps"),
    ("startup_tiers", "STEAM,60,100", 2, "down_minutes", "Begin it at 0"),
    ("startup_tiers", "STEAM,60,100|STEAM,0,200", 2, "startup_usd", "falls from 200 to 100"),
    ("default_energy_bids", "STEAM,20,60,30|STEAM,50,100,40", 3, "from_mw", "overlaps"),
    ("default_energy_bids", "STEAM,20,60,30|STEAM,60,100,25", 3, "price", "falls"),
    ("self_schedules", "STEEM,,50", 2, "resource", "Did you mean 'STEAM'?"),
    ("self_schedules", "STEAM,ifm,50|STEAM,,50", 2, "market", "day_ahead, real_time"),
    ("meters", "CITY,1,1,5|CITY,1,1.0,6", 3, "resource", "'CITY', hour 1, interval 1"),
    ("meters", "CITY,25,1,5", 2, "hour", "outside the day, which has 24 hours"),
    ("meters", "CITY,0,1,5|CITY,,1,5", 2, "hour", "'0' is not a whole number from 1"),
    ("meters", "CITY,1.5,1,5", 2, "hour", "not a whole number"),
    ("meters", "CITY,1,13,5", 2, "interval", "13 is above 12"),
    ("forced_outages", ",,1", 2, "resource", "neither"),
    ("forced_outages", "STEAM,L1,1", 2, "resource", "both"),
    ("as_requirements", "spin,sistem,10", 2, "region", "Did you mean 'system'?"),
    ("as_regions", "N,SOUTH", 2, "region", "is a zone"),
    ("as_regions", "system,SOUTH", 2, "region", "the whole grid"),
]


def text_of(table, rows):
    return f"{HEADERS[table]}|{rows}".replace("|", "\n")


def faults_of(**tables):
    with pytest.raises(InputError) as raised:
        case_of(**(SOUND | tables))
    return raised.value.faults


@pytest.mark.parametrize(("table", "rows", "row", "column", "words"), MISTAKES)
def test_a_mistake_is_one_fault_at_its_cell(table, rows, row, column, words):
    (fault,) = faults_of(**{table: text_of(table, rows)})
    assert (fault.file, fault.row, fault.column) == (f"{table}.csv", row, column)
    assert words in str(fault)


def test_every_fault_is_reported_at_once():
    faults = faults_of(
        branches=text_of("branches", "L1,NORTH,SOUTH,0|L2,NORTH,X,one"),
        meters=text_of("meters", "NOBODY,30,1,5"),
        rules={"loses": True},
    )
    assert [(fault.file, fault.row) for fault in faults] == [
        ("case.toml", None),
        *[("branches.csv", row) for row in (2, 3, 3)],
        *[("meters.csv", 2)] * 2,
    ]


def test_many_faults_of_a_kind_are_counted():
    faults = faults_of(meters=pd.DataFrame({"resource": "CITY", "hour": range(25, 50), "mwh": 1}))
    assert len(faults) == 10
    assert "and 15 more" in faults[-1].problem


def test_a_name_that_lost_its_zeros_is_recognised():
    resources = text_of("resources", "G,A,generator,7,,,")
    (fault,) = faults_of(buses="bus\n007", branches="", resources=resources)
    assert fault.cure == "Did you mean '007'?"


def test_a_case_needs_resources():
    (fault,) = faults_of(resources=HEADERS["resources"], meters=text_of("meters", "CITY,1,1,5"))
    assert str(fault).startswith("resources.csv: the case has no resources.")


def test_only_imports_and_exports_are_at_an_intertie():
    (fault,) = faults_of(
        interties=text_of("interties", "TIE,NORTH,"),
        resources=text_of("resources", "IN,A,import,TIE,,,|OUT,A,export,TIE,,,|D,A,load,TIE,,,"),
    )
    assert (fault.row, fault.column) == (4, "location")


def test_regions_with_requirements_must_nest():
    """AS-3: COAST cuts across zone N, which matters only once both have a requirement."""
    regions = text_of("as_regions", "COAST,MIDDLE|COAST,S")
    nested = "spin,COAST,10|spin,S,5|spin,system,20"
    case = case_of(**SOUND, as_regions=regions, as_requirements=text_of("as_requirements", nested))
    assert len(case["as_requirements"]) == 3
    crossed = text_of("as_requirements", f"{nested}|reg_up,N,5")
    (fault,) = faults_of(as_regions=regions, as_requirements=crossed)
    assert fault.row == 5
    assert "'N' shares bus 'MIDDLE' with 'COAST'" in fault.problem


def test_a_member_that_could_be_a_bus_or_a_zone_is_refused():
    buses = "bus,zone\nNORTH,NORTH\nMIDDLE,NORTH\nSOUTH,SOUTH"
    (fault,) = faults_of(buses=buses, as_regions=text_of("as_regions", "R,SOUTH|R,NORTH"))
    assert (fault.row, fault.column) == (3, "member")


def test_bids_that_only_break_market_rules_are_kept():
    bids = "resource,from_mw,to_mw,price\nSTEAM,20,60,5000\nSTEAM,50,-10,30"
    assert list(case_of(**SOUND, energy_bids=bids)["energy_bids"]["price"]) == [5000, 30]


def test_the_last_hour_follows_the_clock_change():
    """BID-6."""
    long_day = case_of(
        **SOUND, trading_day=date(2026, 11, 1), meters=text_of("meters", "CITY,25,1,5")
    )
    assert list(long_day["meters"]["hour"]) == [25]
    (fault,) = faults_of(trading_day=date(2026, 3, 8), meters=text_of("meters", "CITY,24,1,5"))
    assert "23 hours" in fault.problem
