"""Calling a SAT solver against the clock."""

import threading
from collections.abc import Sequence
from typing import Any


def solve_within(solver: Any, assumptions: Sequence[int], seconds: float) -> bool | None:
    """None if the time, or a budget set on the solver, runs out first."""
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), solver.interrupt)
    timer.daemon = True
    timer.start()
    try:
        answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
    finally:
        timer.cancel()
        timer.join()
    solver.clear_interrupt()
    return answer
