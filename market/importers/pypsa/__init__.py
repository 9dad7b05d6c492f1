"""A PyPSA network as a case whose clearing is PyPSA's own dispatch."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from market.case.draft import Draft
from market.faults import Fault, InputError
from market.importers.common import case_tables
from market.importers.pypsa import grid, resources
from market.importers.pypsa.components import Network
from market.importers.pypsa.source import read_network


def import_pypsa(path: Path, day: date | None = None, days: int = 1) -> Draft:
    """A netCDF file or a CSV folder."""
    if days > 1:
        cure = "Choose a day with --date, or leave both out to clear all its snapshots at once"
        raise InputError([Fault(str(path), "a PyPSA network cannot be run with --days", cure)])
    return network_draft(read_network(path), day, path.name)


def network_draft(given: Any, day: date | None = None, source: str = "PyPSA network") -> Draft:
    network = Network(given, day, source)
    tables = case_tables(
        {"buses": grid.buses(network)},
        grid.branches(network, "Line"),
        grid.branches(network, "Transformer"),
        grid.dc_lines(network),
        resources.generators(network),
        resources.storage_units(network),
        resources.stores(network),
        resources.loads(network),
    )
    draft = Draft(network.day, tables, "UTC", network.hours, {"preset": "textbook"}, source=source)
    return replace(draft, warnings=network.finish())
