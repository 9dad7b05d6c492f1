"""A statement's file, read and checked against the books or a run's own results."""

from pathlib import Path

import pandas as pd

from api.documents.formats import Document, page
from api.documents.published import Published
from market.case.saved.table import read_table
from settlement.billing.journal import refusal
from settlement.billing.reading.checking import DIFFERENCES, FINDINGS, Check, check_lines, whose
from settlement.billing.reading.lines import SENT_LINES


class SentFile:
    """A CSV file or a workbook: one that Gridclear wrote, or any with the columns that it needs."""

    def __init__(self, source: Path | bytes, name: str, party: str | None) -> None:
        self.name = name
        self.lines = read_table(SENT_LINES, source, name)
        self.parties = whose(self.lines, name, party)
        named = [key for key in self.lines["statement"].unique() if key]
        if len(named) > 1:
            problem = f"it has lines of {named[0]!r} and of {named[1]!r}"
            raise refusal(name, problem, "Check one statement at a time")
        # Both are blank if it does not say.
        self.period, _, self.version = "".join(named).partition("/")

    def against(self, period: str, reference: pd.DataFrame) -> Check:
        if self.period not in ("", period):
            problem = f"it is a statement of {self.period!r}, and the reference is of {period}"
            raise refusal(self.name, problem, "Check it against its own period")
        return check_lines(self.lines, reference, self.parties)

    def against_books(self, shown: Published) -> Check:
        return self.against(shown.statement.period, shown.lines)


def check_document(found: Check, file: str, reference: str) -> Document:
    sheet = DIFFERENCES, found.differences
    return Document(
        f"The check of {file}",
        lambda: page("check.html", found=found, file=file, reference=reference, words=FINDINGS),
        lambda: sheet,
        lambda: [sheet],
    )
