"""The hourly and five-minute series of RTS-GMLC, for the days asked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from market.case.calendar import INTERVALS_PER_HOUR
from market.case.series import coarsen
from market.faults import Fault, InputError
from market.importers.common import warning
from market.importers.rts_gmlc.source import Source, cell_faults, read_cells, typed
from network.arrays import Floats

HOURS = 24
POINTERS = "timeseries_pointers.csv"
DAY_COLUMNS = ["Year", "Month", "Day"]


@dataclass(frozen=True)
class Profiles:
    """MW by area, generator or reserve product, running through the days."""

    dates: Sequence[str]
    hourly_mw: Mapping[str, Floats]
    # Only for those that have a real-time series.
    five_minute_mw: Mapping[str, Floats]
    warnings: list[str]

    def require(self, names: "pd.Series[str]") -> None:
        if faults := [
            Fault(POINTERS, f"{name!r} has no DAY_AHEAD series", "Add a row that points to one")
            for name in names.unique()
            if name not in self.hourly_mw
        ]:
            raise InputError(faults)

    def with_sums(self, sums: Mapping[str, Sequence[str]]) -> "Profiles":
        """These profiles and, under each new name, the sum of the ones listed."""
        hourly_mw, five_minute_mw = dict(self.hourly_mw), dict(self.five_minute_mw)
        for total, names in sums.items():
            hourly_mw[total] = np.sum([hourly_mw[name] for name in names], axis=0)
            five_minute_mw[total] = np.sum([self._real_time_mw(name) for name in names], axis=0)
        return replace(self, hourly_mw=hourly_mw, five_minute_mw=five_minute_mw)

    def _real_time_mw(self, name: str) -> Floats:
        return self.five_minute_mw.get(name, np.repeat(self.hourly_mw[name], INTERVALS_PER_HOUR))

    def day_ahead(self, names: "pd.Series[str]") -> pd.DataFrame:
        """name, date, hour, mw."""
        self.require(names)
        rows = pd.MultiIndex.from_product(
            [list(names), self.dates, range(1, HOURS + 1)], names=["name", "date", "hour"]
        )
        return rows.to_frame(index=False).assign(mw=np.ravel([self.hourly_mw[n] for n in names]))

    def by_interval(self, names: "pd.Series[str]") -> pd.DataFrame:
        """The day-ahead rows, for both markets, and five-minute rows where real time differs."""
        hourly = self.day_ahead(names)
        measured = names[names.isin(list(self.five_minute_mw))]
        intervals = pd.DataFrame({"interval": range(1, INTERVALS_PER_HOUR + 1)})
        rows = self.day_ahead(measured).merge(intervals, how="cross")
        mw = np.ravel([self.five_minute_mw[name] for name in measured])
        return _with_real_time(hourly, rows, mw)

    def by_hour(self, names: "pd.Series[str]") -> pd.DataFrame:
        """The same for a table that has no `interval`: real time takes each hour's mean."""
        measured = names[names.isin(list(self.five_minute_mw))]
        mw = np.ravel([coarsen(self.five_minute_mw[name], INTERVALS_PER_HOUR) for name in measured])
        return _with_real_time(self.day_ahead(names), self.day_ahead(measured), mw)


def _with_real_time(hourly: pd.DataFrame, measured: pd.DataFrame, mw: Floats) -> pd.DataFrame:
    changed = measured.assign(market="real_time", mw=mw)[measured["mw"] != mw]
    return pd.concat([hourly, changed], ignore_index=True) if len(changed) else hourly


def read_profiles(source: Source, first: date, days: int) -> Profiles:
    pointers = source["timeseries_pointers"]
    # A series of PMin repeats that of PMax, and a solar field's series is filed under its tank.
    pointers = pointers[pointers["Parameter"] != "PMin MW"]
    tanks = dict(zip(source["storage"]["Storage"], source["storage"]["GEN UID"], strict=True))
    pointers = pointers.assign(Object=pointers["Object"].replace(tanks))
    series: dict[str, dict[str, Floats]] = {"DAY_AHEAD": {}, "REAL_TIME": {}}
    missing = []
    for market, periods in (("DAY_AHEAD", HOURS), ("REAL_TIME", HOURS * INTERVALS_PER_HOUR)):
        for file, rows in pointers[pointers["Simulation"] == market].groupby("Data File"):
            if path := source.find(str(file)):
                series[market] |= _read_file(path, list(rows["Object"]), first, days, periods)
            elif market == "REAL_TIME":
                missing.append(Path(str(file)).name)
            else:
                cure = "Copy it from the timeseries_data_files folder of RTS-GMLC"
                raise InputError(cell_faults(POINTERS, rows["Data File"][:1], "is missing", cure))
    dates = [(first + timedelta(days=later)).isoformat() for later in range(days)]
    warnings = warning("Day-ahead series stand in for missing real-time ones", missing)
    return Profiles(dates, series["DAY_AHEAD"], series["REAL_TIME"], warnings)


def _read_file(
    path: Path, names: list[str], first: date, days: int, periods: int
) -> dict[str, Floats]:
    """A file has a row for each period and a column for each name, or a row for each day."""
    sheet = _rows_of_days(read_cells(path), path.name, first, days)
    numbers = np.arange(1, periods + 1)
    if "Period" in sheet:
        rows = typed(sheet, path.name, (), ["Period", *names])
        in_order = np.array_equal(rows["Period"], np.tile(numbers, days))
        series = {name: rows[name].to_numpy() for name in names}
    else:
        rows = typed(sheet, path.name, (), [str(period) for period in numbers])
        in_order = len(rows) == days
        series = dict.fromkeys(names, rows.to_numpy().ravel())
    if not in_order:
        cure = f"Give each day's periods 1 to {periods} once, in order"
        raise InputError([Fault(path.name, f"rows from {first} on are missing or repeated", cure)])
    return series


def _rows_of_days(sheet: pd.DataFrame, file: str, first: date, days: int) -> pd.DataFrame:
    # Each day is parsed once, from the first of its rows.
    parts = sheet.loc[:, sheet.columns.isin(DAY_COLUMNS)]
    heads = sheet[(parts != parts.shift()).any(axis=1)]
    dates = pd.to_datetime(typed(heads, file, (), DAY_COLUMNS), errors="coerce")
    cure = "Correct its Year, Month and Day"
    if faults := cell_faults(file, heads["Day"][dates.isna()], "makes no date", cure):
        raise InputError(faults)
    if dates.empty:
        raise InputError([Fault(file, "it has no rows", "Give the series")])
    start, end = dates.min().date(), dates.max().date()
    if first < start or (end - first).days < days - 1:
        asked = f"{first}" if days == 1 else f"all {days} days from {first}"
        raise InputError([Fault(file, f"it has no data for {asked}", f"Choose {start} to {end}")])
    later = (dates - pd.Timestamp(first)).dt.days.reindex(sheet.index, method="ffill")
    return sheet.loc[later[later.between(0, days - 1)].sort_values(kind="stable").index]
