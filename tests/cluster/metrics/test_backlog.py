import threading

from cluster.metrics.backlog import BacklogCollector
from cluster.store.errors import StoreUnavailable


def scrape(collector):
    samples = (sample for metric in collector.collect() for sample in metric.samples)
    return {(s.name.removeprefix("gridclear_"), *s.labels.values()): s.value for s in samples}


def test_the_queue_is_shown_by_kind():
    backlog = [
        {"kind": "run", "status": "queued", "jobs": 2, "oldest_s": 30.0},
        {"kind": "run", "status": "queued", "jobs": 1, "oldest_s": 50.0},
        {"kind": "run", "status": "running", "jobs": 4, "oldest_s": 900.0},
        {"kind": "of a later release", "status": "running", "jobs": 1, "oldest_s": 1.0},
    ]
    assert scrape(BacklogCollector(lambda: backlog, ["run", "market"], patience_s=120)) == {
        ("store_up",): 1,
        ("queue_depth", "run"): 3,
        ("queue_depth", "market"): 0,
        ("queue_oldest_seconds", "run"): 50,
        ("queue_oldest_seconds", "market"): 0,
        ("jobs_running", "run"): 4,
        ("jobs_running", "market"): 0,
        ("jobs_running", "other"): 1,
    }


def test_a_database_that_is_down_is_not_an_empty_queue():
    def refuse():
        raise StoreUnavailable

    assert scrape(BacklogCollector(refuse, ["run"])) == {("store_up",): 0}


def test_a_database_that_hangs_is_asked_once_and_not_waited_for():
    asked, released = threading.Semaphore(0), threading.Event()

    def hang():
        asked.release()
        released.wait()
        return []

    collector = BacklogCollector(hang, ["run"], patience_s=0.01)
    assert scrape(collector) == scrape(collector) == {("store_up",): 0}
    released.set()
    assert asked.acquire(timeout=120)
    assert not asked.acquire(blocking=False)
