"""What a market run found, as arrays. An array with no stated shape is [unit, interval]."""

from dataclasses import dataclass, replace

from market.engine.grid.power_flow import PowerFlow
from market.engine.grid.prices import BindingLimit, Prices
from market.engine.problem import Hint
from network.arrays import Bools, Floats

# The status of a run that failed, and whose results were stood in for (RT-29).
FALLBACK = "fallback"


@dataclass(frozen=True)
class ClearedMileage:
    # [direction, unit, interval]
    awarded_mw: Floats
    # [direction, interval]
    required_mw: Floats
    price: Floats


@dataclass(frozen=True)
class ClearedReserves:
    # [product, unit, interval]
    bought_mw: Floats
    held_mw: Floats
    # [product, region, interval]
    shadow_price: Floats
    short_mw: Floats
    mileage: ClearedMileage | None = None


@dataclass(frozen=True)
class ClearedFlex:
    # [direction, unit, interval]
    held_mw: Floats
    # [direction, interval]
    price: Floats
    short_mw: Floats


@dataclass(frozen=True)
class ClearedGrid:
    power_flow: PowerFlow
    # [bus, interval]
    reference: Floats
    # [DC line, interval]
    transfer_mw: Floats
    # [island, interval]
    shortage_mw: Floats
    surplus_mw: Floats
    binding: list[BindingLimit]


@dataclass(frozen=True)
class Effort:
    status: str
    objective_usd: float
    penalty_usd: float
    bound_usd: float
    gap: float
    seconds: float
    rounds: int
    build_seconds: float = 0.0
    search_seconds: float = 0.0
    pricing_seconds: float = 0.0

    def untimed(self) -> "Effort":
        """For a second row about the same solve, so that its time is counted once."""
        return replace(
            self, seconds=0.0, build_seconds=0.0, search_seconds=0.0, pricing_seconds=0.0
        )


@dataclass(frozen=True)
class Cleared:
    market: str
    online: Bools
    # Positive for demand too.
    output_mw: Floats
    beyond_limits_mw: Floats
    prices: Prices
    grid: ClearedGrid
    reserves: ClearedReserves | None
    flex: ClearedFlex | None
    effort: Effort
    hint: Hint
    warnings: tuple[str, ...] = ()
