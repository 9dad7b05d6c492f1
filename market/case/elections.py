"""What a resource elects by the figures that it registers."""

import numpy as np
import pandas as pd

from market.case.rules import Rules

CONSTRAINED_RANGE_MW = 0.01


def with_constrained_output(resources: pd.DataFrame, rules: Rules) -> pd.DataFrame:
    """The flag and a Pmin 0.01 MW under Pmax are one election: each sets the other (PRC-41)."""
    pmin_mw, pmax_mw = resources["pmin_mw"].to_numpy(), resources["pmax_mw"].to_numpy()
    registered = np.isclose(pmax_mw - pmin_mw, CONSTRAINED_RANGE_MW) & (pmin_mw > 0)
    registered &= (resources["kind"].to_numpy() == "generator") & rules.bid_limits
    flagged = resources["constrained_output"].to_numpy()
    if not (registered | flagged).any():
        return resources
    implied = flagged & ~registered & (pmax_mw > CONSTRAINED_RANGE_MW)
    return resources.assign(
        constrained_output=registered | flagged,
        pmin_mw=np.where(implied, pmax_mw - CONSTRAINED_RANGE_MW, pmin_mw),
    )
