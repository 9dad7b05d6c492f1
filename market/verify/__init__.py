"""An independent check of the markets' results, from the case and the result tables alone.

It shares no code with the optimiser. docs/verify.md lists the checks and their tolerances.
"""

from market.verify.check import Check
from market.verify.markets import check_markets

__all__ = ["Check", "check_markets"]
