"""A four-bus system of our own, laid out as RTS-GMLC is."""

from datetime import date

import pandas as pd
import pytest

from market.case.load import load_case, make_case, read_draft
from market.faults import InputError

# The clocks change on the second day.
DAYS = (date(2020, 3, 7), date(2020, 3, 8))
COAL = {
    **{"GEN UID": "coal", "Bus ID": 101, "Unit Type": "STEAM", "Category": "Coal"},
    **{"PMin MW": 40, "PMax MW": 200, "Ramp Rate MW/Min": 2},
    **{"Min Up Time Hr": 8, "Min Down Time Hr": 6},
    **{"Start Time Hot Hr": 2, "Start Time Warm Hr": 5, "Start Time Cold Hr": 12},
    **{"Start Heat Hot MBTU": 100, "Start Heat Warm MBTU": 200, "Start Heat Cold MBTU": 300},
    **{"Non Fuel Start Cost $": 0, "Non Fuel Shutdown Cost $": 0},
    **{"Pump Load MW": 30, "Storage Roundtrip Efficiency": 85},
    **{"Fuel Price $/MMBTU": 2, "VOM": 1, "HR_avg_0": 12_000},
    **{"Output_pct_1": 0.6, "Output_pct_2": 1, "Output_pct_3": "NA", "Output_pct_4": "NA"},
    **{"HR_incr_1": 9000, "HR_incr_2": 10_000, "HR_incr_3": "NA", "HR_incr_4": "NA"},
}
RENEWABLE = COAL | {"Bus ID": 201, "PMin MW": 0, "PMax MW": 50, "VOM": 0}
GENERATORS = [
    COAL,
    COAL | {"GEN UID": "peaker", "Unit Type": "CT", "Category": "Gas CT", "Fuel Price $/MMBTU": 9},
    RENEWABLE | {"GEN UID": "wind", "Unit Type": "WIND", "Category": "Wind"},
    RENEWABLE | {"GEN UID": "dam", "Unit Type": "HYDRO", "Category": "Hydro"},
    RENEWABLE | {"GEN UID": "battery", "Unit Type": "STORAGE", "Category": "Storage"},
    RENEWABLE | {"GEN UID": "spinner", "Unit Type": "SYNC_COND", "Category": "Sync_Cond"},
]
TABLES = {
    "bus": """Bus ID,BaseKV,MW Load,Area,lat,lng
        101,230,30,1,33,-114
        102,230,10,1,33,-115
        201,230,20,2,34,-114
        202,230,0,2,34,-115""",
    "branch": """UID,From Bus,To Bus,R,X,Cont Rating,STE Rating,Tr Ratio
        A1,101,102,0.01,0.1,175,200,0
        AB1,101,201,0.01,0.1,175,200,0
        AB2,102,201,0.01,0.1,175,200,1.03
        B1,201,202,0.01,0.1,175,200,0""",
    "dc_branch": "UID,From Bus,To Bus,MW Load\nDC1,101,202,100",
    "gen": pd.DataFrame(GENERATORS).to_csv(index=False),
    "storage": """GEN UID,Storage,Max Volume GWh,Initial Volume GWh,position
        battery,below,0.9,0.9,tail
        battery,above,0.2,0.05,head""",
    "reserves": """Reserve Product,Timeframe (sec),Eligible Regions,Eligible Device SubCategories
        Spin_Up_R1,600,1,"(Coal,Wind)"
        Spin_Up_R2,600,2,"(Coal,Wind)"
        Reg_Up,300,"(1,2)",(Coal)
        Flex_Up,1200,"(1,2)",(Coal)""",
}
HOURLY_MW = {"1": 100, "2": 60, "wind": 20, "dam": 30, "Spin_Up_R1": 3, "Spin_Up_R2": 2}


def by_period(periods, mw):
    """Each series is its level on the first day, and 1 MW more on the second."""
    return pd.DataFrame(
        {"Year": day.year, "Month": day.month, "Day": day.day, "Period": period}
        | {name: level + later for name, level in mw.items()}
        for later, day in enumerate(DAYS)
        for period in range(1, periods + 1)
    )


@pytest.fixture
def folder(tmp_path):
    days = by_period(1, {}).drop(columns="Period")
    series = {
        "hourly": by_period(24, HOURLY_MW),
        "five_minute": by_period(288, {"1": 104, "wind": 55, "Spin_Up_R1": 4}),
        "daily": days.assign(**{str(hour): hour for hour in range(1, 25)}),
    }
    pointers = [
        *(("DAY_AHEAD", name, "HOURLY") for name in HOURLY_MW),
        *(("DAY_AHEAD", name, "daily") for name in ("Reg_Up", "Flex_Up")),
        *(("REAL_TIME", name, "five_minute") for name in ("1", "wind", "Spin_Up_R1")),
        ("REAL_TIME", "dam", "absent"),
    ]
    listed = "Simulation,Object,Parameter,Data File\n" + "\n".join(
        f"{market},{name},MW,../timeseries_data_files/{file}.csv" for market, name, file in pointers
    )
    for place in ("SourceData", "timeseries_data_files"):
        (tmp_path / place).mkdir()
    for name, text in (TABLES | {"timeseries_pointers": listed}).items():
        (tmp_path / "SourceData" / f"{name}.csv").write_text(text)
    for name, rows in series.items():
        rows.to_csv(tmp_path / "timeseries_data_files" / f"{name}.csv", index=False)
    return tmp_path


@pytest.fixture
def case(folder):
    return load_case(folder, day=DAYS[0])


def cells(rows, *columns):
    return rows[list(columns)].drop_duplicates().to_numpy().tolist()


def test_ties_are_competitive_and_outages_that_split_the_grid_are_no_contingency(case):
    assert case["branches"].query("competitive")["branch"].tolist() == ["AB1", "AB2"]
    assert case["contingencies"]["branch"].tolist() == ["A1", "AB1", "AB2"]
    assert cells(case["branches"], "limit_mw", "emergency_limit_mw") == [[175, 200]]
    assert cells(case["dc_lines"], "min_mw", "max_mw") == [[-100, 100]]


@pytest.mark.long
def test_each_area_has_a_lap_a_hub_and_its_own_scs(case):
    assert cells(case["aggregates"], "aggregate", "bus", "weight") == [
        ["lap_1", "101", 30],
        ["lap_1", "102", 10],
        ["lap_2", "201", 20],
        ["hub_1", "101", 400],
        ["hub_2", "201", 100],
    ]
    scs = ["coal_1", "gas_ct_1", "wind_2", "hydro_2", "storage_2", "lse_1", "lse_2"]
    assert case["resources"]["sc"].tolist() == scs


@pytest.mark.long
def test_thermal_units_bid_their_cost_and_wind_its_nameplate(case):
    bids = case["energy_bids"].query("resource not in ('peaker', 'battery')")
    assert cells(bids, "resource", "from_mw", "to_mw", "price") == [
        ["coal", 40, 120, 9 * 2 + 1],
        ["coal", 120, 200, 10 * 2 + 1],
        ["wind", 0, 50, 0],
    ]
    assert case["resources"]["ra_mw"].tolist() == [200, 200, 0, 0, 0, 0, 0]


@pytest.mark.long
def test_a_hot_start_that_the_minimum_down_time_rules_out_has_no_tier(case):
    tiers = case["startup_tiers"].query("resource == 'coal'")
    assert cells(tiers, "down_minutes", "startup_fuel_mmbtu") == [[0, 200], [719, 300]]


@pytest.mark.long
def test_the_cheapest_units_begin_online_at_the_net_load(case):
    online = case["resources"].dropna(subset="initial_mw")
    assert cells(online, "resource", "initial_mw") == [["coal", 100 + 60 - 30 - 20 / 2]]


@pytest.mark.parametrize(
    ("stage", "load_mw", "wind_mw", "spin_mw"),
    [("day_ahead", 100, 20, 3), ("real_time", 104, 50, 4)],
)
@pytest.mark.long
def test_each_market_has_its_own_series_or_else_the_day_ahead_one(
    case, stage, load_mw, wind_mw, spin_mw
):
    forecasts = case.by_interval("forecasts", stage)
    limits = case.by_interval("resource_limits", stage)
    spin = case.by_hour("as_requirements", stage).query("product == 'spin'")
    assert dict(cells(forecasts, "location", "mw")) == {"lap_1": load_mw, "lap_2": 60}
    assert dict(cells(limits, "resource", "pmax_mw")) == {"wind": wind_mw, "dam": 30}
    assert dict(cells(spin, "region", "mw")) == {
        "area_1": spin_mw,
        "area_2": 2,
        "system": spin_mw + 2,
    }
    assert ["dam", 30] in cells(case.by_hour("self_schedules", stage), "resource", "mw")


@pytest.mark.long
def test_eligible_units_offer_what_they_can_ramp_in_time(case):
    offers = cells(case["as_bids"], "resource", "product", "mw")
    assert offers == [["coal", "spin", 20], ["wind", "spin", 20], ["coal", "reg_up", 10]]
    assert cells(case["flex_requirements"], "direction", "mw") == [["up", h] for h in range(1, 25)]


@pytest.mark.long
def test_storage_has_its_head_reservoir_and_bids_day_ahead(case):
    figures = "pmin_mw", "pmax_mw", "max_mwh", "initial_mwh", "final_mwh", "charge_efficiency"
    (battery,) = cells(case["resources"].query("kind == 'storage'"), *figures)
    assert battery == [-30, 50, 200, 50, 50, 0.85]
    bids = cells(case["energy_bids"].query("resource == 'battery'"), "market", "from_mw", "to_mw")
    assert bids == [["day_ahead", -30, 0], ["day_ahead", 0, 50]]


@pytest.mark.long
def test_what_is_missing_or_left_out_is_reported(case):
    assert case.warnings == (
        "Day-ahead series stand in for missing real-time ones: absent.csv.",
        "Condensers and unknown unit types are left out: spinner.",
    )


@pytest.mark.long
def test_several_days_have_24_hours_each_across_a_clock_change(folder):
    second = make_case(read_draft(folder / "SourceData", day=DAYS[0], days=2), day=DAYS[1])
    assert second.day.hours == 24
    assert set(second.by_hour("self_schedules", "day_ahead")["mw"]) == {101, 61, 31}


@pytest.mark.parametrize(
    ("day", "days", "asked"),
    [(None, 1, "2020-07-15"), (date(2020, 3, 6), 1, "2020-03-06"), (DAYS[1], 2, "all 2 days from")],
)
def test_a_day_outside_the_data_is_refused(folder, day, days, asked):
    with pytest.raises(InputError, match=f"no data for {asked}.* Choose 2020-03-07 to 2020-03-08"):
        read_draft(folder, day=day, days=days)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("bus.csv", "MW Load", "Load", "bus.csv, column MW Load: the column is missing"),
        ("branch.csv", "1.03", "x", "branch.csv, row 4, column Tr Ratio: 'x' is not a number"),
        ("gen.csv", "wind,201", "wind,9", "gen.csv, row 4, column Bus ID: '9' is not a bus"),
        ("gen.csv", "peaker", "coal", "gen.csv, row 3, column GEN UID: 'coal' is repeated"),
        ("gen.csv", "wind,", "gale,", "pointers.csv: 'gale' has no DAY_AHEAD series"),
        ("timeseries_pointers.csv", "daily", "../../x", "row 8, column Data File: .* is missing"),
        ("hourly.csv", "2020,3,7,2,", "2020,3,7,1,", "hourly.csv: rows .* missing or repeated"),
        ("hourly.csv", "2020,3,7,2,", "2020,13,7,2,", "hourly.csv, row 3, .* makes no date"),
        ("hourly.csv", "7,2,100", "7,2,", "hourly.csv, row 3, column 1: '' is not a number"),
    ],
)
def test_a_malformed_file_is_refused_by_row_and_column(folder, file, old, new, message):
    path = next(folder.rglob(file))
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        load_case(folder, day=DAYS[0])


def test_a_missing_table_is_named(folder):
    (folder / "SourceData" / "reserves.csv").unlink()
    with pytest.raises(InputError, match=r"reserves\.csv: the file is missing"):
        load_case(folder, day=DAYS[0])
