"""How much notice the day-ahead market can give a unit (DA-1, DA-28)."""

import numpy as np
import pytest

from market.day_ahead.starts import startable
from tests.market.clearing import generator, market


@pytest.mark.parametrize(
    ("tables", "first_hours"),
    [({}, [1, 8, None]), ({"waivers": "step,delay_minutes,reason\nifm,120,Late"}, [3, 10, None])],
)
def test_a_unit_that_needs_over_18_hours_is_never_started_and_a_delay_shortens_notice(
    tables, first_hours
):
    """Results come out 11 hours before the day begins."""
    case = market(generator("G", (0, 1, 1)), hours=24, **tables)
    able = startable(case, np.array([[660], [1080], [1081]]))
    assert [hours.argmax() + 1 if hours.any() else None for hours in able] == first_hours
