"""`gridclear close`: the statement of a month or a year."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated

import typer

from gridclear.cli.billing.options import ACTOR, On, dated, opened
from gridclear.cli.serve import DEFAULT_DATA, Data
from gridclear.cli.terminal import console, count, figure, say, show_table, show_title

if TYPE_CHECKING:
    from cluster.billing.closing import Closed
    from cluster.store.store import Store


def close(
    period: Annotated[
        str, typer.Argument(metavar="PERIOD", help="Like 2026-07 or 2026.", show_default=False)
    ],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why. Only staff see it.")] = "",
    on: On = None,
    data: Data = DEFAULT_DATA,
) -> None:
    """Publish a month's or a year's charges, from the latest version of each day."""
    with opened(data) as store:
        from cluster.billing.closing import close_period

        _show(close_period(store, ACTOR, period, dated(on), reason))
        show_stale(store, [period])


def show_stale(store: "Store", after: Collection[str] | None = None) -> None:
    """Name the closed periods that need closing again: any, or those that `after` bears on."""
    from cluster.store.errors import NotFound
    from settlement.billing.periodic.staleness import stale_warnings

    for warning in stale_warnings(store.books, after, (NotFound, ValueError)):
        say(console(), warning, "yellow")


def _show(closed: "Closed") -> None:
    from market.case.tables.settlement import ACCOUNT_PREFIX
    from settlement.catalogue.listing import rule_order

    out, statement = console(), closed.statement
    lines = closed.lines[~closed.lines["party"].str.startswith(ACCOUNT_PREFIX)]
    if not closed.is_new:
        say(out, f"Nothing has changed: {statement.key}, of {statement.on}, stands.")
    elif lines.empty:
        say(out, f"Published {statement.key} on {statement.on}, with nothing to charge.")
    else:
        parties = count(lines["party"].nunique(), "party", "parties")
        show_title(out, f"Published {statement.key} on {statement.on}, for {parties}")
        usd = lines["amount_usd"]
        sides = lines.assign(owed=usd.clip(lower=0), due=-usd.clip(upper=0))
        sums = sides.groupby(["rule", "charge"], sort=False)[["owed", "due"]].sum().reset_index()
        rows = (
            (rule, charge, figure(owed or None), figure(due or None))
            for rule, charge, owed, due in sorted(sums.to_numpy(), key=lambda of: rule_order(of[0]))
        )
        headings = ("rule", "charge", ">charged $", ">credited $")
        show_table(out, headings, rows, "The market's own accounts take the difference.")
    for remark in closed.remarks:
        say(out, remark, "yellow")
