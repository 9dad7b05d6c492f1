import numpy as np
import pytest

from settlement.cost_recovery.commitment import Limits, extend


def extended(picture, min_run=0, min_down=0, starts=np.inf, initially_online=False):
    """`s` is a self-schedule, `I` an earlier market's commitment and `S` its self-commitment."""
    cells = np.array(list(picture))
    limits = Limits(min_run, min_down, starts, initially_online)
    own = extend(cells == "s", np.isin(cells, ["I", "S"]), cells == "S", limits)
    return "".join(np.where(own, "s", cells))


@pytest.mark.parametrize(
    ("picture", "limits", "expected"),
    [
        (".s.....s", {"min_run": 3}, ".sss...s"),
        ("s..s...s", {"min_down": 3}, "ssss...s"),
        ("s...s..s..s", {"starts": 3}, "s...ssss..s"),
        ("s...s..s..s", {"starts": 3, "initially_online": True}, "s...s..s..s"),
        ("s...s.....s", {"min_run": 3, "min_down": 2}, "sssssss...s"),
    ],
)
def test_self_schedules_commit_a_unit_for_all_that_its_limits_imply(picture, limits, expected):
    """BCR-2."""
    assert extended(picture, **limits) == expected


@pytest.mark.parametrize(
    ("picture", "limits", "expected"),
    [
        ("s.II....", {"min_run": 6}, "ssII...."),
        ("SSs.....", {"min_run": 4}, "SSss...."),
        ("IIs.....", {"min_run": 4}, "IIssss.."),
        ("s..II.II", {"min_down": 3}, "sssII.II"),
        (".s....II", {"starts": 1}, ".sssssII"),
    ],
)
def test_real_time_extends_up_to_the_day_ahead_commitments(picture, limits, expected):
    """BCR-3."""
    assert extended(picture, **limits) == expected
