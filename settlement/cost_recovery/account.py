"""The bid costs and revenues of one market."""

from dataclasses import dataclass, fields

from network.arrays import Floats
from settlement.inputs.fleet import Fleet
from settlement.periods import INTERVALS


@dataclass(frozen=True)
class Account:
    """Dollars as [resource, five minutes]."""

    startup_usd: Floats
    min_load_usd: Floats
    energy_usd: Floats
    capacity_usd: Floats
    revenue_usd: Floats

    @classmethod
    def of_hourly_rates(cls, fleet: Fleet, **usd_per_h: Floats) -> "Account":
        """From $/h in each five minutes. A resource that is not eligible has nothing (BCR-1)."""
        share = fleet.recovers_costs / INTERVALS
        return cls(**{f"{name}_usd": rate * share for name, rate in usd_per_h.items()})

    @property
    def net_usd(self) -> Floats:
        """Positive for a shortfall."""
        costs_usd = self.startup_usd + self.min_load_usd + self.energy_usd + self.capacity_usd
        return costs_usd - self.revenue_usd

    @property
    def columns(self) -> dict[str, Floats]:
        parts = {part.name: getattr(self, part.name) for part in fields(self)}
        return parts | {"net_usd": self.net_usd}
