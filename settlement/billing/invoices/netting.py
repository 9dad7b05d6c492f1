"""Netting a run's amounts into one invoice or payment advice for each party (BIL-14, BIL-15)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from settlement.billing.amounts import cents_of
from settlement.billing.invoices.records import RESERVE, Invoice, InvoiceLine, InvoiceRun
from settlement.billing.invoices.terms import AGREEMENT_TYPES, AGREEMENTS
from settlement.billing.journal import Account, Entry, Item, Journal
from settlement.billing.settings import settings
from settlement.billing.terms import terms


def waiting(journal: Journal, account: Account, before: date | None = None) -> list[Entry]:
    """What is still to bill, of the records that are dated before a day."""
    rows = journal.balances(account, by=("party", "ref", "item"))
    if before is not None:
        dated = journal.balances(account, by=("ref", "party"), before=before)
        rows = rows[rows["ref"].isin(dated["ref"])]
    return [
        Entry(account, party, int(cents), Item(item), ref)
        for party, ref, item, cents in rows.to_numpy()
    ]


def invoices_of(journal: Journal, run: InvoiceRun) -> list[Invoice]:
    return journal.all(Invoice, f"{run.name}-")


def governing_agreements(journal: Journal, on: date) -> dict[str, str]:
    """By party: of the first type that it holds, the one signed first (tariff section 11.29.2)."""
    rows, day = terms(journal, AGREEMENTS), on.isoformat()
    rows = rows[(rows["signed"] <= day) & ((rows["ended"] == "") | (rows["ended"] > day))]
    rows = rows.assign(rank=rows["type"].map(AGREEMENT_TYPES.index))
    first = rows.sort_values(["rank", "signed", "agreement"]).drop_duplicates("party")
    return dict(zip(first["party"], first["agreement"], strict=True))


def issue(
    journal: Journal,
    run: InvoiceRun,
    amounts: Iterable[Entry],
    *,
    dispute_by: date | None = None,
    clerical_only: bool = False,
) -> list[Invoice]:
    """Record the run, and move each party's amounts to what is due on its invoice."""
    by_party: dict[str, list[Entry]] = defaultdict(list)
    for amount in sorted(amounts, key=lambda each: (each.party, each.ref)):
        by_party[amount.party].append(amount)
    small_cents = 0 if run.apart else cents_of(settings(journal).small_invoice_usd)
    agreements, invoices = governing_agreements(journal, run.on), []
    for count, (party, billed) in enumerate(by_party.items(), start=1):
        number = f"{run.name}-{count:03}"
        lines = [InvoiceLine(ref=_source(run, e.ref), item=e.item, cents=e.cents) for e in billed]
        entries = [replace(entry, cents=-entry.cents) for entry in billed]
        if 0 < abs(net := sum(line.cents for line in lines)) < small_cents:
            lines.append(InvoiceLine(ref=number, item=Item.SMALL_AMOUNT, cents=-net))
            entries.append(Entry(Account.FUND, RESERVE, net, Item.SMALL_AMOUNT, number))
        invoice = Invoice(
            on=run.on,
            number=number,
            party=party,
            run=run.name,
            apart=run.apart,
            due=run.due,
            lines=tuple(lines),
            agreement=agreements.get(party, ""),
            estimated=run.estimated,
            dispute_by=dispute_by,
            clerical_only=clerical_only,
        )
        journal.append(invoice, [*entries, *_due(invoice)])
        invoices.append(invoice)
    refs = {line.ref for each in invoices for line in each.lines if line.item != Item.SMALL_AMOUNT}
    journal.append(run.model_copy(update={"refs": tuple(sorted(refs))}))
    return invoices


def _source(run: InvoiceRun, ref: str) -> str:
    return ref.removeprefix(f"{run.apart}/")


def _due(invoice: Invoice) -> Sequence[Entry]:
    totals: Counter[Item] = Counter()
    for line in invoice.lines:
        totals[line.item] += line.cents
    return [
        Entry(Account.DUE, invoice.party, cents, item, invoice.number)
        for item, cents in totals.items()
    ]
