"""One stage's default bids and RMR contracts, applied to what its CCR and ACR found."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.bids.clean import CleanBids
from market.case.case import Case, Stage
from market.case.rules import Rules
from market.engine.cleared import Cleared
from market.engine.problem import Problem
from market.mitigation.curves import CHANGED, mitigate, with_curves
from market.mitigation.default_bids import default_energy_bids
from market.mitigation.rmr.contracts import RmrUnits, open_contracts
from market.mitigation.rmr.curves import acr_curves, called_curves
from market.mitigation.rmr.dispatches import called_levels, dispatch_rows
from market.mitigation.runs import keeps_all_limits


@dataclass(frozen=True)
class Held:
    """The energy bids that go on to the market."""

    energy: pd.DataFrame
    # The rows of `mitigated_bids` and of `rmr_dispatches`, before they are stamped.
    changed: pd.DataFrame
    dispatches: pd.DataFrame


@dataclass(frozen=True)
class LocalPower:
    rules: Rules
    default_bids: pd.DataFrame
    rmr: RmrUnits | None

    def acr_energy(self, energy: pd.DataFrame, ccr_levels: pd.DataFrame) -> pd.DataFrame:
        """The bids, with every RMR unit in (DA-2, DA-4, DA-5)."""
        if self.rmr is None:
            return energy
        return with_curves(energy, acr_curves(self.rmr, ccr_levels, self.rules))

    def ccr_suffices(self, ccr: Cleared, acr: Cleared, problem: Problem) -> bool:
        """Whether the two differ only by a tie or the solver's gap, which mitigates nobody."""
        if self.rmr is not None:
            contracted = problem.fleet.names.isin(self.rmr.terms["resource"])
            moved_mw = np.abs(acr.output_mw - ccr.output_mw)[contracted]
            if (moved_mw > self.rules.mitigation_tolerance_mw).any():
                return False
        return keeps_all_limits(ccr, problem.conditions)

    def hold(self, energy: pd.DataFrame, levels: pd.DataFrame, hours: range) -> Held:
        """`energy` and `levels` are those of `hours`."""
        if (rmr := self.rmr) is None:
            return Held(*mitigate(energy, self.default_bids, levels, self.rules), pd.DataFrame())
        others = levels[~rmr.among(levels)]
        energy, changed = mitigate(energy, self.default_bids, others, self.rules)
        called = called_levels(rmr, levels, self.rules)
        if len(called):
            curves = called_curves(rmr, called, self.default_bids, self.rules)
            energy, changed = with_curves(energy, curves), pd.concat([changed, curves[CHANGED]])
        return Held(energy, changed, dispatch_rows(rmr, called, hours))


def open_local_power(case: Case, stage: Stage, bids: CleanBids) -> tuple[LocalPower, CleanBids]:
    """With the bids that stand before any unit is called."""
    rmr, bids = open_contracts(case, bids)
    mitigates = case.rules.mitigation
    default_bids = default_energy_bids(case, stage) if mitigates else bids.energy.iloc[:0]
    return LocalPower(case.rules, default_bids, rmr), bids
