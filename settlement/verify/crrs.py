"""Each CRR holder is paid its flow on each priced constraint, as far as the rent goes (SET-13)."""

import numpy as np
import pandas as pd

from market.case.terms import Term, peak_hours, with_days_held
from market.verify.check import Findings, about, about_rows
from settlement.verify.ledger import CENT, Ledger

LIMIT = ["hour", "constraint", "contingency", "direction"]
POSITION = ["party", "option"]
AUCTION_ACCOUNT = "ISO:crr_auction"
DAILY_REVENUE = "CRR auction revenue of the day"


def crr_values(ledger: Ledger) -> Findings:
    """What SET-17 and SET-18 withhold is taken from their lines."""
    if ledger.case["crrs"].empty:
        return
    positions = _positions(ledger)
    withheld_usd = _withheld_usd(ledger, positions)
    notional_usd = positions["crr_mw"] * positions["shadow_price"] - withheld_usd
    prevailing_usd, charged_usd = notional_usd.clip(lower=0), (-notional_usd).clip(lower=0)

    def over_the_limit(values: "pd.Series[float]") -> "pd.Series[float]":
        return values.groupby([positions[key] for key in LIMIT]).transform("sum")

    rent_usd = positions["flow_mw"] * positions["direction"] * positions["shadow_price"]
    fund_usd = (rent_usd + over_the_limit(charged_usd)).clip(lower=0)
    share_usd = (fund_usd * prevailing_usd / over_the_limit(prevailing_usd)).fillna(0)
    owed_usd = charged_usd - np.minimum(prevailing_usd, share_usd) - withheld_usd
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
    ifm, case = ledger.sheets["ifm"], ledger.case
    crrs, today = with_days_held(case["crrs"]), str(case.day.date)
    crrs = crrs[(crrs["first"] <= today) & (today <= crrs["last"])].assign(
        party=lambda rows: rows["holder"].where(rows["payee"] == "", rows["payee"]),
        option=lambda rows: rows["crr"].where(rows["kind"] == "option", ""),
    )
    ends = pd.concat(
        [crrs.assign(location=crrs["source"]), crrs.assign(location=crrs["sink"], mw=-crrs["mw"])]
    )
    terms = ends.merge(ifm.rows("shift_factors"), on="location")
    on_peak = peak_hours(case.day, case.rules)[terms["at"]]
    terms = terms[terms["time_of_use"] != np.where(on_peak, "off_peak", "on_peak")]
    flows = terms.assign(crr_mw=terms["mw"] * terms["factor"]).groupby([*LIMIT, *POSITION])[
        "crr_mw"
    ]
    return flows.sum().reset_index().merge(ifm.rows("constraints"), on=LIMIT)


def _withheld_usd(ledger: Ledger, positions: pd.DataFrame) -> "pd.Series[float]":
    lines = ledger.under(["SET-17", "SET-18"])
    usd = lines.groupby(["party", "hour", "detail"])["amount_usd"].sum().to_dict()
    found = [
        usd.get((party, hour, _detail(*named)), 0.0) * (price > 0)
        for party, price, hour, *named in positions[
            ["party", "shadow_price", *LIMIT, "option"]
        ].to_numpy()
    ]
    return pd.Series(found, positions.index, dtype=float)


def _detail(constraint: str, contingency: str, direction: float, option: str) -> str:
    after = f" after {contingency}" * bool(contingency)
    return constraint + " reversed" * (direction < 0) + after + f", option {option}" * bool(option)


def auction_revenue(ledger: Ledger) -> Findings:
    """SET-15: awards are billed on a term's first day, and each hour releases its share."""
    case, lines = ledger.case, ledger.under(["SET-15"])
    bought, month = case["crr_register"].query("origin == 'auction'"), Term.month_of(case.day.date)
    if bought.empty and lines.empty:
        return
    bought = bought[bought["term"].isin([month.name, month.season.name])]
    usd = bought["mw"] * bought["price"]
    on_peak = peak_hours(case.day, case.rules)
    today = pd.Series({"on_peak": on_peak.sum(), "off_peak": (~on_peak).sum()})
    share = (today / month.hours(case)["time_of_use"].value_counts()).clip(upper=1)
    months = np.where(bought["term"] == month.name, 1, 3)
    yield about(AUCTION_ACCOUNT).equal(
        ("what it releases", lines["amount_usd"][lines["charge"] == DAILY_REVENUE].sum()),
        ("the day's share", (usd / months * bought["time_of_use"].map(share)).sum()),
        CENT * (len(bought) + 4),
    )
    begins = [Term(name).first == case.day.date for name in bought["term"]]
    due = (usd * begins).groupby(bought["holder"]).agg(["sum", "size"]).reset_index()
    billed = lines[lines["charge_code"] == "6798"].groupby("party")["amount_usd"].sum()
    yield about_rows(due, "holder").equal(
        ("its auction charge", billed.reindex(due["holder"], fill_value=0)),
        ("MW times price", due["sum"]),
        CENT * due["size"],
    )
