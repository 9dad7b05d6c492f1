"""These tests share one Ray. To `gridclear.run` it is a Ray that the caller has started."""

import ipaddress
import os
import socket
import subprocess
import sys
from functools import partial

import pandas as pd
import psutil
import pytest

import gridclear
from cluster import workflow
from cluster.executors import open_executor
from cluster.on_ray.actors import NetworkModel, ResourceState
from cluster.on_ray.connection import join
from cluster.paths import assess
from market.competition import pivotal
from network import contingencies
from settlement.day import settle_day
from tests.cases import case_of
from tests.gridclear.test_paths import EXAMPLE as PIVOTAL_SUPPLIERS

TRIANGLE = {
    "hours": 2,
    "buses": "bus\nA\nB\nC",
    "branches": """
        branch,from_bus,to_bus,x_pu,r_pu,limit_mw
        AB,A,B,0.1,0.01,
        AC,A,C,0.1,0.01,220
        BC,B,C,0.1,0.01,
    """,
    "contingencies": "contingency,branch\nlose_AB,AB\nlose_AC,AC",
    "resources": """
        resource,sc,kind,location,pmin_mw,pmax_mw,startup_usd
        G1,WEST,generator,A,0,500,
        G2,EAST,generator,B,50,500,900
        D,CITY,load,C,,,
    """,
    "energy_bids": "resource,from_mw,to_mw,price\nG1,0,500,20\nG2,50,500,90",
    "default_energy_bids": "resource,from_mw,to_mw,price\nG2,50,500,45",
    "self_schedules": "resource,hour,mw\nD,1,300\nD,2,380",
}


@pytest.fixture(scope="module")
def executor():
    with open_executor("ray") as opened:
        assert opened.map(abs, [-1, -2]) == [1, 2]
        yield opened


def kill_actor(executor, kind):
    pid = sys.modules["ray"].get(
        executor.remote.actor(kind).__ray_call__.remote(lambda _: os.getpid())
    )
    assert pid in {child.pid for child in psutil.Process().children(recursive=True)}
    psutil.Process(pid).kill()


@pytest.mark.long
def test_a_path_assessment_in_many_tasks_agrees_with_one_in_place(executor, monkeypatch):
    """DA-13."""
    case = gridclear.load_case(PIVOTAL_SUPPLIERS)
    whole = gridclear.assess_paths(case, executor="inline")
    monkeypatch.setattr(pivotal, "SOLVES_PER_BATCH", 8)
    tables, _ = assess([case], None, executor, None)
    assert all(rows.equals(whole[name]) for name, rows in tables.items())


@pytest.mark.long
def test_both_executors_agree_to_the_last_bit(executor, monkeypatch):
    monkeypatch.setattr(contingencies, "WORKING_CELLS", 1)
    monkeypatch.setattr(workflow, "settle_day", partial(settle_day, batch_resources=1))
    fanned_out, on_ray = [], type(executor.remote).map

    def watch(remote, work, *rest):
        fanned_out.append(getattr(work, "func", work).__name__)
        return on_ray(remote, work, *rest)

    monkeypatch.setattr(type(executor.remote), "map", watch)
    inline, ray = (gridclear.run(case_of(**TRIANGLE), executor=name) for name in ("inline", "ray"))

    assert set(fanned_out) == {"_study", "run_mitigation", "settle_portfolio", "statement_lines"}
    assert len(ray["mitigated_bids"])
    for name in inline.tables:
        tables = (results[name].filter(regex="^(?!.*seconds$)") for results in (inline, ray))
        pd.testing.assert_frame_equal(*tables, check_exact=True, obj=name)


def test_a_single_job_runs_in_place(executor):
    assert executor.map(lambda _: os.getpid(), [0]) == [os.getpid()]
    assert os.getpid() not in executor.map(lambda _: os.getpid(), [0, 1])


@pytest.mark.parametrize(
    "error",
    [
        gridclear.InputError([gridclear.Fault("buses.csv", "it is odd", "Mend it", row=2)]),
        gridclear.SolveError("The CCR found no schedule."),
    ],
)
def test_errors_come_through_as_themselves(executor, error):
    def fail(job):
        if job:
            raise job

    with pytest.raises(type(error)) as caught:
        executor.map(fail, [None, error])
    assert (type(caught.value), str(caught.value)) == (type(error), str(error))


def test_the_task_of_a_dead_worker_is_run_again(executor, tmp_path):
    def die_once(mark):
        if mark is not None and not mark.exists():
            mark.touch()
            os._exit(1)
        return "done"

    assert executor.map(die_once, [None, tmp_path / "died"]) == ["done", "done"]


@pytest.mark.long
def test_a_killed_network_model_rebuilds_from_the_store(executor):
    def look_up(grid, bus):
        return grid[bus]

    assert executor.map_on_grid(look_up, {"A": 1, "B": 2}, "AB") == [1, 2]
    kill_actor(executor, NetworkModel)
    assert executor.map_on_grid(look_up, {"A": 1, "B": 2}, "BA") == [2, 1]
    assert executor.map_on_grid(look_up, {"A": 3, "B": 4}, "AB") == [3, 4]


@pytest.mark.long
def test_a_killed_resource_state_rebuilds_from_the_store(executor):
    executor.hold_state({"G1": 250.0})
    assert executor.state() == {"G1": 250.0}
    kill_actor(executor, ResourceState)
    assert executor.state() == {"G1": 250.0}


def test_every_socket_is_on_loopback(executor):
    addresses = []
    for process in (psutil.Process(), *psutil.Process().children(recursive=True)):
        try:
            sockets = process.net_connections("inet")
        except psutil.NoSuchProcess:
            continue
        addresses += [end.ip for each in sockets for end in (each.laddr, each.raddr) if end]

    assert len(addresses) > 5
    assert all(ipaddress.ip_address(ip.removeprefix("::ffff:")).is_loopback for ip in addresses)


@pytest.mark.slow
def test_the_command_joins_an_address_and_leaves_that_ray_running(executor, three_bus, tmp_path):
    address = sys.modules["ray"].get_runtime_context().gcs_address
    flags = ["--out", tmp_path / "out", "--through", "ifm", "--ray-address", address]
    done = subprocess.run([sys.executable, "-m", "gridclear", "run", three_bus, *flags])

    assert done.returncode == 0
    assert (tmp_path / "out" / "lmps.csv").exists()
    assert executor.map(abs, [-3, -4]) == [3, 4]


def test_an_address_where_nothing_listens_is_refused_at_once():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with (
            pytest.raises(gridclear.InputError, match="nothing answers"),
            join(f"127.0.0.1:{ours.getsockname()[1]}"),
        ):
            pass
