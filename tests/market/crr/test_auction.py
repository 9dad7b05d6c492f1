from dataclasses import replace

import pytest

import gridclear
from tests.market.crr.rights import awarded, rejected, run

X = "X,EAST,A,C,300,30"
SCS = "resource,sc,kind,location G,CITY,generator,A"


@pytest.fixture(scope="module")
def example():
    bids = "X,EAST,A,C,90,30 Y,WEST,B,C,60,20 Z,NORTH,C,A,15,-10"
    return run("auction", crrs="OLD,CITY,A,C,60", crr_bids=bids)


def test_winners_pay_their_path_s_price(example):
    """CRR-23, CRR-24: the rulebook's fourth example."""
    assert awarded(example) == {"X": 75, "Y": 60, "Z": 15}
    assert awarded(example, "price") == {"X": 30, "Y": 15, "Z": -30}
    assert example["crr_constraints"]["shadow_price"].tolist() == [45]
    assert example.summary["revenue_usd"] == 45 * 60


def test_winners_are_published_within_five_business_days(example):
    """CRR-25"""
    notices = example["crr_notices"]
    assert notices["holder"].tolist() == ["EAST", "WEST", "NORTH"]
    assert set(notices["publish_by"]) == {"2026-07-22"}


@pytest.mark.parametrize(
    ("table", "column", "change", "check"),
    [
        ("crr_cleared", "mw", 5, "awards fit the network"),
        ("crr_cleared", "mw", -5, "no bid or nomination would rather"),
        ("crr_constraints", "flow_mw", 1, "only a full limit"),
        ("crr_prices", "price", 1, "prices are shadow prices"),
        ("crr_awards", "mw", -1, "awards are what cleared"),
        ("crrs", "mw", 1, "holdings change"),
    ],
)
def test_verify_finds_a_changed_figure(example, table, column, change, check):
    rows = example[table].assign(**{column: example[table][column] + change})
    failures = gridclear.verify(replace(example, tables={**example.tables, table: rows})).failures
    assert any(failure.startswith(check) for failure in failures)


@pytest.mark.long
def test_equal_bids_share_by_their_mw_and_round_down():
    """CRR-23, CRR-3: 150 MW go 1 to 6, and a free path goes to a bid of $0."""
    results = run("auction", crr_bids="X,H,A,C,100,30 Y,K,A,C,600,30")
    assert awarded(results) == {"X": 21.4, "Y": 128.5}
    assert awarded(run("auction", crr_bids="X,H,A,C,10,0")) == {"X": 10}


@pytest.mark.long
def test_sloped_bids_on_two_paths_meet_their_prices():
    """CRR-22: X wants 600 - 10 p and Y, past its step, 300 - 5 p. They fill AC at mu = 80."""
    bids = "X,H,A,C,0,60 X,H,A,C,600,0 Y,K,B,C,0,90 Y,K,B,C,20,90 Y,K,B,C,20,56 Y,K,B,C,300,0"
    results = run("auction", crr_bids=bids)
    assert awarded(results) == {"X": 66.6, "Y": 166.6}
    assert results["crr_prices"]["price"].tolist() == [0, round(80 / 3, 4), round(160 / 3, 4)]
    # A path's price is the difference of the published ones.
    assert awarded(results, "price") == {"X": 53.3333, "Y": round(53.3333 - 26.6667, 4)}


@pytest.mark.long
def test_a_multi_point_bid_balances_its_sources_and_sinks():
    """CRR-2: B's 120 MW take 40 of AC, and A's get the other 60. The sink pays 40 - 10 at A."""
    results = run("auction", crr_bids="M,H,A,,500,10 M,H,B,,120,12 M,H,,C,400,40")
    rows = results["crrs"]
    assert rows[["source", "sink", "mw", "price", "multi_point"]].to_numpy().tolist() == [
        ["A", "C", 90, 30, "M"],
        ["B", "C", 120, 15, "M"],
    ]


def outages(row):
    return {"crr_outages": f"constraint,kind,start_date,end_date,limit_mw {row}"}


def contract(kind):
    return {"resources": SCS, "contracts": f"contract,kind,sc,source,sink,mw K,{kind},CITY,A,C,60"}


SEASON = {"rules": {"crr_term": "2026-Q3"}}
SPLIT = "+start_date,end_date R,H,A,C,60,,2026-07-10 S,K,A,C,60,2026-07-11,"
TIE = {"interties": "intertie,bus,import_limit_mw TIE,A,70", "crr_bids": "X,H,TIE,C,300,30"}


@pytest.mark.parametrize(
    ("given", "mw"),
    [
        (SEASON, 112.5),
        ({"crrs": "R,H,C,A,30"}, 180),
        ({"crrs": "+kind R,H,C,A,30,option S,H,A,C,20,option"}, 130),
        (
            {
                "crrs": "+term,time_of_use R,H,A,C,10,2026-Q3, S,H,A,C,7,2026-08, "
                "T,H,A,C,5,,off_peak"
            },
            140,
        ),
        ({"crrs": SPLIT}, 90),
        (contract("tor") | SEASON, 0.75 * 90),
        (contract("etc") | SEASON, 112.5 - 60),
        (outages("AB,outage,2026-07-20,2026-07-21,"), 100),
        (outages("AB,outage,2026-07-20,2026-07-21,") | SEASON, 112.5),
        (outages("AC,derate,2026-08-01,,80") | SEASON, 90),
        (outages("AB,new_line,2026-06-01,,"), 150),
        (outages("AB,new_line,2026-06-01,,") | SEASON, 75),
        ({"derates": "constraint,limit_mw AC,60"}, 90),
        ({"nomograms": "nomogram,branch,limit_mw N,AB,60 N,AC,60"}, 60),
        (TIE, 70),
    ],
)
@pytest.mark.long
def test_what_the_network_releases(given, mw):
    """CRR-5, CRR-6"""
    assert awarded(run("auction", **{"crr_bids": X} | given)) == {"X": mw}


@pytest.mark.long
def test_an_overloaded_limit_is_raised_and_no_right_is_cut():
    """CRR-8: with AB out, OLD puts 120 MW on AC. Only counterflow makes room."""
    bids = f"{X} Z,N,C,A,10,-5"
    results = run("auction", crrs="OLD,H,A,C,120", crr_bids=bids, **outages("AB,,2026-07-01,,"))
    raised = results["crr_raised_limits"][["constraint", "limit_mw", "raised_to_mw"]]
    assert raised.to_numpy().tolist() == [["AC", 100, 120]]
    assert awarded(results) == {"X": 10, "Z": 10}
    assert results["crrs"]["mw"].tolist() == [120, 10, 10]


@pytest.mark.long
def test_a_bid_that_breaks_a_rule_is_rejected_and_the_rest_clear():
    """CRR-3, CRR-20, CRR-21, CRR-22. SLOPE stakes $1,000 at 50 MW, which leaves $200."""
    results = run(
        "auction",
        buses="bus A B C D",
        crr_holders="holder,qualified,credit_usd H,, POOR,,1200 NEW,no,",
        crr_auctions="term,notice_date,open_date,close_date "
        "2026-07,2026-06-01,2026-06-08,2026-06-10",
        crr_bids="""+submitted,withdrawn SLOPE,POOR,B,C,0,40,, SLOPE,POOR,B,C,100,0,,
            DEAR,POOR,A,C,10,-21,, CHEAP,POOR,A,C,10,20,, FINE,H,A,C,1.05,9,, NOBODY,K,A,C,1,9,,
            UNTRAINED,NEW,A,C,1,9,, RISING,H,A,C,0,1,, RISING,H,A,C,5,2,, LOOP,H,A,A,1,9,,
            HIGH,H,A,C,2,9,, HIGH,H,A,C,5,2,, APART,H,A,D,1,9,, LATE,H,A,C,1,9,2026-06-11,
            GONE,H,A,C,1,9,,2026-06-10 BOUND,H,A,C,1,9,,2026-06-11""".replace("\n", " "),
    )
    assert awarded(results) == {"SLOPE": 100, "CHEAP": 10, "BOUND": 1}
    assert rejected(results) == {
        **dict.fromkeys(["DEAR", "NOBODY", "UNTRAINED"], "CRR-20"),
        **dict.fromkeys(["RISING", "HIGH", "LATE", "GONE"], "CRR-22"),
        **{"FINE": "CRR-3", "LOOP": "CRR-21", "APART": "CRR-5"},
    }


@pytest.mark.long
def test_a_later_auction_has_the_earlier_awards_fixed():
    annual = run("auction", crr_bids=X, **SEASON)
    assert awarded(run("auction", after=annual, crr_bids=X)) == {"X": 150 - 112.5}


@pytest.mark.long
def test_one_posting_of_credit_backs_the_bids_of_every_period():
    """CRR-20: each season's bid needs $300, so $700 covers two."""
    holders = "holder,credit_usd H,700"
    results = run("auction", {"crr_term": 2027}, crr_holders=holders, crr_bids="X,H,A,C,10,30")
    assert results["crr_status"]["rule"].tolist() == ["", "", "CRR-20", "CRR-20"]


@pytest.mark.parametrize("process", ["allocate", "auction", "transfer", "migrate", "credit"])
def test_a_process_with_nothing_to_do_issues_nothing(process):
    assert run(process, crr_holders="holder H")["crrs"].empty
