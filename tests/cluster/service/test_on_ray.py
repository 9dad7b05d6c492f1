"""The runner with an embedded Ray of one CPU, which these tests share."""

import psutil
import pytest

import gridclear
from cluster.service.runner import Runner
from cluster.store import leases
from cluster.store.jobs import Priority
from cluster.store.store import Store
from tests.cases import case_of, draft_of
from tests.cluster.service.works import KINDS, TRIANGLE, assert_same_tables, ended, submit
from tests.servers import eventually, free_port

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with Store.open(tmp_path_factory.mktemp("data")) as opened:
        before = set(psutil.Process().children(recursive=True))
        with Runner(opened, cpus=1, kinds=KINDS, lease_s=60):
            yield opened
        assert set(psutil.Process().children(recursive=True)) <= before


def solving(store, **more):
    """A job in the middle of an endless solve, and its worker."""
    job_id = submit(store, "stuck", **more)
    progress = eventually(lambda: store.jobs.get(job_id).progress)
    return job_id, psutil.Process(int(progress["step"]))


def test_runs_have_the_tables_of_gridclear_run_with_a_shared_grid_or_a_changed_one(store):
    wider = TRIANGLE | {"branches": TRIANGLE["branches"].replace("220", "260")}
    for tables, through in [(TRIANGLE, "ifm"), (TRIANGLE, "real-time"), (wider, "ifm")]:
        case = store.cases.add(draft_of(**tables), owner="ann")
        job_id = submit(store, "run", {"case_id": case.id, "through": through})
        expected = gridclear.run(case_of(**tables), through=through, executor="inline")

        assert_same_tables(store.results.read(ended(store, job_id).prefix), expected)


def test_cancelling_ends_the_solve(store):
    job_id, worker = solving(store)
    store.jobs.cancel(id=job_id)
    eventually(lambda: not worker.is_running())
    assert store.jobs.get(job_id).status == "cancelled"


def test_a_live_step_does_not_wait_for_a_study(store, monkeypatch):
    monkeypatch.setattr(leases, "LIVE_HOLD_S", 0)
    study_id, _ = solving(store, priority=Priority.SWEEP)
    step = ended(store, submit(store, "settle", priority=Priority.LIVE))
    study = ended(store, study_id)

    assert (step.status, study.status) == ("succeeded", "succeeded")
    assert (study.attempt, study.losses) == (2, 0)
    assert step.finished_at <= study.started_at


def test_an_embedded_ray_that_dies_is_started_again(store):
    job_id, worker = solving(store)
    supervisor = worker.parent().parent()
    assert psutil.Process() in supervisor.parents()
    (head,) = [child for child in supervisor.children() if child.name() == "gcs_server"]
    head.kill()
    job = ended(store, job_id)

    assert (job.status, job.losses > 0) == ("succeeded", True)
    assert not worker.is_running()


def test_jobs_wait_for_a_ray_that_is_not_up_yet(tmp_path, caplog):
    with (
        Store.open(tmp_path) as store,
        Runner(store, ray_address=f"127.0.0.1:{free_port()}") as runner,
    ):
        job_id = submit(store, "run")
        eventually(
            lambda: any("nothing answers" in getattr(r, "reason", "") for r in caplog.records)
        )
        assert (runner.ready, runner.cpus, store.jobs.get(job_id).status) == (False, 0, "queued")
