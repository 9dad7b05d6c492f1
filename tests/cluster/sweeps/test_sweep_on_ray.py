"""These tests share one Ray. To `gridclear.sweep` it is a Ray that the caller has started."""

import signal
from dataclasses import replace

import pandas as pd
import pytest

import gridclear
from cluster.cpus import allowed_cpus
from cluster.on_ray.connection import connect_to_embedded
from cluster.on_ray.embedded import embedded_ray
from cluster.sweeps.definition import RunChoices
from cluster.sweeps.task import Order
from cluster.sweeps.workers import open_workers
from market.case.load import read_draft
from market.scenarios.definition import Levers
from market.scenarios.expansion import Scenario

pytestmark = pytest.mark.long


@pytest.fixture(scope="module", autouse=True)
def _ray():
    with embedded_ray(min(allowed_cpus(), 2)) as embedded, connect_to_embedded(embedded):
        yield


class Fatal:
    """The worker that unpickles it is killed, as by a kernel that is out of memory."""

    def __reduce__(self):
        return signal.raise_signal, (signal.SIGKILL,)


def test_both_executors_write_the_same_files(three_bus, tmp_path):
    definition = {"case": three_bus, "through": "day-ahead", "grid": {"load_scale": [1, 1.1]}}
    ray, inline = (
        gridclear.sweep(definition, tmp_path / name, executor=name) for name in ("ray", "inline")
    )

    assert ray.ok
    tables = (results.table.drop(columns="seconds") for results in (ray, inline))
    pd.testing.assert_frame_equal(*tables, check_exact=True)
    for file in (ray.folder / "load-1.1").rglob("*.csv"):
        twin = inline.folder / file.relative_to(ray.folder)
        assert file.name == "solves.csv" or file.read_bytes() == twin.read_bytes(), file.name


def test_a_killed_worker_fails_only_its_scenario_and_work_is_taken_as_it_is_needed(three_bus):
    draft, taken, delivered = read_draft(three_bus), [], {}

    def assignments():
        for number in range(6):
            taken.append(number)
            scenario = Scenario(str(number), Levers())
            base = replace(draft, source=Fatal()) if number == 0 else draft
            yield base, Order(scenario, RunChoices(through="ifm"), "highs", "csv")

    with open_workers("ray", None) as workers:
        for order, delivery in workers(assignments()):
            assert len(taken) - len(delivered) <= 4
            delivered[order.scenario.name] = delivery.standing

    assert delivered.pop("0").error == "Its worker was lost (WorkerCrashedError)"
    assert [standing.figures["cost_usd"] for standing in delivered.values()] == [11_000] * 5
