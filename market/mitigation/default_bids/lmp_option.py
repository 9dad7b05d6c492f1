"""The LMP option: what the unit's node paid in the cheapest hours in which it ran (DA-9)."""

from datetime import timedelta

import numpy as np
import pandas as pd

from market.bids.staircases import NOISE, first_available, rising
from market.bids.units import unit_numbers
from market.case.calendar import ON_PEAK_CLOCK_HOURS, SUNDAY
from market.case.case import Case, Stage
from market.mitigation.default_bids.options import (
    CURVE,
    SEGMENT,
    Option,
    first_failure,
    unit_totals,
)


def lmp_option(case: Case, stage: Stage, shapes: list[pd.DataFrame]) -> Option:
    """A unit's segments are those of the first of `shapes` that has it, or else its range."""
    hours = _dispatched_hours(case, stage)
    barred = _barred(case, hours)
    hours = hours[barred.to_numpy()[hours["unit"]] == ""]
    segments = first_available([*shapes, _whole_ranges(case, hours)], CURVE)
    segments = segments.drop(columns="price")
    prices = _cheapest_mean(segments.merge(hours, on=CURVE), case.rules.lmp_option_share)
    curves = segments.join(prices, on=[*CURVE, "from_mw"])
    # A segment that the unit never reached takes its neighbour's price.
    curves["price"] = curves.groupby(CURVE)["price"].ffill()
    curves["price"] = curves.groupby(CURVE)["price"].bfill()
    return Option(
        rising(curves.dropna(subset="price")[SEGMENT], CURVE),
        barred.mask(barred == "", "it did not run above Pmin at this time of use"),
    )


def _days_ago(case: Case, days: int) -> str:
    return (case.day.date - timedelta(days=days)).isoformat()


def _dispatched_hours(case: Case, stage: Stage) -> pd.DataFrame:
    """A row that names the market beats one that does not."""
    rows = case["run_history"]
    recent = rows["ran_on"].between(_days_ago(case, case.rules.lmp_option_days), _days_ago(case, 1))
    rows = rows[recent & rows["market"].isin(["", stage])].sort_values("market", kind="stable")
    rows = rows.drop_duplicates(["resource", "ran_on", "ran_hour"], keep="last")
    rows = rows[(rows["mw"] > 0) & rows["lmp"].notna()]
    weekday = pd.to_datetime(rows["ran_on"]).dt.day_of_week
    on_peak = (rows["ran_hour"] - 1).isin(ON_PEAK_CLOCK_HOURS) & (weekday != SUNDAY)
    return rows[["mw", "lmp", "mitigated"]].assign(
        unit=unit_numbers(case, rows), time_of_use=np.where(on_peak, "on_peak", "off_peak")
    )


def _barred(case: Case, hours: pd.DataFrame) -> "pd.Series[str]":
    rules, resources = case.rules, case["resources"].reset_index(drop=True)
    all_mwh, free_mwh = (
        pd.Series(unit_totals(hours["unit"], mwh, len(resources)))
        for mwh in (hours["mw"], hours["mw"] * ~hours["mitigated"])
    )
    changed_on = resources["reconfigured_on"]
    return first_failure(
        {
            f"its registration changed in the last {rules.lmp_option_bar_days} days": (
                (changed_on <= _days_ago(case, rules.lmp_option_bar_days))  # DA-7
                | (changed_on > _days_ago(case, 0))
            ),
            f"it has no history in the last {rules.lmp_option_days} days": all_mwh > 0,
            f"under {rules.lmp_option_unmitigated_share:.0%} of its energy was unmitigated": (
                free_mwh >= rules.lmp_option_unmitigated_share * all_mwh - NOISE
            ),
        }
    )


def _whole_ranges(case: Case, hours: pd.DataFrame) -> pd.DataFrame:
    reached = hours.groupby(CURVE, as_index=False)[["mw"]].max()
    limits_mw = case["resources"][["pmin_mw", "pmax_mw"]].to_numpy()[reached["unit"]]
    return reached[CURVE].assign(
        from_mw=np.maximum(limits_mw[:, 0], 0),
        to_mw=np.fmax(limits_mw[:, 1], reached["mw"]),
        price=np.nan,
    )


def _cheapest_mean(pairs: pd.DataFrame, share: float) -> "pd.Series[float]":
    """For each segment, over the cheapest of the hours that reached it, weighted by its MWh."""
    keys = [*CURVE, "from_mw"]
    pairs = pairs.assign(mwh=np.minimum(pairs["mw"], pairs["to_mw"]) - pairs["from_mw"])
    pairs = pairs[pairs["mwh"] > NOISE].sort_values(["lmp", "mwh"])
    hours = pairs.groupby(keys)["lmp"]
    cheapest = pairs[hours.cumcount() < np.ceil(share * hours.transform("size") - NOISE)]
    sums = (
        cheapest.assign(usd=cheapest["lmp"] * cheapest["mwh"]).groupby(keys)[["usd", "mwh"]].sum()
    )
    return pd.Series(sums["usd"] / sums["mwh"], name="price")
