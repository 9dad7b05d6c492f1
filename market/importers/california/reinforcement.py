"""Ratings raised until the day can be served securely. The data's own are not N-1 secure."""

import numpy as np
import pandas as pd

from market.grid.sites import branch_grid, positions
from market.importers.california.grid import EMERGENCY_SHARE
from market.importers.california.source import Source
from network.arrays import Floats
from network.contingencies import Contingencies
from network.topology import Topology

# Room for losses, reserves and forecast errors, which the reference schedule leaves out.
MARGIN = 1.1


def reinforced(
    source: Source, lost: pd.Series, available_mw: Floats, load_mw: Floats
) -> pd.DataFrame:
    """The branches, rated to carry one schedule through the loss of any branch in `lost`.

    In it every plant gives the same share of what it can [plant, hour], towards the system's load
    [hour]. It takes no account of cost, so the market still meets congestion.
    """
    branches, buses = source.branches, pd.Index(source.buses["bus"])
    bus_mw = -np.outer(source.buses["load_mw"] / source.buses["load_mw"].sum(), load_mw)
    output_mw = available_mw * load_mw / np.maximum(available_mw.sum(axis=0), load_mw)
    np.add.at(bus_mw, positions(buses, source.plants["bus"]), output_mw)

    topology = Topology(branch_grid(branches, buses), np.ones(len(branches), dtype=bool))
    flow_mw = MARGIN * topology.flows_mw(bus_mw)
    needed_mw, limit_mw = np.abs(flow_mw).max(axis=1), branches["limit_mw"].fillna(np.inf)
    outages = Contingencies(topology, list(positions(pd.Index(branches["branch"]), lost)[:, None]))
    most_mw = np.broadcast_to(EMERGENCY_SHARE * limit_mw.to_numpy()[:, None], flow_mw.shape)
    for found in outages.overloads(flow_mw, -most_mw, most_mw):
        for branch, outage in np.unique(found.rows()[:, :2], axis=0).tolist():
            if (weights := outages.weights(branch, outage)) is not None:
                after_mw = np.abs(weights @ flow_mw).max()
                needed_mw[branch] = max(needed_mw[branch], after_mw / EMERGENCY_SHARE)
    return branches.assign(
        limit_mw=branches["limit_mw"].mask(needed_mw > limit_mw, np.ceil(needed_mw))
    )
