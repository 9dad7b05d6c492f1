"""A live day on a store of its own, whose jobs the test runs when it chooses."""

from datetime import datetime, timedelta

import pandas as pd

import gridclear
from cluster.executor import InlineExecutor
from cluster.live import control, intake
from cluster.live.job import run_due_steps
from cluster.live.market import LiveMarket
from cluster.results.results import RESULT_TABLES
from cluster.service.attempt import Attempt
from cluster.service.endings import record
from cluster.store.cases import pack_case, unpack_case
from cluster.store.leases import Pool
from market.case.load import make_case
from tests.cases import case_of

OPTIONS = {"set": {}, "keep_bids": True, "gap": 0.005, "time_limit_s": 600}


def small_case(hours=1, **tables):
    """Day-ahead, the town's 120 MW take all of the dam and 20 MW of the peaker."""
    usual = {
        "resources": """
            resource,sc,kind,location,pmax_mw
            dam,NORTH,generator,A,100
            peaker,SOUTH,generator,A,100
            town,CITY,load,A,""",
        "energy_bids": "resource,from_mw,to_mw,price\ndam,0,100,20\npeaker,0,100,50",
        "self_schedules": "resource,mw\ntown,120",
    }
    return case_of(hours=hours, **usual | tables)


def curve(resource, price, **cells):
    row = {"resource": resource, "from_mw": 0, "to_mw": 100, "price": price, **cells}
    return {"energy_bids": [row]}


class Day:
    def __init__(self, store, case, *, speed=0, start=None):
        case_id = store.cases.add(unpack_case(pack_case(case)), owner="test").id
        start = start and datetime.fromisoformat(start)
        opening = control.Opening(case_id, case, OPTIONS, speed, start, timedelta(hours=1))
        self.store = store
        self.id = control.open_market(store, "test", opening).row.id
        self.controls = control.Controls(store, self.id, "test")

    @property
    def market(self):
        return LiveMarket.read(self.store, self.id)

    def sc(self, name):
        return intake.Bidder(self.market, name, "test")

    def post(self, withdraw=False, **sheets):
        return intake.post(self.market, "test", sheets, withdraw=withdraw)

    def set_clock(self, to):
        self.controls.set_clock(datetime.fromisoformat(to) if isinstance(to, str) else to, None)

    def advance(self, to):
        self.set_clock(to)
        return self.work()

    def work(self):
        """Run jobs until none is queued, and give how each ended."""
        endings = []
        while jobs := self.store.leases.claim(Pool("test", 1), ["market"], 3600):
            endings.append(Attempt(self.store.location, jobs[0], run_due_steps)(InlineExecutor()))
            record(self.store, jobs[0], endings[-1], 0)
        return endings

    def table(self, name, **where):
        where = {column: [value] for column, value in where.items()}
        return self.store.results.page(self.market.published(), name, where).frame()

    def settle(self):
        endings = self.advance(self.market.row.settles_at)
        assert self.market.row.status == "settled", endings[-1]

    def assert_equal_to_a_run(self):
        """Of the case as it is downloaded."""
        case = make_case(unpack_case(pack_case(self.market.case())))
        run = gridclear.run(case, through="real-time", executor="inline")
        for name in RESULT_TABLES:
            live, expected = _comparable(self.table(name)), _comparable(run[name])
            pd.testing.assert_frame_equal(live, expected, check_exact=True, obj=name)
        return run


def _comparable(rows):
    rows = rows.drop(columns=[name for name in rows if name.endswith("seconds")])
    return rows.sort_values(list(rows.columns), ignore_index=True)
