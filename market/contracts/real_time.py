"""What wheels and metered subsystems add to every real-time run."""

from dataclasses import dataclass

from market.case.case import Case
from market.contracts.load_following import LoadFollowing, plan_load_following
from market.contracts.wheels import Wheels
from market.engine.fleet import Fleet
from market.engine.problem import Problem
from market.real_time.awards import Awards
from market.real_time.timeline import Step
from network.arrays import Floats


@dataclass(frozen=True)
class Contracts:
    wheels: Wheels
    following: LoadFollowing

    @classmethod
    def of(cls, case: Case, fleet: Fleet, awards: Awards, forecast_mw: Floats) -> "Contracts":
        return cls(Wheels.of(case), plan_load_following(case, fleet, awards, forecast_mw))

    def applied(self, problem: Problem, step: Step) -> Problem:
        return self.following.applied(self.wheels.in_real_time(problem), step)
