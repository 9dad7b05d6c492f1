from tests.market.crr.rights import rejected, run

SALES = (
    "transfer,seller,buyer,source,sink,mw,time_of_use,start_date,end_date,"
    "seller_registered,buyer_registered "
)
SUMMER = "+term,time_of_use,price R,H,A,C,60,2026-Q3,on_peak,"


def sale(name, mw, seller="H", buyer="K", days="2026-08-03,2026-08-31", registered="2026-07-27"):
    return f"{name},{seller},{buyer},A,C,{mw},on_peak,{days},2026-07-01,{registered} "


def held(results):
    columns = ["holder", "mw", "start_date", "end_date"]
    return sorted(map(tuple, results["crrs"][columns].to_numpy()))


def test_a_transfer_needs_notice_and_the_mw_on_every_day():
    """CRR-19: 27 July is five business days before Monday 3 August."""
    sales = (
        sale("SOLD", 25)
        + sale("RESOLD", 5, "K", "J")
        + sale("TOO_MANY", 35.1)
        + sale("TOO_LONG", 1, days="2026-09-01,2026-10-01")
        + sale("LATE", 1, registered="2026-07-28")
        + sale("ONE_SIDED", 1, registered="")
        + sale("FINE", 0.25)
    )
    results = run("transfer", crrs=SUMMER, crr_transfers=SALES + sales)
    assert rejected(results) == dict.fromkeys(
        ["TOO_MANY", "TOO_LONG", "LATE", "ONE_SIDED"], "CRR-19"
    ) | {"FINE": "CRR-3"}
    assert held(results) == [
        ("H", 35, "2026-08-03", "2026-08-31"),
        ("H", 60, "", "2026-08-02"),
        ("H", 60, "2026-09-01", ""),
        ("J", 5, "2026-08-03", "2026-08-31"),
        ("K", 20, "2026-08-03", "2026-08-31"),
    ]
    assert results["crr_notices"]["holder"].tolist() == ["K", "J"]
    again = run("transfer", after=results, crr_transfers=SALES + sale("SOLD", 25))
    assert held(again) == held(results)


def test_a_right_for_all_hours_is_sold_in_one_time_of_use():
    results = run("transfer", crrs="R,H,A,C,60", crr_transfers=SALES + sale("SOLD", 60))
    rows = results["crrs"].query("start_date == '2026-08-03' or time_of_use == 'off_peak'")
    assert dict(zip(rows["holder"], rows["time_of_use"], strict=True)) == {
        "K": "on_peak",
        "H": "off_peak",
    }


def test_a_buyer_must_be_qualified_and_have_the_credit():
    """CRR-20: 29 of the season's 92 days at -$92 take $29 a MW."""
    sales = sale("FITS", 10) + sale("OVER", 0.4) + sale("STRANGER", 1, buyer="J")
    holders = "holder,credit_usd H, K,300"
    results = run("transfer", crrs=SUMMER + "-92", crr_holders=holders, crr_transfers=SALES + sales)
    assert rejected(results) == {"OVER": "CRR-20", "STRANGER": "CRR-20"}


def test_credit_counts_the_term_left_and_the_proceeds_kept():
    """CRR-20: 17 of July's 31 days are left."""
    results = run(
        "credit",
        crrs="+term,price R,H,C,A,10,2026-07,-62 S,H,A,B,1,2026-08,40",
        crr_register="+price Z,auction,H,C,A,1,2026-07,on_peak,-62",
        crr_holders="holder,credit_usd H,200",
    )
    assert results["crr_credit"].to_numpy().tolist() == [["H", 200, 62, 340 - 40, -38]]
    assert "H must post $38.00 more" in results.summary["warnings"][0]


def test_seasonal_rights_follow_migrated_load_or_pay_for_it():
    """CRR-18: a quarter goes to K, and then a fifth of the rest pays J. The month's stays."""
    results = run(
        "migrate",
        crrs="+term R,H,A,C,60,2026-Q3 S,H,A,C,8,2026-Q2 T,H,A,C,9,2026-08",
        crr_migrations="+method M,H,K,C,2026-08-01,0.25,10, N,H,J,C,2026-08-01,0.2,10,cash",
    )
    rows = results["crrs"].query("start_date == '2026-08-01'")
    parts = sorted(map(tuple, rows[["holder", "payee", "mw"]].to_numpy()))
    assert parts == [("H", "", 36), ("H", "J", 9), ("K", "", 15)]
    assert results["crrs"].query("start_date == ''")["mw"].tolist() == [60, 8, 9]
