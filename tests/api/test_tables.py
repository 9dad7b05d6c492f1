import io
from types import SimpleNamespace

import pandas as pd
import pytest

import gridclear
from api.tables import visibility
from api.tables.recent import BYTES_PER_ENTRY, Recent, RecentTables
from cluster.results.results import RESULT_TABLES
from tests.api.gateway import problem
from tests.api.market import finished_run, zipped

READERS = {
    "csv": lambda response: pd.read_csv(io.StringIO(response.text)),
    "json": lambda response: pd.DataFrame(response.json()),
    "parquet": lambda response: pd.read_parquet(io.BytesIO(response.content)),
}


@pytest.fixture(scope="module")
def run(gateway):
    return finished_run(gateway)


@pytest.fixture(scope="module")
def read(gateway, run):
    staff = gateway.http("analyst")

    def get(name, sc=None, **query):
        http = gateway.http(sc=sc) if sc else staff
        return http.get(f"/v1/runs/{run.id}/tables/{name}", params=query)

    return get


@pytest.mark.long
def test_every_table_is_what_gridclear_run_writes(gateway, run, read, tmp_path):
    (tmp_path / "case.zip").write_bytes(zipped())
    local = gridclear.run(tmp_path / "case.zip", tmp_path / "out", executor="inline")
    client = gateway.client()
    assert [table.name for table in client.tables(run.id)] == list(RESULT_TABLES)
    for name in RESULT_TABLES.keys() - {"solves"}:
        pd.testing.assert_frame_equal(client.table(run.id, name), local[name], obj=name)
        assert read(name, format="csv").content == (tmp_path / "out" / f"{name}.csv").read_bytes()
    assert run.summary["trial_balance_usd"] == 0


def test_filters_keep_the_rows_that_match_them_all(gateway, run, read):
    prices = read("lmps", market="ifm").json()
    assert {row["location"]: round(row["lmp"], 2) for row in prices} == {"N": 21.37, "S": 43.21}
    assert len(read("lmps", market="rtd", interval=[1, 12], location="S").json()) == 2
    assert {row["market"] for row in read("lmps", interval="").json()} <= {"ifm", "ruc", "hasp"}
    assert {row["online"] for row in read("schedules", online="true").json()} == {1}
    assert read("lmps", location="S' OR '1'='1").json() == []
    assert len(gateway.client().table(run.id, "lmps", market="fmm", interval=range(1, 3))) == 4
    assert gateway.client().table(run.id, "lmps", location=[]).empty


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"locaton": "S"}, "Did you mean 'location'?"),
        ({"hour": "one"}, "Give a whole number"),
        ({"hour": "9" * 30}, "Give a whole number"),
        ({"lmp": "dear"}, "Give a number"),
        ({"format": "xlsx"}, "'json', 'csv' or 'parquet'"),
        ({"limit": 1_000_001}, "1000000"),
        ({"offset": -1}, "offset cannot be"),
    ],
    ids=str,
)
def test_a_bad_query_is_refused(read, query, words):
    assert words in problem(read("lmps", **query), 422)["detail"]


def test_an_unknown_table_gets_a_suggestion(read):
    assert "Did you mean 'lmps'?" in problem(read("lmp"), 404)["detail"]


@pytest.mark.parametrize("table_format", READERS)
def test_pages_join_up_to_the_whole_table(gateway, read, table_format):
    whole = read("lmps", market="rtd", format=table_format)
    assert (whole.headers["x-total-count"], whole.links) == ("24", {})
    pages = [read("lmps", market="rtd", format=table_format, limit=10)]
    while link := pages[-1].links.get("next"):
        pages.append(gateway.http().get(pages[-1].url.join(link["url"])))
    frames = [READERS[table_format](page) for page in pages]
    assert [len(frame) for frame in frames] == [10, 10, 4]
    pd.testing.assert_frame_equal(
        pd.concat(frames, ignore_index=True), READERS[table_format](whole)
    )
    assert READERS[table_format](read("lmps", format=table_format, offset=9999)).empty


@pytest.mark.parametrize("table_format", READERS)
@pytest.mark.parametrize("paging", [{}, {"offset": 3, "limit": 16}], ids=["whole", "page"])
def test_a_streamed_table_loses_no_row(read, monkeypatch, table_format, paging):
    at_once = read("lmps", format=table_format, **paging)
    monkeypatch.setattr("api.tables.responses._pages", Recent(most_bytes=0))
    monkeypatch.setattr("api.tables.recent.MOST_ROWS", 10)
    monkeypatch.setattr("api.tables.responses.ROWS_IN_MEMORY", 7)
    for module in ("responses", "formats"):
        monkeypatch.setattr(f"api.tables.{module}.ROWS_PER_CHUNK", 3)
    streamed = read("lmps", format=table_format, **paging)
    assert streamed.headers["transfer-encoding"] == "chunked"
    pd.testing.assert_frame_equal(READERS[table_format](streamed), READERS[table_format](at_once))


def test_the_least_recent_table_makes_room_for_the_next(gateway, run):
    results, prefixes = gateway.store.results, [gateway.store.jobs.get(run.id).prefix]
    asked = []

    def page(prefix, name, **paging):
        asked.extend([] if paging else [name])
        return results.page(prefix, name, **paging)

    recent = RecentTables(most_bytes=3 * BYTES_PER_ENTRY - 1)
    for name in ("flows", "ruc_awards", "flows", "transfers", "flows", "ruc_awards"):
        rows = recent.rows(SimpleNamespace(page=page), prefixes, name)
        assert rows.equals(results.page(prefixes, name).rows)
    assert asked == ["flows", "ruc_awards", "transfers", "ruc_awards"]


def test_a_name_that_looks_like_a_formula_stays_text(read):
    query = {"market": "ifm", "resource": "=CITY_LOAD"}
    assert ",'=CITY_LOAD," in read("schedules", format="csv", **query).text
    assert read("schedules", **query).json()[0]["resource"] == "=CITY_LOAD"


@pytest.mark.parametrize(
    ("sc", "resources"),
    [("SOUTHCO", ["SOUTH_GEN", "SOUTH_PEAKER"]), ("CITYCO", ["=CITY_LOAD"]), ("STRANGER", [])],
)
@pytest.mark.long
def test_an_sc_gets_all_its_own_rows_and_no_others(gateway, run, sc, resources):
    client, staff = gateway.client(sc=sc), gateway.client()
    for name in visibility.OWN_ROWS.keys() & RESULT_TABLES.keys():
        column = visibility.OWN_ROWS[name]
        rows = staff.table(run.id, name)
        own = rows[rows[column].isin(resources if column == "resource" else [sc])]
        pd.testing.assert_frame_equal(client.table(run.id, name), own.reset_index(drop=True))


def test_an_sc_is_paid_what_it_reads(gateway, run):
    lines = gateway.client(sc="NORTHCO").table(run.id, "statement_lines", rule="SET-5")
    assert lines["amount_usd"].sum() == pytest.approx(-200 * 21.37)


@pytest.mark.parametrize("most_rows", [100_000, 0], ids=["from memory", "from the store"])
def test_a_filter_tells_an_sc_nothing_about_another(read, monkeypatch, most_rows):
    monkeypatch.setattr("api.tables.recent.MOST_ROWS", most_rows)
    assert {row["resource"] for row in read("schedules", "NORTHCO").json()} == {"NORTH_GEN"}
    for name, column, real in [
        ("energy_offers", "resource", "SOUTH_PEAKER"),
        ("energy_offers", "price", "876.54"),
        ("statement_lines", "party", "SOUTHCO"),
    ]:
        assert read(name, **{column: real}).json()
        guess = read(name, "NORTHCO", **{column: real})
        assert (guess.json(), guess.headers["x-total-count"]) == ([], "0")


def test_an_sc_gets_every_price_but_no_figure_that_shows_another_s_mw(read):
    prices = read("lmps", "STRANGER").json()
    assert [row["lmp"] for row in prices] == [row["lmp"] for row in read("lmps").json()]
    assert "reference_weight" not in prices[0]
    assert "flow_mw" not in read("constraints", "STRANGER").json()[0]
    problem(read("constraints", "STRANGER", flow_mw=200), 422)
    for hidden in ("flows", "demand", "shortages", "solves", "balances"):
        problem(read(hidden, "NORTHCO"), 404)


def test_a_new_table_is_hidden_until_it_is_listed(gateway, run, read, monkeypatch):
    monkeypatch.delitem(visibility.OWN_ROWS, "schedules")
    problem(read("schedules", "NORTHCO"), 404)
    assert "schedules" not in [table.name for table in gateway.client(sc="NORTHCO").tables(run.id)]


def test_an_sc_is_not_shown_the_summary(gateway, run):
    shown = gateway.client(sc="NORTHCO").run(run.id)
    assert (shown.status, shown.summary, shown.request, shown.owner) == ("succeeded", *[None] * 3)
