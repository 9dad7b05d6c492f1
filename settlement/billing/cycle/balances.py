"""Each party's balances, account by account."""

from collections import defaultdict
from datetime import date, timedelta

from market.case.tables.settlement import ACCOUNT_PREFIX
from settlement.billing.journal import Account, Journal


def balances_of(
    journal: Journal, party: str | None = None, through: date | None = None
) -> dict[str, dict[Account, int]]:
    """The cents that are not zero. The market's own accounts come last."""
    before = through + timedelta(days=1) if through and through < date.max else None
    found: dict[str, dict[Account, int]] = defaultdict(dict)
    for account, name, cents in journal.balances(party=party, before=before).to_numpy():
        found[name][Account(account)] = int(cents)
    return {name: found[name] for name in sorted(found, key=_place)}


def _place(party: str) -> tuple[bool, str]:
    return party.startswith(ACCOUNT_PREFIX), party
