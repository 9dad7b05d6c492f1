"""The bids of a multi-stage plant, whose configurations stand or fall together (BID-39 to 44)."""

import numpy as np
import pandas as pd
import pytest

from market.plants.names import by_resource
from tests.market.bids.submitting import TEXTBOOK, characteristics, day_ahead, real_time, resource

RANGES = {"a": (50, 100), "b": (120, 200), "c": (220, 300), "d": (320, 400)}
LADDER = {
    "configurations": pd.DataFrame(
        {"resource": "G", "configuration": name, "pmin_mw": low, "pmax_mw": high}
        | {"can_start": name == "a"}
        for name, (low, high) in RANGES.items()
    ),
    "transitions": pd.DataFrame(
        {"resource": "G", "from_configuration": source, "to_configuration": target, "minutes": 30}
        for source, target in ("ab", "bc", "cd")
    ),
    # Proxy costs of $32, $37, $42 and $47.
    "heat_rates": pd.DataFrame(
        {"resource": "G", "configuration": name, "from_mw": low, "to_mw": high}
        | {"btu_per_kwh": 6000 + 1000 * place}
        for place, (name, (low, high)) in enumerate(RANGES.items())
    ),
}


def plant(**figures):
    return resource(pmin_mw=50, pmax_mw=400, **figures)


def each(names, **cells):
    return pd.DataFrame({"resource": "G", "configuration": name} | cells for name in names)


def curves(names, **cells):
    ends = pd.DataFrame([RANGES[name] for name in names], columns=["from_mw", "to_mw"])
    return each(names, price=20).join(ends).assign(**cells)


def cells(table, *columns):
    return [tuple(row) for row in by_resource(table)[list(columns)].itertuples(index=False)]


def offers(bids):
    return cells(bids.energy, "configuration", "from_mw", "to_mw", "price")


def failures(bids, *more):
    failed = bids.status[bids.status["status"].isin(["invalid", "rejected"])]
    return cells(failed, "configuration", "rule", *more) if len(failed) else []


def cleared_in(ifm=None, mw=0, ruc=None, capacity_mw=0, instructed=False, **more):
    """The day-ahead results by unit, as real time is handed them."""
    units = {"ifm": ifm and f"G\x1f{ifm}", "ruc": f"G\x1f{ruc or ifm}"}
    schedules = [
        {"market": market, "resource": unit, "mw": mw, "online": True}
        for market, unit in units.items()
        if unit
    ]
    award = {"market": "ruc", "resource": units["ruc"], "capacity_mw": capacity_mw}
    return {
        "schedules": schedules,
        "ruc_awards": [award | {"start_instruction": instructed}],
    } | more


def test_one_failed_configuration_takes_the_rest_with_it_for_that_hour():
    """BID-42."""
    bids = pd.concat([curves("ab"), curves("b", hour=2, price=2000)])
    clean = day_ahead(
        plant(), hours=2, energy_bids=bids, as_bids=each("a", product="spin", mw=5), **LADDER
    )
    assert cells(clean.energy, "configuration", "hour") == [("a", 1), ("b", 1)]
    assert clean.reserves["hour"].tolist() == [1]
    assert failures(clean, "component") == [
        ("a", "BID-42", "energy"),
        ("a", "BID-42", "spin"),
        ("b", "BID-9", "energy"),
    ]


def test_a_configuration_behind_an_unbid_one_is_invalid():
    """BID-40."""
    clean = day_ahead(plant(), energy_bids=curves("ac"), **LADDER)
    assert clean.energy.empty
    assert failures(clean) == [("a", "BID-42"), ("c", "BID-40")]


def test_the_hour_before_is_a_way_in():
    """BID-40. It begins in b, and hour 2 is entered from hour 1's c."""
    bids = pd.concat([curves("c", hour=1), curves("d", hour=2)])
    assert failures(day_ahead(plant(initial_mw=150), hours=2, energy_bids=bids, **LADDER)) == []


def test_a_plant_that_bids_into_ruc_does_so_for_each_configuration():
    """BID-39."""
    tables = {"energy_bids": curves("ab"), "ruc_bids": each("a", mw=50, price=1), **LADDER}
    assert ("b", "BID-39") in failures(day_ahead(plant(), **tables))
    assert failures(day_ahead(plant(), rules=TEXTBOOK, **tables)) == []


def test_a_certificate_is_for_its_configuration_alone():
    """BID-39, DA-34."""
    spin = {"product": "spin", "mw": 10}
    tables = {"as_certificates": each("a", **spin), "as_bids": each("ab", **spin), **LADDER}
    assert failures(day_ahead(plant(), **tables)) == [("a", "BID-42"), ("b", "AS-4")]


@pytest.mark.parametrize(("bid_minutes", "minutes"), [(10, 10), (45, 30)])
def test_a_transition_may_be_bid_faster_but_not_slower(bid_minutes, minutes):
    """BID-39."""
    bids = each("a", to_configuration="b", minutes=bid_minutes)
    found = characteristics(plant(), transition_bids=bids, **LADDER).transitions
    assert found["minutes"].tolist() == [minutes, 30, 30]


def test_self_schedules_sit_in_one_configuration():
    """BID-41."""
    schedules = each("ab").assign(mw=[60, 130])
    clean = day_ahead(plant(), self_schedules=schedules, **LADDER)
    assert clean.self_schedules.empty
    assert failures(clean) == [("a", "BID-41"), ("b", "BID-41")]


def test_silent_ra_is_offered_in_its_default_configuration_and_on_the_way_there():
    """BID-43, DA-32."""
    clean = day_ahead(plant(ra_mw=250), **LADDER)
    assert offers(clean) == [("a", 50, 100, 32), ("b", 120, 200, 37), ("c", 220, 250, 42)]
    assert clean.ruc["ra_mw"].tolist() == [100, 200, 250, 250]


def test_the_registered_default_beats_the_smallest_that_can():
    """BID-43, DA-29."""
    registered = LADDER["configurations"].assign(default_ra_mw=[60, 200, None, None])
    clean = day_ahead(plant(ra_mw=80), **LADDER | {"configurations": registered})
    assert offers(clean) == [("a", 50, 80, 32), ("b", 120, 120, 37)]


def test_a_short_default_configuration_is_stretched_at_its_own_price():
    """BID-43."""
    clean = day_ahead(plant(ra_mw=180), energy_bids=curves("b", to_mw=150), **LADDER)
    assert offers(clean) == [("a", 50, 100, 32), ("b", 120, 180, 20)]


def test_any_configuration_that_covers_the_obligation_meets_it():
    """BID-40."""
    clean = day_ahead(plant(ra_mw=80, initial_mw=150), energy_bids=curves("b"), **LADDER)
    assert offers(clean) == [("b", 120, 200, 20)]


def test_an_outage_of_the_default_moves_the_obligation_to_one_that_survives():
    """DA-34, RA-15."""
    clean = day_ahead(plant(ra_mw=180), resource_limits=each("bcd", pmax_mw=0), **LADDER)
    assert offers(clean) == [("a", 50, 100, 32)]


@pytest.mark.parametrize(
    ("bid", "held", "rules"),
    [("abcd", "a", {"BID-39"}), ("bcd", "a", {"BID-40"}), ("abc", "a", set())],
)
def test_real_time_takes_the_day_ahead_configuration_and_two_others(bid, held, rules):
    clean = real_time(plant(), energy_bids=curves(bid), cleared=cleared_in(held, 80), **LADDER)
    assert {rule for _, rule in failures(clean)} == rules


def test_a_real_time_self_schedule_stays_in_the_ifm_configuration():
    """BID-41, then BID-44 puts the day-ahead schedule in its place."""
    clean = real_time(
        plant(), self_schedules=each("b", mw=130), cleared=cleared_in("a", 80, "b", 50), **LADDER
    )
    assert failures(clean) == [("b", "BID-41")]
    assert cells(clean.self_schedules, "configuration", "mw") == [("a", 80)]


def test_a_binding_ruc_start_moves_the_self_schedule_to_its_configuration():
    """BID-41."""
    cleared = cleared_in("a", 80, "b", 50, instructed=True)
    clean = real_time(plant(), self_schedules=each("b", mw=130), cleared=cleared, **LADDER)
    assert cells(clean.self_schedules, "configuration", "mw") == [("b", 130)]


def test_real_time_gaps_are_filled_in_the_configuration_that_holds_each_award():
    """BID-44: 80 MW and 10 of spin in a, and RUC's 80 + 70 MW in b."""
    spin = [{"resource": "G\x1fa", "product": "spin", "mw": 10}]
    clean = real_time(plant(), cleared=cleared_in("a", 80, "b", 70, as_awards=spin), **LADDER)
    assert offers(clean) == [("a", 80, 90, 32), ("b", 120, 150, 37)]
    assert set(clean.status["rule"]) == {"BID-44"}


@pytest.mark.parametrize("seed", range(4))
def test_whatever_it_bids_an_ra_plant_offers_its_capacity_by_a_way_that_it_can_go(seed):
    """BID-40, BID-43. On this ladder, the way to a configuration is through all those below."""
    random, hours = np.random.default_rng(seed), 6
    ra_mw = int(random.integers(60, 400))
    bids = pd.concat(curves("abcd", hour=hour) for hour in range(1, hours + 1))
    bids["to_mw"] -= random.choice([0, 30], len(bids))
    bids["price"] = random.choice([20, 2000], len(bids), p=[0.9, 0.1])
    chosen = bids[random.random(len(bids)) < 0.6]
    energy = by_resource(
        day_ahead(plant(ra_mw=ra_mw), hours=hours, energy_bids=chosen, **LADDER).energy
    )

    assert (energy.groupby("hour")["to_mw"].max() >= ra_mw).tolist() == [True] * hours
    before = set()
    for offered in energy.groupby("hour")["configuration"].agg(set):
        for below, name in ("ab", "bc", "cd"):
            assert name not in offered or name in before or below in offered | before
        before = offered
