"""Each mistake in the network model gives one fault, at its own cell."""

import pytest

from market.faults import InputError
from tests.cases import case_of

RESOURCES = "resource,sc,kind,location,connection|G,S,generator,A,|"
POINTS = (
    "aggregate,kind,bus,weight,intertie|LAP,default_lap,A,1,|HUB,hub,A,1,|IN,ibaa_import,B,1,TIE|"
)
ACTIONS = "constraint,contingency,action,margin_mw|"
SOUND = {
    "buses": "bus|A|B",
    "branches": "branch,from_bus,to_bus,x_pu|AB,A,B,0.1",
    "interties": "intertie,bus|TIE,A",
    "aggregates": POINTS + "DAM,meea,B,1,TIE",
    "resources": RESOURCES + "I,S,import,DAM,",
}
# The table, its text, and the fault's row, column and some of its words.
MISTAKES = [
    ("constraint_actions", ACTIONS + "TIE,,drop,", 2, "constraint", "is an intertie"),
    ("constraint_actions", ACTIONS + ",,drop,", 2, "constraint", "one constraint or one"),
    ("constraint_actions", ACTIONS + "AB,,drop,5", 2, "margin_mw", "that is enforced"),
    ("aggregates", POINTS + "DAM,meea,B,1,", 5, "intertie", "needs an intertie"),
    ("aggregates", POINTS + "DAM,ibaa_import,B,1,TIE", 5, "kind", "a second ibaa_import"),
    ("resources", RESOURCES + "I,S,import,TIE,", 3, "location", "its default point"),
    ("resources", RESOURCES + "E,S,export,IN,", 3, "location", "point of kind ibaa_import"),
    ("resources", RESOURCES + "L,S,load,A,B", 3, "connection", "only a generator at a bus"),
    ("distribution_factors", "aggregate,bus,weight|HUB,B,1", 2, "bus", "not part of 'HUB'"),
    ("distribution_factors", "aggregate,bus,weight|HUB,A,0", 2, "weight", "every factor"),
    ("distribution_factors", "aggregate,bus,weight|HUB,A,1|HUB,A,2", 3, "bus", "already"),
    ("load_estimates", "bus,minute,mw,nodal_mw|A,0,5,6", 2, "nodal_mw", "whole load"),
    ("lap_meters", "aggregate,bus,mwh|HUB,A,5", 2, "aggregate", "not a LAP"),
    ("meea_certificates", "resource,mwh|G,5", 2, "resource", "not at a point"),
    ("meea_certificates", "resource,mwh,challenged_mwh|I,5,6", 2, "challenged_mwh", "certified"),
]


@pytest.mark.parametrize(("table", "text", "row", "column", "words"), MISTAKES)
def test_a_mistake_is_named(table, text, row, column, words):
    with pytest.raises(InputError) as refusal:
        case_of(**{name: own.replace("|", "\n") for name, own in (SOUND | {table: text}).items()})
    (fault,) = refusal.value.faults
    assert (fault.file, fault.row, fault.column) == (f"{table}.csv", row, column)
    assert words in fault.problem
