"""Result tables of prices, flows and limits."""

from market.columns import Column, Table
from market.results.tables.common import (
    TIME,
    mw,
    price,
    text,
)

LMPS = Table(
    "lmps",
    "Prices of every bus, aggregate and intertie. The CCR and the ACR publish none.",
    (
        *TIME,
        text("location"),
        price("lmp", "The sum of the three components (PRC-1)"),
        price("energy"),
        price("congestion"),
        price("loss"),
        Column("reference_weight", "number", "A bus's share of its island's reference (PRC-2)"),
    ),
)
DEMAND = Table(
    "demand",
    "The forecast that each run other than the IFM had to meet.",
    (*TIME, text("location"), mw("mw"), mw("next_mw", "Real time: for the next interval")),
)
BALANCES = Table(
    "balances",
    "Power balance by island: injections + shortage = demand + losses + surplus.",
    (
        *TIME,
        text("island", "Named after its first bus"),
        mw("losses_mw"),
        mw("shortage_mw"),
        mw("surplus_mw"),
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
    (*TIME, text("branch"), mw("flow_mw", "Positive from `from_bus` to `to_bus`")),
)
TRANSFERS = Table(
    "transfers", "What each DC line carries.", (*TIME, text("dc_line"), mw("flow_mw"))
)
CONSTRAINTS = Table(
    "constraints",
    "Limits that bind or were relaxed.",
    (
        *TIME,
        text("constraint", "A branch, a nomogram or an intertie"),
        text("contingency", "Blank for the intact grid"),
        mw("flow_mw", "Signed as in `flows`; for an intertie, net imports of energy"),
        mw("limit_mw", "What the flow is held to in `direction`, less any bias"),
        price("shadow_price", "Never negative; blank in the CCR and the ACR"),
        mw("relaxed_mw", "How far the limit gave way"),
        text("kind", "`branch`, `nomogram` or `intertie`"),
        Column("direction", "number", "1 if positive flow is limited, else -1"),
        Column("full_factors", "flag", "The effectiveness threshold was not applied (PRC-8)"),
    ),
)
SHIFT_FACTORS = Table(
    "shift_factors",
    "The factors of each priced IFM and FMM constraint, where CRR settlement needs them.",
    (
        *TIME,
        text("constraint"),
        text("contingency"),
        Column("direction", "number", "As in `constraints`"),
        text("location"),
        Column("factor", "number", "Flow in the limited direction per MW injected, as priced"),
    ),
)
OVERLOADS = Table(
    "overloads",
    "Flows over a rating that is monitored but not enforced (PRC-34, PRC-38, PRC-39).",
    (
        *TIME,
        text("constraint", "A branch or a nomogram"),
        text("contingency", "The worst one; blank for the intact grid"),
        Column("direction", "number", "As in `constraints`"),
        mw("flow_mw", "Signed as in `flows`"),
        mw("limit_mw", "The rating in `direction`, less any bias"),
        mw("overload_mw"),
        text("area", "The neighbouring area or the MSS that the branch belongs to"),
        text("sc", "The Scheduling Coordinator of that MSS"),
    ),
)
WEIGHTS = Table(
    "weights",
    "Each aggregate's weights, wherever a priced run did not use the registered ones.",
    (
        *TIME,
        text("location"),
        text("bus"),
        Column("factor", "number", "The bus's share, once disconnected buses are left out"),
        text("source", "`given` in `distribution_factors`, the `library`, or a state `estimate`"),
    ),
)

TABLES = (
    LMPS,
    DEMAND,
    BALANCES,
    FLOWS,
    TRANSFERS,
    CONSTRAINTS,
    SHIFT_FACTORS,
    OVERLOADS,
    WEIGHTS,
)
