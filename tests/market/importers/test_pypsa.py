import sys

import numpy as np
import pandas as pd
import pytest

import gridclear

HOURS = pd.date_range("2026-07-15", periods=4, freq="h")


def with_pypsa(test):
    """PyPSA takes seconds to import, and its warnings are not ours to cure."""
    return pytest.mark.long(pytest.mark.filterwarnings("ignore")(test))


def network_of(snapshots=HOURS):
    import pypsa

    network = pypsa.Network()
    network.set_snapshots(snapshots)
    return network


def one_bus(snapshots=HOURS):
    n = network_of(snapshots)
    n.add("Bus", "a")
    n.add("Generator", "g", bus="a", p_nom=100, marginal_cost=30)
    n.add("Load", "d", bus="a", p_set=50)
    return n


def meshed():
    """Two voltages in a congested mesh, and an island behind a link."""
    n = network_of()
    n.add("Bus", ["a", "b", "c"], v_nom=380)
    n.add("Bus", ["d", "e", "island"], v_nom=220)
    n.add(
        "Line", "ab", bus0="a", bus1="b", type="Al/St 240/40 4-bundle 380.0", length=90, s_nom=900
    )
    n.add("Line", "bc", bus0="b", bus1="c", x=31, r=2, s_nom=400, s_max_pu=0.7)
    n.add("Line", "ac", bus0="a", bus1="c", x=18, s_nom=300, s_max_pu=[1, 0.8, 0.6, 0.9])
    n.add("Line", "de", bus0="d", bus1="e", x=11, s_nom=170)
    n.add("Transformer", "ab", bus0="b", bus1="d", x=0.1, s_nom=400, tap_ratio=1.05, phase_shift=2)
    n.add("Transformer", "ce", bus0="c", bus1="e", type="160 MVA 380/110 kV", tap_position=2)
    n.add("Link", "cable", bus0="c", bus1="island", p_nom=45, p_min_pu=-1)
    ramps = {"ramp_limit_up": 0.11, "ramp_limit_down": 0.13}
    n.add("Generator", "coal", bus="a", p_nom=700, marginal_cost=21, p_min_pu=0.1, **ramps)
    n.add("Generator", "wind", bus="b", p_nom=220, p_max_pu=[0.9, 0.5, 0.1, 0], carrier="onwind")
    n.add("Generator", "gas", bus="c", p_nom=600, marginal_cost=[47, 52, 61, 58], ramp_limit_up=0.5)
    n.add("Generator", "oil", bus="e", p_nom=300, marginal_cost=93, p_min_pu=[0, 0.05, 0, 0])
    n.add("Generator", "diesel", bus="island", p_nom=80, marginal_cost=140)
    n.add("Generator", "fixed", bus="d", p_nom=30, marginal_cost=7, p_set=[3, 9, 0, 12])
    n.add("Generator", "smelter", bus="a", p_nom=37, marginal_cost=-35, sign=-1)
    n.add("Generator", "trade", bus="d", p_nom=23, p_min_pu=-1, marginal_cost=[44, 40, 70, 66])
    n.add("Load", "gas", bus="c", p_set=[231, 412, 563, 377])
    n.add("Load", "town", bus="e", p_set=[101, 187, 293, 152])
    n.add("Load", "roofs", bus="d", p_set=[17, -26, -8, 33])
    n.add("Load", "port", bus="island", p_set=[21, 38, 67, 52])
    losses = {"efficiency_store": 0.9, "efficiency_dispatch": 0.95, "state_of_charge_initial": 5}
    n.add("StorageUnit", "battery", bus="e", p_nom=29, max_hours=1.5, marginal_cost=2, **losses)
    n.add("Store", "tank", bus="c", e_nom=14, e_initial=3)
    return n


def optimise(network):
    assert network.optimize(solver_options={"output_flag": False})[1] == "optimal"


def cleared(case):
    results = gridclear.run(case, gap=0, executor="inline")
    assert gridclear.verify(results).failures == ()
    assert set(results["bid_status"]["status"]) == {"valid"}
    return results


@with_pypsa
def test_a_network_without_commitment_has_pypsas_cost_and_prices():
    n = meshed()
    optimise(n)
    case = gridclear.from_pypsa(n)
    results = cleared(case)

    assert case.warnings == ()
    assert results.summary["markets"]["ifm"]["objective_usd"] == pytest.approx(n.objective)
    theirs = n.buses_t.marginal_price
    ours = results["lmps"].pivot(index="hour", columns="location", values="lmp")[theirs.columns]
    np.testing.assert_allclose(ours, theirs, atol=1e-4)
    assert theirs.round(2).nunique(axis=1).max() == len(n.buses)
    # The first two hours have one price, so storage may charge in either.
    flows = results["flows"].query("branch == 'Transformer ab' and hour > 2")["flow_mw"]
    np.testing.assert_allclose(flows, n.transformers_t.p0["ab"].iloc[2:], atol=1e-4)


@with_pypsa
def test_commitment_data_carry_over():
    n = one_bus()
    n.loads.loc["d", "p_set"] = 0
    n.add("Load", "peak", bus="a", p_set=[60, 130, 60, 60])
    costs = {"marginal_cost": 50, "start_up_cost": 400, "stand_by_cost": 25}
    times = {"min_up_time": 2, "up_time_before": 0}
    n.add("Generator", "ct", bus="a", p_nom=80, p_min_pu=0.5, committable=True, **costs, **times)

    # It starts once, and runs two hours at its 40 MW. The other 230 MWh cost $30.
    cost_usd = 400 + 2 * (25 + 40 * 50) + 230 * 30
    results = cleared(gridclear.from_pypsa(n))
    assert results.summary["markets"]["ifm"]["objective_usd"] == pytest.approx(cost_usd)


@with_pypsa
def test_a_quadratic_cost_is_exact_at_the_ends_of_its_steps():
    n = one_bus(HOURS[:1])
    n.generators.loc["g", "marginal_cost_quadratic"] = 0.2

    results = cleared(gridclear.from_pypsa(n))
    assert results.summary["markets"]["ifm"]["objective_usd"] == pytest.approx(1500 + 0.2 * 50**2)
    assert "20 steps" in results.summary["warnings"][0]


@with_pypsa
def test_saved_networks_are_told_by_content_and_read_offline(tmp_path, command, monkeypatch):
    import pypsa

    n = one_bus(pd.date_range("2026-07-15", periods=48, freq="h"))
    n.export_to_netcdf(tmp_path / "saved.data")
    n.export_to_csv_folder(tmp_path / "folder")
    online = []
    monkeypatch.setattr(
        "pypsa.network.io._check_for_update",
        lambda *_: online.append(pypsa.options.general.allow_network_requests),
    )

    done = command("import", tmp_path / "saved.data", "--out", tmp_path / "case")
    assert done.exit_code == 0, done.output
    assert gridclear.load_case(tmp_path / "case").day.hours == 48
    second = gridclear.load_case(tmp_path / "folder", day="2026-07-16")
    assert (second.day.hours, second["energy_bids"]["price"].tolist()) == (24, [30])
    assert online == [False, False]
    (tmp_path / "cut.nc").write_bytes((tmp_path / "saved.data").read_bytes()[:500])
    with pytest.raises(gridclear.InputError, match="PyPSA cannot read it"):
        gridclear.load_case(tmp_path / "cut.nc")


@with_pypsa
def test_what_is_not_modelled_is_named():
    n = one_bus()
    n.add("Bus", "b")
    n.add("Link", "cable", bus0="a", bus1="b", p_nom=5, efficiency=0.9, marginal_cost=1)
    n.add("Generator", "new", bus="a", p_nom_extendable=True, capital_cost=9)
    n.add("Generator", "retired", bus="a", p_nom=5, active=False)
    n.add("StorageUnit", "dam", bus="a", p_nom=5, inflow=[0, 1, 0, 0], cyclic_state_of_charge=True)
    n.add("GlobalConstraint", "co2", constant=5, sense="<=")

    assert set(gridclear.from_pypsa(n).warnings) == {
        "efficiency is not modelled, so nothing is lost (Link): cable.",
        "marginal_cost is not modelled (Link): cable.",
        "Nothing is built, so extendable capacity stays at its p_nom (Generator): new.",
        "Inactive Generator components are left out: retired.",
        "inflow is not modelled (StorageUnit): dam.",
        "Cyclic storage begins at its initial level, and ends with no less (StorageUnit): dam.",
        "GlobalConstraint components are left out: co2.",
    }


@with_pypsa
def test_what_would_mislead_is_refused():
    coupled = one_bus()
    coupled.add("Bus", ["gas", "heat"], carrier=["gas", "heat"])
    coupled.add("Link", "chp", bus0="gas", bus1="a", bus2="heat", p_nom=5, efficiency=0.4)
    for network, day, words in (
        (coupled, None, "over two buses: chp(?s:.*)one carrier to another: chp"),
        (one_bus(HOURS[::2]), None, "02:00:00 is not one hour after"),
        (one_bus(), "2026-08-01", "no snapshot on 2026-08-01"),
        ("saved.nc", None, "use load_case"),
    ):
        with pytest.raises(gridclear.InputError, match=words):
            gridclear.from_pypsa(network, day=day)


def test_without_pypsa_the_cure_is_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypsa", None)
    (tmp_path / "network.nc").write_bytes(b"\x89HDF\r\n\x1a\n")
    with pytest.raises(gridclear.InputError, match=r"\[pypsa\]"):
        gridclear.load_case(tmp_path / "network.nc")
