"""Kinds of job that misbehave on cue, and what the runner's tests share."""

import hashlib
import os
import time
from functools import partial
from pathlib import Path

import pandas as pd

from cluster.progress import Progress
from cluster.service.kinds import KINDS as REAL_KINDS
from cluster.service.work import Outcome
from cluster.store.errors import StoreUnavailable
from cluster.store.jobs import UNFINISHED
from tests.servers import eventually

TRIANGLE = {
    "buses": "bus\nA\nB\nC",
    "branches": """
        branch,from_bus,to_bus,x_pu,limit_mw
        AB,A,B,0.1,
        AC,A,C,0.1,220
        BC,B,C,0.1,
    """,
    "contingencies": "contingency,branch\nlose_AB,AB",
    "resources": """
        resource,sc,kind,location,pmax_mw
        G1,WEST,generator,A,500
        G2,EAST,generator,B,500
        D,CITY,load,C,
    """,
    "energy_bids": "resource,from_mw,to_mw,price\nG1,0,500,20\nG2,0,500,90",
    "self_schedules": "resource,mw\nD,300",
}


def settle(context, payload):
    """Waits for the file `gate`, if one is named, and is unlucky in its first `losses` attempts."""
    context.store.blobs.put(f"{context.prefix}/part", b"")
    if context.job.attempt <= payload.get("losses", 0):
        raise StoreUnavailable
    while "gate" in payload and not Path(payload["gate"]).exists():
        context.progress(Progress(None, "waiting", 0, 1))
        time.sleep(0.02)
    if "gate" in payload:
        Path(payload["gate"]).with_name("passed").touch()
    return Outcome(
        {"attempt": context.job.attempt}, finish=partial(_book, payload.get("divisor", 1))
    )


def _book(divisor, store, job):
    store.audit.record("test", "settle", job.id)
    return 1 / divisor


def crash(context, payload):
    raise KeyError("/srv/secret/path")


def stuck(context, payload):
    """Its first attempt is one call into C that outlasts the test, as a long solve would."""
    if context.job.attempt == 1:
        context.progress(Progress(None, str(os.getpid()), 0, 1))
        hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)
    return Outcome()


KINDS = {**REAL_KINDS, "settle": settle, "crash": crash, "stuck": stuck}


def submit(store, kind, payload=None, **more):
    return store.jobs.submit(kind, payload or {}, owner="ann", **more)[0].id


def ended(store, job_id):
    eventually(lambda: store.jobs.get(job_id).status not in UNFINISHED, despite=StoreUnavailable)
    return store.jobs.get(job_id)


def assert_same_tables(found, expected):
    for name in expected.tables:
        tables = (each[name].filter(regex="^(?!.*seconds$)") for each in (found, expected))
        pd.testing.assert_frame_equal(*tables, check_exact=True, obj=name)
