import json
from datetime import date

import pytest

from market.case.load import load_case
from market.faults import InputError

COAL = {
    "must_run": 0,
    "power_output_minimum": 50,
    "power_output_maximum": 150,
    "ramp_up_limit": 60,
    "ramp_down_limit": 120,
    "ramp_startup_limit": 70,
    "ramp_shutdown_limit": 80,
    "time_up_minimum": 3,
    "time_down_minimum": 2,
    "power_output_t0": 0,
    "unit_on_t0": 0,
    "time_up_t0": 0,
    "time_down_t0": 4,
    "startup": [{"lag": 2, "cost": 100}, {"lag": 4, "cost": 300}],
    "piecewise_production": [
        {"mw": 50, "cost": 1000},
        {"mw": 100, "cost": 2000},
        {"mw": 150, "cost": 3500},
    ],
}
NUCLEAR = COAL | {
    "must_run": 1,
    "power_output_maximum": 50,
    "ramp_up_limit": 0,
    "power_output_t0": 50,
    "unit_on_t0": 1,
    "time_up_t0": 9,
    "time_down_t0": 0,
    "piecewise_production": [{"mw": 50, "cost": 400}],
}


def instance(coal=(), **changes):
    return {
        "time_periods": 2,
        "demand": [120, 200],
        "reserves": [5, 10],
        "thermal_generators": {"coal": COAL | dict(coal), "nuclear": NUCLEAR},
        "renewable_generators": {
            "wind": {"power_output_minimum": [5, 0], "power_output_maximum": [20, 40]}
        },
    } | changes


@pytest.fixture
def imported(tmp_path):
    def load(content, name="2020-03-08_test.json", **options):
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return load_case(tmp_path / name, **options)

    return load


def cells(case, table, *columns):
    return case[table][list(columns)].to_numpy().tolist()


def test_the_rules_are_those_of_the_published_model(imported):
    case = imported(instance())
    assert (case.rules.preset, case.rules.reserves_share_ramp) == ("textbook", True)
    assert (case.day.hours, len(case["buses"]), case.warnings) == (2, 1, ())


def test_the_day_is_the_one_asked_or_else_the_one_in_the_name(imported):
    assert imported(instance()).day.date == date(2020, 3, 8)
    assert imported(instance(), day=date(2021, 1, 2)).day.date == date(2021, 1, 2)
    assert imported(instance(), name="undated.json").day.date == date(2026, 1, 1)


def test_a_unit_keeps_its_limits_and_its_state(imported):
    units = imported(instance())["resources"].set_index("resource")
    limits = ["ramp_mw_per_min", "ramp_down_mw_per_min", "startup_mw", "shutdown_mw", "min_up_h"]
    state = ["must_run", "initial_online", "initial_mw", "initial_h", "min_load_usd_per_h"]
    assert units.loc["coal", limits].tolist() == [1, 2, 70, 80, 3]
    assert units.loc["coal", state].tolist() == [False, False, 0, 4, 1000]
    assert units.loc["nuclear", state].tolist() == [True, True, 50, 9, 400]


def test_only_units_with_a_range_bid_energy_and_reserve(imported):
    case = imported(instance())
    assert cells(case, "energy_bids", "resource", "from_mw", "to_mw", "price") == [
        ["coal", 50, 100, 20],
        ["coal", 100, 150, 30],
        ["wind", 0, 40, 0],
    ]
    assert cells(case, "as_bids", "resource", "product", "mw", "price") == [
        ["coal", "spin", 100, 0]
    ]
    assert cells(case, "as_requirements", "hour", "mw") == [[1, 5], [2, 10]]
    assert cells(case, "resource_limits", "hour", "pmin_mw", "pmax_mw") == [[1, 5, 20], [2, 0, 40]]


def test_a_tier_applies_from_its_lag_exactly(imported):
    # BID-27: four hours offline is greater than 239 minutes.
    tiers = cells(imported(instance()), "startup_tiers", "down_minutes", "startup_usd")
    assert tiers[:2] == [[0, 100], [239, 300]]


def test_what_is_not_modelled_is_reported(imported):
    case = imported(instance({"fuel": "coal", "time_down_minimum": 1}))
    assert case.warnings == (
        "Keys that the PGLib-UC model does not have are ignored: fuel.",
        "A start sooner than the first lag is charged as the hottest: coal.",
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"time_periods": 2,', "not valid JSON.* line 1"),
        ({"time_periods": 2}, "demand is missing"),
        (instance(demand=[1]), "demand has 1 values. Give one for each of the 2"),
        (instance(demand=[1, float("nan")]), "demand.1 cannot be nan"),
        (instance({"ramp_up_limit": "fast"}), "coal.ramp_up_limit cannot be 'fast'"),
        (instance({"ramp_up_limit": 0}), "coal.ramp_up_limit or ramp_down_limit is 0"),
        (instance({"power_output_minimum": 200}), "coal.power_output_minimum is above"),
        (instance({"startup": []}), "coal.startup cannot be"),
        (instance({"startup": COAL["startup"][::-1]}), "coal.startup does not rise"),
        (instance({"piecewise_production": [{"mw": 1, "cost": 1}] * 2}), "does not rise in mw"),
    ],
)
def test_a_malformed_file_is_refused_by_key(imported, content, message):
    with pytest.raises(InputError, match=f"2020-03-08_test.json: .*{message}"):
        imported(content)
