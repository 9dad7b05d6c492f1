"""Virtual bids, storage, pumps, demand response and constrained output generators."""

from functools import cache

import pytest

from market.faults import InputError
from tests.cases import case_of
from tests.market.clearing import clear, generator, line, load
from tests.settlement.results import Day, Statement

HEADER = "resource,sc,kind,location"


@cache
def case_with(hours, kind, **columns):
    """One resource, X, beside a load, L."""
    tables = {name: columns.pop(name) for name in [*columns] if "\n" in str(columns[name])}
    rows = [
        ",".join([HEADER, *columns]),
        ",".join([f"X,OWNER,{kind},A", *map(str, columns.values())]),
        "L,CITY,load,A" + "," * len(columns),
    ]
    return case_of(hours, resources="\n".join(rows), **tables)


def day_of(kind, mw, lmp=30, hours=1, **columns):
    return Day(case_with(hours, kind, **columns)).price("ifm", lmp).schedule(X=mw, L=-100)


def live(day, lmp=40):
    return day.price("fmm rtd", lmp).meter("L", -100)


def test_a_virtual_award_is_turned_back_at_the_fmm_s_prices():
    """SET-7, SET-28, SET-58, BCR-1: 12 MW, sold at $30 and bought at a mean of $46."""
    day = day_of(
        "virtual_supply", 12, fee_rates="fee,rate_usd\nmarket_services,1\nsystem_operations,1"
    )
    day.price("fmm", [20, 40, 50, 62], congestion=2, loss=1).price("rtd", 99).meter("L", -100)
    statement = day.forecast(fmm=100, rtd=100).offer("day_ahead", "X", (0, 12, 50)).settle()
    assert statement.usd("SET-7", by="minutes") == {60: -360, 5: 552}
    assert statement.usd("SET-58", party="OWNER", by="charge") == {"Market services": 12}
    assert statement.usd("BCR-25") == {}
    assert statement.usd("SET-27") == {"CITY": -24}
    assert statement.usd("SET-28") == {}


def test_virtual_demand_is_no_measured_demand():
    """SET-3, SET-10: nothing supplies the 130 MWh, so all that they pay is surplus."""
    assert day_of("virtual_demand", -30).settle().usd("SET-10") == {"CITY": -3900}


def battery(mw, lmp, pmax_mw=40, **columns):
    day = day_of("storage", mw, lmp, 3, pmin_mw=-40, pmax_mw=pmax_mw, max_mwh=200, **columns)
    return day.offer("day_ahead real_time", "X", (-40, 0, 20), (0, 40, 50))


@pytest.mark.parametrize(("pmax_mw", "charging_mwh"), [(40, 0), (0, 40)])
@pytest.mark.long
def test_charging_is_demand_only_for_storage_that_cannot_generate(pmax_mw, charging_mwh):
    """SET-37."""
    lines = battery([-40, 0, 0], 10, pmax_mw).settle().rows("SET-57")
    assert -lines["quantity"][lines["party"] == "OWNER"].sum() == pytest.approx(charging_mwh)


def test_storage_recovers_its_energy_bids_whatever_its_meter():
    """BCR-8, BCR-12: it charges 40 MWh at $30 on a $20 bid, and sells 30 at $60 on a $50 one."""
    mw = [-40, 30, 0]
    day = live(battery(mw, [30, 60, 40])).dispatch("X", mw, meter=[-40, 10, 0], lower_mw=-40)
    assert day.settle().account("X", "ifm") == {"energy": 700, "revenue": 600, "net": 100}


def test_self_scheduled_charging_is_left_out_of_its_account():
    """BCR-11."""
    day = day_of("storage", -40, pmin_mw=-40, pmax_mw=40, max_mwh=200)
    day.offer("day_ahead", "X", (-40, -25, 20), (-25, 0, "ordinary"))
    assert day.settle().account("X", "ifm") == {"energy": -300, "revenue": -450, "net": 150}


@pytest.mark.parametrize(
    ("columns", "own_mw", "hours_paid"), [({}, 0, 3), ({"final_mwh": 50}, 0, 1), ({}, 5, 2)]
)
def test_storage_has_no_real_time_shortfall_before_its_own_targets(columns, own_mw, hours_paid):
    """BCR-1: each hour it charges 10 MWh at $40 on a $20 bid."""
    day = live(battery(0, 30, **columns)).dispatch("X", -10, lower_mw=-40)
    if own_mw:
        offers = day.offer("real_time", "X", (0, own_mw, "ordinary")).rows["energy_offers"]
        offers[-1] = offers[-1].query("hour == 3")
    assert day.settle().usd("BCR-25") == {"OWNER": -200 * hours_paid}


def pump(online, lmp=30, own=False, **columns):
    """An hour at 50 MW is worth $1,000, and each of 10 MW more $25. A stop costs $600."""
    mw = [-60 * state for state in online]
    day = day_of("pump", mw, lmp, 2, pmin_mw=50, pmax_mw=60, shutdown_usd=600, **columns)
    return commit_pump(day.offer("day_ahead real_time", "X", (50, 60, 25)), "ifm", online, own)


def commit_pump(day, market, online, own=False):
    day.commit(market, "X", online, min_load=-1000, own=own)
    rows = day.rows["commitments"][-1]
    rows["shutdown_usd"] = 600.0 * (rows["online"].shift(fill_value=False) & ~rows["online"])
    return day


def run_pump(day, online, **more):
    mw = [-60 * state for state in online]
    commit_pump(live(day), "fmm", online)
    return day.dispatch("X", mw, lower_mw=50, upper_mw=60, **more).settle()


def test_a_pump_recovers_what_it_paid_beyond_its_bid_and_its_stop():
    """BCR-10, SET-3."""
    account = {"shutdown": 600, "min_load": -1000, "energy": -250, "revenue": -1800, "net": 1150}
    for statement in (pump([1, 0]).settle(), run_pump(pump([1, 0]), [1, 0])):
        assert statement.account("X", "ifm") == account
        assert statement.account("X", "rtm") == {}
        assert statement.rows("SET-57", party="OWNER")["quantity"].tolist() == pytest.approx([-60])


def test_a_pump_s_payment_counts_as_far_as_it_pumped():
    """BCR-12, BCR-13, SET-22."""
    statement = run_pump(pump([1, 1]), [1, 1], meter=[-30, 0])
    assert statement.account("X", "ifm") == {
        "min_load": -1000,
        "energy": -250,
        "revenue": -900,
        "net": -350,
    }
    assert statement.usd("SET-22") == {"OWNER": -90 * 40}


def test_real_time_takes_over_a_stop_that_it_cancels_or_makes():
    """BCR-10: 60 MWh at $40, which are worth $1,250."""
    kept_on = run_pump(pump([1, 0]), [1, 1])
    assert "shutdown" not in kept_on.account("X", "ifm")
    assert kept_on.account("X", "rtm") == {
        "min_load": -1000,
        "energy": -250,
        "revenue": -2400,
        "net": 1150,
    }
    stopped = run_pump(pump([1, 1]), [1, 0])
    assert stopped.account("X", "ifm")["net"] == 2 * 550
    rtm = {"shutdown": 600, "min_load": 1000, "energy": 250, "revenue": 2400, "net": -550}
    assert stopped.account("X", "rtm") == rtm


def test_no_stop_is_paid_for_an_outage_or_a_self_commitment():
    """BCR-10."""
    out = pump([1, 0], resource_limits="resource,hour,pmax_mw\nX,2,0")
    for day in (out, pump([1, 0], own=[1, 0])):
        assert "shutdown" not in day.settle().account("X", "ifm")


MEASURED = "resource,consumption_mwh,baseline_mwh,output_mwh,output_baseline_mwh\nX,{}"


@pytest.mark.parametrize(
    ("row", "mwh"),
    [("3,5,,", 2), ("6,5,,", -1), ("3,,4,0.5", 2.5), ("3,,1,2", 0), ("3,5,4,0.5", 4.5)],
)
def test_demand_response_is_measured_only_while_it_is_called_for(row, mwh):
    """SET-36: it is to give 1 MWh in each five minutes of hour 1, and nothing in hour 2."""
    day = day_of(
        "demand_response", [12, 0], hours=2, pmax_mw=60, response_meters=MEASURED.format(row)
    )
    lines = live(day).dispatch("X", [12, 0]).settle().rows("SET-22")
    assert lines["quantity"].tolist() == pytest.approx([mwh - 1] * 12)


def test_a_block_of_demand_response_has_no_ramp_and_no_recovery():
    """SET-36, BCR-1."""
    day = day_of("demand_response", [12, 24], hours=2, pmax_mw=60, hourly_block=True)
    statement = live(day).offer("day_ahead", "X", (0, 60, 500)).dispatch("X", [12, 24]).settle()
    assert statement.rows("SET-21").empty
    assert statement.usd("BCR-25") == {}


@pytest.mark.parametrize(
    ("kind", "tables", "message"),
    [
        ("generator", {"response_meters": MEASURED.format("3,5,,")}, "'X' is not demand response"),
        ("demand_response", {"response_meters": MEASURED.format("3,,,")}, "nothing to be measured"),
        (
            "generator",
            {"regulation_signals": "resource,product,mileage_mw,set_points_mw\nX,reg_up,5,90"},
            "deviations_mw",
        ),
        ("generator", {"rmr_costs": "resource,cost_usd\nX,5"}, "rmr_costs.csv"),
    ],
)
def test_a_measurement_that_cannot_be_used_is_refused(kind, tables, message):
    with pytest.raises(InputError, match=message):
        case_with(1, kind, pmax_mw=60, **tables)


@pytest.mark.parametrize(("lmp", "credit_usd"), [(40, 500), (60, 500), (70, 200)])
def test_a_constrained_output_generator_recovers_only_its_start_in_the_ifm(lmp, credit_usd):
    """PRC-42: 30 of its 50 MW clear, on a calculated bid of $60."""
    day = day_of("generator", 30, lmp, pmax_mw=50, constrained_output=True)
    day.offer("day_ahead", "X", (0, 50, 60)).commit("ifm", "X", startup=500)
    assert day.settle().usd("BCR-25") == {"OWNER": -credit_usd}


def test_a_constrained_output_generator_that_is_not_needed_earns_its_minimum_load_cost():
    """PRC-43: 50 MW at $60, against an LMP of $40."""
    day = day_of("generator", 0, pmax_mw=50, constrained_output=True).commit("ifm", "X", False)
    live(day).offer("real_time", "X", (0, 50, 60)).commit("fmm", "X").dispatch("X", 50, lower_mw=0)
    assert day.settle().account("X", "rtm") == {"energy": 3000, "revenue": 2000, "net": 1000}


def test_an_aggregation_settles_at_its_buses_prices_by_its_bid_factors():
    """SET-37: a quarter of its 8 MW is at A for $20, and the rest at B for $60."""
    results = clear(
        line("A", "B", limit_mw=50),
        generator("NORTH", (0, 200, 20)),
        generator("SOUTH", (0, 200, 60), at="B"),
        generator("ROOFS", (0, 8, 0), at="SPREAD"),
        load("L", 100, at="B"),
        aggregates="aggregate,kind,bus,weight\nSPREAD,custom_lap,A,1\nSPREAD,custom_lap,B,1",
        distribution_factors="aggregate,bus,weight\nSPREAD,A,1\nSPREAD,B,3",
        through="day-ahead",
    ).results
    assert Statement(results.tables).usd("SET-5", resource="ROOFS") == {"SC_ROOFS": -400}
