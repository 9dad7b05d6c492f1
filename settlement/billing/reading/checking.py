"""A statement in a file, checked line by line against a reference and its own arithmetic."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.columns import Column, Table
from market.faults import suggest
from settlement.billing.journal import refusal
from settlement.billing.reading.lines import KEY_COLUMNS, KEYS, cents_of, paired, sum_usd

FIGURES = ["quantity", "price", "amount_usd"]
# A spreadsheet saves a CSV file's figures with as few as nine digits.
SAVED_DIGITS = 2e-8
NEAR = 1e-6
HALF_A_CENT = 0.005
FINDINGS = {
    "missing": "The reference has the line, and the file does not",
    "extra": "The file has the line, and the reference does not, or not as often",
    "differs": "Both have the line, with another quantity, price or amount",
    "arithmetic": "The file's amount is not minus its quantity times its price",
}
DIFFERENCES = Table(
    "differences",
    "Each line in which a file and its reference disagree.",
    (
        Column("finding", "text", "", choices=tuple(FINDINGS)),
        Column("row", "count", "In the file"),
        *KEY_COLUMNS,
        *(
            Column(f"{side}_{name}", "number", "", "$" * (name != "quantity"))
            for name in FIGURES
            for side in ("file", "reference")
        ),
        Column("worked_usd", "number", "Minus the file's quantity times its price", "$"),
        Column("difference_usd", "number", "The file's amount less the reference's", "$"),
    ),
)


@dataclass(frozen=True)
class Check:
    parties: list[str]
    lines: int
    file_usd: float
    reference_usd: float
    # A line has one row, so their `difference_usd` adds up to the difference of the totals.
    differences: pd.DataFrame

    @property
    def counts(self) -> dict[str, int]:
        return {name: int((self.differences["finding"] == name).sum()) for name in FINDINGS}


def whose(sent: pd.DataFrame, file: str, party: str | None) -> list[str]:
    """The parties whose lines the file should hold: the one asked for, or those that it names."""
    named = list(dict.fromkeys(sent["party"].tolist()))
    if party is not None:
        if named and {party, ""}.isdisjoint(named):
            cure = suggest(party, named, "Check whose statement it is")
            raise refusal(file, f"it has no line of {party!r}", cure)
        return [party]
    if sent.empty or "" in named:
        problem = "it has no lines" if sent.empty else "a line names no party"
        raise refusal(file, problem, "Say whose statement it is")
    return named


def check_lines(sent: pd.DataFrame, reference: pd.DataFrame, parties: list[str]) -> Check:
    """Of these parties alone. `sent` is indexed by row number, and may lack quantity and price."""
    sent = sent[sent["party"].isin([*parties, ""])]
    reference = reference[reference["party"].isin(parties)]
    rules = reference.drop_duplicates("charge").set_index("charge")["rule"]
    sent = sent[KEYS + FIGURES].assign(
        row=sent.index,
        party=sent["party"].replace("", parties[0]),
        rule=sent["rule"].mask(sent["rule"] == "", sent["charge"].map(rules)).fillna(""),
    )
    both = paired(file=sent.astype({"rule": str}), reference=reference[KEYS + FIGURES])
    usd = both["file_amount_usd"]
    cents = cents_of(usd) - cents_of(both["reference_amount_usd"])
    worked_usd = -both["file_quantity"] * both["file_price"]
    found = {
        "missing": ~both["in_file"],
        "extra": ~both["in_reference"],
        "arithmetic": (usd - worked_usd).abs() > HALF_A_CENT + NEAR + SAVED_DIGITS * usd.abs(),
        "differs": (cents != 0) | _apart(both, "quantity") | _apart(both, "price"),
    }
    rows = both.assign(
        finding=np.select(list(found.values()), list(found), ""),
        row=both["file_row"],
        worked_usd=worked_usd,
        difference_usd=cents / 100,
    )
    differences = DIFFERENCES.complete(rows.loc[rows["finding"] != "", DIFFERENCES.names])
    totals = sum_usd(sent["amount_usd"]), sum_usd(reference["amount_usd"])
    return Check(parties, len(sent), *totals, differences)


def _apart(both: pd.DataFrame, figure: str) -> pd.Series:
    given, reference = both[f"file_{figure}"], both[f"reference_{figure}"]
    return (given - reference).abs() > NEAR + SAVED_DIGITS * reference.abs()
