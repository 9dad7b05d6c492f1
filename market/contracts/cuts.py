"""A contract's self-schedules in the IFM, and the equal cut of their two sides (DA-18)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.engine.fleet import Fleet
from market.engine.problem import Problem
from market.engine.program import Program
from market.engine.units import Units
from market.grid.sites import positions
from market.inputs.curves import segment_numbers
from network.arrays import Floats, Ints

SIDES = 2


@dataclass(frozen=True)
class Claims:
    """The curve segments that are scheduled under contracts. Sums are [side, contract, hour]."""

    contracts: pd.Index
    hours: int
    # For each claim: its segment, unit and hour, and its flat place in a sum.
    cell: tuple[Ints, Ints, Ints]
    place: Ints
    from_mw: Floats
    mw: Floats

    @classmethod
    def among(cls, offers: pd.DataFrame, fleet: Fleet, hours: int) -> "Claims":
        rows = offers.assign(segment=segment_numbers(offers))[offers["contract"] != ""]
        contract, contracts = pd.factorize(rows["contract"], sort=True)
        unit, hour = positions(fleet.names, rows["resource"]), rows["hour"].to_numpy() - 1
        place = ((fleet.sign[unit] < 0) * len(contracts) + contract) * hours + hour
        from_mw, to_mw = rows["from_mw"].to_numpy(), rows["to_mw"].to_numpy()
        cell = rows["segment"].to_numpy(), unit, hour
        return cls(pd.Index(contracts), hours, cell, place, from_mw, to_mw - from_mw)

    @property
    def shape(self) -> tuple[int, int, int]:
        return SIDES, len(self.contracts), self.hours

    def summed(self, values: Floats) -> Floats:
        return (
            np.bincount(self.place, values, np.prod(self.shape)).astype(float).reshape(self.shape)
        )

    def filled_mw(self, output_mw: Floats) -> Floats:
        """How much of each side these outputs, as [unit, hour], would fill."""
        return self.summed(np.clip(output_mw[self.cell[1:]] - self.from_mw, 0, self.mw))


@dataclass(frozen=True)
class EqualCuts:
    """A side constraint. One side is cut alone only as far as an outage has taken the other."""

    claims: Claims
    # [contract, hour]
    most_cut_mw: Floats | float = np.inf

    def __call__(self, program: Program, problem: Problem, units: Units) -> None:
        claims, reach, hours = self.claims, units.reach, problem.hours
        cut_mw = units.energy.cut_mw[claims.cell].gather(claims.place, claims.shape)
        lost_mw = claims.summed(claims.mw) - claims.filled_mw(reach.top_mw * reach.may_on)
        penalty = np.zeros(claims.shape)
        penalty.flat[claims.place] = problem.offers.curves.cut_penalty[claims.cell]
        # Each side is charged the penalty, so one is given back: DA-18 ranks a MW of the pair.
        most_mw = np.minimum(program.most(cut_mw).min(axis=0), self.most_cut_mw)
        both_mw = program.slack(most_mw, -penalty[0] * hours).repeated(claims.shape)
        unequal_mw = program.slack(
            np.where(cut_mw.varies, np.inf, 0), problem.rules.unbalanced_penalty * hours
        )
        program.at_most(both_mw, cut_mw)
        program.at_most(cut_mw - both_mw - unequal_mw, lost_mw[::-1])
