"""The settlement rulebook's first example. An import may stand in for its virtual supply."""

from tests.cases import case_of
from tests.settlement.results import Day


def closed_hour(virtual=False):
    case = case_of(
        buses="bus\nN1\nN2\nN3",
        aggregates="aggregate,kind,bus,weight\nLAP,default_lap,N3,1",
        resources=f"""
            resource,sc,kind,location
            GA,A,generator,N1
            GB,B,generator,N2
            LA,A,load,LAP
            LB,B,load,LAP
            IV,V,{"virtual_supply" if virtual else "import"},N2""",
        crrs="crr,holder,source,sink,mw\nC,H,N1,LAP,100",
    )
    day = Day(case).schedule(GA=120, GB=72, IV=12, LA=-132, LB=-66)
    for market, energy, n1, n2 in (("ifm", 30, -4, 2), ("fmm", 40, -2, 1), ("rtd", 46, -2, 1)):
        day.price(market, energy, "N1", n1, -1).price(market, energy, "N2", n2, 0)
        day.price(market, energy, "LAP", n2, 1)
    day.dispatch("GA", 120, meter=114).dispatch("GB", 96, 102)
    if not virtual:
        day.dispatch("IV", 0)
    day.meter("LA", -126).meter("LB", -84).forecast("LAP", fmm=210, rtd=216)
    day.add("balances", "rtd", island="N1", losses_mw=3)
    day.add("constraints", "ifm", constraint="K", shadow_price=6, flow_mw=118, direction=1)
    day.add("shift_factors", "ifm", constraint="K", location="N1", factor=2 / 3)
    day.add("shift_factors", "ifm", constraint="K", location="LAP", factor=-1 / 3)
    return day.reserve("ifm", "GB", "spin", 15, 4).require("ifm fmm", spin=15)
