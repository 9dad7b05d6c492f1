"""Verified sources, and the import capacity that is kept for the auction (CRR-13 to CRR-15)."""

import pandas as pd

from market.case.terms import NEVER
from market.crr.allocation.caps import Tier
from market.crr.feasibility.limits import FeasibilityTest
from market.crr.review import Review

SOURCE = ["holder", "source"]
VERIFIED_SHARE = 0.75
AUCTION_SHARE = 0.5


def verified_mw(tier: Tier) -> "pd.Series[float]":
    """By holder and source: what was owned or contracted in the verification period."""
    rows, rules = tier.case["crr_sources"], tier.case.rules
    ends = rows["end_date"].replace("", NEVER)
    in_period = (rows["start_date"] <= rules.crr_verified_to) & (ends >= rules.crr_verified_from)
    return rows[in_period].groupby(SOURCE)["mw"].sum()


def import_residuals(tier: Tier, test: FeasibilityTest) -> pd.DataFrame:
    """`residual_mw` and `auction_mw` by intertie, if the tier holds any back (CRR-14)."""
    network, first = test.network, len(test.network.sites.elements)
    room_mw = pd.Series(test.forward_room_mw()[first:], network.elements[first:])
    room_mw = room_mw[room_mw < float("inf")].rename_axis("intertie")
    if tier.case.rules.crr_year == 1:
        # It is measured once, before the first tier.
        earlier = tier.allocated(tier.period)
        imported_mw, exported_mw, claimed_mw = (
            mw.groupby(level=-1).sum().reindex(room_mw.index, fill_value=0.0)
            for mw in (
                earlier.set_index("source")["mw"],
                earlier.set_index("sink")["mw"],
                verified_mw(tier),
            )
        )
        room_mw = (room_mw + imported_mw - exported_mw - claimed_mw).clip(lower=0)
    elif not tier.is_last:
        room_mw = room_mw.iloc[:0]
    return pd.DataFrame({"residual_mw": room_mw, "auction_mw": AUCTION_SHARE * room_mw})


def verifies(tier: Tier) -> bool:
    """Whether the tier asks for verified sources (CRR-13)."""
    return tier.case.rules.crr_year == 1 and not tier.is_last and len(tier.case["crr_sources"]) > 0


def import_shares(tier: Tier, residuals: pd.DataFrame) -> pd.DataFrame:
    """The rest of each residual, shared among the LSEs by their eligible quantities."""
    internal = tier.lses[~tier.lses["external"]]
    eligible = internal.groupby(level="holder")[["eligible_mw"]].sum().reset_index()
    rows = eligible.merge(residuals.reset_index(), how="cross")
    weight = rows["eligible_mw"] / (eligible["eligible_mw"].sum() or 1)
    share_mw = tier.book.round_down((rows["residual_mw"] - rows["auction_mw"]) * weight)
    return rows.assign(share_mw=share_mw).iloc[: len(rows) * verifies(tier)]


def check_sources(review: Review, tier: Tier, shares: pd.DataFrame) -> None:
    """The standing rows say whether they are `external`."""
    case = tier.case
    if case["crr_sources"].empty:
        return
    held_mw = case["crr_sources"].groupby(SOURCE)["mw"].sum()
    rows = review.standing
    message = "{holder} neither owns nor has contracted a generator at {source}."
    review.reject(rows["external"] & (_at(rows, held_mw) == 0), "CRR-15", message)

    rows = review.standing
    most_mw = _at(rows, verified_mw(tier)).mask(rows["external"], _at(rows, held_mw))
    share_mw = _at(rows, shares.set_index(["holder", "intertie"])["share_mw"])
    at_tie = rows["source"].isin(case["interties"]["intertie"])
    if tier.period.term.is_season:
        most_mw = most_mw.where(at_tie, VERIFIED_SHARE * most_mw)
    else:
        most_mw = most_mw.mask(~at_tie & (most_mw > 0), float("inf"))
    # An intertie with no limit has no residual to share.
    unlimited = at_tie & ~rows["source"].isin(shares["intertie"])
    most_mw = tier.book.round_down(most_mw + share_mw).mask(unlimited, float("inf"))
    asked_mw = rows.groupby(SOURCE)["mw"].transform("sum")
    asked_mw += _at(rows, tier.allocated(tier.period).groupby(SOURCE)["mw"].sum())
    applies = rows["external"].where(rows["external"], verifies(tier)) & (not tier.is_last)
    over = applies & (asked_mw.round(6) > most_mw)
    message = "With earlier tiers, {holder} asks {asked:g} MW of {source}, and may ask {most:g}."
    review.reject(over & at_tie, "CRR-14", message, asked=asked_mw, most=most_mw)
    left = review.standing.index
    message = "{source} is not a verified source of {holder}."
    review.reject((over & (most_mw == 0))[left], "CRR-13", message)
    left = review.standing.index
    message = "With earlier tiers, {holder} asks {asked:g} MW of {source}; 75% of it is {most:g}."
    review.reject(over[left], "CRR-13", message, asked=asked_mw[left], most=most_mw[left])


def _at(rows: pd.DataFrame, mw: "pd.Series[float]") -> "pd.Series[float]":
    """Each row's figure, from those by holder and source."""
    known = mw.to_dict()
    found = [known.get(pair, 0.0) for pair in zip(rows["holder"], rows["source"], strict=True)]
    return pd.Series(found, rows.index, dtype=float)
