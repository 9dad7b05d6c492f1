"""What is already held, and so fixed in a feasibility test (CRR-5, CRR-6)."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from market.case.case import Case
from market.case.terms import DAY, Period, with_days_held
from market.crr.feasibility.network import TermNetwork
from network.arrays import Floats


@dataclass(frozen=True)
class Fixed:
    # [location, column]. The slices say what the columns are.
    injection_mw: Floats
    # All obligations, netted, for each part of the term in which they differ.
    spells: slice
    # These count only where they add flow: options, ETCs and converted rights; and then TORs.
    one_way: slice
    owned: slice

    def loading_mw(self, flow_mw: Floats) -> tuple[Floats, Floats]:
        """From the columns' flows [n, column]: what rights take, and what TORs do, by direction."""
        both = np.stack([flow_mw, -flow_mw])
        adding = np.maximum(both, 0)
        rights_mw = both[..., self.spells].max(axis=2) + adding[..., self.one_way].sum(axis=2)
        return rights_mw, adding[..., self.owned].sum(axis=2)


def read_fixed(case: Case, crrs: pd.DataFrame, period: Period, network: TermNetwork) -> Fixed:
    """A right whose ends an outage has parted loads nothing."""
    first, last = str(period.term.first), str(period.term.last)
    crrs = with_days_held(crrs[crrs["time_of_use"].isin(["", period.time_of_use])])
    crrs = crrs[(crrs["first"] <= last) & (crrs["last"] >= first) & network.joins(crrs)]
    ended = [str(date.fromisoformat(day) + DAY) for day in crrs["last"].unique() if day < last]
    days = sorted({first, *crrs["first"][crrs["first"] > first], *ended})
    held_mw = np.column_stack(
        [crrs["mw"] * ((crrs["first"] <= day) & (crrs["last"] >= day)) for day in days]
    )
    option = (crrs["kind"] == "option").to_numpy()

    def injections(rows: pd.DataFrame, mw: Floats) -> Floats:
        return np.asarray(network.paths(*map(network.places, (rows["source"], rows["sink"]))) @ mw)

    def by_path(rows: pd.DataFrame, mw: Floats) -> Floats:
        most_mw = pd.DataFrame(mw, pd.MultiIndex.from_frame(rows[["source", "sink"]]))
        paths = most_mw.groupby(level=[0, 1]).sum().max(axis=1).rename("mw").reset_index()
        return injections(paths, np.diag(paths["mw"].to_numpy(dtype=float)))

    contracts = entitlements(case)
    contracts = contracts[network.joins(contracts)]
    tor, reserved_mw = (contracts["kind"] == "tor").to_numpy(), contracts[["mw"]].to_numpy()
    spells = np.unique(injections(crrs[~option], held_mw[~option]).round(6), axis=1)
    options = by_path(crrs[option], held_mw[option])
    # A contract need not be scheduled, so its counterflow is never sold.
    reserved, owned = (by_path(contracts[which], reserved_mw[which]) for which in (~tor, tor))
    netted, one_way = spells.shape[1], options.shape[1] + reserved.shape[1]
    return Fixed(
        np.hstack([spells, options, reserved, owned]),
        slice(netted),
        slice(netted, netted + one_way),
        slice(netted + one_way, None),
    )


def entitlements(case: Case) -> pd.DataFrame:
    """Each contract at its greatest MW."""
    return case["contracts"].sort_values("mw").drop_duplicates("contract", keep="last")
