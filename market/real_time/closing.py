"""The real-time results of a whole day, as tables."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from market.inputs.curves import stack_offers
from market.mitigation.runs import stamp_mitigated
from market.real_time.meters import meter_rows
from market.real_time.opening import RealTimeDay
from market.real_time.publishing import StepResult
from market.results.report import Report, merge
from market.results.sheets import Sheets, stamps


def close_day(day: RealTimeDay, results: Sequence[StepResult]) -> Report:
    sheets = Sheets()
    for result in results:
        sheets.extend(result.sheets)
    hours = stamps(day.case.day, "hasp", 60, range(day.case.day.hours))
    mitigated = [hour for result in results for hour in result.mitigated]
    lowered = [
        Report({"mitigated_bids": stamp_mitigated(changed, hours)}) for changed, _ in mitigated
    ]
    report = merge([sheets.report(), *lowered])
    tables = {
        **report.tables,
        "energy_offers": _offers_as_cleared(day, [offers for _, offers in mitigated]),
        "meters": meter_rows(day, report.tables),
    }
    return replace(report, tables=tables)


def _offers_as_cleared(day: RealTimeDay, mitigated: list[pd.DataFrame]) -> pd.DataFrame:
    submitted = stack_offers(day.bids.energy, day.bids.self_schedules)
    replaced = [offers["hour"].iloc[0] for offers in mitigated]
    offers = pd.concat([submitted[~submitted["hour"].isin(replaced)], *mitigated])
    return offers.sort_values(["resource", "hour", "from_mw"]).assign(market="real_time")
