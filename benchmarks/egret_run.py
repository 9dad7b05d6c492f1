"""Solve a PGLib-UC file with Egret's tight model: `egret_run FILE GAP SECONDS ANSWER.json`.

Egret's own solve call drops the gap and the time limit with HiGHS, so this one sets them.
"""

import json
import sys
from pathlib import Path

from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData
from pyomo.contrib.appsi.solvers import Highs


def main(file: str, gap: str, seconds: str, answer: str) -> None:
    data = create_ModelData(file)
    model = create_tight_unit_commitment_model(data)
    solver = Highs(only_child_vars=True)
    solver.config.mip_gap, solver.config.time_limit = float(gap), float(seconds)
    solver.config.load_solution = False  # It may end with none.
    results = solver.solve(model)
    found = {
        "objective_usd": results.best_feasible_objective,
        "bound_usd": results.best_objective_bound,
    }
    Path(answer).write_text(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
