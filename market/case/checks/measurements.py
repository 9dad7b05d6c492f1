"""Checks of the measurements that settle demand response and mileage (SET-36, SET-41)."""

from collections.abc import Mapping

import pandas as pd

from market.case.findings import Findings


def check_measurements(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    if len(tables["response_meters"]):
        _check_responses(tables["response_meters"], tables["resources"], findings)
    if len(signals := tables["regulation_signals"]):
        rows = findings.sound("regulation_signals", signals, "set_points_mw", "deviations_mw")
        for blank, given in (
            ("set_points_mw", "deviations_mw"),
            ("deviations_mw", "set_points_mw"),
        ):
            findings.add(
                "regulation_signals",
                rows[rows[blank].isna() & rows[given].notna()],
                blank,
                f"the accuracy of {{resource!r}} needs it beside {given}",
                "Give both, or leave both blank for lost data",
            )


def _check_responses(meters: pd.DataFrame, resources: pd.DataFrame, findings: Findings) -> None:
    rows = findings.sound("response_meters", meters, "resource", "baseline_mwh", "output_mwh")
    others = resources["resource"][resources["kind"] != "demand_response"]
    findings.add(
        "response_meters",
        rows[rows["resource"].isin(others)],
        "resource",
        "{resource!r} is not demand response",
        "Put its energy in meters",
    )
    findings.add(
        "response_meters",
        rows[rows["baseline_mwh"].isna() & rows["output_mwh"].isna()],
        "baseline_mwh",
        "{resource!r} has nothing to be measured against",
        "Give baseline_mwh, output_mwh or both",
    )
