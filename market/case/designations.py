"""The `competitive` flags, as the competitive path assessment in force sets them (DA-12)."""

from collections.abc import Mapping
from datetime import date

import pandas as pd


def in_effect(designations: pd.DataFrame, day: date) -> pd.DataFrame:
    """Each constraint's latest row that has taken effect."""
    rows = designations[designations["effective_on"] <= day.isoformat()]
    return rows.sort_values("effective_on").drop_duplicates("constraint", keep="last")


def with_designations(tables: Mapping[str, pd.DataFrame], day: date) -> dict[str, pd.DataFrame]:
    """A branch or a nomogram that no row names keeps its own flag."""
    designated = dict(tables)
    if len(tables["competitive_paths"]):
        rows = in_effect(tables["competitive_paths"], day)
        competitive = rows["constraint"][rows["competitive"]]
        for table, key in (("branches", "branch"), ("nomograms", "nomogram")):
            names, own = tables[table][key], tables[table]["competitive"]
            flags = names.isin(competitive) | (own & ~names.isin(rows["constraint"]))
            designated[table] = tables[table].assign(competitive=flags)
    return designated
