"""The planners by name."""

from __future__ import annotations

from collections.abc import Callable

from revc.errors import RevcError, UsageError
from revc.planning.annealer.rounds import anneal
from revc.planning.planners.bennett import bennett
from revc.planning.planners.eager import eager
from revc.planning.planners.exhaustive import exhaustive
from revc.planning.planners.incremental import incremental
from revc.planning.planners.lines import lines
from revc.planning.planners.optimisers import MOVES_PER_SECOND, STEPS_PER_MOVE, optimise
from revc.planning.search import Search

Planner = Callable[[Search], None]


def by_bennett(search: Search) -> None:
    search.offer(bennett(search.game))


def by_sat(search: Search) -> None:
    from revc.planning.planners.sat import sat

    sat(search)


def by_windows(search: Search) -> None:
    if search.peak > search.goal:
        from revc.planning.planners.windows import windows

        windows(search)


def for_a_share(planner: Planner, share: float) -> Planner:
    """Of the time that is left, if there is a limit."""

    def limited(search: Search) -> None:
        with search.part(share):
            planner(search)

    return limited


def polish(search: Search) -> None:
    moves = len(search.plan)
    if moves < MOVES_PER_SECOND * search.resources.seconds_left and search.afford(
        STEPS_PER_MOVE * moves
    ):
        search.offer(optimise(search.game, search.plan, search.pebbles))


QUICK: list[Planner] = [
    by_bennett,
    exhaustive,
    for_a_share(lines, 0.4),
    for_a_share(incremental, 0.1),
    polish,
]
THOROUGH: list[Planner] = [for_a_share(anneal, 0.9), by_windows, polish]
PLANNERS: dict[str, list[Planner]] = {
    "auto": QUICK + THOROUGH,
    "bennett": [],
    "eager": [],
    "incremental": [incremental],
    "anneal": THOROUGH,
    "sat": [by_sat],
    "spooky": [by_sat],
}
"""Each starts from a plan that needs no search."""


def check_name(name: str) -> None:
    if name not in PLANNERS:
        raise UsageError(f"there is no planner `{name}`", hint=f"use {', '.join(PLANNERS)}")


def first_plan(search: Search, name: str) -> None:
    search.offer((bennett if name == "bennett" else eager)(search.game))


def improve(search: Search, planners: list[Planner]) -> None:
    """Ctrl-C ends all searching, and leaves the best plan so far."""
    try:
        for planner in planners:
            if not search.is_over:
                planner(search)
    except KeyboardInterrupt:
        search.resources.interrupted = True


def does_not_fit(asked: str, verdict: str, smallest: int, hint: str) -> RevcError:
    message = (
        f"no plan within {asked}: {verdict}; the smallest budget that did work is {smallest:,}"
    )
    return RevcError(message, hint=hint)
