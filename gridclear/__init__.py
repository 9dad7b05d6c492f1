"""Gridclear: a CAISO-style nodal electricity market.

What this module exports is the public Python API. See docs/python.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gridclear.api import (
        Case,
        Check,
        Fault,
        InputError,
        Progress,
        Results,
        RunOptions,
        SolveError,
        Verification,
        load_case,
        read_results,
        run,
        run_days,
        verify,
    )

__all__ = [
    "Case",
    "Check",
    "Fault",
    "InputError",
    "Progress",
    "Results",
    "RunOptions",
    "SolveError",
    "Verification",
    "load_case",
    "read_results",
    "run",
    "run_days",
    "verify",
]

if not TYPE_CHECKING:
    # Loaded on first use, so that `gridclear --help` does not wait for pandas and SciPy.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'gridclear' has no attribute {name!r}")
        return getattr(import_module("gridclear.api"), name)

    def __dir__() -> list[str]:
        return __all__
