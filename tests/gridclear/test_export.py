import pandas as pd
import pytest

import gridclear
from market.exports import files, published

TIMES = "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,"
NODE = "NODE_ID_XML,NODE_ID,NODE,MARKET_RUN_ID,LMP_TYPE,XML_DATA_ITEM,PNODE_RESMRID,GRP_TYPE,POS,"
RESERVES = "OPR_INTERVAL,OPR_TYPE,ANC_TYPE,ANC_REGION,MARKET_RUN_ID,XML_DATA_ITEM,MW,GROUP"
HEADERS = {
    "PRC_LMP": f"{TIMES}OPR_INTERVAL,{NODE}MW,GROUP",
    "PRC_RTPD_LMP": f"{TIMES}{NODE}PRC,OPR_INTERVAL,GROUP",
    "PRC_INTVL_LMP": f"{TIMES}{NODE}VALUE,OPR_INTERVAL,GROUP",
    "PRC_AS": TIMES + RESERVES,
    "PRC_INTVL_AS": TIMES + RESERVES,
}


def two_buses(day="2026-07-15", hours=1):
    """The line carries 60 MW of $20 energy to a $50 bus, whose unit also sells spin at $4."""
    return gridclear.make_case(
        day,
        hours=hours,
        settings={"preset": "textbook"},
        buses={"bus": ["A", "=1+1"], "zone": ["north", "south"]},
        branches=[{"branch": "L", "from_bus": "A", "to_bus": "=1+1", "x_pu": 0.1, "limit_mw": 60}],
        aggregates={
            "aggregate": ["H", "D", "C"],
            "kind": ["hub", "default_lap", "custom_lap"],
            "bus": ["A", "=1+1", "A"],
            "weight": 1,
        },
        resources={
            "resource": ["G1", "G2", "LOAD"],
            "sc": "SC",
            "kind": ["generator", "generator", "load"],
            "location": ["A", "=1+1", "=1+1"],
            "pmax_mw": [200, 200, None],
        },
        energy_bids={"resource": ["G1", "G2"], "from_mw": 0, "to_mw": 200, "price": [20, 50]},
        self_schedules=[{"resource": "LOAD", "mw": 100}],
        as_bids={"resource": ["G1", "G2"], "product": "spin", "mw": 50, "price": [1, 4]},
        as_requirements={"product": "spin", "region": ["system", "south"], "mw": [30, 10]},
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("export") / "day"
    gridclear.run(two_buses(), out, through="real-time", executor="inline")
    return out


@pytest.fixture(scope="module")
def results(folder):
    return gridclear.read_results(folder)


def test_the_command_writes_oasis_headers_and_keeps_names_as_text(folder, command):
    done = command("export", folder, "--as", "oasis")

    assert done.exit_code == 0, done.output
    for name, header in HEADERS.items():
        assert (folder / "oasis" / f"{name}.csv").read_text().splitlines()[0] == header
    text = (folder / "oasis" / "PRC_LMP.csv").read_text()
    assert text.splitlines()[1] == (
        "2026-07-15T07:00:00-00:00,2026-07-15T08:00:00-00:00,2026-07-15,1,0,"
        "A,A,A,DAM,LMP,LMP_PRC,A,ALL,0,20,1"
    )
    assert ",'=1+1," in text
    assert ",=1+1" not in text


@pytest.mark.parametrize(
    ("name", "column", "intervals"),
    [
        ("PRC_LMP", "MW", [0]),
        ("PRC_RTPD_LMP", "PRC", [1, 2, 3, 4]),
        ("PRC_INTVL_LMP", "VALUE", list(range(1, 13))),
    ],
)
def test_four_components_add_up_to_each_lmp(results, name, column, intervals):
    report = gridclear.export(results, "oasis")[name]
    wide = report.pivot(index=["NODE", "OPR_INTERVAL"], columns="LMP_TYPE", values=column)

    assert wide.loc["A", "LMP"].to_dict() == pytest.approx(dict.fromkeys(intervals, 20))
    assert wide.loc["=1+1", "LMP"].tolist() == pytest.approx([50] * len(intervals))
    assert wide[["MCE", "MCC", "MCL", "MGHG"]].sum(axis=1).tolist() == pytest.approx(
        wide["LMP"].tolist()
    )


def test_oasis_has_reserve_prices_and_shadow_prices(results):
    reports = gridclear.export(results, "oasis")

    spin = reports["PRC_AS"].query("ANC_TYPE == 'SR' and XML_DATA_ITEM == 'SP_CLR_PRC'")
    assert spin.set_index("ANC_REGION")["MW"].to_dict() == {"AS_CAISO": 1, "south": 4}
    limits = reports["PRC_NOMOGRAM"][["NOMOGRAM_ID", "CONSTRAINT_CAUSE", "PRC"]]
    assert limits.to_numpy().tolist() == [["L", "Base Case", 30]]


def test_gridstatus_frames(results, tmp_path):
    frames = gridclear.export(results, "gridstatus", tmp_path / "frames")

    lmps = frames["lmp_day_ahead_hourly"]
    assert ",".join(lmps.columns) == (
        "Time,Interval Start,Interval End,Market,Location,Location Type,"
        "LMP,Energy,Congestion,Loss,GHG"
    )
    types = lmps.set_index("Location")["Location Type"]
    assert types[["A", "H", "D", "C"]].tolist() == ["Node", "Trading Hub", "DLAP", "AP Node"]
    last = frames["lmp_real_time_5_min"].iloc[-1]
    assert (str(last["Interval End"]), last["Market"]) == (
        "2026-07-15 01:00:00-07:00",
        "REAL_TIME_5_MIN",
    )
    prices = frames["as_prices_day_ahead_hourly"].set_index("Region")
    assert prices["Spinning Reserves"].to_dict() == {"AS_CAISO": 1, "south": 4}
    # G2 holds the south's 10 MW at $4, and G1 the other 20 MW at $1.
    bought = pd.read_csv(tmp_path / "frames" / "as_procurement_day_ahead_hourly.csv")
    figures = bought.set_index("Region").filter(regex="^Spinning")
    assert figures.loc["AS_CAISO"].tolist() == [30, 0, 30, 60]
    assert figures.loc["south"].tolist() == [10, 0, 10, 40]
    assert bought["Time"][0] == "2026-07-15 00:00:00-07:00"


@pytest.mark.parametrize(
    ("day", "hours_ending"),
    [("2026-03-08", [1, 2, *range(4, 25)]), ("2026-11-01", [1, 2, 25, *range(3, 25)])],
)
def test_days_when_the_clocks_change(day, hours_ending):
    results = gridclear.run(two_buses(day, hours=None), executor="inline")
    rows = gridclear.export(results, "oasis")["PRC_LMP"].query("NODE == 'A' and LMP_TYPE == 'LMP'")

    assert rows["OPR_HR"].tolist() == hours_ending
    assert set(rows["OPR_DT"]) == {day}
    assert rows["INTERVALSTARTTIME_GMT"].tolist()[1:] == rows["INTERVALENDTIME_GMT"].tolist()[:-1]


@pytest.mark.long
def test_several_days_share_each_file(tmp_path):
    gridclear.write_case(two_buses(hours=None), tmp_path / "case")
    gridclear.run_days(tmp_path / "case", tmp_path / "days", 2, executor="inline")
    gridclear.export(tmp_path / "days", "oasis", tmp_path / "oasis")

    rows = pd.read_csv(tmp_path / "oasis" / "PRC_LMP.csv").query("NODE == 'A' and MW == 20")
    hours = rows.groupby("OPR_DT")["OPR_HR"].nunique()
    assert hours.to_dict() == {"2026-07-15": 24, "2026-07-16": 24}


def test_a_report_is_the_same_in_any_number_of_parts(results, monkeypatch):
    whole = gridclear.export(results, "oasis")["PRC_RTPD_LMP"]
    monkeypatch.setattr(published, "PRICES_PER_PART", 13)
    pd.testing.assert_frame_equal(gridclear.export(results, "oasis")["PRC_RTPD_LMP"], whole)


def test_a_repeat_replaces_the_export_whole_or_not_at_all(results, tmp_path, monkeypatch):
    out = tmp_path / "oasis"
    out.mkdir()
    (out / "PRC_LMP.csv").write_text("earlier")
    with monkeypatch.context() as broken, pytest.raises(ZeroDivisionError):
        broken.setattr(files, "csv_lines", lambda columns: 1 / 0)
        gridclear.export(results, "oasis", out)
    assert [path.read_text() for path in tmp_path.rglob("*.csv")] == ["earlier"]

    gridclear.export(results, "oasis", out)
    assert (out / "PRC_LMP.csv").read_text().startswith(TIMES)

    (out / "notes.txt").write_text("mine")
    with pytest.raises(gridclear.InputError, match=r"'notes\.txt' in it is no oasis report"):
        gridclear.export(results, "oasis", out)
    assert (out / "notes.txt").read_text() == "mine"


def test_bad_input_is_named(folder, tmp_path, command):
    misspelt = command("export", folder, "--as", "oasys")
    assert misspelt.exit_code == 2
    assert "--as: it cannot be 'oasys'. Did you mean 'oasis'?" in misspelt.output
    empty = command("export", tmp_path, "--as", "oasis")
    assert (empty.exit_code, list(tmp_path.iterdir())) == (2, [])
