"""A two-bus day whose every figure can be worked out on paper, and ways to read its page."""

import html
import json
import re

import gridclear
from tests.cases import case_of

BUS, UNIT, SC = "<b>x</b>", "</script><i>u", "<img src=x>&amp;"
# NORTH at $20 fills the 200 MW line. The unit behind it bid $150, is held to $44, and serves 80 MW.
TABLES = {
    "buses": f"bus\nN\n{BUS}",
    "branches": f"branch,from_bus,to_bus,x_pu,limit_mw\nNS,N,{BUS},0.1,200",
    "resources": "resource,sc,kind,location,pmax_mw\n"
    f"NORTH,NORTHCO,generator,N,500\n{UNIT},{SC},generator,{BUS},200\nLOAD,CITYCO,load,{BUS},",
    "energy_bids": f"resource,from_mw,to_mw,price\nNORTH,0,500,20\n{UNIT},0,200,150",
    "default_energy_bids": f"resource,from_mw,to_mw,price\n{UNIT},0,200,44",
    "self_schedules": "resource,hour,mw\nLOAD,1,100\nLOAD,2,280",
    "forecasts": f"location,hour,mw\n{BUS},1,100\n{BUS},2,280",
}


def congested_day(out=None):
    case = case_of(2, {"losses": False}, **TABLES)
    return gridclear.run(case, out, through="day-ahead", executor="inline")


def without_scripts(page):
    """All that is particular to this report: its text and its charts' data."""
    return re.sub(r"<script>.*?</script>", "", page, flags=re.DOTALL)


def text_of(page):
    body = re.sub(r"<(script|style).*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def figures_of(page):
    found = re.findall(r'<script type="application/json">(.*?)</script>', page, flags=re.DOTALL)
    return [json.loads(each) for each in found]
