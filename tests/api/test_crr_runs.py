import pytest

import gridclear
from market.results.tables.crr import CRR_TABLES
from tests.api.gateway import PATIENCE_S
from tests.api.market import FILES, upload, zipped

CASE = {name: FILES[name] for name in ("case.toml", "buses.csv", "branches.csv")} | {
    "crr_bids.csv": "bid,holder,source,sink,mw,price\n"
    "MINE,NORTH_FUND,N,S,300,30\nSECRET,SOUTHCO,N,S,50,876.54\n",
    "crr_holders.csv": "holder,sc,credit_usd\nNORTH_FUND,NORTHCO,\nSOUTHCO,,765432\n",
}

pytestmark = pytest.mark.long


def finished(client, *arguments, **options):
    run = client.start_crr_run(*arguments, **options)
    return client.wait_for_crr_run(run.id, timeout_s=PATIENCE_S)


@pytest.fixture(scope="module")
def case_id(gateway):
    return upload(gateway.http("operator"), zipped(CASE)).json()["id"]


@pytest.fixture(scope="module")
def annual(gateway, case_id):
    return finished(gateway.client("operator"), "auction", case_id, term="2026-Q3")


def test_an_auction_is_a_run_of_its_own_kind(gateway, annual):
    client = gateway.client("operator")
    assert annual.summary["revenue_usd"] == 150 * 30
    assert client.crr_table(annual.id, "crr_awards")["mw"].tolist() == [100, 50]
    assert [table.name for table in client.crr_tables(annual.id)] == list(CRR_TABLES)
    assert annual.id in [run.id for run in client.crr_runs()]
    assert client.runs() == []


def test_an_sc_sees_its_own_awards_and_no_other_s_bid(gateway, annual):
    """CRR-25"""
    north = gateway.client(sc="NORTHCO")
    assert north.crr_table(annual.id, "crr_awards")["bid"].tolist() == ["MINE"]
    assert north.crr_table(annual.id, "crr_awards", holder="SOUTHCO").empty
    assert north.crr_table(annual.id, "crr_notices")["holder"].tolist() == ["NORTH_FUND", "SOUTHCO"]
    told = "".join(north.crr_table(annual.id, name).to_csv() for name in CRR_TABLES)
    assert not any(secret in told for secret in ("SECRET", "876.54", "765432"))


def test_a_study_starts_from_an_earlier_run_and_is_hidden_from_scs(gateway, case_id, annual):
    analyst = gateway.client("analyst")
    monthly = finished(analyst, "auction", case_id, after=annual.id)
    assert analyst.crr_table(monthly.id, "crrs")["mw"].tolist() == [100, 50, 50]
    with pytest.raises(gridclear.ServiceError, match="404"):
        gateway.client(sc="NORTHCO").crr_run(monthly.id)


def test_a_bad_term_or_an_unknown_earlier_run_is_refused(gateway, case_id):
    client = gateway.client("analyst")
    with pytest.raises(gridclear.ServiceError, match="crr_term cannot be 'July'"):
        client.start_crr_run("auction", case_id, term="July")
    with pytest.raises(gridclear.ServiceError, match="no such run"):
        client.start_crr_run("auction", case_id, after="none")
