"""Awards, caps, the register and the holdings agree with each other (CRR-3, 11, 18, 19)."""

import numpy as np
import pandas as pd

from market.case.case import Case
from market.case.terms import periods_of, with_days_held
from market.results.report import Tables
from market.verify.check import MW, Findings, about_rows

AWARD = ["term", "time_of_use", "bid"]
POSITION = ["party", "source", "sink", "time_of_use"]
ENTRIES = {"allocate": ("crr_nominations", "nomination"), "auction": ("crr_bids", "bid")}


def rounded(case: Case, tables: Tables, _: str) -> Findings:
    cleared = tables["crr_cleared"].query("bid != ''")
    floor_mw = np.floor((cleared["mw"] + case.rules.crr_rounding_mw) * 10) / 10
    sides = [
        (floor_mw * (cleared[end] != "")).groupby([cleared[k] for k in AWARD]).sum()
        for end in ("source", "sink")
    ]
    awarded = tables["crr_awards"].groupby(AWARD)["mw"].sum()
    both = pd.DataFrame({"mw": awarded, "due": np.minimum(*sides)}).reset_index()
    yield about_rows(both, *AWARD).equal(("mw", both["mw"]), ("what cleared", both["due"]))


def answered(case: Case, tables: Tables, process: str) -> Findings:
    for period in periods_of(case) if process in ENTRIES else ():
        status = period.among(tables["crr_status"])
        cleared = status["entry"].isin(period.among(tables["crr_cleared"])["bid"])
        wrong = cleared != (status["status"] == "accepted")
        yield about_rows(status, "entry").never(wrong, "its status is not what became of it")
        table, key = ENTRIES[process]
        entries = period.among(case[table]).drop_duplicates(key)
        # Of an allocation, only the tiers that were run.
        run = entries["tier"].isin(tables["crr_caps"]["tier"]) if "tier" in entries else True
        yield about_rows(entries, key).never(
            ~entries[key].isin(status["entry"]), "it has no status", run
        )


def within_caps(_: Case, tables: Tables, __: str) -> Findings:
    caps, keys = tables["crr_caps"], ["term", "time_of_use", "tier", "holder"]
    subject = about_rows(caps, *keys, "sink")
    yield subject.at_most(("awarded_mw", caps["awarded_mw"]), ("its cap", caps["cap_mw"]))
    yield subject.at_most(
        ("cap_mw", caps["cap_mw"]),
        ("its eligibility", caps["eligible_mw"]),
        where=caps["tier"] != 2,
    )
    awarded = tables["crr_awards"].query("tier > 0").groupby(keys)["mw"].sum()
    both = pd.DataFrame({"caps": caps.groupby(keys)["awarded_mw"].sum(), "mw": awarded})
    both = both.fillna(0).reset_index()
    yield about_rows(both, *keys).equal(("awarded_mw", both["caps"]), ("its awards", both["mw"]))


def conserved(case: Case, tables: Tables, _: str) -> Findings:
    """On every day, each party's MW on each path change by its awards, purchases and sales."""
    register, old = tables["crr_register"], case["crr_register"].reset_index(drop=True)
    kept = register.reindex(old.index)
    same = (kept[["entry", "holder", "mw"]] == old[["entry", "holder", "mw"]]).all(axis=1)
    yield about_rows(old, "entry").never(~same, "it is no longer in the register")
    new, awards = register.iloc[len(old) :], tables["crr_awards"].assign(start_date="", end_date="")
    moved, issued = new[new["seller"] != ""], new[new["seller"] == ""]
    before, after = (
        rows.assign(holder=rows["payee"].where(rows["payee"] != "", rows["holder"]))
        for rows in (case["crrs"], tables["crrs"])
    )
    sold = moved.assign(holder=moved["seller"])
    yield from _nets_to_nothing("crrs", [after, sold], [before, awards, moved])
    yield from _nets_to_nothing("crr_register", [issued], [awards])


def _nets_to_nothing(table: str, plus: list[pd.DataFrame], minus: list[pd.DataFrame]) -> Findings:
    """Each row adds its MW on its first day and takes them off after its last."""
    rows = pd.concat([*plus, *(part.assign(mw=-part["mw"]) for part in minus)], ignore_index=True)
    rows = with_days_held(rows).rename(columns={"holder": "party"})
    always = rows[rows["time_of_use"] == ""]
    rows = pd.concat(
        [rows.drop(always.index), *(always.assign(time_of_use=t) for t in ("on_peak", "off_peak"))]
    )
    starts = rows.assign(day=pd.to_datetime(rows["first"]))
    ends = rows.assign(day=pd.to_datetime(rows["last"]) + pd.Timedelta(days=1), mw=-rows["mw"])
    net = pd.concat([starts, ends]).groupby([*POSITION, "day"])["mw"].sum().reset_index()
    yield about_rows(net.assign(table=table), "table", *POSITION, "day").equal(
        ("the change that nothing accounts for", net["mw"]), ("none", 0), MW
    )
