"""An order or an action that cannot be carried out is refused by file, row and column (RT-30)."""

import pytest

from market.faults import InputError
from tests.cases import case_of

RESOURCES = """
    resource,sc,kind,location,pmin_mw,pmax_mw,max_mwh
    G,S,generator,A,20,100,
    B,S,storage,A,-10,10,40
    TIE,S,import,A,0,50,
    L,S,load,A,,,"""
HEADER = "hour,resource,instruction,mw,mwh,reason,price,configuration\n1,"


def faults(**tables):
    with pytest.raises(InputError) as raised:
        case_of(resources=RESOURCES, **tables)
    return [(fault.file, fault.row, fault.column, fault.problem) for fault in raised.value.faults]


@pytest.mark.parametrize(
    ("row", "column", "problem"),
    [
        ("L,fixed,5,,emergency,,", "resource", "'L' is of kind load"),
        ("G,fixed,,,emergency,,", "mw", "fixed needs a MW"),
        ("G,stop,5,,emergency,,", "mw", "stop takes no MW"),
        ("G,min,101,,emergency,,", "mw", "101 is above the pmax_mw of 'G', 100"),
        ("G,max,5,,emergency,,", "mw", "5 is below the pmin_mw of 'G', 20"),
        ("G,hold,,,emergency,,", "instruction", "'G' is not storage"),
        ("B,hold,,41,emergency,,", "mwh", "41 is above the max_mwh of 'B', 40"),
        ("G,start,,,emergency,50,", "price", "only an import"),
        ("G,start,,,emergency_assistance,,", "reason", "'G' is not an import or an export"),
        ("G,start,,,transmission_limit,,", "reason", "no transmission owner"),
        ("G,start,,,emergency,,2x1", "configuration", "2x1"),
        ("TIE,start,,,emergency,,", "instruction", "needs a MW"),
    ],
)
def test_a_bad_order(row, column, problem):
    (fault,) = faults(exceptional_dispatches=HEADER + row)
    assert fault[:3] == ("exceptional_dispatches.csv", 2, column)
    assert problem in fault[3]


def test_only_a_manual_dispatch_takes_mw():
    assert faults(operator_actions="action,hour,mw\nhold_reserve,1,5") == [
        ("operator_actions.csv", 2, "mw", "hold_reserve takes no MW")
    ]
