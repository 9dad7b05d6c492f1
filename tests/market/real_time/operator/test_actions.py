"""The operator's other actions, AGC and conformance (RT-9, RT-23 to RT-28, RT-31)."""

import pytest

import gridclear
from tests.market.clearing import generator, line, load, required, resource
from tests.market.real_time.days import column, instructions, lmp, mw, run
from tests.market.real_time.operator.hands import action, demand, order, paid, real_time
from tests.market.real_time.test_commitment import peak


@pytest.mark.long
def test_the_operator_promotes_an_advisory_start():
    """RT-9: it would have bound at 00:22:30. The STUC of the evening before first sees it."""
    promotion = "action,resource,hour\npromote_start,CT,2"
    results = run(**peak([2], hours=2, startup_minutes=30), operator_actions=promotion)
    assert instructions(results) == [("CT", "start", "01:00", "stuc", "23:00:00")]
    assert column(results, "operator_actions", "hour", action="promote_start") == [2]


def spinning(name, price, flagged):
    unit = generator(name, (0, 30, price), spin=(30, 1))
    unit["as_bids"][0]["contingency_only"] = flagged
    return unit


def test_the_operator_holds_reserve_back_and_releases_it():
    """RT-23, RT-24. Demand passes BASE once in each quarter hour."""
    results = real_time(
        generator("BASE", (0, 110, 20)),
        spinning("SPARE", 60, flagged=False),
        load("L", 100),
        required(spin=30),
        demand(*[100, 100, 120] * 4),
        action("hold_reserve", "SPARE", interval=4, minutes=30),
        action("release_reserve", interval=7, minutes=15),
    )
    assert lmp(results, "rtd")[2::3] == [60, 1000, 60, 60]
    assert column(results, "operator_actions", "mw", action="release_reserve") == [30] * 3


@pytest.mark.long
def test_the_contingency_flag_lets_rtuc_start_reserve_and_replace_it():
    """RT-24, RT-25. Without the flag DEAR serves the 30 MW, and CT stays in reserve."""
    unit = generator(
        "CT", (10, 30, 40), non_spin=(30, 1), startup_minutes=5, min_load_usd_per_h=400
    )
    unit["as_bids"][0]["contingency_only"] = True
    results = real_time(
        generator("BASE", (0, 100, 20)),
        generator("DEAR", (0, 100, 200), non_spin=(30, 5)),
        unit,
        load("L", 90),
        required(non_spin=30),
        demand(*[130] * 12),
        action("contingency_flag", interval=7),
    )
    assert mw(results, "fmm", "CT") == [0, 0, 30, 30]
    replaced = {"market": "fmm", "resource": "DEAR", "product": "non_spin"}
    assert column(results, "as_awards", "mw", **replaced) == [0, 0, 30, 30]
    assert gridclear.verify(results).failures == ()


@pytest.fixture(scope="module")
def modes():
    """A line from A to B carries 50 MW. Demand at B is 100 MW, and 130 from 00:05 to 00:15."""
    return real_time(
        generator("FAR", (0, 200, 10), initial_mw=50, ramp_mw_per_min=2),
        generator("NEAR", (0, 200, 40), at="B", initial_mw=50, ramp_mw_per_min=4),
        generator("PICKED", (0, 200, 90), at="B", initial_mw=0),
        load("L", 100, at="B"),
        line("A", "B", limit_mw=50),
        action("contingency_dispatch"),
        action("manual_dispatch", interval=4),
        action("manual_dispatch", "PICKED", interval=7, mw=15),
        action("manual_dispatch", "FAR", interval=10),
        action("manual_dispatch", interval=10, mw=6),
        forecasts="location,market,interval,mw\nB,real_time,,100\nB,real_time,2,130\nB,real_time,3,130",
    )


@pytest.mark.long
def test_a_contingency_dispatch_is_one_run_for_ten_minutes(modes):
    """RT-27: NEAR can reach 80 MW in ten minutes, but not in five."""
    assert mw(modes, "rtd", "NEAR")[:2] == [65, 80]
    assert (lmp(modes, "rtd", "A")[:2], lmp(modes, "rtd", "B")[:2]) == ([10, 10], [40, 40])
    assert column(modes, "constraints", "shadow_price", market="rtd")[:2] == [30, 30]
    assert column(modes, "solves", "status", market="rtd")[:3] == ["contingency"] * 2 + ["optimal"]


def test_a_manual_dispatch_with_no_mw_meets_the_forecast(modes):
    """RT-28: 30 MW come off, the dearest first, and the last bid taken prices both buses."""
    assert (mw(modes, "rtd", "NEAR")[3], mw(modes, "rtd", "FAR")[3]) == (60, 40)
    assert (lmp(modes, "rtd", "A")[3], lmp(modes, "rtd", "B")[3]) == (10, 10)


@pytest.mark.long
def test_the_operator_picks_units_whatever_the_network(modes):
    """RT-28."""
    assert (mw(modes, "rtd", "PICKED")[6], lmp(modes, "rtd", "A")[6]) == (15, 90)
    assert (mw(modes, "rtd", "FAR")[9], lmp(modes, "rtd", "B")[9]) == (56, 10)
    assert gridclear.verify(modes).failures == ()


@pytest.mark.long
def test_a_curtailed_interruptible_import_calls_only_its_own_cover():
    """RT-25. OWN self-provides all 20 MW of cover, so the cheaper OTHER stays held back."""
    own = generator("OWN", (0, 20, 80), spin=(20, None), sc="TRADER")
    own["as_bids"][0]["contingency_only"] = True
    results = real_time(
        generator("BASE", (0, 90, 20)),
        resource("import", "TIE", (0, 20, 5), interruptible=True, sc="TRADER"),
        own,
        spinning("OTHER", 50, flagged=True),
        load("L", 100),
        required(spin=50),
        forced_outages="resource,hour,interval\nTIE,1,7",
    )
    assert (mw(results, "rtd", "OWN")[-1], mw(results, "rtd", "OTHER")[-1]) == (10, 0)


@pytest.fixture(scope="module")
def missed():
    """Each of three units gives 12 MW less than it was told for ten minutes, and two ties none."""
    return real_time(
        generator("BASE", (0, 500, 30)),
        generator("REG1", (0, 20, 50), reg_up=(20, 1)),
        generator("REG2", (0, 60, 70), reg_up=(60, 1)),
        *(generator(name, (0, 60, 10)) for name in ("LOGGED", "TARDY", "STRAY")),
        resource("import", "EARLY", (0, 12, 200)),
        order("EARLY", "fixed", 12, interval=10, notice_minutes=85),
        resource("import", "LATE", (0, 12, 200)),
        order("LATE", "fixed", 12, interval=10, notice_minutes=80),
        load("L", 300),
        required(reg_up=80),
        forced_outages="""
            resource,hour,interval,minutes,pmax_mw,logged_minutes
            LOGGED,1,1,10,48,30
            TARDY,1,1,10,48,31""",
        meters="resource,interval,mwh\nSTRAY,1,4\nSTRAY,2,4\nSTRAY,5,4.75\nEARLY,,0\nLATE,,0",
        intertie_tags="resource,declined\nEARLY,true\nLATE,true",
        rules={"agc": True},
    )


@pytest.mark.long
def test_agc_covers_what_was_missed_in_bid_order(missed):
    """RT-25: 36 MW, of which the cheaper unit holds 20."""
    moved = {name: column(missed, "meters", "mwh", resource=name)[0] for name in ("REG1", "REG2")}
    assert moved == {"REG1": round(20 / 12, 3), "REG2": round(16 / 12, 3)}
    assert lmp(missed, "rtd")[0] == 30
    assert gridclear.verify(missed).failures == ()


@pytest.mark.long
def test_a_miss_is_excused_only_by_a_log_entry_within_half_an_hour(missed):
    """RT-31. STRAY's later miss of 3 MW is inside the tolerance band."""
    found = missed["conformance"].groupby("resource")["finding"].agg(list).to_dict()
    assert found == {
        "LOGGED": ["outage_logged"] * 2,
        "TARDY": ["non_conforming"] * 2,
        "STRAY": ["non_conforming"] * 2,
        "EARLY": ["declined"] * 3,
        "LATE": ["declined_late"] * 3,
    }


def test_a_declined_order_is_charged_only_if_it_came_forty_minutes_before_the_hour(missed):
    """RT-31, SET-51: 3 MWh at half of $30."""
    assert (paid(missed, "EARLY", "SET-51"), paid(missed, "LATE", "SET-51")) == (-45, 0)
