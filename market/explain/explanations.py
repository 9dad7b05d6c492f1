"""The explanations of a price and of a resource. Prices are in $/MWh."""

from dataclasses import dataclass

from market.explain.answer import Answer


@dataclass(frozen=True)
class BindingConstraint:
    """One limit's part in a price. An SC is shown only its name and its shadow price."""

    constraint: str
    contingency: str
    kind: str
    shadow_price: float
    shift_factor: float | None
    """Flow in the limited direction per MW injected at the location, as priced."""
    congestion: float | None
    """Minus the shadow price times the shift factor (PRC-4)."""
    flow_mw: float | None
    limit_mw: float | None
    relaxed_mw: float | None


@dataclass(frozen=True)
class MarginalResource:
    """Its bid and its opportunity cost add up to the price at its own location."""

    resource: str
    location: str
    mw: float
    bid_price: float
    opportunity_cost: float
    lmp: float
    reason: str
    response_mw: float | None
    """What more it would inject for one more MW of demand at the location, if that can be told."""


@dataclass(frozen=True)
class PriceExplanation(Answer):
    """`lmp` is `energy` + `loss` + each constraint's `congestion` + `unitemised_congestion`."""

    location: str
    market: str
    hour: int
    interval: int | None
    lmp: float
    energy: float
    congestion: float
    loss: float
    loss_factor: float | None
    """`loss` over `energy` (PRC-3); blank if the energy component is 0."""
    constraints: tuple[BindingConstraint, ...]
    unitemised_congestion: float
    """0, but in HASP, in a run that failed and for an SC, which have no shift factors to show."""
    marginal: tuple[MarginalResource, ...]


@dataclass(frozen=True)
class ResourceInterval:
    hour: int
    interval: int | None
    mw: float
    """Injection is positive."""
    online: bool
    lmp: float
    bid_price: float | None
    """Of the segment that it stands on, or else of the next."""
    reason: str
    why: str


@dataclass(frozen=True)
class ResourceExplanation(Answer):
    resource: str
    market: str
    intervals: tuple[ResourceInterval, ...]
    """Each one that was asked about."""
