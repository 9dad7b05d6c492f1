"""Self-schedules and energy bids as one staircase for each resource and hour."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from market.engine.problem import NON_SPIN, Curves, ReserveMarket
from market.grid.sites import positions
from network.arrays import Bools, Floats, Ints

KEYS = ["resource", "hour"]
# From the bottom of the stack up, so from the last to be cut (DA-18, RT-34).
STACK = pd.Index(["rmr", "tor", "etc", "must_take", "day_ahead", "ordinary"])
# What a self-schedule under a contract keeps, and what other segments hold there.
CARRIED: dict[str, str | float] = {"contract": "", "extra_penalty": 0.0}
# Storage that is full cannot charge, however firm its self-schedule.
FIRM_CHARGE_PENALTY = 1e5


def stack_offers(energy: pd.DataFrame, self_schedules: pd.DataFrame) -> pd.DataFrame:
    """Self-schedules from 0 MW outwards, then the part of the bid curve that lies beyond them.

    Only storage schedules less than 0 MW. Its curve then offers to charge more.
    """
    fixed = self_schedules[self_schedules["mw"] != 0]
    fixed = fixed.assign(**{name: blank for name, blank in CARRIED.items() if name not in fixed})
    fixed = fixed.iloc[np.lexsort((-fixed["extra_penalty"], positions(STACK, fixed["priority"])))]
    outer_mw = fixed.groupby(KEYS)["mw"].cumsum()
    inner_mw = outer_mw - fixed["mw"]
    ends_mw = outer_mw.groupby([fixed[key] for key in KEYS]).last()
    fixed = fixed[[*KEYS, "priority", *CARRIED]].assign(
        from_mw=np.minimum(inner_mw, outer_mw), to_mw=np.maximum(inner_mw, outer_mw), price=np.nan
    )

    scheduled_mw = ends_mw.reindex(pd.MultiIndex.from_frame(energy[KEYS])).to_numpy()
    priced = energy[KEYS].assign(
        from_mw=np.fmax(energy["from_mw"], np.where(scheduled_mw > 0, scheduled_mw, np.nan)),
        to_mw=np.fmin(energy["to_mw"], np.where(scheduled_mw < 0, scheduled_mw, np.nan)),
        price=energy["price"],
        priority="",
        **CARRIED,
    )
    offers = pd.concat([fixed, priced[priced["to_mw"] > priced["from_mw"]]])
    return offers.sort_values([*KEYS, "from_mw"], ignore_index=True)


def segment_numbers(offers: pd.DataFrame) -> Ints:
    """Where each row of `stack_offers` stands in its curve."""
    return np.asarray(offers.groupby(KEYS, sort=False).cumcount(), dtype=np.int64)


def read_curves(
    offers: pd.DataFrame,
    names: pd.Index,
    hours: int,
    sign: Floats,
    penalties: Mapping[str, tuple[float, float]],
) -> Curves:
    """`penalties` gives, for each priority, the cost of cutting supply and of cutting demand."""
    unit, hour = positions(names, offers["resource"]), offers["hour"].to_numpy() - 1
    segment = segment_numbers(offers)
    by_priority = np.array([(0.0, 0.0), *penalties.values()])
    priority = positions(pd.Index(["", *penalties]), offers["priority"])

    charges = offers["from_mw"].to_numpy() < 0
    penalty = by_priority[priority, ((sign[unit] < 0) | charges).astype(int)]
    if "extra_penalty" in offers:
        penalty = penalty + offers["extra_penalty"].fillna(0).to_numpy()

    def column(values: Floats | pd.Series) -> Floats:
        spread = np.zeros((segment.max(initial=0) + 1, len(names), hours))
        spread[segment, unit, hour] = values
        return spread

    return Curves(
        from_mw=column(offers["from_mw"]),
        to_mw=column(offers["to_mw"]),
        price=column(offers["price"].fillna(0)),
        cut_penalty=column(np.where(charges, -np.minimum(penalty, FIRM_CHARGE_PENALTY), penalty)),
    )


def mentioned(rows: pd.DataFrame, names: pd.Index, hours: int) -> Bools:
    """[unit, hour]: whether there is a row."""
    found = np.zeros((len(names), hours), dtype=bool)
    found[positions(names, rows["resource"]), rows["hour"].to_numpy(dtype=int) - 1] = True
    return found


def block_labels(energy: pd.DataFrame, names: pd.Index, hours: int) -> Ints:
    blocks = energy[energy["block"] != ""]
    labels = np.zeros((len(names), hours), dtype=np.int64)
    cells = positions(names, blocks["resource"]), blocks["hour"].to_numpy(dtype=int) - 1
    labels[cells] = pd.factorize(blocks["block"])[0] + 1
    return labels


def self_committed(
    resources: pd.DataFrame, curves: Curves, reserves: ReserveMarket | None
) -> Bools:
    """[unit, hour]: held online by its own flag, self-schedule or spinning reserve (BCR-2)."""
    committed: Bools = resources["must_run"].to_numpy()[:, None] | (curves.scheduled_mw > 0)
    if reserves is not None:
        spinning_mw = reserves.held_mw.sum(axis=0) - np.minimum(
            reserves.held_mw[NON_SPIN], reserves.offline_mw
        )
        committed |= spinning_mw > 0
    return committed
