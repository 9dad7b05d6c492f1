"""What an operation set off, so that it can be reported."""

from dataclasses import dataclass

from settlement.billing.cash.records import (
    DefaultInterest,
    Distribution,
    Drawing,
    Excuse,
    LatePayment,
    Receipt,
)
from settlement.billing.journal import Journal, Kind

KINDS = (Receipt, Drawing, LatePayment, Excuse, DefaultInterest, Distribution)


@dataclass(frozen=True)
class Happened:
    receipts: list[Receipt]
    drawings: list[Drawing]
    late: list[LatePayment]
    excused: list[Excuse]
    interest: list[DefaultInterest]
    distributions: list[Distribution]


class Watch:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._counts = {kind.kind: len(journal.all(kind)) for kind in KINDS}

    def happened(self) -> Happened:
        return Happened(
            self._new(Receipt),
            self._new(Drawing),
            self._new(LatePayment),
            self._new(Excuse),
            self._new(DefaultInterest),
            self._new(Distribution),
        )

    def _new(self, kind: type[Kind]) -> list[Kind]:
        return self._journal.all(kind)[self._counts[kind.kind] :]
