"""`gridclear resettle`."""

from pathlib import Path
from typing import Annotated

import typer

from gridclear.cli.billing.close import show_stale
from gridclear.cli.billing.options import dated, opened
from gridclear.cli.billing.settle import IssuedOn, executor_named, issue_and_show
from gridclear.cli.options import Executor, RayAddress
from gridclear.cli.serve import DEFAULT_DATA, Data
from gridclear.cli.terminal import console, say


def resettle(
    day: Annotated[str, typer.Argument(metavar="DAY", help="The trading day.", show_default=False)],
    to: Annotated[str | None, typer.Option(metavar="DAY", help="The last of several days.")] = None,
    version: Annotated[
        str | None, typer.Option(metavar="NAME", help="Such as T+70B.  [default: the next]")
    ] = None,
    meters: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Late or corrected meters.")
    ] = None,
    prices: Annotated[Path | None, typer.Option(metavar="FILE", help="Corrected prices.")] = None,
    dispute: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="An approved dispute that this settles. Repeatable."),
    ] = None,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why. Only staff see it.")] = "",
    on: IssuedOn = None,
    data: Data = DEFAULT_DATA,
    executor: Executor = "ray",
    ray_address: RayAddress = None,
) -> None:
    """Settle days again with corrected meters or prices, and publish the differences."""
    with opened(data) as store:
        from cluster.billing.orders import Resettlement, later_orders
        from market.case.tables.settlement import METERS
        from settlement.corrections.given import Given
        from settlement.corrections.tables import PRICE_CORRECTIONS

        name, first = executor_named(executor, ray_address), dated(day, "DAY")
        asked = Resettlement(
            first=first,
            last=first if to is None else dated(to, "--to"),
            version=version,
            on=None if on is None else dated(on),
            meters=Given.read(METERS, meters) if meters else None,
            prices=Given.read(PRICE_CORRECTIONS, prices) if prices else None,
            disputes=tuple(dispute or ()),
            reason=reason,
        )
        orders, held = later_orders(store.books, asked)
        issue_and_show(store, orders, held, name, ray_address)
        show_stale(store, [order.statement.period for order in orders])
        if held and version is None:
            say(
                console(),
                "  To issue a further version from the same request, name it with --version.",
                "dim",
            )
