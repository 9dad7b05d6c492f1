"""Step 3 of validation for energy: closing gaps, and inserting what must be offered."""

from dataclasses import replace

import numpy as np
import pandas as pd

from market.bids.master_file import MasterFile
from market.bids.staircases import NOISE, SOLVER_NOISE_MW, join_level_pieces, overlay
from market.bids.submission import Bids, Coverage
from network.arrays import Floats

CURVE = ["unit", "hour"]


def raise_self_schedules(bids: Bids, master: MasterFile) -> Bids:
    """A self-schedule that ends under its curve is raised to meet it (BID-32).

    The added MW are ordinary: a protected priority covers only what was scheduled under it.
    """
    cover = Coverage.of(bids, master)
    gap_mw = cover.bottom_mw - cover.scheduled_mw
    short = (cover.scheduled_mw > 0) & (gap_mw > NOISE)
    if not short.any():
        return bids
    rows = master.where(
        short, component="energy", priority="ordinary", mw=gap_mw, bottom_mw=cover.bottom_mw
    )
    schedules = bids.adding("self_schedules", rows).self_schedules
    summed = schedules.groupby([*CURVE, "priority"])[["mw"]].sum().reset_index()
    message = "Self-schedule raised by {mw:g} MW to {bottom_mw:g} MW, where the curve begins"
    return replace(bids, self_schedules=summed).noting(rows, "modified", "BID-32", message)


def extend_down(bids: Bids, master: MasterFile) -> Bids:
    """With no self-schedule under it, a curve's first segment reaches down to Pmin (BID-13)."""
    cover = Coverage.of(bids, master)
    hanging = (cover.scheduled_mw == 0) & (cover.bottom_mw > master.pmin_mw + NOISE)
    if not hanging.any():
        return bids
    rows = master.at(
        bids.energy, hanging=hanging, bottom_mw=cover.bottom_mw, pmin_mw=master.pmin_mw
    )
    first = rows["hanging"] & (rows["from_mw"] == rows["bottom_mw"])
    first &= ~rows.duplicated([*CURVE, "from_mw"])
    energy = bids.energy.assign(from_mw=rows["from_mw"].mask(first, rows["pmin_mw"]))
    message = "First segment extended down from {bottom_mw:g} MW to {pmin_mw:g} MW"
    extended = rows[first].assign(component="energy")
    return replace(bids, energy=energy).noting(extended, "modified", "BID-13", message)


def offer_minimum_load(bids: Bids, master: MasterFile) -> Bids:
    """A unit that runs on its commitment costs alone gets a curve of no width at Pmin (BID-29)."""
    if not master.costs_only.any():
        return bids
    cover = Coverage.of(bids, master)
    rows = master.where(
        master.costs_only & ~cover.has_curve & (cover.scheduled_mw == 0),
        component="energy",
        from_mw=master.pmin_mw,
        to_mw=master.pmin_mw,
        price=0.0,
        block="",
    )
    message = "Offered at its Pmin of {to_mw:g} MW, on its commitment costs alone"
    return bids.adding("energy", rows).noting(rows, "generated", "BID-29", message)


def uncovered(bids: Bids, master: MasterFile, due_mw: Floats) -> pd.DataFrame:
    """A segment for each energy bid that stops short of `due_mw`, from where it stops.

    Use-limited RA is never extended (BID-33). `last_price` is blank if there is no curve.
    """
    cover = Coverage.of(bids, master)
    from_mw = np.where(cover.has_curve, cover.top_mw, np.fmax(cover.scheduled_mw, master.pmin_mw))
    to_mw = np.minimum(due_mw, master.pmax_mw)
    short = to_mw > np.fmax(cover.top_mw, cover.scheduled_mw) + SOLVER_NOISE_MW
    return master.where(
        short & master.supply & ~master.exempt & ~master.path_closed,
        component="energy",
        from_mw=from_mw,
        to_mw=np.maximum(to_mw, from_mw),
        last_price=master.gather(bids.energy, "price", np.fmax),
        had_bid=cover.has_bid,
    )


def insert(bids: Bids, master: MasterFile, gaps: pd.DataFrame, costs: pd.DataFrame) -> Bids:
    """Fill the gaps at cost, but not under the last price bid or over the cap (BID-33).

    A gap with neither a cost nor a last price takes its `fallback_price`.
    """
    pieces, rules = overlay(gaps, costs, CURVE), master.case.rules
    price = pieces[["cost", "last_price"]].max(axis=1).fillna(pieces["fallback_price"])
    if rules.bid_limits:
        price = price.clip(upper=rules.energy_bid_cap)
    return bids.adding("energy", join_level_pieces(pieces.assign(price=price, block=""), CURVE))


def note_inserted(bids: Bids, gaps: pd.DataFrame, rules: tuple[str, str], due: str) -> Bids:
    """Tell of each filled gap. `rules` are those of an extended bid and of a generated one."""
    extended, generated = rules
    span = f"from {{from_mw:g}} to {{to_mw:g}} MW, to cover {due}"
    bids = bids.noting(gaps[gaps["had_bid"]], "modified", extended, f"Curve extended {span}")
    return bids.noting(gaps[~gaps["had_bid"]], "generated", generated, f"Curve generated {span}")
