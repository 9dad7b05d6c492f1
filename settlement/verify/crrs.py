"""Each CRR holder is paid its flow on each priced constraint, as far as the rent goes (SET-13)."""

import numpy as np
import pandas as pd

from market.verify.check import Findings
from settlement.verify.ledger import CENT, Ledger

LIMIT = ["hour", "constraint", "contingency", "direction"]
POSITION = ["party", "option"]


def crr_values(ledger: Ledger) -> Findings:
    if ledger.case["crrs"].empty:
        return
    positions = _positions(ledger)
    notional_usd = positions["crr_mw"] * positions["shadow_price"]
    prevailing_mw, charged_usd = positions["crr_mw"].clip(lower=0), (-notional_usd).clip(lower=0)

    def over_the_limit(values: "pd.Series[float]") -> "pd.Series[float]":
        return values.groupby([positions[key] for key in LIMIT]).transform("sum")

    rent_usd = positions["flow_mw"] * positions["direction"] * positions["shadow_price"]
    fund_usd = (rent_usd + over_the_limit(charged_usd)).clip(lower=0)
    share_usd = (fund_usd * prevailing_mw / over_the_limit(prevailing_mw)).fillna(0)
    owed_usd = charged_usd - np.minimum(notional_usd.clip(lower=0), share_usd)
    # Each position's cents are rounded, and they all feed the fund.
    rounding_usd = CENT * over_the_limit(pd.Series(1.0, index=positions.index))
    due = positions.assign(usd=owed_usd, rounding_usd=rounding_usd, interval=0, minutes=60)

    lines = ledger.under(["SET-13"])
    yield ledger.about(ledger.parties, 60, "SET-13").equal(
        (
            "what its CRRs owe",
            ledger.total(lines[lines["minutes"] == 60], "amount_usd", 60, "party"),
        ),
        ("their value on the priced constraints", ledger.total(due, "usd", 60, "party")),
        ledger.total(due, "rounding_usd", 60, "party") + CENT / 2,
    )


def _positions(ledger: Ledger) -> pd.DataFrame:
    """Each position's `crr_mw` on each priced constraint. A holder's obligations net."""
    ifm, crrs = ledger.sheets["ifm"], ledger.case["crrs"]
    crrs = crrs.assign(party=crrs["holder"], option=crrs["crr"].where(crrs["kind"] == "option", ""))
    ends = pd.concat(
        [crrs.assign(location=crrs["source"]), crrs.assign(location=crrs["sink"], mw=-crrs["mw"])]
    )
    terms = ends.merge(ifm.rows("shift_factors"), on="location")
    on_peak = ledger.case.day.on_peak()[terms["at"]]
    terms = terms[terms["time_of_use"] != np.where(on_peak, "off_peak", "on_peak")]
    flows = terms.assign(crr_mw=terms["mw"] * terms["factor"]).groupby([*LIMIT, *POSITION])[
        "crr_mw"
    ]
    return flows.sum().reset_index().merge(ifm.rows("constraints"), on=LIMIT)
