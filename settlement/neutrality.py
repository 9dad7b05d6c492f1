"""The last charge of the day, which closes the ledger."""

from collections.abc import Iterator

import numpy as np

from settlement.books import Books
from settlement.demand import net_demand_mwh
from settlement.ledger import UNALLOCATED, Charge, Payers, Posting, post_cents
from settlement.money import allocate
from settlement.periods import Period
from settlement.quantities import ratio

NEUTRALITY = Charge("SET-57", "Neutrality", Period.DAY)
DETERMINANTS = (net_demand_mwh,)


def neutrality(books: Books) -> Iterator[Posting]:
    """Share out whatever the other lines leave, by Measured Demand (11.14).

    Each pool closes in whole cents, so these lines are $0 and are posted to show it. Only a day
    with no demand leaves anything, and an account of the market's then holds it.
    """
    left = -books.pool({posting.charge for posting in books.postings}, Period.DAY)
    demand_mwh = books.base(Period.DAY, books.by_sc(net_demand_mwh, Period.DAY))
    if demand_mwh.any():
        cents = allocate(left, demand_mwh)
        yield Posting(NEUTRALITY, books.scs, -demand_mwh, ratio(cents / 100, demand_mwh), cents)
    else:
        yield post_cents(NEUTRALITY, Payers.parties([UNALLOCATED]), -np.ones((1, 1)), left[None])
