"""Results narrowed to what an SC may read, before any section sees them."""

from dataclasses import replace

from api.report.view import View
from api.tables.visibility import OWN_ROWS, visible_tables
from cluster.results.results import Results, tables_of

PUBLIC_SUMMARY = ("trading_day", "through", "process")


def view_of(results: Results, sc: str | None) -> View:
    """An SC keeps what the table routes would give it, and of the case only its own resources."""
    if sc is None:
        return View(results)
    case, definitions = results.case, tables_of(results.summary)
    resources, holders = (
        case[name][case[name]["sc"] == sc] for name in ("resources", "crr_holders")
    )
    own = {"resource": list(resources["resource"]), "holder": [sc, *holders["holder"]]}
    tables = {name: table.complete() for name, table in definitions.items()}
    for name, visible in visible_tables(sc, definitions).items():
        rows = results[name][list(visible.names)]
        if column := OWN_ROWS.get(name):
            rows = rows[rows[column].isin(own.get(column, [sc]))]
        tables[name] = definitions[name].complete(rows)
    inputs = {name: rows.iloc[:0] for name, rows in case.tables.items()} | {"resources": resources}
    summary = {key: results.summary[key] for key in PUBLIC_SUMMARY if key in results.summary}
    narrowed = replace(case, tables=inputs, warnings=())
    return View(Results(narrowed, tables, {**summary, "warnings": []}), sc)
