"""Which nominations enter a tier (CRR-10 to CRR-16)."""

import pandas as pd

from market.case.checks.crr import finer_than_step
from market.case.tables.grid import LAP_KINDS
from market.crr.allocation.caps import PATH, Tier
from market.crr.allocation.eligibility import net_subsystem_laps
from market.crr.allocation.sources import check_sources
from market.crr.credit import UNQUALIFIED, qualified
from market.crr.feasibility.network import TermNetwork
from market.crr.review import Review


def review_nominations(
    tier: Tier, nominations: pd.DataFrame, network: TermNetwork, import_shares: pd.DataFrame
) -> Review:
    external = nominations["sink"].isin(tier.case["interties"]["intertie"])
    review = Review(nominations.assign(lap=tier.lap_of(nominations), external=external), "bid")
    review.reject(~qualified(tier.case, review.standing["holder"]), "CRR-20", UNQUALIFIED)
    review.reject(finer_than_step(review.standing["mw"]), "CRR-3", "{mw:g} MW is finer than 0.1.")
    _check_sinks(review, tier)
    _check_kinds_of_source(review, tier)
    message = "No line in service joins its source to its sink."
    review.reject(~network.joins(review.standing), "CRR-5", message)
    if tier.is_priority:
        _check_renewals(review, tier)
    check_sources(review, tier, import_shares)
    _check_caps(review, tier)
    return review


def _check_sinks(review: Review, tier: Tier) -> None:
    rows = review.standing
    own_lap = rows["holder"].map(net_subsystem_laps(tier.case))
    message = "A net-settled subsystem must sink at its own LAP, {own_lap}."
    review.reject(own_lap.notna() & (own_lap != rows["sink"]), "CRR-16", message, own_lap=own_lap)
    message = "{holder} has no load for the period at {sink}, nor at a LAP around it, in crr_loads."
    review.reject(review.standing["lap"] == "", "CRR-10", message)
    rows = review.standing
    message = "{sink} is a sub-LAP, which only the last tier takes."
    review.reject((rows["lap"] != rows["sink"]) & (not tier.is_last), "CRR-10", message)


def _check_kinds_of_source(review: Review, tier: Tier) -> None:
    aggregates, rows = tier.case["aggregates"], review.standing
    laps = aggregates["aggregate"][aggregates["kind"].isin(LAP_KINDS)]
    message = (
        "{source} cannot be its source: give a node, a hub or an intertie other than the sink."
    )
    review.reject(rows["source"].isin(laps) | (rows["source"] == rows["sink"]), "CRR-10", message)
    rows = review.standing
    nodes = [*tier.case["buses"]["bus"], *aggregates["aggregate"][aggregates["kind"] == "plant"]]
    message = "An external LSE's source must be an internal generator, which {source} is not."
    review.reject(rows["external"] & ~rows["source"].isin(nodes), "CRR-15", message)


def _check_renewals(review: Review, tier: Tier) -> None:
    rows = review.standing
    kept_mw = tier.renewable.set_index(PATH)["mw"].reindex(pd.MultiIndex.from_frame(rows[PATH]))
    most_mw = tier.book.round_down(kept_mw.fillna(0).set_axis(rows.index))
    asked_mw = rows.groupby(PATH)["mw"].transform("sum").round(6)
    message = "{holder} asks {asked:g} MW on this path, and may renew {most:g} from last year."
    review.reject(asked_mw > most_mw, "CRR-12", message, asked=asked_mw, most=most_mw)


def _check_caps(review: Review, tier: Tier) -> None:
    rows, lse = review.standing, ["holder", "lap"]
    cap_mw = tier.cap_mw.reindex(pd.MultiIndex.from_frame(rows[lse])).set_axis(rows.index)
    asked_mw = rows.groupby(lse)["mw"].transform("sum").round(6)
    message = "{holder} nominates {asked:g} MW at {lap} in tier {tier}, over its cap of {cap:g}."
    rule = "CRR-12" if tier.is_priority else "CRR-11"
    review.reject(asked_mw > cap_mw, rule, message, asked=asked_mw, cap=cap_mw)
