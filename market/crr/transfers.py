"""Recording sales between holders (CRR-19, 36.7)."""

from datetime import date
from itertools import pairwise
from typing import Any

import pandas as pd

from market.case.checks.crr import finer_than_step
from market.case.terms import business_day
from market.crr.book import Book
from market.crr.credit import UNQUALIFIED, credit_positions, qualified
from market.crr.review import Review
from market.crr.slices import Right, as_crrs, cut, rights_of, shifted

NOTICE_BUSINESS_DAYS = 5
Sale = dict[Any, Any]


class _Refused(Exception):
    """Its arguments are the rule and the message."""


def record_transfers(book: Book) -> None:
    """They are taken in the order of the table, so a later one may resell an earlier."""
    sales = book.case["crr_transfers"].rename(columns={"transfer": "entry", "buyer": "holder"})
    recorded = sales["entry"].isin(book.register["entry"][book.register["origin"] == "transfer"])
    if recorded.any():
        book.warn([f"The register already holds {recorded.sum()} of the transfers."])
    review = Review(sales[~recorded], "entry")
    _check_forms(review, book)
    rights = rights_of(book)
    for sale in review.standing.to_dict("records"):
        try:
            after = _sold(book, rights, sale)
            _check_credit(book, rights, after, sale)
        except _Refused as refusal:
            rule, why = refusal.args
            review.reject(review.standing["entry"] == sale["entry"], rule, "{why}", why=why)
        else:
            rights = after
    book.crrs = as_crrs(rights)
    book.record(review.standing.assign(origin="transfer"))
    book.add("crr_status", review.statuses().join(sales[["seller", "time_of_use"]]))


def _check_forms(review: Review, book: Book) -> None:
    mw = review.standing["mw"]
    review.reject(finer_than_step(mw) | (mw == 0), "CRR-3", "{mw:g} MW is not a multiple of 0.1.")
    rows = review.standing
    review.reject(rows["seller"] == rows["holder"], "CRR-19", "Its seller is its buyer.")
    for side in ("seller", "buyer"):
        rows = review.standing
        starts = map(date.fromisoformat, rows["start_date"])
        due = [str(business_day(day, -NOTICE_BUSINESS_DAYS, book.case.rules)) for day in starts]
        due_by, registered = pd.Series(due, rows.index, dtype="str"), rows[f"{side}_registered"]
        message = f"The {side} did not register it by {{due}}, 5 business days before its start."
        review.reject((registered == "") | (registered > due_by), "CRR-19", message, due=due_by)
    review.reject(~qualified(book.case, review.standing["holder"]), "CRR-20", UNQUALIFIED)


def _sold(book: Book, rights: list[Right], sale: Sale) -> list[Right]:
    """The rights after the sale. It goes spell by spell, as the seller's holdings change."""
    own, others = list[Right](), list[Right]()
    for right in rights:
        alike = all(right[column] == sale[column] for column in ("source", "sink", "kind"))
        free = right["holder"] == sale["seller"] and not right["payee"] and right["mw"] > 0
        in_use = right["time_of_use"] in ("", sale["time_of_use"])
        (own if alike and free and in_use else others).append(right)
    start, after_end = sale["start_date"], shifted(sale["end_date"], 1)
    edges = {day for right in own for day in (right["first"], shifted(right["last"], 1))}
    days = sorted({start, after_end} | {day for day in edges if start < day < after_end})
    for first, following in pairwise(days):
        wanted_mw, last = sale["mw"], shifted(following, -1)
        for right in list(own):
            in_use = right["time_of_use"] in ("", sale["time_of_use"])
            if wanted_mw > 0 and in_use and right["first"] <= first <= right["last"]:
                mw = min(wanted_mw, right["mw"])
                part, left = cut(book, right, mw, first, last, sale["time_of_use"])
                own.remove(right)
                own += left
                name = book.new_name(sale["entry"])
                others.append(part | {"crr": name, "holder": sale["holder"], "multi_point": ""})
                wanted_mw = round(wanted_mw - mw, 1)
        if wanted_mw > 0:
            held = f"{sale['mw'] - wanted_mw:g} of the {sale['mw']:g} MW"
            raise _Refused("CRR-19", f"{sale['seller']} holds only {held} on {first}.")
    return others + own


def _check_credit(book: Book, before: list[Right], after: list[Right], sale: Sale) -> None:
    """Neither side may end short of credit, unless the sale leaves it less short."""
    sides = [sale["holder"], sale["seller"]]
    if book.case["crr_holders"]["credit_usd"].isna().all():
        return
    had_usd, has_usd = (
        credit_positions(
            book.case,
            as_crrs([right for right in rights if right["holder"] in sides]),
            book.register,
        )["available_usd"].reindex(sides)
        for rights in (before, after)
    )
    for side, usd in has_usd[has_usd < had_usd.clip(upper=0)].items():
        raise _Refused("CRR-20", f"It would leave {side} ${-usd:,.2f} short of credit.")
