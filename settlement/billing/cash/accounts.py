"""The market's own accounts, and the balances that payments turn on."""

from datetime import date

from market.case.tables.settlement import ACCOUNT_PREFIX
from market.faults import suggest
from settlement.billing.cash.records import Clearing, Deposit
from settlement.billing.invoices.netting import invoices_of
from settlement.billing.invoices.records import Invoice, InvoiceRun
from settlement.billing.journal import Account, Journal, refusal

PENALTY_RESERVE = "ISO:penalty_reserve"
SURPLUS = "ISO:surplus"
GRID_MANAGEMENT = "ISO:grid_management"
FERC_TRUST = "ISO:ferc_trust"
# What the other funds have been credited with, and a default has kept from them.
INTERNAL = "ISO:internal_accounts"
# What is owed to the funds and the allocation's payers that bore a default.
DEFAULTS = "ISO:defaults"
BANK = "ISO:bank"

DEPOSITS: dict[Deposit, Account] = {"prepayment": Account.PREPAID, "security": Account.SECURITY}


def is_fund(party: str) -> bool:
    return party.startswith(ACCOUNT_PREFIX)


def account_to_bill(party: str) -> Account:
    return Account.FUND if is_fund(party) else Account.UNBILLED


def balance_cents(
    journal: Journal, account: Account, party: str | None = None, before: date | None = None
) -> int:
    rows = journal.balances(account, party=party, by=["account"], before=before)
    return int(rows["cents"].sum())


def due_cents(journal: Journal, party: str | None = None) -> dict[str, int]:
    """What is still owed, by invoice. One that is settled is left out."""
    rows = journal.balances(Account.DUE, party=party, by=["ref"])
    return dict(zip(rows["ref"], rows["cents"].tolist(), strict=True))


def uncleared_runs(journal: Journal) -> list[InvoiceRun]:
    """In the order that they fall due."""
    cleared = {each.run for each in journal.all(Clearing)}
    runs = [run for run in journal.all(InvoiceRun) if run.name not in cleared]
    return sorted(runs, key=lambda run: run.due)


def fund_cents(journal: Journal, fund: str, before: date | None = None) -> int:
    """What a fund holds, without what it has been credited but has yet to collect."""
    rows = journal.balances(Account.FUND, party=fund, by=["ref"], before=before)
    if rows.empty:
        return 0
    pending: set[str] = set()
    for account in (Account.UNBILLED, Account.UNBILLED_APART):
        refs = journal.balances(account, by=["ref", "party"])["ref"]
        pending.update(refs if account is Account.UNBILLED else (r.partition("/")[2] for r in refs))
    cleared_on = {each.run: each.on for each in journal.all(Clearing)}
    for run in journal.all(InvoiceRun):
        if cleared_on.get(run.name, date.max) >= (before or date.max):
            pending.update(run.refs, (each.number for each in invoices_of(journal, run)))
    return -int(rows.loc[~(rows["ref"].isin(pending) & (rows["cents"] < 0)), "cents"].sum())


def invoice_named(journal: Journal, number: str) -> Invoice:
    if invoice := journal.find(Invoice, number):
        return invoice
    # Numbers differ by a digit, so the nearest one would be a guess at somebody else's.
    raise refusal(f"invoice {number}", "the books have no such invoice", "See `gridclear invoices`")


def known_parties(journal: Journal) -> list[str]:
    """All that have had a statement, an invoice or a deposit."""
    accounts = (Account.UNBILLED, Account.UNBILLED_APART, *DEPOSITS.values())
    found = (journal.balances(account, by=["party", "kind"])["party"] for account in accounts)
    return sorted({party for parties in found for party in parties})


def check_party(journal: Journal, party: str) -> None:
    if party not in (known := known_parties(journal)):
        cure = suggest(party, known, "Name one that has had a statement")
        raise refusal(f"party {party}", "the books have no such party", cure)
