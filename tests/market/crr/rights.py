"""The rulebook's triangle: only AC is limited. A to C loads it by 2/3, and B to C by 1/3."""

import gridclear
from tests.cases import case_of

TRIANGLE = {
    "buses": "bus\nA\nB\nC",
    "branches": "branch,from_bus,to_bus,x_pu,limit_mw\nAB,A,B,.1,\nAC,A,C,.1,100\nBC,B,C,.1,",
}
HEADERS = {
    "crrs": "crr,holder,source,sink,mw",
    "crr_bids": "bid,holder,source,sink,mw,price",
    "crr_loads": "holder,sink,mw",
    "crr_nominations": "nomination,holder,source,sink,mw,tier",
    "crr_register": "entry,origin,holder,source,sink,mw,term,time_of_use",
    "crr_migrations": "migration,loser,gainer,sink,start_date,share,mw",
}


def case(rules=None, **tables):
    """A table's rows are parted by spaces. A first word that begins with + adds columns."""
    for name, given in tables.items():
        if isinstance(given, str) and "\n" not in given:
            words = given.split()
            more = "," + words.pop(0)[1:] if words[0].startswith("+") else ""
            tables[name] = "\n".join([HEADERS[name] + more, *words] if name in HEADERS else words)
    return case_of(None, rules, **TRIANGLE | tables)


def run(process, rules=None, after=None, **tables):
    """Every result is verified too."""
    results = gridclear.run_crr(process, case(rules, **tables), after=after)
    assert gridclear.verify(results).failures == ()
    return results


def awarded(results, column="mw"):
    return results["crr_awards"].groupby("bid")[column].sum().to_dict()


def rejected(results):
    rows = results["crr_status"].query("status != 'accepted'")
    return dict(zip(rows["entry"], rows["rule"], strict=True))
