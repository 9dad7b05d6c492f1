"""Persistent deviations are flagged and repriced, and penalties charged, by rule (11.17, 11.23)."""

import numpy as np

from market.verify.check import Findings, about_rows
from network.arrays import Bools, Floats
from settlement.verify.ledger import CENT, Ledger
from settlement.verify.payments import MWH, settles

FLAGS_MWH = 1e-4
WINDOW_HOURS = 2


def _published(ledger: Ledger, table: str, column: str) -> Floats:
    rows = ledger.tables[table]
    return ledger.total(rows.assign(minutes=5, cell=rows[column].astype(float)), "cell", 5)


def _regulating(ledger: Ledger) -> Bools:
    rows = ledger.tables["as_awards"]
    held = rows["resource"][rows["product"].isin(["reg_up", "reg_down"])]
    return np.asarray(ledger.resources.isin(held))[:, None]


def persistent_deviations(ledger: Ledger) -> Findings:
    """A flag needs one of the four cases, and enough flags reprice their window (BCR-22, 23).

    Flags are recomputed for the resources that have one ramp rate and hold no regulation.
    """
    case, subject = ledger.case, ledger.about(ledger.resources, 5, "BCR-22")
    flag = _published(ledger, "deviation_controls", "flag_case")
    expected_mwh = ledger.result("rtd", "meters", "expected_mwh")
    over_mwh, moved_mwh = (
        ledger.uninstructed_mwh,
        expected_mwh - ledger.scheduled_mw.repeat(12, 1) / 12,
    )
    was_over_mwh = np.roll(ledger.metered_mwh, 1, axis=1) - expected_mwh
    was_over_mwh[:, 0] = 0
    # The metric is 1 less this.
    left = over_mwh / np.where(was_over_mwh == 0, np.nan, was_over_mwh)
    resources = case["resources"]
    rate = resources[["ramp_mw_per_min"]].fillna(np.inf).to_numpy()
    least_mwh = case.rules.persistent_deviation_share * np.where(np.isinf(rate), 0, rate) * 5 / 12
    raised, lowered = moved_mwh > 0, (moved_mwh < 0) & (over_mwh < 0)
    cases = [
        raised & (was_over_mwh < 0) & (left < -0.1),
        raised & (was_over_mwh > 0) & (left > 0.1),
        lowered & (was_over_mwh < 0) & (left > 0.1),
        lowered & (was_over_mwh > 0) & (left < -0.1),
    ]
    due = np.select(cases, [1, 2, 3, 4], 0) * (np.abs(over_mwh) > least_mwh)
    curved = [*case["ramp_curves"]["resource"], *case["configurations"]["resource"]]
    plain = resources["ramp_down_mw_per_min"].isna() & ~resources["resource"].isin(curved)
    plain &= np.isfinite(rate[:, 0]) & (resources["kind"] != "load")
    margins = moved_mwh, was_over_mwh, np.abs(over_mwh) - least_mwh, np.abs(left) - 0.1
    clear = (np.abs(margins) > FLAGS_MWH).all(axis=0) | (np.abs(over_mwh) < least_mwh - FLAGS_MWH)
    judged = plain.to_numpy()[:, None] & ~_regulating(ledger) & clear
    yield subject.equal(("flag_case", flag), ("that of its meters", due), 0, judged)

    hourly = (flag > 0).reshape(len(flag), -1, 12).sum(axis=2)
    repriced = np.zeros(hourly.shape, dtype=bool)
    for end in range(1, hourly.shape[1] + 1):
        window = slice(max(end - WINDOW_HOURS, 0), end)
        repriced[hourly[:, window].sum(axis=1) >= case.rules.persistent_deviation_flags, window] = 1
    repriced = repriced.repeat(12, axis=1)
    subject = ledger.about(ledger.resources, 5, "BCR-23")
    given = ("repriced", _published(ledger, "deviation_controls", "repriced"))
    yield subject.equal(given, ("that of its flags", repriced), 0)
    lines = ledger.under(["SET-31"])
    paid_usd = -ledger.total(lines, "amount_usd", 5)
    worth_usd = ledger.total(lines, "quantity", 5) * ledger.price("rtd")
    paid = ("its residual energy pay", paid_usd)
    yield subject.at_most(paid, ("its worth at the LMP", worth_usd), CENT, repriced)


def shutdown_limits(ledger: Ledger) -> Findings:
    """A limit follows a shut-down, and a barred hour has no minimum load cost (BCR-24)."""
    rows, costs = ledger.tables["deviation_controls"], ledger.tables["cost_recovery"]
    stops = ledger.tables["instructions"].query("instruction == 'stop'")["resource"]
    advised = ledger.tables["advisory_shutdowns"]["resource"]
    subject = about_rows(rows, "resource")
    bound = rows["shutdown"].isin(["binding", "ignored"]) | (rows["bid_hour"] > 0)
    yield subject.never(~rows["resource"].isin(stops), "it was not told to stop", bound)
    counted = (rows["shutdown"] == "advisory") | (rows["shutdown_state_mwh"] > 0)
    yield subject.never(~rows["resource"].isin(advised), "it was not advised to stop", counted)
    for markets, limits in (("ifm", "advisory ignored"), ("ruc rtm", "advisory binding ignored")):
        barred = rows.assign(minutes=5, barred=rows["shutdown"].isin(limits.split()) * 1.0)
        own = costs[costs["market"].isin(markets.split())].assign(minutes=60, interval=0)
        yield ledger.about(ledger.resources, 60, "BCR-24").at_most(
            ("its minimum load cost", ledger.total(own, "min_load_usd", 60)),
            ("that of a barred hour", 0),
            CENT,
            ledger.total(barred, "barred", 60) == 12,
        )


def penalties(ledger: Ledger) -> Findings:
    """Each deviation beyond the band is charged or has an exemption named (SET-56)."""
    rules, resources, lines = ledger.case.rules, ledger.case["resources"], ledger.under(["SET-56"])
    if not rules.deviation_penalty:
        yield about_rows(lines, "party", "charge").never(True, "the penalty is not in force")
        return
    rows, subject = (
        ledger.tables["deviation_penalties"],
        ledger.about(ledger.resources, 5, "SET-56"),
    )
    largest_mw = ledger.case["configurations"].groupby("resource")["pmax_mw"].max()
    pmax_mw = np.fmax(
        resources["pmax_mw"].to_numpy(), largest_mw.reindex(ledger.resources).to_numpy()
    )
    band_mw = np.fmax(rules.tolerance_band_mw, rules.tolerance_band_share * pmax_mw)[:, None]
    liable = ledger.of_kind("generator", "storage")
    liable = liable | (ledger.of_kind("import", "export") & resources[["dynamic"]].to_numpy())
    own_mwh = ledger.uninstructed_mwh - _published(ledger, "deviation_penalties", "regulation_mwh")
    excused = ledger.total(rows.assign(minutes=5, cell=(rows["exemption"] != "") * 1.0), "cell", 5)
    lmp = ledger.price("rtd")
    due_mwh = np.sign(own_mwh) * np.maximum(np.abs(own_mwh) - band_mw / 12, 0)
    due_mwh *= liable & (excused == 0) & (lmp > 0)
    mwh = _published(ledger, "deviation_penalties", "penalised_mwh")
    # Regulation that covers a whole deviation leaves no row to say so.
    listed = ~_regulating(ledger) | (mwh != 0)
    yield subject.equal(("penalised_mwh", mwh), ("that of its meter", due_mwh), MWH, listed)
    price = lmp * np.where(mwh > 0, rules.over_delivery_share, rules.under_delivery_share)
    charged = lines[lines["resource"] != ""]
    yield from settles(ledger, "SET-56", charged, 5, -np.abs(mwh), -np.abs(mwh) * price)

    second_tier = ledger.lines[ledger.lines["charge"] == "Excess cost, by demand"]
    most_usd = np.maximum(ledger.pool_usd(second_tier, 5), 0)
    offset_usd = -ledger.pool_usd(lines[lines["charge"] == "Deviation penalty offset"], 5)
    yield ledger.about(["deviation penalties"], 5, "the pool").equal(
        ("the offset", offset_usd),
        ("what SET-33's second tier can take", np.minimum(ledger.pool_usd(charged, 5), most_usd)),
        CENT / 2,
    )


CHECKS = (
    ("persistent deviations are repriced", persistent_deviations),
    ("shut-downs limit minimum load cost", shutdown_limits),
    ("deviation penalties follow the meter", penalties),
)
