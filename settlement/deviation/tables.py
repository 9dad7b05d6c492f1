"""The result tables of the deviation controls, and the parts of them that explain a charge."""

from market.columns import Column, Table
from settlement.catalogue.inputs import About, Input

_CELL = (
    Column("resource", "text", ""),
    Column("hour", "count", "Hour of the day, from 1"),
    Column("interval", "count", "Five minutes of the hour"),
)

DEVIATION_CONTROLS = Table(
    "deviation_controls",
    "Each five minutes that was flagged, repriced or limited by a shut-down (BCR-22 to BCR-24).",
    (
        *_CELL,
        Column("metric", "number", "The move that it made over the move that it was told to make"),
        Column("flag_case", "count", "Which of the four cases flagged it; blank for none"),
        Column("repriced", "flag", "Its hour is in a two-hour window with too many flags"),
        Column(
            "shutdown", "text", "`advisory`, `binding` or `ignored`, if it bars minimum load cost"
        ),
        Column("shutdown_state_mwh", "number", "Over-delivered since advised to stop", "MWh"),
        Column("bid_hour", "count", "The hour whose bid a shut-down holds it to"),
        Column("ifm_change_usd", "number", "What the controls did to its IFM shortfall", "$"),
        Column("ruc_change_usd", "number", "The same in RUC", "$"),
        Column("rtm_change_usd", "number", "The same in real time", "$"),
        Column("residual_change_usd", "number", "The same for its residual energy pay", "$"),
    ),
)
DEVIATION_PENALTIES = Table(
    "deviation_penalties",
    "While the penalty is in force, each deviation beyond the tolerance band (SET-56).",
    (
        *_CELL,
        Column("uninstructed_mwh", "number", "The meter less expected energy", "MWh"),
        Column("regulation_mwh", "number", "The part within the regulation that it held", "MWh"),
        Column("band_mwh", "number", "The tolerance band", "MWh"),
        Column("exemption", "text", "What excuses it, if anything"),
        Column("penalised_mwh", "number", "0 if it is excused, or the LMP is not positive", "MWh"),
    ),
)


def controls_in(*markets: str) -> Input:
    """What the controls did to the day's costs in these markets, which already include it."""
    changes = (f"{market}_change_usd" for market in markets)
    columns = ("resource", "flag_case", "repriced", "shutdown", *changes)
    title = "Deviation controls, already counted in those costs"
    return Input(title, DEVIATION_CONTROLS.name, columns, About.SETTLED_AS_ONE, summed=True)


RESIDUAL_CONTROLS = Input(
    "Deviation controls",
    DEVIATION_CONTROLS.name,
    ("metric", "flag_case", "repriced", "residual_change_usd"),
)
PENALISED = Input(
    "Deviation", DEVIATION_PENALTIES.name, tuple(DEVIATION_PENALTIES.names[len(_CELL) :])
)
