"""One invoice or payment advice, shown or saved."""

from pathlib import Path

from api.documents.invoice import ITEMS, invoice_document
from gridclear.cli.billing.statement_files import save_document
from gridclear.cli.terminal import console, figure, plain, say, show_table
from market.faults import Fault, InputError
from settlement.billing.invoices.records import Invoice
from settlement.billing.invoices.standing import standing_of
from settlement.billing.journal import Journal


def show_invoice(
    journal: Journal, number: str | None, file: Path | None, party: str | None
) -> None:
    if number is None:
        raise InputError([Fault("--out", "it saves one invoice", "Give its number")])
    invoice = journal.find(Invoice, number)
    if invoice is None or party not in (None, invoice.party):
        whose = f" of {party}" * bool(party)
        cure = "`gridclear invoices` lists them"
        raise InputError([Fault("NUMBER", f"there is no invoice {number!r}{whose}", cure)])
    document, out = invoice_document(invoice), console()
    if file is not None:
        save_document(document, file)
        return
    say(out, f"{document.title} of {invoice.party}, issued {invoice.on}, due {invoice.due}", "bold")
    rows: list[list[object]] = [
        [line.period, ITEMS[line.item], line.ref, figure(line.cents / 100)]
        for line in invoice.lines
    ]
    rows.append([plain(cell, "bold") for cell in ("Net", "", "", figure(invoice.cents / 100))])
    open_usd = abs(standing_of(journal, [invoice])[0].open_cents) / 100
    note = f"${figure(open_usd)} is still to be paid." if open_usd else "Nothing is left to pay."
    show_table(out, ("period", "item", "from", ">amount $"), rows, note)
