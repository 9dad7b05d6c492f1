"""Which closed months and years no longer follow from the days and the terms (BIL-4, BIL-7)."""

from collections import Counter
from collections.abc import Collection

import pandas as pd

from market.faults import InputError
from settlement.billing.cycle.versions import is_day
from settlement.billing.journal import Journal
from settlement.billing.periodic.months import MONTH_LENGTH
from settlement.billing.periodic.regulators import BASE_YEARS_BACK
from settlement.billing.periodic.statement import lines_if_closed_again
from settlement.billing.reading.lines import KEYS, cents_of
from settlement.billing.statements import Statement
from settlement.tables import STATEMENT_LINES

YEAR_LENGTH = len("2026")


def stale_warnings(
    journal: Journal,
    after: Collection[str] | None = None,
    unreadable: tuple[type[Exception], ...] = (),
) -> list[str]:
    """A sentence on each, in the order in which to close them again.

    Only those are worked out that bear on the periods just published, if `after` names them.
    `unreadable` is what the journal raises for an archive that is lost or damaged.
    """
    closed = {each.period: each for each in journal.all(Statement) if not is_day(each.period)}
    warnings = []
    for period in sorted(closed, key=lambda of: (of[:YEAR_LENGTH], len(of) == YEAR_LENGTH, of)):
        if after is not None and not any(_bears_on(each, period) for each in after):
            continue
        statement = closed[period]
        try:
            held = _cents(journal.table(statement.archive, STATEMENT_LINES.name))
            now = _cents(lines_if_closed_again(journal, statement))
        except InputError as error:
            fault = error.faults[0]
            warnings.append(f"{statement.key} may be stale, but {fault.problem}. {fault.cure}.")
        except unreadable:
            warnings.append(f"{statement.key} may be stale: an archive behind it cannot be read.")
        else:
            if changed := sum(held[line] != now[line] for line in {*held, *now}):
                warnings.append(
                    f"{statement.key} is stale: {changed:,} lines would change. "
                    f"Close {period} again."
                )
    return warnings


def _bears_on(published: str, closed: str) -> bool:
    """A day reaches a later month only through its own, once that is closed again."""
    years_on = int(closed[:YEAR_LENGTH]) - int(published[:YEAR_LENGTH])
    if not is_day(published):
        # The earlier months of its year too, since it may have drawn on one that is stale.
        return years_on >= 0 and closed != published
    if len(closed) == MONTH_LENGTH:
        return published.startswith(closed)
    return 0 <= years_on <= BASE_YEARS_BACK


def _cents(lines: pd.DataFrame) -> Counter[tuple[object, ...]]:
    sums: Counter[tuple[object, ...]] = Counter()
    for line, cents in zip(lines[KEYS].to_numpy(), cents_of(lines["amount_usd"]), strict=True):
        sums[tuple(line)] += cents
    return sums
