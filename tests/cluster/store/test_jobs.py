"""The queue and its leases. A lease of a negative length has run out as it is given."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from cluster.store import leases
from cluster.store.errors import Conflict
from cluster.store.jobs import Priority
from cluster.store.leases import MOST_LOSSES, Pool, attempt_prefix
from cluster.store.store import Store

LONG_S = 3600


def submit(store, name, priority=Priority.RUN, **more):
    return store.jobs.submit("run", {"name": name}, owner="ann", priority=priority, **more)[0]


def claim(store, cpus=1, lease_s=LONG_S, pool="here"):
    return store.leases.claim(Pool(pool, cpus), ["run"], lease_s)


def names(jobs):
    return [job.payload["name"] for job in jobs]


def test_an_idempotency_key_stands_for_one_request_of_one_owner(store):
    def ask(payload, owner="ann"):
        return store.jobs.submit("run", payload, owner=owner, idempotency_key="k" * 9000)

    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(ask, [{"a": 1, "b": 2}, {"b": 2, "a": 1}] * 2))
    assert len({job.id for job, _ in answers}) == sum(is_new for _, is_new in answers) == 1
    with pytest.raises(Conflict):
        ask({"a": 2})
    assert ask({"a": 2}, owner="bob")[1]


def test_claims_go_by_priority_then_age_and_never_pass_the_pools_cpus(store):
    store.jobs.submit("from a later release", {}, owner="ann", priority=Priority.LIVE)
    for name, priority in zip("abcd", ["SWEEP", "RUN", "LIVE", "RUN"], strict=True):
        submit(store, name, Priority[priority])

    first = claim(store, cpus=2)
    assert names(first) == ["c", "b"]
    assert claim(store, cpus=2) == []
    store.leases.succeed(first[1], {})
    assert names(claim(store, cpus=2)) == ["d"]
    assert names(claim(store, pool="elsewhere")) == ["a"]


@pytest.mark.long
def test_racing_runners_finish_each_job_once(store):
    jobs = [submit(store, number) for number in range(30)]

    def race(runner):
        with Store(store.location) as own:
            while own.jobs.backlog():
                # One runner's leases have always run out, so the others take its jobs as it works.
                for job in claim(own, cpus=3, lease_s=LONG_S if runner else -1):
                    assert own.jobs.count()["running"] <= 3
                    with own.transaction():
                        if own.leases.succeed(job, {}):
                            own.audit.record(str(runner), "settle", job.id)
                if runner == 1:
                    own.leases.reap()

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(race, range(4)))
    assert Counter(entry.subject for entry in store.audit.list()) == {job.id: 1 for job in jobs}


def test_an_attempt_that_was_given_up_can_change_nothing(store):
    job = submit(store, "a")
    (late,) = claim(store, lease_s=-1)
    assert names(store.leases.reap()) == ["a"]
    (second,) = claim(store)

    assert not store.leases.report(late, {"step": "ifm"})
    assert store.leases.succeed(late, {"by": 1}) is None
    store.leases.fail(late, "Too late")
    store.leases.lose(late, "Too late")
    assert store.jobs.get(job.id) == second
    assert store.leases.wanted([late, second]) == {attempt_prefix(second)}

    done = store.leases.succeed(second, {"by": 2})
    assert (done.status, done.outcome, done.attempt, done.losses) == ("succeeded", {"by": 2}, 2, 1)
    assert done.prefix == attempt_prefix(second)
    assert store.leases.abandoned(for_s=0) == [attempt_prefix(late)]
    assert store.leases.abandoned(for_s=LONG_S) == []


def test_a_renewed_lease_is_not_reaped(store):
    submit(store, "a")
    store.leases.renew(claim(store, lease_s=-1), LONG_S)
    assert store.leases.reap() == []


def test_a_job_that_is_always_lost_fails_and_can_be_resumed(store):
    job = submit(store, "a")
    for _ in range(MOST_LOSSES):
        assert claim(store, lease_s=-1)
        store.leases.reap()

    (failed,) = store.leases.take_untold()
    assert (failed.status, store.leases.take_untold(), claim(store)) == ("failed", [], [])
    assert failed.error == "It was given up after 5 lost attempts. Its gateway stopped answering."
    assert store.jobs.resume(id=job.id) == 1
    (again,) = claim(store)
    assert (again.attempt, again.losses, again.error) == (6, 0, None)
    store.leases.lose(again, "Bad luck", pause_s=LONG_S)
    assert (store.jobs.get(job.id).status, claim(store)) == ("queued", [])


def test_a_cancelled_job_holds_its_cpu_until_its_solve_has_stopped(store):
    for name, group in [("a", "sweep"), ("b", "sweep"), ("c", None)]:
        submit(store, name, group_id=group)
    (running,) = claim(store)

    assert store.jobs.cancel(group_id="sweep") == 2
    assert (store.leases.wanted([running]), claim(store)) == (set(), [])
    assert store.leases.succeed(running, {}) is None
    assert names(claim(store)) == ["c"]
    assert store.jobs.count(group_id="sweep")["cancelled"] == 2
    with pytest.raises(ValueError, match="which"):
        store.jobs.cancel(group_id=None)


def test_a_live_step_takes_the_cpu_of_the_least_urgent_job(store, monkeypatch):
    monkeypatch.setattr(leases, "LIVE_HOLD_S", LONG_S)
    submit(store, "run")
    submit(store, "scenario", Priority.SWEEP)
    run, scenario = claim(store, cpus=2)
    submit(store, "step", Priority.LIVE)

    assert claim(store, cpus=2) == claim(store, cpus=2) == []
    assert store.leases.wanted([run, scenario]) == {attempt_prefix(run)}
    store.leases.release(scenario)
    (step,) = claim(store, cpus=2)
    store.leases.succeed(step, {})
    assert (names([step]), claim(store, cpus=2)) == (["step"], [])

    monkeypatch.setattr(leases, "LIVE_HOLD_S", 0)
    (again,) = claim(store, cpus=2)
    assert (again.id, again.attempt, again.losses) == (scenario.id, 2, 0)
