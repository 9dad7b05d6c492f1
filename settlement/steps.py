"""The two kinds of step in which a charge is posted (SET-4)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from settlement.books import Books, Determinant
from settlement.ledger import Posting
from settlement.portfolio import Portfolio, Reader


@dataclass(frozen=True, kw_only=True)
class Step:
    """It is skipped on a day without real time if it says so, or if what it needs is None."""

    real_time: bool = False
    needs: Reader[object] | None = None

    def applies_to(self, portfolio: Portfolio) -> bool:
        in_time = portfolio.has_real_time or not self.real_time
        return in_time and (self.needs is None or portfolio.has(self.needs))


@dataclass(frozen=True)
class Own(Step):
    """A charge that follows from an SC's own resources, so that SCs settle side by side."""

    post: Callable[[Portfolio], Iterable[Posting]]


@dataclass(frozen=True)
class Pooled(Step):
    """A charge that needs the whole market: earlier postings, and the determinants it reads."""

    post: Callable[[Books], Iterable[Posting]]
    reads: tuple[Determinant, ...] = ()
