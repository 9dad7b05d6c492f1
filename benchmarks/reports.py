"""The size of a report, the time to make it, and how it feels in a browser."""

import resource
import statistics
import subprocess
import time
from pathlib import Path

from benchmarks.california import generate
from benchmarks.measure import GRIDCLEAR, header, measure, public_data, row

PATIENCE_MS = 300_000
SLIDER_HOURS = range(8, 13)
# Milliseconds from moving the map's slider until the new hour is painted.
STEP = """async hour => {
  const figure = document.querySelector("figure"), slider = figure.querySelector("input");
  const frame = () => new Promise(requestAnimationFrame), began = performance.now();
  slider.value = hour;
  slider.dispatchEvent(new Event("input", {bubbles: true}));
  do await frame(); while (figure.dataset.drawn !== slider.value);
  await frame();
  return performance.now() - began;
}"""


def rts(work: Path) -> None:
    if data := public_data():
        _run_and_report(data / "rts-gmlc", "real-time", work)


def california(work: Path) -> None:
    if data := public_data():
        _run_and_report(generate(data, work / "case", reinforced=False), "day-ahead", work)


def _run_and_report(case: Path, through: str, work: Path) -> None:
    command = [*GRIDCLEAR, "run", case, "--through", through, "--out", work / "out"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    measure_report(work / "out", work / "report.html")


def measure_report(results: Path, page: Path) -> None:
    before_s = _children_cpu_s()
    took = measure([*GRIDCLEAR, "report", results, "--out", page])
    making = (f"{took.seconds:.1f}", f"{_children_cpu_s() - before_s:.1f}", f"{took.peak_gb:.2f}")
    header("MB", "Seconds", "CPU seconds", "GB", "First map, s", "Slider step, ms")
    row(f"{page.stat().st_size / 1e6:.1f}", *making, *in_browser(page))


def in_browser(page: Path) -> tuple[str, str]:
    # Here, so that the other benchmarks run without Playwright.
    from tests.browser import visit

    with visit() as seen:
        seen.page.set_default_timeout(PATIENCE_MS)
        began = time.monotonic()
        seen.page.goto(page.resolve().as_uri())
        seen.page.wait_for_selector("figure[data-drawn]")
        load_s = time.monotonic() - began
        steps_ms = [seen.page.evaluate(STEP, hour) for hour in SLIDER_HOURS]
    if seen.errors:
        raise RuntimeError(f"The page had errors: {seen.errors}")
    return f"{load_s:.1f}", f"{statistics.median(steps_ms):.0f}"


def _children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
