"""Exceptional dispatch (RT-30) and its settlement. BASE is marginal throughout, at $30."""

import pytest
from pytest import approx

import gridclear
from market.verify.markets import check_markets
from tests.market.clearing import generator, load, resource
from tests.market.plants.building import combined_cycle
from tests.market.real_time.days import column, instructions, lmp, mw
from tests.market.real_time.operator.hands import order, paid, real_time
from tests.tampering import failures, shifted

STARTS = {"startup_usd": 600, "min_load_usd_per_h": 1200}
LEGACY = {"condition": 2, "legacy_option": "a", "startup_usd": 500, "vom_usd_per_mwh": 4}


@pytest.fixture(scope="module")
def day():
    """One hour in which each of many resources has an order of its own."""
    return real_time(
        generator("BASE", (0, 2000, 30)),
        load("L", 1500),
        generator("SLOW", (0, 40, 50), (40, 60, 80), pmax_mw=100, ramp_mw_per_min=4, initial_mw=0),
        order("SLOW", "min", 50, interval=4, minutes=30, reason="other_limit"),
        generator("CHEAP", (0, 100, 10)),
        order("CHEAP", "max", 40, interval=4, notice_minutes=0, reason="overgeneration"),
        generator("LIFTED", (0, 60, 90)),
        order("LIFTED", "fixed", 60, reason="transmission_limit", area="NORTH"),
        order("LIFTED", "release", interval=7),
        generator("CT", (20, 60, 70), startup_minutes=25, **STARTS),
        order("CT", "start", interval=2, notice_minutes=0),
        generator("TESTED", (20, 60, 70), **STARTS),
        order("TESTED", "fixed", 44, reason="as_test"),
        generator("STEAM", (30, 90, 12), initial_mw=90, ramp_mw_per_min=6, startup_usd=1),
        order("STEAM", "stop", interval=7, reason="reverse_commitment"),
        generator("DUE", (30, 90, 5), startup_minutes=120, startup_usd=400),
        order("DUE", "stop", notice_minutes=30),
        generator("OLD", (20, 60, 70), fuel_usd_per_mmbtu=2, **STARTS),
        order("OLD", "fixed", 48),
        generator("RMR", (0, 60, 70)),
        order("RMR", "fixed", 12),
        generator("VOLTS", (0, 60, 20)),
        order("VOLTS", "max", 48, reason="voltage_support"),
        resource("import", "TIE", (0, 100, 200)),
        order("TIE", "fixed", 24, interval=7, price=150),
        resource("import", "SILENT", pmax_mw=50),
        order("SILENT", "fixed", 24),
        resource("import", "HELP", pmax_mw=50),
        order("HELP", "fixed", 36, reason="emergency_assistance"),
        resource("export", "SALE", pmax_mw=50),
        order("SALE", "fixed", 12, reason="emergency_assistance"),
        {
            "rmr_contracts": [
                {"resource": "OLD", "heat_c": 10, "heat_d": 48, "proxy_price": 70} | LEGACY
            ]
        },
        {
            "rmr_contracts": [
                {
                    "resource": "RMR",
                    "condition": 1,
                    "proxy_price": 70,
                    "energy_adder_usd_per_mwh": 5,
                }
            ]
        },
        default_energy_bids="resource,from_mw,to_mw,price\nTESTED,20,60,55\nRMR,0,60,85",
        transmission_owners="""
            owner,area,revenue_requirement_usd
            WIRES,NORTH,300
            POLES,NORTH,100
            FAR,SOUTH,500""",
        rules={"assistance_import_usd_per_mwh": 10, "assistance_export_usd_per_mwh": 4},
    )


@pytest.mark.long
def test_an_order_never_sets_a_price(day):
    """RT-30, RT-36."""
    assert lmp(day, "fmm") + lmp(day, "rtd") == [30] * 16


def test_a_unit_ramps_to_its_level_from_when_the_order_begins(day):
    assert mw(day, "rtd", "SLOW") == [0, 0, 0, 20, 40, 50, 50, 50, 50, 30, 10, 0]
    assert mw(day, "fmm", "SLOW") == [0, 50, 50, 0]
    logged = column(day, "exceptional_dispatches", "reason", market="rtd", resource="SLOW")
    assert logged == ["other_limit"] * 6


def test_only_runs_that_begin_after_an_order_know_of_it(day):
    """Given at 00:15, it reaches RTD for 00:25 and the FMM for 00:45."""
    assert mw(day, "rtd", "CHEAP") == [100] * 5 + [40] * 7
    assert mw(day, "fmm", "CHEAP") == [100] * 3 + [40]


def test_a_release_lifts_an_order(day):
    assert mw(day, "rtd", "LIFTED") == [60] * 6 + [0] * 6


def test_an_ordered_start_takes_its_start_up_time_and_recovers_its_costs(day):
    """Ordered at 00:05. $600 and half an hour at $1,200, less 10 MWh at $30."""
    assert mw(day, "rtd", "CT") == [0] * 6 + [20] * 6
    assert ("CT", "start", "00:30", "operator", "00:05:00") in instructions(day)
    assert paid(day, "CT", "BCR-25") == 900


def test_a_stop_reverses_a_day_ahead_commitment(day):
    assert mw(day, "fmm", "STEAM") == [90, 90, 0, 0]
    assert mw(day, "rtd", "STEAM") == [90] * 4 + [60, 30] + [0] * 6
    assert [each[:4] for each in instructions(day) if each[0] == "STEAM"] == [
        ("STEAM", "stop", "00:30", "operator")
    ]


def test_a_start_that_is_cancelled_recovers_the_time_under_way(day):
    """BCR-4: 90 of its 120 minutes."""
    assert mw(day, "rtd", "DUE") == [0] * 12
    costs = day["cost_recovery"]
    assert costs.loc[costs["resource"] == "DUE", "startup_usd"].sum() == approx(300)


def test_an_hourly_import_needs_a_bid(day):
    assert mw(day, "rtd", "TIE") == [0] * 6 + [24] * 6
    assert mw(day, "rtd", "SILENT") == [0] * 12
    assert any("'SILENT'" in warning for warning in day.summary["warnings"])
    assert paid(day, "TIE", "SET-51") == 0


@pytest.mark.parametrize(
    ("name", "rules", "usd"),
    [
        # Its path's means are 10, 30, 45, 50, 50 and 50 MW: 200 in the $50 step and 35 in the $80.
        ("SLOW", ["SET-32"], (200 * 50 + 35 * 80) / 12),
        # It buys back 30 MW, and then 60 MW six times, at its own $10.
        ("CHEAP", ["SET-32"], -(30 + 6 * 60) * 10 / 12),
        ("LIFTED", ["SET-32"], 30 * 90),
        # A test has the default bid above Pmin, and recovers no costs.
        ("TESTED", ["SET-32", "BCR-25"], 24 * 55),
        ("TIE", ["SET-32"], 12 * 150),
        # The dearer of its bid and its default bid, less its adder.
        ("RMR", ["SET-32"], 12 * 80),
        # SET-46: it buys 12 MWh back at $30, and keeps its profit of $10 on each.
        ("VOLTS", ["SET-46"], 120),
        # SET-34: 528 MMBtu for 48 MWh at $2, and $4. Option A has 1.5 times that, and two starts.
        ("OLD", ["SET-20", "SET-21", "SET-32", "SET-34", "BCR-25"], 48 * 1.5 * 26 + 1000),
        # SET-35: the LMP, and the import or the export charges.
        ("HELP", ["SET-35"], 36 * 40),
        ("SALE", ["SET-35"], -12 * 34),
    ],
)
def test_each_reason_has_its_price(day, name, rules, usd):
    """SET-32."""
    assert paid(day, name, *rules) == approx(usd, abs=0.1)


def test_the_areas_owners_pay_for_a_transmission_limit(day):
    """SET-32: 30 MWh at $60 above the LMP, shared three to one."""
    owed = day["statement_lines"].groupby("party")["amount_usd"].sum()
    assert (owed["WIRES"], owed["POLES"], "FAR" in owed) == (1350, 450, False)


@pytest.mark.long
def test_the_day_verifies_and_a_lost_order_does_not(day):
    assert gridclear.verify(day).failures == ()
    eased = shifted(day, "exceptional_dispatches", "resource == 'SLOW'", lower_mw=5)
    assert "exceptional dispatches are followed" in failures(check_markets, eased)


@pytest.fixture(scope="module")
def special():
    """Demand rises past BASE at 00:30, so the LMP goes from $10 to $90."""
    store = {"pmin_mw": -24, "pmax_mw": 24, "max_mwh": 20, "initial_mwh": 12}
    return real_time(
        generator("BASE", (0, 900, 10), (900, 3000, 90)),
        load("L", 700),
        combined_cycle(initial_mw=100, must_run=True),
        order("CC", "fixed", 300, interval=4),
        resource("storage", "HELD", (-24, 0, 5), (0, 24, 40), **store),
        order("HELD", "hold"),
        resource("storage", "FILLED", (-24, 0, 5), (0, 24, 400), **store),
        order("FILLED", "hold", mwh=17),
        resource("storage", "DRAINED", (-24, 0, 5), (0, 24, 400), **store | {"initial_mwh": 5}),
        order("DRAINED", "fixed", 24),
        resource("pump", "PUMP", pmin_mw=30, pmax_mw=30, min_load_usd_per_h=-30),
        order("PUMP", "start", minutes=30, reason="overgeneration"),
        forecasts="location,market,interval,mw\n"
        + "\n".join(f"A,real_time,{each},{700 if each < 7 else 1500}" for each in range(1, 13)),
    )


@pytest.mark.long
def test_a_plant_moves_to_the_configuration_that_holds_its_level(special):
    where = {"market": "rtd", "resource": "CC"}
    assert column(special, "schedules", "configuration", **where) == ["1x1"] * 3 + ["2x1"] * 9
    assert mw(special, "rtd", "CC") == [100, 100, 200] + [300] * 9
    # RT-19: the path jumps from 200 to 250 MW, and ramps from there.
    assert column(special, "meters", "expected_mwh", resource="CC")[3] == round(275 / 12, 3)


@pytest.mark.long
def test_storage_goes_to_its_charge_and_no_further_than_empty(special):
    assert mw(special, "rtd", "FILLED") == [-24, -24, -12] + [0] * 9
    assert mw(special, "rtd", "DRAINED") == [24, 24, 12] + [0] * 9
    assert special["shortages"].empty


def test_storage_is_paid_what_a_hold_cost_it(special):
    """SET-34: it would have sold its 12 MWh at $90."""
    assert mw(special, "rtd", "HELD") == [0] * 12
    assert paid(special, "HELD", "SET-34") == 1080


@pytest.mark.long
def test_a_pump_takes_orders_too(special):
    assert mw(special, "rtd", "PUMP") == [-30] * 6 + [0] * 6
    assert gridclear.verify(special).failures == ()


def test_a_transition_and_a_pump_start_are_minimum_load_energy(special):
    """SET-20. The plant's Pmin rises from 100 to 250 MW, and its order takes it 50 MW further."""
    energy = special["expected_energy"].set_index(["resource", "interval"]).filter(like="_mwh") * 12
    assert energy.loc[("CC", 5), ["fmm_min_load_mwh", "fmm_exceptional_mwh"]].tolist() == approx(
        [150, 50]
    )
    assert energy.loc[("PUMP", 5), "fmm_min_load_mwh"] == approx(-30)
