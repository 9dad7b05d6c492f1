"""A definition becomes scenarios, or is refused with the culprit and a cure."""

import tomllib
from datetime import date

import pytest

from market.faults import InputError
from market.scenarios import expansion
from market.scenarios.checks import checked_scenarios
from market.scenarios.definition import Grid, Levers, Study, read_definition
from tests.cases import draft_of

BASE = draft_of(
    hours=2,
    buses="bus\nA\nB",
    branches="branch,from_bus,to_bus,x_pu\nNorth,A,B,0.1",
    resources="""
        resource,sc,kind,location,pmax_mw,technology
        Gas1,GENCO,generator,A,200,steam
        Breeze,GREEN,generator,A,100,wind
        Town,CITY,load,B,,
    """,
    energy_bids="resource,from_mw,to_mw,price\nGas1,0,200,30",
    self_schedules="resource,mw\nTown,100",
)


def scenarios_of(text):
    study = read_definition(Study, tomllib.loads(text), "s.toml")
    return checked_scenarios(study, "s.toml", lambda _: BASE)


def one(keys):
    return f'scenarios = [{{ name = "it", {keys} }}]'


def test_the_list_is_crossed_with_the_grid_whose_last_axis_turns_fastest():
    found = scenarios_of("""
        scenarios = [{ name = "mild" }, { name = "hot", load_scale = 1.1 }]
        grid.load_scale = [1, 1.1]
        grid.set.losses = [true, false]
    """)

    assert [scenario.name for scenario in found] == [
        f"{name}_load-{scale}_losses-{losses}"
        for name in ("mild", "hot")
        for scale in ("1", "1.1")
        for losses in ("true", "false")
    ]
    assert [scenario.levers.load_scale for scenario in found[::2]] == [1, 1.1, 1.1, 1.21]
    assert [scenario.levers.set["losses"] for scenario in found] == [True, False] * 4


def test_levers_at_the_top_apply_to_all_and_a_scenario_adds_to_them():
    plain, own = scenarios_of("""
        date = 2026-08-01
        set = { losses = false, energy_bid_cap = 500 }
        outages = { branch = "North" }
        [[scenarios]]
        name = "plain"
        [[scenarios]]
        name = "own"
        date = "2026-08-02"
        set.energy_bid_cap = 250
        outages = [{ resource = "Gas1", hours = 2 }]
    """)

    assert (plain.levers.date, own.levers.date) == (date(2026, 8, 1), date(2026, 8, 2))
    assert own.levers.set == {"losses": False, "energy_bid_cap": 250}
    assert [(o.branch, o.resource) for o in own.levers.outages] == [(["North"], []), ([], ["Gas1"])]
    assert len(plain.levers.outages) == 1


def test_an_axis_of_tables_is_named_by_position():
    found = scenarios_of('grid.outages = [[], { sc = "GEN*" }, [{ branch = "North" }]]')
    assert [(s.name, len(s.levers.outages)) for s in found] == [
        ("outages-1", 0),
        ("outages-2", 1),
        ("outages-3", 1),
    ]


def test_long_names_are_cut_and_stay_distinct():
    found = scenarios_of(f'scenarios = [{{ name = "{"é" * 120}" }}]\ngrid.load_scale = [1, 2]')
    assert len({scenario.name for scenario in found}) == 2
    assert all(len(scenario.name.encode()) <= 200 for scenario in found)


def test_every_lever_can_be_an_axis():
    assert list(Grid.model_fields) == list(Levers.model_fields)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "s.toml: it has no scenarios. Add"),
        ("gird.load_scale = [1]", "there is no key 'gird'. Did you mean 'grid'?"),
        (one("load_scal = 1"), "scenarios[1]: there is no key 'load_scal'. Did you mean 'load_sc"),
        (one("load_scale = 0"), "scenarios[1].load_scale: it cannot be '0'. It should be greater"),
        (one("load_scale = true"), "load_scale: it cannot be 'True'"),
        (one("wind_scale = nan"), "wind_scale: it cannot be 'nan'"),
        (one('date = "July"'), "date: it cannot be 'July'. Write a day"),
        ("grid.load_scale = 1.1", "grid.load_scale: it cannot be '1.1'. Write a list"),
        ("grid.load_scale = []", "at least 1 item"),
        ("grid.load_scale = [1, 1.0]", "2 scenarios are named 'load-1'"),
        ("scenarios = [{ load_scale = 2 }]", "scenarios[1].name: it is missing"),
        ('scenarios = [{ name = "Hot" }, { name = "hot" }]', "2 scenarios are named 'hot'"),
        (one("set.loses = false"), "scenario 'it': there is no setting 'loses'. Did you mean"),
        ("grid.set.energy_bid_cap = [1, -1]", "energy_bid_cap[2]: energy_bid_cap cannot be -1"),
        (one("set.losses = [true]"), "Give one number, word, true or false"),
        (one("set.losses = true") + "\ngrid.set.losses = [false]", "which the grid also varies"),
        (one('outages = { resource = "Gas2" }'), "no resource 'Gas2'. Did you mean 'Gas1'?"),
        (one('outages = { resource = "Gas?" }'), "no resource 'Gas?'"),
        (one('outages = { branch = "X" }'), "there is no branch 'X'. The case has North."),
        (one("outages = { resource = 101 }"), "Put quotes round it"),
        (one("outages = { hours = 1 }"), "it names nothing"),
        (one('outages = { resource = "Gas1", hours = 3 }'), "2026-07-15 runs to hour 2"),
        (one('markups = { sc = "GENCO" }'), "it adds nothing"),
        (one('markups = { sc = "CITY", share = 1 }'), "a mark-up moves nothing"),
        (one('markups = { sc = "GENCO", technology = "wind", share = 1 }'), "no resource fits"),
        (one("fuel_prices = { scale = 2, usd_per_mmbtu = 3 }"), "Give either"),
        ("grid.fuel_scale = [1, 2]", "grid.fuel_scale[2]: a fuel price moves nothing"),
        (one("solar_scale = 2"), "there is no solar plant to scale"),
    ],
)
def test_a_bad_definition_is_refused(text, message):
    with pytest.raises(InputError) as refusal:
        scenarios_of(text)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    "name", ["..", "../up", "a/b", "a\\\\b", ".hidden", "-flag", "=SUM", "end.", "a\\n", "NUL",
             "comparison.csv", "Sweep.json"]
)  # fmt: skip
def test_a_name_must_be_safe_for_a_folder(name):
    with pytest.raises(InputError, match=r"is reserved|cannot be the name"):
        scenarios_of(f'scenarios = [{{ name = "{name}" }}]')


def test_scenarios_are_counted_before_the_grid_is_expanded():
    axis = [number / 10 for number in range(1, 1001)]
    text = "\n".join(f"grid.{name}_scale = {axis}" for name in ("load", "wind", "solar", "fuel"))
    with pytest.raises(InputError, match="1,000 x 1,000 x 1,000 x 1,000 scenarios"):
        scenarios_of(text)


def test_common_levers_count_once_for_each_scenario(monkeypatch):
    monkeypatch.setattr(expansion, "MOST_LEVER_BYTES", 3000)
    common = f"outages.resource = {['Gas1'] * 200}\n"
    assert scenarios_of(common + "grid.load_scale = [1]")
    with pytest.raises(InputError, match="levers come to over"):
        scenarios_of(common + "grid.load_scale = [1, 2]")
