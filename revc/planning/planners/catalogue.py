"""The planners by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from revc.errors import RevcError, UsageError
from revc.planning.annealer.rounds import anneal
from revc.planning.planners.bennett import bennett
from revc.planning.planners.eager import eager
from revc.planning.planners.exhaustive import exhaustive
from revc.planning.planners.incremental import incremental
from revc.planning.planners.lines import lines
from revc.planning.planners.optimisers import STEPS_PER_MOVE, optimise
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


def polish(search: Search) -> None:
    if search.afford(STEPS_PER_MOVE * len(search.plan)):
        search.offer(optimise(search.game, search.plan, search.pebbles))


THOROUGH: list[Planner] = [anneal, by_windows, polish]
PLANNERS: dict[str, list[Planner]] = {
    "auto": [by_bennett, exhaustive, lines, incremental, polish, *THOROUGH],
    "bennett": [],
    "eager": [],
    "incremental": [incremental],
    "anneal": THOROUGH,
    "sat": [by_sat],
    "spooky": [by_sat],
}
"""Each starts from a plan that needs no search."""
FURTHER = PLANNERS | {"auto": THOROUGH}
"""For the rounds after the usual one, each with twice the effort of the last."""
PATIENCE = 4
"""Such rounds without a gain, after which the rest of a time limit is left unused."""


def check_name(name: str) -> None:
    if name not in PLANNERS:
        raise UsageError(f"there is no planner `{name}`", hint=f"use {', '.join(PLANNERS)}")


def first_plan(search: Search, name: str) -> None:
    search.offer((bennett if name == "bennett" else eager)(search.game))


def improve(search: Search, planners: Iterable[Planner]) -> None:
    for planner in planners:
        if not search.is_over:
            planner(search)


def play(search: Search, name: str) -> None:
    """The time limit and Ctrl-C leave the best plan so far."""
    meter, idle = search.resources.meter, 0
    with meter.searching():
        improve(search, PLANNERS[name])
        while meter.is_limited and idle < PATIENCE:
            before, search.round, search.effort = search.score, search.round + 1, 2 * search.effort
            improve(search, FURTHER[name])
            idle = idle + 1 if search.score == before else 0


def does_not_fit(asked: str, smallest: int, verdict: str, hint: str) -> RevcError:
    message = (
        f"no plan within {asked}: {verdict}; the smallest budget that did work is {smallest:,}"
    )
    return RevcError(message, hint=hint)
