"""The parts of the network that are a neighbour's or a metered subsystem's (PRC-35, 38, 39)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from market.case.case import Case
from network.arrays import Bools, Ints


@dataclass(frozen=True)
class Ownership:
    """Each array has an entry for every branch."""

    # Its limits are watched, but the market does not keep them.
    monitored: Bools
    # Its owner supplies its losses, so they are in no balance and no price (PRC-7).
    self_supplied: Bools
    area: NDArray[Any]
    sc: NDArray[Any]


def read_ownership(case: Case, from_bus: Ints, to_bus: Ints) -> Ownership:
    """A tie to a neighbour is the ISO's, but a branch on the boundary of an MSS is the MSS's."""
    ends = np.stack([from_bus, to_bus])
    area, mss = (case["buses"][column].to_numpy(dtype=object)[ends] for column in ("area", "mss"))
    outside, in_mss = (area != "").all(axis=0), (mss != "").any(axis=0)
    owner = np.where(mss[0] != "", mss[0], mss[1])
    if not (outside | in_mss).any():
        return Ownership(outside, outside, owner, owner)

    areas, subsystems = case["areas"], case["subsystems"]
    agreed = np.isin(area, areas["area"][areas["priced_losses"]]).all(axis=0)
    follows_load = np.isin(owner, subsystems["mss"][subsystems["load_following"]])
    scs = dict(zip(subsystems["mss"], subsystems["sc"], strict=True))
    return Ownership(
        monitored=(outside | in_mss) & ~case["branches"]["iso_controlled"].to_numpy(),
        self_supplied=(outside & ~agreed) | (follows_load & (mss[0] == mss[1])),
        area=np.where(outside, area[0], owner),
        sc=np.array([scs.get(name, "") for name in owner], dtype=object),
    )
