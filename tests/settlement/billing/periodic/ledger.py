"""Books that open on 30 July 2026, so that two days make a month, with volumes written by hand."""

import io
from datetime import date, timedelta

import pandas as pd
import pytest

from cluster.billing.closing import close_period
from cluster.billing.publishing import archived, publish
from settlement.billing.settings import TERMS_TABLES
from settlement.billing.statements import versions
from settlement.billing.terms import load_terms
from settlement.explain import explain_line
from settlement.explain.arithmetic import ADJUSTED
from settlement.tables import STATEMENT_LINES, VOLUMES

CLOSED_ON = date(2026, 10, 20)


def rows_of(text):
    return pd.read_csv(io.StringIO("\n".join(text.split())))


class Ledger:
    def __init__(self, store):
        self.store = store
        self.load(settings="setting,value first_trading_day,2026-07-30")

    def load(self, **tables):
        with self.store.books.writing("test") as journal:
            for name, text in tables.items():
                load_terms(journal, TERMS_TABLES[name], rows_of(text), date(2026, 7, 1))

    def day(self, day, volumes="", version="T+9B"):
        """Each volume is `party,kind,quantity`, with any detail (`_` for space), time of use."""
        rows = rows_of(f"party,kind,quantity,detail,time_of_use ,active,1,, {volumes}")
        rows = rows.assign(detail=rows["detail"].astype("str").str.replace("_", " "))
        tables = {"statement_lines": STATEMENT_LINES.complete(), "volumes": VOLUMES.complete(rows)}
        self.publish(day, tables, version)

    def july(self, first, second=""):
        self.day("2026-07-30", first)
        self.day("2026-07-31", second)

    def publish(self, day, tables, version="T+9B"):
        number, on = (
            len(versions(self.store.books, day)) + 1,
            date.fromisoformat(day) + timedelta(9),
        )
        kept = archived(self.store, tables, period=day, version=version, number=number, on=on)
        publish(self.store, "test", kept, tables["statement_lines"])

    def close(self, period="2026-07", on=CLOSED_ON):
        self.closed = close_period(self.store, "test", period, on)
        return self.closed

    def usd(self, charge, **equal):
        """By party, in the statement that was closed last."""
        lines = self.closed.lines
        for column, value in {"charge": charge, **equal}.items():
            lines = lines[lines[column] == value]
        sums = lines.groupby("party")["amount_usd"].sum().round(2)
        return sums[sums != 0].to_dict()

    def check_explanations(self):
        """Each charge's first line is worked out again, from what was kept with the statement."""
        names, archive = ("statement_lines", "pools", "volumes"), self.closed.statement.archive
        tables = {name: self.store.books.table(archive, name) for name in names}
        for line in tables["statement_lines"].drop_duplicates("charge").itertuples():
            answer = explain_line(None, tables, line.party, charge=line.charge, detail=line.detail)
            steps = [step[2] for step in answer.tables[0].rows if step[0] != ADJUSTED]
            assert sum(steps) == pytest.approx(line.amount_usd), answer.title
            assert answer.title.endswith(("the month", "the year"))
