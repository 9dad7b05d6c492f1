"""Seasonal rights follow load that migrates in the course of a year (CRR-18, 36.8.5.1.1)."""

from typing import Any

import pandas as pd

from market.case.terms import Term
from market.crr.book import Book
from market.crr.credit import qualified
from market.crr.slices import Right, as_crrs, cut, rights_of

Move = dict[Any, Any]


def record_migrations(book: Book) -> None:
    moves = book.case["crr_migrations"].sort_values("start_date", kind="stable")
    done = moves["migration"].isin(book.register["entry"][book.register["origin"] == "migration"])
    if done.any():
        book.warn([f"The register already holds {done.sum()} of the migrations."])
    for move in moves[~done].to_dict("records"):
        may_hold = bool(qualified(book.case, [move["gainer"]])[0])
        in_cash = move["method"] == "cash" or not may_hold
        moved = _move(book, move, in_cash)
        entry = {"entry": move["migration"], "holder": move["gainer"], "seller": move["loser"]}
        book.record(as_crrs(moved).assign(**entry, origin="migration", price=float("nan")))
        how = "pay their cash flow to" if in_cash else "pass to"
        message = f"{sum(part['mw'] for part in moved):g} MW of rights {how} {move['gainer']}."
        message += "" if may_hold else " It is not a qualified holder."
        verdict = {"status": "accepted", "rule": "CRR-18", "message": message}
        book.add("crr_status", pd.DataFrame([entry | verdict]))


def _move(book: Book, move: Move, in_cash: bool) -> list[Right]:
    """Change the holdings, and return the parts that moved."""
    elsewhere = _other_laps(book, move)
    rights, moved = list[Right](), list[Right]()
    for right in rights_of(book):
        mw = book.round_down(right["mw"] * move["share"])
        seasonal = right["term"] and Term(right["term"]).is_season
        current = (
            right["term"][:4] == move["start_date"][:4] and right["last"] >= move["start_date"]
        )
        # The cash flow that the loser gained by an earlier migration follows the load too.
        own = (right["payee"] or right["holder"]) == move["loser"]
        if not (mw and seasonal and current and own) or right["sink"] in elsewhere:
            rights.append(right)
            continue
        first = max(right["first"], move["start_date"])
        part, left = cut(book, right, mw, first, right["last"], right["time_of_use"])
        role = "payee" if in_cash or right["payee"] else "holder"
        part |= {"crr": book.new_name(f"{right['crr']} {move['migration']}"), role: move["gainer"]}
        rights += [*left, part]
        moved.append(part)
    book.crrs = as_crrs(rights)
    return moved


def _other_laps(book: Book, move: Move) -> set[str]:
    """The loser's rights that sink at its other loads stay with it."""
    loads = book.case["crr_loads"]
    return set(loads["sink"][loads["holder"] == move["loser"]]) - {move["sink"]}
