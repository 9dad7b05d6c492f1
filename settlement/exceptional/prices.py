"""The price of each MW of an exceptional dispatch, by its reason (SET-32, 11.5.6)."""

from dataclasses import dataclass

import numpy as np

from market.case.tables.operator import TESTS
from network.arrays import Floats


@dataclass(frozen=True)
class Terms:
    """Of one order in one interval. A curve is rows of from, to and price, in injection."""

    reason: str
    mitigation: str
    # NaN unless it was negotiated, or is that of a black start contract.
    price: float
    bid: Floats
    default_bid: Floats
    # The opportunity cost in an RMR unit's bids; NaN for any other unit.
    rmr_adder: float

    def pieces(self, from_mw: float, to_mw: float) -> tuple[Floats, Floats, Floats]:
        """A move, cut where a curve steps: signed MW, the bid and the default bid, or NaN."""
        steps_mw = np.concatenate([self.bid[:, :2].ravel(), self.default_bid[:, :2].ravel()])
        ends_mw = sorted((from_mw, to_mw))
        edges_mw = np.unique(np.clip([*ends_mw, *steps_mw], ends_mw[0], ends_mw[1]))
        middle_mw, adder = (edges_mw[1:] + edges_mw[:-1]) / 2, np.nan_to_num(self.rmr_adder)
        return (
            np.diff(edges_mw) * np.sign(to_mw - from_mw),
            _at(self.bid, middle_mw) - adder,
            _at(self.default_bid, middle_mw) - adder,
        )


def _at(curve: Floats, mw: Floats) -> Floats:
    holds = (curve[:, :1] < mw) & (mw <= curve[:, 1:2])
    return np.asarray(np.fmax.reduce(np.where(holds, curve[:, 2:], np.nan), initial=np.nan))


def excess_usd_per_h(terms: Terms, from_mw: float, to_mw: float, lmp: float) -> float:
    """What a move is paid beyond its worth at the LMP. Only a contract's can be negative."""
    mw, bid, default_bid = terms.pieces(from_mw, to_mw)
    rule = _increment_price if to_mw > from_mw else _decrement_price
    return float(mw @ (rule(terms, bid, default_bid, np.full(len(mw), lmp)) - lmp))


def rmr_surplus_usd_per_h(terms: Terms, from_mw: float, to_mw: float, lmp: float) -> float:
    """What an RMR unit's increment earns above both its bid and its default bid (SET-50)."""
    mw, bid, default_bid = terms.pieces(from_mw, to_mw)
    return float(np.maximum(mw, 0) @ np.fmax(lmp - np.fmax(bid, default_bid), 0))


def _offer(terms: Terms, bid: Floats, default_bid: Floats) -> Floats:
    # A black start contract prices only the energy that it adds.
    if not np.isnan(terms.price) and terms.reason != "black_start":
        return np.full(len(bid), terms.price)
    first, second = (default_bid, bid) if terms.mitigation else (bid, default_bid)
    return np.where(np.isnan(first), second, first)


def _increment_price(terms: Terms, bid: Floats, default_bid: Floats, lmp: Floats) -> Floats:
    if terms.reason == "contract_change":
        return lmp
    if terms.reason == "black_start" and not np.isnan(terms.price):
        return np.full(len(lmp), terms.price)  # SET-46
    if terms.reason in TESTS:
        return np.fmax(lmp, default_bid)
    if not np.isnan(terms.rmr_adder):
        return np.fmax(lmp, np.fmax(bid, default_bid))
    offer = _offer(terms, bid, default_bid)
    if terms.mitigation and np.isnan(terms.price):
        takes_bid = (lmp < bid) & (bid < default_bid)
        takes_bid |= (terms.mitigation == "supplemental") & ~np.isnan(bid)
        offer = np.where(takes_bid, bid, offer)
    return np.fmax(lmp, offer)


def _decrement_price(terms: Terms, bid: Floats, default_bid: Floats, lmp: Floats) -> Floats:
    is_rmr = not np.isnan(terms.rmr_adder)
    if terms.reason in (*TESTS, "contract_change"):
        return lmp
    if terms.reason == "voltage_support":
        # It keeps the profit of the energy that it gave up (SET-46).
        return lmp if is_rmr else np.fmin(lmp, np.fmax(bid, default_bid))
    return np.fmin(lmp, np.fmin(bid, default_bid) if is_rmr else _offer(terms, bid, default_bid))
