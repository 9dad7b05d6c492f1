"""Contracts, wheels and metered subsystems in the markets."""

import pytest

import gridclear
from tests.market.clearing import clear, forecast, generator, line, load, required, resource
from tests.market.plants.building import combined_cycle, path
from tests.market.real_time.days import lmp, mw


def contracts(*terms):
    """Each is (name, MW, kind, rank), from its own generator at A to its own load at B."""
    rows = {"contracts": [], "resources": [], "self_schedules": []}
    for name, size_mw, kind, rank in terms:
        ends = {"sc": name, "source": "A", "sink": "B", "mw": size_mw, "rank": rank}
        rows["contracts"].append({"contract": name, "kind": kind} | ends)
        for side, location in (("generator", "A"), ("load", "B")):
            own = {"resource": f"{name}_{side}"}
            rows["resources"].append(own | {"sc": name, "kind": side, "location": location})
            rows["self_schedules"].append(own | {"mw": size_mw, "contract": name})
    return rows


def balanced(day, column="balanced_mw"):
    return day.column("contract_schedules", column, "contract")


def test_the_line_is_relaxed_before_a_contract_is_cut():
    """PRC-31, DA-18. The ordinary load is cut first."""
    day = clear(
        contracts(("E", 120, "etc", 1)),
        generator("G", (0, 100, 20)),
        load("L", 30, at="B"),
        line("A", "B", limit_mw=100),
    )
    assert day.mw() == {"E_generator": 120, "E_load": -120, "G": 0, "L": 0}
    assert day.limits("relaxed_mw") == {"AB": 20}


@pytest.mark.long
def test_a_plant_is_a_contracts_source_in_one_configuration():
    """BID-36, BID-41."""
    cc, own = combined_cycle(initial_mw=150), {"mw": 120, "contract": "E"}
    cc["self_schedules"] = [own | {"resource": "CC", "configuration": "1x1"}]
    sink = resource("load", "L", at="B", sc="STEAM") | {"self_schedules": [own | {"resource": "L"}]}
    terms = "contract,kind,sc,source,sink,mw\nE,etc,STEAM,A,B,150"
    day = clear(cc, sink, line("A", "B", limit_mw=100), contracts=terms)
    assert (path(day), balanced(day)) == ([("1x1", 120)], {"E": 120})
    assert day.limits("relaxed_mw") == {"AB": 20}


def test_a_contract_cut_for_two_limits_is_restored():
    """PRC-31. Relaxing both lines costs $10,000 a MW, and a cut only $5,900."""
    lines = line("A", "M", limit_mw=100), line("M", "B", limit_mw=100)
    day = clear(contracts(("T", 120, "tor", 5)), *lines)
    assert (balanced(day), balanced(day, "restored_mw")) == ({"T": 120}, {"T": 20})
    assert day.limits("relaxed_mw") == {"AM": 20, "MB": 20}


@pytest.mark.long
def test_contracts_are_cut_by_rank_and_on_both_sides():
    """DA-18. Only 70 MW can cross the intertie, and B could serve the rest from its own unit."""
    terms = contracts(("LOW", 40, "etc", 2), ("HIGH", 40, "etc", 7), ("T", 40, "tor", 5))
    for row in terms["resources"][::2]:
        row |= {"kind": "import", "location": "TIE"}
    for row in terms["contracts"]:
        row["source"] = "TIE"
    ties = "intertie,bus,import_limit_mw\nTIE,A,70"
    day = clear(terms, generator("G", (0, 200, 20), at="B"), line("A", "B"), interties=ties)
    assert balanced(day) == {"LOW": 0, "HIGH": 30, "T": 40}
    assert [day.mw()[name] for name in ("LOW_load", "HIGH_load", "G")] == [0, -30, 0]
    assert gridclear.verify(day.results).failures == ()


@pytest.mark.long
def test_a_wheel_stays_equal_when_one_leg_is_derated_in_real_time():
    """BID-38."""
    day = clear(
        generator("G", (0, 200, 30)),
        load("L", 100),
        resource("import", "IN", schedule=50, wheel="W", sc="T", pmax_mw=50),
        resource("export", "OUT", (0, 40, 10), wheel="W", sc="T"),
        resource_limits="resource,market,pmax_mw\nIN,real_time,25",
        through="real-time",
    )
    assert day.mw() == {"G": 100, "L": -100, "IN": 40, "OUT": -40}
    assert (mw(day.results, "rtd", "IN"), mw(day.results, "rtd", "OUT")) == ([25] * 12, [-25] * 12)


def subsystem(**elections):
    terms = {"mss": "M", "sc": "MUNI", "lap": "B", "settlement": "net", "default_lap": "LAP"}
    lap = {"aggregate": "LAP", "kind": "default_lap", "bus": "A", "weight": 1}
    homes = load("HOMES", 50, at="B", sc="MUNI", mss="M")
    return homes | line("A", "B") | {"subsystems": [terms | elections], "aggregates": [lap]}


@pytest.mark.long
def test_ruc_buys_nothing_for_a_subsystem_that_opted_out():
    """DA-27. It is 20 MW short in each case, but 21 points force it back in."""
    for points, bought_mw in ((20, 0), (21, 20)):
        day = clear(
            subsystem(ruc_opt_out=True, ruc_points=points),
            generator("G", (0, 200, 30), ruc=(200, 4)),
            forecast(70, at="B"),
            through="day-ahead",
        )
        assert day.ruc("capacity_mw") == {"G": bought_mw}


@pytest.mark.long
def test_units_follow_the_load_by_their_factors_and_set_no_price():
    """RT-32. Of 18 MW more, 3 are given; 2 to 1 shares the rest, as far as each may go."""
    own = {"at": "B", "sc": "MUNI", "mss": "M", "schedule": 10}
    day = clear(
        subsystem(load_following=True),
        generator("G", (0, 200, 30)),
        *(generator(name, (0, 40, 80), **own) for name in ("GIVEN", "SMALL", "LAST")),
        generator("BIG", (0, 40, 80), spin=(22, 1), **own),
        required(spin=22),
        forecasts="location,market,mw\nB,real_time,68",
        load_following="resource,mw,factor,up_mw,turn\nGIVEN,13,,,\nBIG,,2,,\nSMALL,,1,4,\nLAST,,,,2",
        through="real-time",
    )
    found = [set(mw(day.results, "rtd", name)) for name in ("GIVEN", "BIG", "SMALL", "LAST", "G")]
    assert found == [{13}, {18}, {14}, {11}, {12}]
    assert lmp(day.results, "rtd", "B") == [30] * 12
