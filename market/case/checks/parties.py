"""Checks of the parties and the tags that settlement reads."""

from collections.abc import Mapping

import pandas as pd

from market.case.checks.resources import INTERTIE_KINDS
from market.case.findings import Findings
from market.case.tables.settlement import ACCOUNT_PREFIX

PARTIES = (("resources", "sc"), ("crrs", "holder"))


def check_parties(tables: Mapping[str, pd.DataFrame], findings: Findings) -> None:
    for table, party in PARTIES:
        rows = tables[table]
        findings.add(
            table,
            rows[rows[party].str.startswith(ACCOUNT_PREFIX)],
            party,
            f"{{{party}!r}} begins with {ACCOUNT_PREFIX!r}, which marks the market's own accounts",
            "Rename it",
            once_per=party,
        )
    resources = findings.sound("resources", tables["resources"], "resource", "kind")
    internal = resources.loc[~resources["kind"].isin(INTERTIE_KINDS), "resource"]
    tags = tables["intertie_tags"]
    findings.add(
        "intertie_tags",
        tags[tags["resource"].isin(internal)],
        "resource",
        "{resource!r} is not an import or an export, so it has no tag",
        "Remove its rows",
        once_per="resource",
    )
