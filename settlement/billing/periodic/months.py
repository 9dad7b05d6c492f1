"""What other months' statements hold, for the charges that carry a balance forward."""

import pandas as pd

from settlement.billing.journal import refusal
from settlement.billing.periodic.closing import Closing
from settlement.billing.statements import Statement
from settlement.tables import STATEMENT_LINES

MONTH_LENGTH = len("2026-07")


def lines_of_months(
    closing: Closing, since: str, until: str, *, older: bool = False
) -> pd.DataFrame:
    """The latest lines of the months from `since` to before `until`, and of `older` ones if asked.

    Each of the former that has a day in the books must be closed.
    """
    published = closing.journal.all(Statement)
    closed = {each.period: each for each in published if len(each.period) == MONTH_LENGTH}
    traded = {each.period[:MONTH_LENGTH] for each in published if len(each.period) > MONTH_LENGTH}
    if unclosed := sorted(month for month in traded - set(closed) if since <= month < until):
        problem = f"it draws on months that are not closed: {', '.join(unclosed)}"
        raise refusal(closing.period, problem, f"Run `gridclear close {unclosed[0]}` first")
    parts = [
        closing.journal.table(statement.archive, STATEMENT_LINES.name)
        for month, statement in sorted(closed.items())
        if month < until and (older or month >= since)
    ]
    return pd.concat(parts or [STATEMENT_LINES.complete()], ignore_index=True)


def lines_of_year(closing: Closing) -> pd.DataFrame:
    return lines_of_months(closing, closing.period, str(closing.last.year + 1))
