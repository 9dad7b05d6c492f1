import json
import logging
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

from cluster.logs import JsonFormatter, log_context

log = logging.getLogger("cluster.example")


@pytest.fixture
def lines(caplog):
    caplog.handler.setFormatter(JsonFormatter())
    caplog.set_level(logging.INFO)
    return lambda: [json.loads(line) for line in caplog.text.splitlines()]


def test_a_line_has_the_ids_of_the_blocks_around_it(lines):
    with log_context(sweep_id="s1"):
        with log_context(run_id="r1"):
            log.info("Run %s", "started", extra={"attempt": 2})
        log.warning("Between runs")
    inner, outer = lines()
    assert datetime.fromisoformat(inner.pop("time")).utcoffset() == timedelta(0)
    assert inner == {
        "level": "info",
        "logger": "cluster.example",
        "message": "Run started",
        "sweep_id": "s1",
        "run_id": "r1",
        "attempt": 2,
    }
    assert (outer["sweep_id"], "run_id" in outer) == ("s1", False)


def test_another_threads_work_does_not_take_the_id(lines):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(int).result()
        with log_context(run_id="r1"):
            pool.submit(log.info, "Elsewhere").result()
    assert "run_id" not in lines()[0]


def test_a_users_text_and_a_traceback_stay_on_one_line(lines):
    forged = 'x"}\n{"level": "info'
    log.error(forged, exc_info=ValueError("first\nsecond"))
    [line] = lines()
    assert (line["message"], line["exception"]) == (forged, "ValueError: first\nsecond")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Authorization: Bearer hunter2 was sent", "Authorization: Bearer [hidden] was sent"),
        (f"no key gc_{'A-b_' * 10}xyz here", "no key [hidden] here"),
        ("postgresql://me:p@ss@db:5432/x", "postgresql://me:[hidden]@db:5432/x"),
        ("http://127.0.0.1:8000/v1/runs", "http://127.0.0.1:8000/v1/runs"),
    ],
)
def test_secrets_are_hidden_in_every_field(lines, text, shown):
    log.error(text, extra={"cause": text}, exc_info=ValueError(text))
    [line] = lines()
    assert line["message"] == line["cause"] == shown
    assert line["exception"] == f"ValueError: {shown}"
