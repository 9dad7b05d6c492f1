"""SET-56, on a resource of up to 150 MW that is dispatched to 100. Its band is 5 MW."""

import pytest

from tests.cases import case_of
from tests.settlement.results import Day

ON = {"deviation_penalty": True}


def market(columns=None, rules=ON, lmp=48, **tables):
    columns = {"kind": "generator", "pmax_mw": 150} | (columns or {})
    resources = [
        f"resource,sc,location,{','.join(columns)}",
        f"G,GENCO,A,{','.join(map(str, columns.values()))}",
        "L,CITY,A,load" + "," * (len(columns) - 1),
    ]
    day = Day(case_of(1, rules, resources="\n".join(resources), **tables))
    return day.price("ifm fmm rtd", lmp).schedule(L=-100).meter("L", -100)


def charged(day, meter, mw=100):
    return day.dispatch("G", mw, meter=meter).settle().usd("SET-56").get("GENCO", 0)


def exempt(reason, resource="G"):
    return {"deviation_exemptions": f"resource,reason\n{resource},{reason}"}


@pytest.mark.parametrize(("meter", "usd"), [(125, 20 * 48), ([105, 95], 0), (75, 20 * 24)])
def test_a_deviation_beyond_the_band_pays_into_the_surplus_account(meter, usd):
    lines = market().dispatch("G", 100, meter=meter).settle().usd("SET-56")
    assert lines == ({"GENCO": usd, "ISO:surplus": -usd} if usd else {})


@pytest.mark.long
@pytest.mark.parametrize(
    ("terms", "over", "under"),
    [
        ({"rules": None}, 0, 0),
        ({"lmp": -10}, 0, 0),
        ({"columns": {"kind": "demand_response"}}, 0, 0),
        ({"columns": {"kind": "import"}}, 0, 0),
        ({"columns": {"kind": "import", "dynamic": True}}, 480, 240),
        ({"columns": {"technology": "wind"}}, 480, 240),
        ({"columns": {"technology": "wind", "intermittent_programme": True}}, 0, 0),
        ({"rmr_contracts": "resource,condition,proxy_price\nG,1,30"}, 480, 240),
        ({"rmr_contracts": "resource,condition,proxy_price\nG,2,30"}, 0, 0),
        (
            {"forced_outages": "resource,hour,minutes,pmax_mw,logged_minutes\nG,1,15,75,30"},
            240,
            240,
        ),
        ({"forced_outages": "resource,hour,pmax_mw,logged_minutes\nG,1,75,31"}, 480, 240),
        (exempt("qualifying_facility"), 0, 0),
        (exempt("iso_fault", "L"), 480, 240),
        (exempt("staged_emergency", ""), 0, 240),
        ({"deviation_exemptions": "resource,hour,interval,reason\nG,1,3,directive"}, 400, 240),
    ],
)
def test_exemptions_that_the_case_shows(terms, over, under):
    """It is 25 MW over for half an hour, and then 25 MW under."""
    usd = market(**terms).dispatch("G", 100, meter=[125, 75]).settle().usd("SET-56", by="charge")
    assert [usd.get(f"{side}-delivery penalty", 0) for side in ("Over", "Under")] == [over, under]


def test_a_load_following_subsystem_is_exempt():
    tables = {
        "aggregates": "aggregate,kind,bus,weight\nLAP,default_lap,A,1\nOWN,custom_lap,A,1",
        "subsystems": "mss,sc,settlement,lap,default_lap,load_following\n"
        "M,GENCO,gross,OWN,LAP,true",
    }
    day = market({"mss": "M"}, **tables)
    day.price("ifm fmm rtd", 48, "LAP").price("ifm fmm rtd", 48, "OWN")
    assert charged(day, 125) == 0


def test_regulatory_must_run_generation_is_exempt():
    assert charged(market().offer("real_time", "G", (0, 100, "must_take")), 125) == 0


def test_regulation_widens_the_band_in_its_own_direction():
    days = (market().reserve("ifm", "G", "reg_up", 15, 0).require("ifm", reg_up=15) for _ in "ab")
    assert [charged(*each) for each in zip(days, (125, 75), strict=True)] == [5 * 48, 20 * 24]


def test_a_start_is_exempt_below_pmin_for_its_start_up_time():
    """The interval in which it synchronises and two more; then three at 25 MW beyond the band."""
    day = market({"pmin_mw": 60, "startup_minutes": 10}).commit("fmm", "G", [0, 1])
    assert charged(day, [30, 60], [0, 60]) == 3 * 25 * 4


def test_a_stop_is_exempt_below_pmin_for_ten_minutes():
    day = market({"pmin_mw": 60, "initial_mw": 60}).commit("fmm", "G", [1, 0])
    assert charged(day, [60, 30], [60, 0]) == 4 * 25 * 4
