"""The result tables that the market runs write (format 1). Flags are written as 1 and 0."""

from market.columns import Column, Table


def _text(name: str, meaning: str = "") -> Column:
    return Column(name, "text", meaning)


def _mw(name: str, meaning: str = "") -> Column:
    return Column(name, "number", meaning, "MW")


def _price(name: str, meaning: str = "", unit: str = "$/MWh") -> Column:
    return Column(name, "number", meaning, unit)


CAPACITY = "$/MW per hour"
TIME = (
    _text("market", "`ccr`, `acr`, `ifm`, `ruc`, `hasp`, `fmm` or `rtd`"),
    Column("hour", "count", "Hour of the day, from 1"),
    Column("interval", "count", "1 to 4 for `fmm`, 1 to 12 for `rtd`, else blank"),
    _text("interval_start", "ISO 8601, with the offset"),
)
STAGE = _text("market", "`day_ahead` or `real_time`")
RESOURCE = _text("resource")

LMPS = Table(
    "lmps",
    "Prices of every bus, aggregate and intertie. The CCR and the ACR publish none.",
    (
        *TIME,
        _text("location"),
        _price("lmp", "The sum of the three components (PRC-1)"),
        _price("energy"),
        _price("congestion"),
        _price("loss"),
        Column("reference_weight", "number", "A bus's share of its island's reference (PRC-2)"),
    ),
)
SCHEDULES = Table(
    "schedules",
    "What each resource is to inject. Loads appear only in the IFM; other runs serve `demand`.",
    (
        *TIME,
        RESOURCE,
        _mw("mw", "Injection is positive. For `rtd`, the target at the interval's end"),
        Column("online", "flag", ""),
        _mw("lower_mw", "Its lower operating limit as the run knew it; positive for demand"),
        _mw("upper_mw", "Its upper operating limit as the run knew it; blank is none"),
        _mw("initial_mw", "Real time: the output that it ramps from; blank if there is none"),
        _mw("next_mw", "Real time: the same run's advisory schedule for the next interval"),
    ),
)
DEMAND = Table(
    "demand",
    "The forecast that each run other than the IFM had to meet.",
    (*TIME, _text("location"), _mw("mw"), _mw("next_mw", "Real time: for the next interval")),
)
BALANCES = Table(
    "balances",
    "Power balance by island: injections + shortage = demand + losses + surplus.",
    (
        *TIME,
        _text("island", "Named after its first bus"),
        _mw("losses_mw"),
        _mw("shortage_mw"),
        _mw("surplus_mw"),
        Column("enforced", "flag", "0 in a RUC hour that the IFM already covers, or a fallback"),
        Column(
            "loss_factor_error",
            "number",
            "The most that a priced loss factor differs from that of the final flows (PRC-3)",
        ),
    ),
)
FLOWS = Table(
    "flows",
    "Flow on every branch in the IFM.",
    (*TIME, _text("branch"), _mw("flow_mw", "Positive from `from_bus` to `to_bus`")),
)
TRANSFERS = Table(
    "transfers", "What each DC line carries.", (*TIME, _text("dc_line"), _mw("flow_mw"))
)
CONSTRAINTS = Table(
    "constraints",
    "Limits that bind or were relaxed.",
    (
        *TIME,
        _text("constraint", "A branch, a nomogram or an intertie"),
        _text("contingency", "Blank for the intact grid"),
        _mw("flow_mw", "Signed as in `flows`; for an intertie, net imports of energy"),
        _mw("limit_mw", "What the flow is held to in `direction`, less any bias"),
        _price("shadow_price", "Never negative; blank in the CCR and the ACR"),
        _mw("relaxed_mw", "How far the limit gave way"),
        _text("kind", "`branch`, `nomogram` or `intertie`"),
        Column("direction", "number", "1 if positive flow is limited, else -1"),
        Column("full_factors", "flag", "The effectiveness threshold was not applied (PRC-8)"),
    ),
)
SHIFT_FACTORS = Table(
    "shift_factors",
    "The factors of each priced IFM constraint at the sources and sinks of CRRs.",
    (
        *TIME,
        _text("constraint"),
        _text("contingency"),
        Column("direction", "number", "As in `constraints`"),
        _text("location"),
        Column("factor", "number", "Flow in the limited direction per MW injected, as priced"),
    ),
)
SHORTAGES = Table(
    "shortages",
    "Everything that a run could not honour, but for relaxed limits.",
    (
        *TIME,
        _text(
            "kind",
            "`energy`, `oversupply`, `self_schedule`, `disconnected`, `unit_limit` or a product",
        ),
        _text("name", "The island, resource, location or region"),
        _mw("mw"),
    ),
)
AS_AWARDS = Table(
    "as_awards",
    "Ancillary services, a row for each offer.",
    (
        *TIME,
        RESOURCE,
        _text("product"),
        _mw("mw", "Bought in this market, on top of the next two columns"),
        _mw("self_provided_mw", "Self-provision that was accepted"),
        _mw("carried_mw", "Real time: what it still holds of its earlier awards"),
        _price("price", "The marginal price at the resource (PRC-16)", CAPACITY),
        _price("bid_price", "", CAPACITY),
        Column("contingency_only", "flag", "The day-ahead award's flag (RT-24)"),
    ),
)
AS_PRICES = Table(
    "as_prices",
    "Ancillary service prices by region.",
    (
        *TIME,
        _text("region"),
        _text("product"),
        _price("price", "Summed over this region and those that contain it (PRC-16)", CAPACITY),
        _price("shadow_price", "Of this region's row for the product (PRC-15)", CAPACITY),
        _mw("requirement_mw", "For this product alone; blank if the region has none"),
        _mw("shortage_mw", "After substitution (PRC-18)"),
    ),
)
RUC_AWARDS = Table(
    "ruc_awards",
    "Residual unit commitment, a row for each supply resource.",
    (
        *TIME,
        RESOURCE,
        _mw("capacity_mw", "RUC schedule less day-ahead schedule (DA-23)"),
        _mw("award_mw", "The part that is paid (DA-25)"),
        _price("price", "", CAPACITY),
        _price("bid_price", "", CAPACITY),
        Column("start_instruction", "flag", "A start that cannot wait for real time (DA-23)"),
    ),
)
COMMITMENTS = Table(
    "commitments",
    "The state and elected costs of each unit that is committed, in `ifm`, `ruc` and `fmm`.",
    (
        *TIME,
        RESOURCE,
        Column("online", "flag", ""),
        Column("started", "flag", "It was offline in the interval before"),
        Column("self_committed", "flag", "Its own schedules or flag hold it online"),
        Column("startup_usd", "number", "The cost of this start, by its time offline", "$"),
        Column("min_load_usd_per_h", "number", "", "$/h"),
    ),
)
ENERGY_OFFERS = Table(
    "energy_offers",
    "Energy bids as the IFM and real time cleared them: completed, then mitigated.",
    (
        STAGE,
        TIME[1],
        RESOURCE,
        _mw("from_mw", "Positive for demand too. Self-schedules stack up from 0"),
        _mw("to_mw"),
        _price("price", "Blank for a self-schedule"),
        _text("priority", "Of a self-schedule; `day_ahead` if it stands for that schedule"),
    ),
)
MITIGATED_BIDS = Table(
    "mitigated_bids",
    "The whole curve of each bid that mitigation lowered, for `ifm` or `hasp`.",
    (*TIME, RESOURCE, _mw("from_mw"), _mw("to_mw"), _price("price"), _price("submitted_price")),
)
BID_STATUS = Table(
    "bid_status",
    "What validation made of each bid, a row for each error or change (BID-30).",
    (
        RESOURCE,
        STAGE,
        TIME[1],
        _text("status", "`valid`, `modified`, `generated`, `invalid` or `rejected`"),
        _text("rule"),
        _text("message"),
        _text("component", "`energy`, `ruc`, `ramp`, `commitment` or a product"),
    ),
)
SOLVES = Table(
    "solves",
    "Each solve. `market` may also be `stuc`, or `mpm` for real-time mitigation.",
    (
        *TIME,
        _text("status", "`optimal` within the gap asked, `stalled`, `time_limit` or `fallback`"),
        Column("objective_usd", "number", "Bid cost less demand value, plus penalties", "$"),
        Column("penalty_usd", "number", "The part of the objective that is penalties", "$"),
        Column("bound_usd", "number", "No schedule costs less", "$"),
        Column("gap", "number", ""),
        Column("seconds", "number", "", "s"),
        Column("rounds", "count", "How often the network was screened"),
        Column("build_seconds", "number", "Of `seconds`, to build the program", "s"),
        Column("search_seconds", "number", "To commit and dispatch", "s"),
        Column("pricing_seconds", "number", "For the pricing run", "s"),
    ),
)
FLEX_AWARDS = Table(
    "flex_awards",
    "Flexible ramping capacity held in `fmm` and `rtd` (RT-26).",
    (*TIME, RESOURCE, _mw("up_mw"), _mw("down_mw")),
)
FLEX_PRICES = Table(
    "flex_prices",
    "Flexible ramping prices in `fmm` and `rtd`.",
    (
        *TIME,
        _text("direction", "`up` or `down`"),
        _price("price", "", CAPACITY),
        _mw("requirement_mw"),
        _mw("shortage_mw"),
    ),
)
INSTRUCTIONS = Table(
    "instructions",
    "Binding real-time starts and stops, by the quarter hour in which they take effect (RT-9).",
    (
        *TIME,
        RESOURCE,
        _text("instruction", "`start` or `stop`"),
        _text("run", "`stuc` or `rtuc`"),
        _text("issued_at", "When that run began"),
    ),
)
METERS = Table(
    "meters",
    "The energy that real time settles: the case's meters, or else the dispatch path.",
    (
        *TIME,
        RESOURCE,
        Column("mwh", "number", "Injection is positive", "MWh"),
        Column("expected_mwh", "number", "Under the dispatch path; blank for a load", "MWh"),
        _mw("available_mw", "Its true upper limit, known to the market or not; blank is none"),
    ),
)

MARKET_TABLES: dict[str, Table] = {
    table.name: table
    for table in (
        LMPS,
        SCHEDULES,
        DEMAND,
        BALANCES,
        FLOWS,
        TRANSFERS,
        CONSTRAINTS,
        SHIFT_FACTORS,
        SHORTAGES,
        AS_AWARDS,
        AS_PRICES,
        RUC_AWARDS,
        COMMITMENTS,
        ENERGY_OFFERS,
        MITIGATED_BIDS,
        BID_STATUS,
        SOLVES,
        FLEX_AWARDS,
        FLEX_PRICES,
        INSTRUCTIONS,
        METERS,
    )
}
