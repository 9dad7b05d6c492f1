"""The ladder for late payers (BIL-22, tariff section 11.29.14)."""

from datetime import date
from fractions import Fraction

from settlement.billing.amounts import cents_of
from settlement.billing.cash.accounts import PENALTY_RESERVE
from settlement.billing.cash.records import Drawing, Excuse, LatePayment, Receipt
from settlement.billing.cash.terms import CashSettings
from settlement.billing.cycle.calendar import months_after
from settlement.billing.invoices.records import Invoice, Withholding
from settlement.billing.journal import Account, Entry, Item, Journal
from settlement.billing.settings import settings

WINDOW_MONTHS = 12
# What follows once the warnings are used up.
SANCTIONS = (
    "penalty; unsecured credit may be revoked for at least 12 months",
    "penalty; the loss of unsecured credit may be extended",
    "penalty; may be suspended or terminated",
)


def is_late(receipt: Receipt, due: date) -> bool:
    return (receipt.on, receipt.after_cutoff) > (due, False) and not receipt.bank_failure


def late_payments(journal: Journal, party: str, through: date) -> list[LatePayment]:
    """Those that count, of the 12 months that end on a day."""
    excused = {each.invoice for each in journal.all(Excuse)}
    start = months_after(through, -WINDOW_MONTHS)
    return [
        each
        for each in journal.all(LatePayment)
        if each.party == party and start < each.due <= through and each.invoice not in excused
    ]


def consequence(count: int, rules: CashSettings) -> str:
    past = min(count - rules.late_warnings, len(SANCTIONS))
    return SANCTIONS[past - 1] if past > 0 else "warning"


def penalty_cents(late_cents: int, count: int, rules: CashSettings) -> int:
    if count <= rules.late_warnings:
        return 0
    share = int(late_cents * Fraction(str(rules.late_penalty_share)) + Fraction(1, 2))
    least, most = cents_of(rules.late_penalty_least_usd), cents_of(rules.late_penalty_most_usd)
    return min(most, max(least, share))


def note_late(journal: Journal, invoice: Invoice, cents: int, on: date) -> None:
    """An invoice is late once, in however many parts it is paid."""
    key = f"{invoice.number}/late"
    if journal.find(LatePayment, key):
        return
    count = len(late_payments(journal, invoice.party, invoice.due)) + 1
    late = LatePayment(
        on=on,
        invoice=invoice.number,
        party=invoice.party,
        due=invoice.due,
        cents=cents,
        count=count,
        penalty_cents=penalty_cents(cents, count, settings(journal)),
    )
    journal.append(late, _penalty(late, late.penalty_cents))


def excuse_if_on_time(journal: Journal, invoice: Invoice, on: date) -> None:
    """Stop counting a late payment, and take back its penalty, if it proves paid in time.

    What is still owed cannot tell, since security may have met the invoice meanwhile.
    """
    number = invoice.number
    if not (late := journal.find(LatePayment, f"{number}/late")):
        return
    receipts = [each for each in journal.all(Receipt) if each.invoice == number]
    in_time = sum(each.cents for each in receipts if not is_late(each, invoice.due))
    first = next(iter(journal.all(Drawing, f"{number}/")), None)
    if first and first.source == "prepayment" and first.on <= late.on:
        in_time += first.cents
    withheld = sum(each.cents for each in journal.all(Withholding) if each.invoice == number)
    if in_time >= invoice.cents - withheld:
        journal.append(Excuse(on=on, invoice=number), _penalty(late, -late.penalty_cents))


def _penalty(late: LatePayment, cents: int) -> list[Entry]:
    return [
        Entry(Account.UNBILLED, late.party, cents, Item.PENALTY, late.key),
        Entry(Account.FUND, PENALTY_RESERVE, -cents, Item.PENALTY, late.key),
    ]
