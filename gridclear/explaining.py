"""Asking why a price, a schedule or a statement line is what it is. See docs/explain.md."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from cluster.results.evidence import evidence_of, read_evidence
from cluster.results.results import Results
from market.explain import price as prices
from market.explain import resource as resources
from market.explain.evidence import Evidence
from market.explain.explanations import PriceExplanation, ResourceExplanation

if TYPE_CHECKING:
    from settlement.explain import LineExplanation

Source = Results | str | PathLike[str]


def explain_price(
    results: Source,
    location: str | None = None,
    *,
    market: str | None = None,
    hour: int | None = None,
    interval: int | None = None,
) -> PriceExplanation:
    """The parts of an LMP, and what set them. Where several prices fit, the highest."""
    evidence = _evidence(results)
    return prices.explain_price(evidence, location, market=market, hour=hour, interval=interval)


def explain_resource(
    results: Source,
    resource: str,
    *,
    market: str | None = None,
    hour: int | None = None,
    interval: int | None = None,
) -> ResourceExplanation:
    """Why a resource ran or did not, and what held it. With no hour, through the day."""
    evidence = _evidence(results)
    return resources.explain_resource(
        evidence, resource, market=market, hour=hour, interval=interval
    )


def explain_line(
    results: Source,
    party: str,
    *,
    rule: str | None = None,
    charge: str | None = None,
    resource: str | None = None,
    hour: int | None = None,
    interval: int | None = None,
    detail: str | None = None,
) -> "LineExplanation":
    """A statement line's rule, inputs and arithmetic. Where several lines fit, their sum."""
    # Every charge is imported with it, which a price need not wait for.
    from settlement import explain as lines

    evidence = _evidence(results)
    return lines.explain_line(
        evidence.case,
        evidence,
        party,
        rule=rule,
        charge=charge,
        resource=resource,
        hour=hour,
        interval=interval,
        detail=detail,
    )


def _evidence(results: Source) -> Evidence:
    return evidence_of(results) if isinstance(results, Results) else read_evidence(Path(results))
