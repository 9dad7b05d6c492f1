"""A network's components, with a record of what is read, so that nothing is dropped unsaid."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from market.faults import Fault, InputError
from market.importers.common import warning
from market.importers.pypsa.snapshots import read_horizon
from network.arrays import Floats

# Inputs that play no part in the dispatch of a fixed fleet, or only through those that are read.
NO_PART = (
    r"name|type|carrier|control|unit|location|active|weight|model|length|terrain_factor"
    r"|num_parallel|[xrgb]|tap_(side|position)|q_set|v_mag_pu_\w+|[pse]_nom_(min|max|mod|set)"
    r"|(capital|overnight|fom)_cost|discount_rate|build_year|lifetime|\w+_per_period"
)
NOT_EQUIPMENT = ("Carrier", "LineType", "TransformerType", "Shape", "SubNetwork")
# Components whose names share one column of a case.
NAMESAKES = (("Line", "Transformer", "Link"), ("Generator", "StorageUnit", "Store", "Load"))


class Network:
    """A PyPSA network over the hours of one case."""

    def __init__(self, network: Any, day: date | None, source: str) -> None:
        if not hasattr(network, "snapshot_weightings"):
            problem = f"this {type(network).__name__} is not a pypsa.Network"
            raise InputError([Fault("network", problem, "For a saved one, use load_case")])
        horizon = read_horizon(network, day, source)
        self.pypsa, self.source, self.day = network, source, horizon.day
        self.snapshots, self.hours = horizon.snapshots, len(horizon.snapshots)
        self.warnings: list[str] = list(horizon.warnings)
        self.faults: list[Fault] = []
        self._read: dict[str, Components] = {}
        if network.c["Bus"].static.empty:
            raise InputError([Fault(source, "it has no buses", "Give a network saved by PyPSA")])
        try:
            network.calculate_dependent_values()
        except (KeyError, TypeError, ValueError) as error:
            problem = f"PyPSA cannot work out its impedances ({error})"
            raise InputError([Fault(source, problem, "Run its consistency_check")]) from None

    def __getitem__(self, kind: str) -> "Components":
        if kind not in self._read:
            self._read[kind] = Components(self, kind)
        return self._read[kind]

    def finish(self) -> tuple[str, ...]:
        """Every warning, with those of what was never read. Raises `InputError` for refusals."""
        for components in self._read.values():
            components.warn_of_unread()
        for other in self.pypsa.components:
            if other.name not in (*self._read, *NOT_EQUIPMENT):
                what = f"{other.name} components are left out"
                self.warnings += warning(what, other.static.index)
        if self.faults:
            raise InputError(self.faults)
        return tuple(dict.fromkeys(self.warnings))


class Components:
    """The active components of one kind. Arrays are [component] or [component, hour]."""

    def __init__(self, network: Network, kind: str) -> None:
        self._network, self._kind, self._own = network, kind, network.pypsa.c[kind]
        self._seen: set[str] = set()
        rows = self._own.static
        active = rows["active"].astype(bool) if "active" in rows else pd.Series(True, rows.index)
        network.warnings += warning(f"Inactive {kind} components are left out", rows.index[~active])
        self.rows: pd.DataFrame = rows[active]
        group = next((group for group in NAMESAKES if kind in group), (kind,))
        taken = {n for k in group[: group.index(kind)] for n in network.pypsa.c[k].static.index}
        # PyPSA lets a load share its name with a generator, and a line with a transformer.
        self.names = np.array([f"{kind} {n}" if n in taken else n for n in self.rows.index], object)
        for attribute, points in getattr(self._own, "piecewise", {}).items():
            curved = self.rows.index.isin(points.columns.get_level_values(0))
            if attribute != "capital_cost":
                self.refuse(curved, attribute, "is piecewise", "Give it one figure")

    def __getitem__(self, attribute: str) -> Any:
        """An attribute that never varies in time."""
        self._seen.add(attribute)
        return self.rows[attribute].to_numpy()

    def hourly(self, attribute: str) -> Floats:
        """An attribute that this version of PyPSA lacks is blank."""
        self._seen.add(attribute)
        static = self.rows[attribute] if attribute in self.rows else np.full(len(self.rows), np.nan)
        values = np.asarray(static, dtype=float)[:, None].repeat(self._network.hours, axis=1)
        series = self._own.dynamic.get(attribute, pd.DataFrame())
        varied = self.rows.index.isin(series.columns)
        if varied.any():
            values[varied] = series.reindex(self._network.snapshots)[self.rows.index[varied]].T
        return values

    def steady(self, attribute: str) -> Floats:
        """An attribute that a case cannot vary by the hour."""
        values = self.hourly(attribute)
        changes = varies(values)
        self.warn(changes, f"The mean {attribute} stands in for one that varies")
        return np.where(changes, pd.DataFrame(values).mean(axis=1), values[:, 0])

    def capacity(self, attribute: str) -> Floats:
        what = f"Nothing is built, so extendable capacity stays at its {attribute}"
        self.warn(self[f"{attribute}_extendable"].astype(bool), what)
        return np.asarray(self[attribute], dtype=float)

    def ignore(self, *attributes: str) -> None:
        self._seen.update(attributes)

    def warn(self, chosen: Any, what: str) -> None:
        self._network.warnings += warning(f"{what} ({self._kind})", self.rows.index[chosen])

    def refuse(self, chosen: Any, attribute: str, problem: str, cure: str) -> None:
        for names in warning(f"{self._kind} {attribute} {problem}", self.rows.index[chosen]):
            self._network.faults.append(Fault(self._network.source, names.removesuffix("."), cure))

    def warn_of_unread(self) -> None:
        for attribute, default in self._unread_inputs():
            if isinstance(default, str):
                given = self.rows[attribute].to_numpy() != default
            else:
                same = np.isclose(self.hourly(attribute), float(default), equal_nan=True)
                given = ~same.all(axis=1)
            self.warn(given, f"{attribute} is not modelled")

    def _unread_inputs(self) -> Iterable[tuple[str, Any]]:
        known = self._own.defaults
        inputs = known[
            known["status"].str.startswith("Input") & known.index.isin(self.rows.columns)
        ]
        unread = ~inputs.index.str.fullmatch(NO_PART) & ~inputs.index.isin(self._seen)
        return list(inputs["default"][unread].items())


def varies(values: Floats) -> Any:
    """[component]: whether its hours differ."""
    return ~np.isclose(values, values[:, :1], rtol=0, atol=0, equal_nan=True).all(axis=1)


def hourly_rows(key: str, names: Any, **columns: Floats) -> pd.DataFrame:
    """A row for each name and hour, or one with a blank hour where every hour is alike."""
    changing = np.any([varies(values) for values in columns.values()], axis=0)
    hours = next(iter(columns.values())).shape[1]
    which, hour = np.nonzero(changing[:, None] | (np.arange(hours) == 0))
    cells = {name: values[which, hour] for name, values in columns.items()}
    return pd.DataFrame({key: names[which], "hour": (hour + 1) * changing[which], **cells})
