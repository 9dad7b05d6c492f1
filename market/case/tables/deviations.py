"""The case table of what excuses a deviation from its penalty."""

from market.case.tables.common import DATE, HOUR, INTERVAL
from market.columns import Column, Table

STAGED_EMERGENCY = "staged_emergency"
REASONS = (
    "must_run",
    "intermittent",
    "qualifying_facility",
    "test",
    "outage",
    "contract_change",
    "directive",
    "disturbance",
    "iso_fault",
    STAGED_EMERGENCY,
)

DEVIATION_EXEMPTIONS = Table(
    "deviation_exemptions",
    "Exemptions from the deviation penalty that the rest of the case does not show (SET-56).",
    (
        Column("resource", "text", "Blank is all", refers_to=("resources.resource",)),
        DATE,
        HOUR,
        INTERVAL,
        Column(
            "reason",
            "text",
            "A `staged_emergency` excuses only over-delivery",
            required=True,
            choices=REASONS,
        ),
    ),
    subject=("resource", "reason"),
)

TABLES = (DEVIATION_EXEMPTIONS,)
