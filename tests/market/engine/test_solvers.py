"""Bad luck in a solve, and the choice of solver."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest
from pyomo.environ import Constraint

import gridclear
from tests.market.clearing import generator, load, market, run


@pytest.fixture(scope="module")
def case():
    """Steam serves all 80 MW for 500 + 400 + 60 x 20."""
    steam = generator("Steam", (20, 100, 20), startup_usd=500, min_load_usd_per_h=400)
    return market(steam, generator("Peaker", (0, 100, 90)), load("L", 80))


def test_a_time_limit_too_short_for_any_search_still_gives_a_schedule(case):
    day = run(case, time_limit_s=1e-6)
    assert sum(day.mw().values()) == 0
    assert day.shortages() == {}
    assert "time limit" in day.warnings
    assert day.rows("solves")["bound_usd"].item() <= 2100


@pytest.mark.long
def test_a_model_called_infeasible_is_tried_again_without_presolve(case, monkeypatch):
    class FaultyPresolve(highspy.Highs):
        def run(self):
            self.misled = self.getOptions().presolve != "off"
            return None if self.misled else super().run()

        def getModelStatus(self):
            infeasible = highspy.HighsModelStatus.kInfeasible
            return infeasible if self.misled else super().getModelStatus()

    monkeypatch.setattr(highspy, "Highs", FaultyPresolve)
    assert run(case).cost_usd() == 2100


@pytest.mark.long
def test_two_threads_may_clear_at_once(case):
    with ThreadPoolExecutor(2) as pool:
        days = list(pool.map(lambda name: run(case, solver=name), ["highs", "pyomo:highs"]))
    assert [(day.cost_usd(), day.lmp()) for day in days] == [(2100, {"A": 20})] * 2


@pytest.mark.long
def test_a_hook_constrains_the_schedule_and_its_prices(case):
    def cap_steam(_, model):
        model.cap = Constraint(expr=model.output_mw["Steam", 1] <= 50)

    day = run(case, pyomo_hook=cap_steam)
    assert (day.mw()["Steam"], day.lmp()) == (50, {"A": 90})


@pytest.mark.long
def test_a_hook_that_cannot_be_kept_is_blamed(case):
    def overload_steam(_, model):
        model.floor = Constraint(expr=model.output_mw["Steam", 1] >= 150)

    with pytest.raises(gridclear.SolveError, match="Pyomo hook"):
        run(case, pyomo_hook=overload_steam)


@pytest.mark.parametrize("solver", ["abacus", "pyomo:abacus"])
def test_an_unknown_solver_is_refused_by_name(case, solver):
    with pytest.raises(gridclear.InputError, match="abacus"):
        run(case, solver=solver)
