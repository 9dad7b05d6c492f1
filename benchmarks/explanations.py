"""How long `explain` takes to answer, on whole days of the demo and of RTS-GMLC."""

import resource as usage
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import gridclear
from benchmarks.measure import GRIDCLEAR, header, measure, public_data, row

REPEATS = 3
HOUR = 20


def answer_times(work: Path) -> None:
    measure([*GRIDCLEAR, "demo", "--out", work / "demo"])
    if (data := public_data()) is not None:
        options = ("--date", "2020-07-15", "--gap", "0.01", "--out", work / "rts-gmlc")
        measure([*GRIDCLEAR, "run", data / "rts-gmlc", *options])
    header("Results", "Question", "Whole process, CPU s", "In process, CPU s")
    for out in sorted(work.iterdir()):
        time_questions(out)


def time_questions(out: Path, repeats: int = REPEATS) -> None:
    """Medians. In process, the libraries are loaded but the folder is read afresh."""
    price = gridclear.explain_price(out, hour=HOUR)
    unit = price.marginal[0].resource
    sc = gridclear.load_case(out / "case")["resources"].set_index("resource")["sc"][unit]
    questions: dict[str, Callable[[], object]] = {
        "": partial(gridclear.explain_price, out),
        f"--price {price.location} --hour {HOUR}": partial(
            gridclear.explain_price, out, price.location, hour=HOUR
        ),
        f"--resource {unit}": partial(gridclear.explain_resource, out, unit),
        f"--party {sc} --rule SET-5 --resource {unit} --hour {HOUR}": partial(
            gridclear.explain_line, out, sc, rule="SET-5", resource=unit, hour=HOUR
        ),
    }
    for flags, ask in questions.items():
        command = [*GRIDCLEAR, "explain", str(out), *flags.split()]
        whole = partial(subprocess.run, command, stdout=subprocess.DEVNULL, check=True)
        seconds = (median(_cpu_seconds(each) for _ in range(repeats)) for each in (whole, ask))
        row(out.name, flags.partition(" ")[0] or "Highest price", *(f"{s:.2f}" for s in seconds))


def _cpu_seconds(work: Callable[[], object]) -> float:
    def used() -> float:
        children = usage.getrusage(usage.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    before = used()
    work()
    return used() - before
