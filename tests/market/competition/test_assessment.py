"""The competitive path assessment (DA-12), and its test for pivotal suppliers (DA-13)."""

import numpy as np
import pytest

from cluster.executor import InlineExecutor
from cluster.paths import assess
from market.competition.paths import overdue
from tests.market.clearing import forecast, generator, line, load, market, resource
from tests.market.plants.building import plant

OUTSIDE = resource("import", "Outside", at="N", pmax_mw=2000)


def congested(*names, hours=501):
    return {"paths": [{"constraint": name, "congested_h": hours} for name in names]}


def pocket(load_mw, *sizes_mw):
    units = (generator(f"G{n}", at="S", pmax_mw=mw) for n, mw in enumerate(sizes_mw))
    return OUTSIDE, *units, load("L", load_mw, at="S")


def assessed(*parts, **tables):
    found, _ = assess([market(*parts, **tables)], None, InlineExecutor(), None)
    return found["competitive_paths"].set_index("constraint"), found["pivotal_tests"]


def test_three_suppliers_are_jointly_pivotal():
    """The sixth worked example."""
    paths, tests = assessed(
        line("N", "S", limit_mw=400), congested("NS"), *pocket(700, 150, 140, 100, 90, 90, 80)
    )
    assert tests["feasibility_index"].tolist() == [0.5, 0.15, -0.1]
    assert not paths.loc["NS", "competitive"]
    assert paths.loc["NS", "reason"] == "It cannot be kept without SC_G0, SC_G1, SC_G2"


@pytest.mark.parametrize("seed", range(3))
def test_a_pocket_imports_what_is_left_without_its_largest_suppliers(seed):
    """In its worst hour. A path that has failed is not tested with more suppliers."""
    random = np.random.default_rng(seed)
    sizes_mw, load_mw = random.integers(20, 200, 5), random.integers(300, 700, 2)
    parts = pocket(load_mw.tolist(), *sizes_mw.tolist())
    paths, tests = assessed(line("S", "N", limit_mw=350), congested("SN"), *parts, hours=2)
    left_mw = np.sort(sizes_mw).cumsum()[-2:-5:-1]
    indices = (350 - np.maximum(load_mw.max() - left_mw, 0)) / 350
    due = indices[: (indices >= 0).sum() + 1]
    assert tests["feasibility_index"].tolist() == pytest.approx(due, abs=1e-6)
    assert paths.loc["SN", "competitive"] == (indices[-1] >= 0)


def test_only_congested_paths_are_tested_and_an_index_of_0_passes():
    paths, _ = assessed(
        line("N", "A", limit_mw=10_000),
        line("A", "B", limit_mw=10_000, competitive=True),
        line("B", "S", limit_mw=400),
        {"paths": [{"constraint": "NA", "interface": True}]},
        congested("AB", hours=500),
        congested("BS"),
        *pocket(450, 50, 50, 50, 50),
    )
    assert paths["competitive"].to_dict() == {"NA": True, "AB": False, "BS": True}
    assert (paths["changed"].all(), paths.loc["BS", "feasibility_index"]) == (True, 0)


def test_affiliates_count_as_one_a_plant_counts_once_and_virtual_supply_not_at_all():
    moves = {("small", "large"): {}, ("large", "small"): {}}
    _, tests = assessed(
        line("N", "S", limit_mw=100),
        congested("NS"),
        *pocket(250, 60, 60),
        generator("Leased", at="S", pmax_mw=60, owner="SC_G1"),
        plant({"small": (10, 40, 20), "large": (50, 100, 20)}, moves, location="S"),
        resource("virtual_supply", "Trader", (0, 500, 1), at="S"),
        affiliates="supplier,affiliate\nParent,SC_G0\nSC_G1,Parent",
    )
    found = tests[["suppliers", "flow_mw", "feasibility_index"]].to_numpy().tolist()
    assert found == [["SC_G0 + SC_G1", 150, -0.5]]


def test_a_contingency_is_a_studied_condition_and_flows_divide_by_reactance():
    """Intact, the direct line takes two thirds of 120 MW. Without the detour it takes it all."""
    _, tests = assessed(
        line("N", "S", limit_mw=100, emergency_limit_mw=125),
        line("N", "M"),
        line("M", "S"),
        congested("NS"),
        *pocket(150, 30, 40),
        contingencies="contingency,branch\nDETOUR,NM",
    )
    found = tests[["contingency", "flow_mw", "limit_mw", "feasibility_index"]].to_numpy().tolist()
    assert found == [["DETOUR", 120, 125, 0.04], ["DETOUR", 150, 125, -0.2]]


def test_load_is_shed_only_for_want_of_supply_and_a_dc_line_helps():
    """150 of the 200 MW can come in, and 30 of those by the DC line."""
    _, tests = assessed(
        line("N", "S", limit_mw=100),
        congested("NS"),
        resource("import", "Outside", (0, 900, 5), at="BORDER", pmax_mw=None),
        generator("G", at="S", pmax_mw=100),
        forecast(200, at="S"),
        interties="intertie,bus,import_limit_mw\nBORDER,N,150",
        dc_lines="dc_line,from_bus,to_bus,min_mw,max_mw\nDC,N,S,0,30",
    )
    assert tests["flow_mw"].tolist() == [120]


@pytest.mark.parametrize(
    ("rows", "competitive", "stale"),
    [
        ("NS,2026-01-01,false\nNS,2025-01-01,true\nNS,2027-01-01,true", False, False),
        ("NS,2027-01-01,false", True, False),
        ("NS,2025-07-15,false", False, True),
    ],
)
def test_the_latest_assessment_in_force_sets_the_flag_and_lasts_a_year(rows, competitive, stale):
    table = f"constraint,effective_on,competitive\n{rows}"
    case = market(line("N", "S", competitive=True), *pocket(10), competitive_paths=table)
    assert (case["branches"]["competitive"].item(), bool(overdue(case))) == (competitive, stale)
