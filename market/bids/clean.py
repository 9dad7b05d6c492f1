"""What validation hands to the market runs."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Characteristics:
    """How each resource may be run all day: the master file, under its valid bids."""

    # The case's resources in their order, with `min_load_usd_per_h`, `min_up_h` and `min_down_h`
    # as elected or bid, and `committable`: false for a unit that is always available.
    # A constrained output generator has no Pmin or minimum load cost, but a `calculated_bid`.
    resources: pd.DataFrame
    # resource, down_minutes, startup_usd, startup_minutes. Every committable unit has a tier at
    # 0 minutes. Sorted by resource and down time; costs never fall.
    startup_tiers: pd.DataFrame
    # resource, from_mw, to_mw, up_mw_per_min, down_mw_per_min, from Pmin to Pmax (inf if none).
    # Sorted by resource and MW. A resource with no ramp limit has no row.
    ramp_curves: pd.DataFrame
    # The case's `transitions` in their order, with `minutes` as bid.
    transitions: pd.DataFrame


@dataclass(frozen=True)
class CleanBids:
    """The bids that enter one stage, each row for one hour. MW are positive for demand too."""

    # resource, hour, from_mw, to_mw, price, block. Sorted by resource, hour and MW. A curve has no
    # gap, and begins at or under the larger of Pmin and the hour's self-schedules. That of
    # storage holds 0 MW, or reaches its self-schedule; only the part beyond the schedule counts.
    energy: pd.DataFrame
    # resource, hour, priority, mw, contract, extra_penalty. Priorities add up from 0 MW, or down
    # from it if storage charges.
    self_schedules: pd.DataFrame
    # resource, hour, product, mw, price, self_provided_mw, offline_mw, contingency_only,
    # mileage_price: one row for each of the first three. `mw` is on offer while online, on top
    # of the self-provision.
    # `offline_mw` is the most of the two together that it can give while offline.
    reserves: pd.DataFrame
    # resource, hour, ra_mw, mw, price: capacity up to `ra_mw` is free, and `mw` more is priced.
    ruc: pd.DataFrame
    # The rows of the `bid_status` result.
    status: pd.DataFrame
