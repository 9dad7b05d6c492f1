"""Reading a saved network with PyPSA, which is optional and takes seconds to import."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from market.faults import Fault, InputError


def read_network(path: Path) -> Any:
    with _quiet():
        try:
            import pypsa
        except ImportError:
            problem = "it looks like a PyPSA network, and PyPSA is not installed"
            cure = "Install Gridclear with its extra: pip install '.[pypsa]' in its folder"
            raise InputError([Fault(str(path), problem, cure)]) from None
        # Or PyPSA would ask the internet for its newest version with each file that it reads.
        with pypsa.option_context("general.allow_network_requests", False):
            network = pypsa.Network()
            read = network.import_from_csv_folder if path.is_dir() else network.import_from_netcdf
            try:
                read(path.resolve())
            except Exception as error:  # Each of its readers has errors of its own.
                problem = f"PyPSA cannot read it ({' '.join(str(error).split())[:200]})"
                cure = "Save the network again with export_to_netcdf or export_to_csv_folder"
                raise InputError([Fault(str(path), problem, cure)]) from None
    return network


@contextmanager
def _quiet() -> Iterator[None]:
    """A new network makes the whole program log to the terminal, unless logging has a handler."""
    handler = logging.NullHandler()
    logging.root.addHandler(handler)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.root.removeHandler(handler)
