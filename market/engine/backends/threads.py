"""Keeping HiGHS to one thread, where by itself it takes half of the machine's cores."""

import highspy

from market.engine.backends.base import SOLVER_LOCK


def solve_on_one_thread() -> None:
    """The first solve sizes HiGHS's pool of threads, and later ones take the pool as it is."""
    with SOLVER_LOCK:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.resetGlobalScheduler(True)
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.run()
