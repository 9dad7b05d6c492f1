"""Whatever is submitted, the clean bids keep their contract."""

from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest

from market.bids.day_ahead import clean_day_ahead_bids
from market.bids.real_time import clean_real_time_bids
from market.case.tables.common import PRODUCTS
from market.results.report import Report, merge
from tests.cases import case_of

HOURS = 4
NAMES = [f"R{number:02}" for number in range(60)]
CURVE = ["resource", "hour"]
SEEDS = range(3)


def draw(rng, count, **choices):
    return pd.DataFrame({name: rng.choice(among, count) for name, among in choices.items()})


def random_resources(rng):
    resources = draw(
        rng,
        len(NAMES),
        sc=["X", "Y"],
        kind=["generator"] * 4 + ["import", "load", "export"],
        pmin_mw=[0.0, 0, 20, 40],
        pmax_mw=[40, 100, 100, np.nan],
        ramp_mw_per_min=[1, 5, np.nan],
        startup_minutes=[0.0, 5, 10, 600],
        ra_mw=[0.0, 0, 10, 40],
        technology=["other", "other", "hydro", "wind"],
        use_limited=[False, False, False, True],
        dynamic=[False, True],
    )
    return resources.assign(resource=NAMES, location="A")


def random_curves(rng):
    curves = []
    for name in NAMES:
        for hour in rng.choice(HOURS + 1, 3, replace=False):
            points = np.sort(rng.choice([0, 20, 30, 40, 60, 100, 120], rng.integers(2, 4), False))
            prices = rng.choice([-50, 10, 30, 30, 70, 1500], len(points) - 1)
            market = rng.choice(["", "", "day_ahead", "real_time"])
            for from_mw, to_mw, price in zip(points, points[1:], prices, strict=False):
                slip = rng.choice([0] * 20 + [-30, 5])
                curves.append((name, market, hour or None, from_mw, to_mw + slip, price))
    return pd.DataFrame(curves, columns=["resource", "market", "hour", "from_mw", "to_mw", "price"])


def random_case(seed):
    rng = np.random.default_rng(seed)
    resources = random_resources(rng)
    hourly = {"resource": NAMES, "hour": range(1, HOURS + 1), "mw": [-5.0, 0, 10, 20, 45, 500]}
    markets, prices = ["", "day_ahead", "real_time"], [-1.0, 0, 0, 5, 300]
    schedules = draw(rng, 120, **hourly, market=markets, priority=["ordinary", "etc"])
    certificates = draw(rng, 40, resource=NAMES, product=PRODUCTS, mw=[15.0, 60])
    thermal = resources[resources["pmax_mw"] == 100].iloc[::2]
    rates = thermal[["resource"]].assign(from_mw=thermal["pmin_mw"], to_mw=70.0, btu_per_kwh=9e3)
    return case_of(
        hours=HOURS,
        rules={"preset": "textbook" if seed % 3 == 2 else "caiso"},
        resources=resources,
        heat_rates=pd.concat([rates, rates.assign(from_mw=70.0, to_mw=100.0, btu_per_kwh=7e3)]),
        as_certificates=certificates.drop_duplicates(["resource", "product"]),
        energy_bids=random_curves(rng),
        self_schedules=schedules.drop_duplicates([*CURVE, "market", "priority"]),
        as_bids=draw(
            rng, 300, **hourly, product=PRODUCTS, price=prices, self_provided=[False, False, True]
        ),
        ruc_bids=draw(rng, 80, **hourly, price=prices),
        ramp_bids=draw(
            rng, 30, resource=NAMES, from_mw=[0.0, 20], to_mw=[40.0, 100], mw_per_min=[-1, 0.5, 9]
        ),
        commitment_bids=draw(
            rng, 30, resource=NAMES, down_minutes=[0.0, 0, 60], startup_minutes=[-1.0, 3, np.nan]
        ),
    )


def results_of(case, bids):
    """A day-ahead market that took the middle of every curve, and all the spin that then fits."""
    tops = bids.energy.groupby(CURVE, as_index=False)["to_mw"].max().merge(case["resources"])
    mw = (tops["pmin_mw"] + tops["to_mw"]) / 2
    sign = np.where(tops["kind"].isin(["load", "export"]), -1, 1)
    spin = bids.reserves[bids.reserves["product"] == "spin"].merge(
        tops.assign(room_mw=tops["to_mw"] - mw)
    )
    spin["mw"] = spin[["mw", "room_mw"]].min(axis=1).clip(lower=0)
    tables = {
        "schedules": tops[CURVE].assign(market="ifm", mw=sign * mw, online=True),
        "as_awards": spin[[*CURVE, "product", "mw"]].assign(market="ifm"),
    }
    return merge([Report(tables)]).tables


def offered_mw(bids):
    scheduled = bids.self_schedules.groupby(CURVE)["mw"].sum()
    return pd.concat([scheduled, bids.energy.groupby(CURVE)["to_mw"].max()], axis=1).max(axis=1)


def assert_contract(case, bids):
    assert bids.energy.equals(bids.energy.sort_values([*CURVE, "from_mw"], ignore_index=True))
    scheduled = bids.self_schedules.groupby(CURVE)["mw"].sum().rename("scheduled_mw")
    energy = bids.energy.merge(case["resources"]).join(scheduled, on=CURVE)
    before = energy.groupby(CURVE)[["to_mw", "price"]].shift()
    first, direction = (
        before["to_mw"].isna(),
        np.where(energy["kind"].isin(["load", "export"]), -1, 1),
    )
    assert (energy["from_mw"] == before["to_mw"])[~first].all()
    assert (direction * (energy["price"] - before["price"]) >= 0)[~first].all()
    assert (energy["from_mw"] <= energy[["pmin_mw", "scheduled_mw"]].max(axis=1))[first].all()
    assert energy["to_mw"].between(energy["from_mw"], energy["pmax_mw"].fillna(np.inf)).all()
    assert energy["price"].le(1000 if case.rules.bid_limits else 1500).all()
    assert (bids.self_schedules["mw"] > 0).all()
    for table, key in (
        (bids.self_schedules, ["priority"]),
        (bids.reserves, ["product"]),
        (bids.ruc, []),
    ):
        assert not table.duplicated([*CURVE, *key]).any()
        assert table.filter(like="mw").ge(0).all(axis=None)
        assert np.isfinite(table.select_dtypes("number")).all(axis=None)
    told = set(zip(*(bids.status[key] for key in (*CURVE, "component")), strict=True))
    assert {(*key, "energy") for key in offered_mw(bids).index} <= told
    assert (bids.status["message"] != "")[bids.status["status"] != "valid"].all()


@pytest.mark.parametrize("seed", SEEDS)
def test_garbage_becomes_clean_bids_that_cover_every_obligation(seed):
    case = random_case(seed)
    characteristics, bids = clean_day_ahead_bids(case)
    assert_contract(case, bids)
    assert set(bids.status["status"]) == {"valid", "modified", "generated", "invalid", "rejected"}
    obliged = case["resources"].query(
        "kind in ('generator', 'import') & ra_mw > 0 & ~use_limited & technology != 'hydro'"
    )
    least_mw = offered_mw(bids).unstack().reindex(obliged["resource"]).min(axis=1, skipna=False)
    assert (least_mw.to_numpy() >= obliged["ra_mw"].to_numpy()).all()

    results = results_of(case, bids)
    later = clean_real_time_bids(case, characteristics, results)
    assert_contract(case, later)
    due = pd.concat([results["schedules"], results["as_awards"]]).groupby(CURVE)["mw"].sum()
    due = due[due.index.isin(obliged["resource"], level="resource")]
    assert (offered_mw(later).reindex(due.index) >= due - 1e-6).all()


@pytest.mark.parametrize("seed", SEEDS[1:2])
@pytest.mark.long
def test_the_order_of_rows_changes_no_clean_bid(seed):
    case = random_case(seed)
    shuffled = {
        name: rows.sample(frac=1, random_state=seed) if name != "resources" else rows
        for name, rows in case.tables.items()
    }
    (_, bids), (_, again) = map(clean_day_ahead_bids, (case, replace(case, tables=shuffled)))
    for table in fields(bids):
        found, expected = (getattr(each, table.name) for each in (again, bids))
        pd.testing.assert_frame_equal(
            found.drop(columns="message", errors="ignore"),
            expected.drop(columns="message", errors="ignore"),
        )
