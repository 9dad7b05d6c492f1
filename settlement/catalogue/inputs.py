"""The rows that a charge is worked out from, and those that many charges have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto


class About(Enum):
    """What a row's key must name to bear on a line."""

    MARKET = auto()  # anything: every row counts
    RESOURCE = auto()  # the line's resource, or else each of the party's
    DEMAND = auto()  # the party's loads, pumps and exports
    SETTLED_AS_ONE = auto()  # the resource, and the rest of its net-settled subsystem
    LOCATION = auto()  # where the resource is priced
    PARTY = auto()
    DETAIL = auto()  # the contract, trade or subsystem
    PATH = auto()  # the locations of that contract or trade, or else of the party's CRRs
    CONSTRAINT = auto()  # the CRR constraint in `detail`


@dataclass(frozen=True)
class Input:
    """Columns of a result or case table, in the rows that are about a line and in its period."""

    title: str
    table: str
    columns: tuple[str, ...]
    about: About = About.RESOURCE
    # A row bears on the line if any of these columns names what it is about.
    keys: tuple[str, ...] = ("resource",)
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    in_case: bool = False
    # Its numbers are added up over the line's period, for each value of its text columns.
    summed: bool = False
    # The columns whose sums make up a lump sum, and the sign that each has in it.
    terms: Mapping[str, int] = field(default_factory=dict)
    # It could give away another SC's MW, so only the operator is shown it (BIL-4).
    confidential: bool = False

    def of(self, **values: str) -> "Input":
        """Only the rows that have these values. Spaces part alternatives."""
        chosen = {column: tuple(value.split()) for column, value in values.items()}
        return replace(self, where={**self.where, **chosen})


def from_case(
    title: str, table: str, columns: str, about: About = About.RESOURCE, keys: str = "resource"
) -> Input:
    return Input(title, table, tuple(columns.split()), about, tuple(keys.split()), in_case=True)


def expected(*types: str) -> Input:
    """Some of the types into which the dispatch path is split."""
    columns = tuple(f"{name}_mwh" for name in ("day_ahead", *types, "expected"))
    return Input("Expected energy", "expected_energy", columns)


_LMP = ("location", "lmp", "energy", "congestion", "loss")
_CAPACITY = ("market", "product", "mw", "self_provided_mw", "price")
_COSTS = ("startup", "transition", "shutdown", "min_load", "energy", "capacity")
_RECOVERY = {**{f"{cost}_usd": -1 for cost in _COSTS}, "revenue_usd": 1}

SCHEDULES = Input("Schedule", "schedules", ("market", "resource", "mw"))
LMPS = Input("LMP", "lmps", ("market", *_LMP), About.LOCATION, ("location",))
PATH_LMPS = replace(LMPS, about=About.PATH)
LAP_PRICE = Input("Hourly LAP price", "lap_prices", _LMP, About.LOCATION, ("location",))
METER = Input("Meter", "meters", ("resource", "mwh", "expected_mwh", "available_mw"))
METERS = Input("Meters", "meters", ("resource", "mwh"), summed=True)
DEVIATIONS = replace(METERS, title="Meters and dispatch", columns=(*METERS.columns, "expected_mwh"))
DAY_AHEAD_ENERGY = replace(SCHEDULES, title="Day-ahead schedules", summed=True).of(market="ifm")
DEMAND = (
    replace(METERS, title="Metered loads and exports", about=About.DEMAND),
    replace(DAY_AHEAD_ENERGY, title="Loads and exports scheduled day-ahead", about=About.DEMAND),
)
REAL_TIME_BIDS = Input("Bid", "energy_offers", ("from_mw", "to_mw", "price")).of(market="real_time")
RESERVES = Input("Ancillary service award", "as_awards", _CAPACITY).of(market="ifm fmm")
RUC_AWARD = Input("RUC award", "ruc_awards", ("capacity_mw", "award_mw", "price"))
ORDERS = Input(
    "Order", "exceptional_dispatches", ("market", "instruction", "reason", "mw", "price")
)
BID_COSTS = Input(
    "Bid costs and revenues",
    "cost_recovery",
    ("resource", "market", *_RECOVERY, "net_usd"),
    About.SETTLED_AS_ONE,
    summed=True,
    terms=_RECOVERY,
)
CRRS = from_case(
    "CRRs", "crrs", "crr kind source sink mw time_of_use payee", About.PARTY, "holder payee"
)
TRADES = from_case(
    "Trades", "trades", "trade seller buyer product market mw", About.PARTY, "seller buyer"
)
REVENUE_REQUIREMENTS = from_case(
    "Transmission owners",
    "transmission_owners",
    "owner area revenue_requirement_usd",
    About.PARTY,
    "owner",
)
