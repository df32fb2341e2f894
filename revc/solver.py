"""Calling PySAT against the clock, and so that Ctrl-C is an ordinary `KeyboardInterrupt`."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from typing import Any, TypeVar

Result = TypeVar("Result")


def solve_within(solver: Any, assumptions: Sequence[int], seconds: float) -> bool | None:
    """None if the time, or a budget set on the solver, runs out first."""
    try:
        answer: bool | None = off_the_main_thread(
            lambda: solver.solve_limited(assumptions, expect_interrupt=True),
            solver.interrupt,
            seconds,
        )
    finally:
        solver.clear_interrupt()
    return answer


def off_the_main_thread(
    work: Callable[[], Result],
    stop: Callable[[], None] = lambda: None,
    seconds: float = float("inf"),
) -> Result:
    """`stop` asks the work to return, after Ctrl-C or once the time is up.

    On the main thread PySAT either is deaf to Ctrl-C, or takes the signal over, jumps out of its
    C++ with an error of its own, and never gives the signal back.
    """
    outcome: Future[Result] = Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

    try:
        threading.Thread(target=run, daemon=True).start()
        if not wait([outcome], min(seconds, threading.TIMEOUT_MAX)).done:
            stop()
        return outcome.result()
    finally:
        if not outcome.cancel() and not outcome.done():
            stop()
            wait([outcome])  # the caller may free what the work still uses
