"""Every way in which the search plans a game, in the order that they run.

A strategy looks for a plan at every number of pebbles, and knows no budget. Only those that refine
see what others have found, so `auto` holds the very plans that a named planner gets.
"""

from __future__ import annotations

from collections.abc import Callable
from statistics import mean
from typing import NamedTuple

from revc.planning.annealer.rounds import anneal
from revc.planning.game.rules import Game
from revc.planning.merging import Merged
from revc.planning.planners.catalogue import by_bennett, by_sat, polish
from revc.planning.planners.eager import earliest
from revc.planning.planners.exhaustive import exhaustive
from revc.planning.planners.free_values import without_free_values
from revc.planning.planners.incremental import incremental, sparing_dear_values
from revc.planning.planners.lines import every_line, lines
from revc.planning.search import coarse_to_fine
from revc.search.sweep import Sweep
from revc.search.tuning import (
    EXHAUSTIVE_BONUS,
    FULL_GAME,
    LARGEST_FOR_SAT,
    NEAR_GOAL,
    PLACES_ANNEALED,
    SLOW_SWEPT,
    STEPS,
    WORDS_DISCOUNT,
)


class Strategy(NamedTuple):
    name: str
    run: Callable[[Sweep], None]
    planners: tuple[str, ...] = ()
    """Those that use it besides `auto`."""
    refines: bool = False
    """It starts from the best plans so far."""
    suits_auto: Callable[[Game], bool] = lambda _: True


def _checkpoints(sweep: Sweep) -> None:
    """Its first pass makes a few dozen plans, and gets the steps for them whatever its share."""
    steps, sweep.steps_left = sweep.steps_left, STEPS
    sweep.search(None, without_free_values, incremental)
    sweep.steps_left = steps
    for pebbles in coarse_to_fine(sweep.counts()):
        sweep.search(pebbles, incremental)


def _exhaustive(sweep: Sweep) -> None:
    sweep.steps_left *= EXHAUSTIVE_BONUS
    sweep.search(None, by_bennett)
    if sweep.search(None, exhaustive, is_seeded=False).is_settled:
        sweep.is_complete, sweep.too_few = True, sweep.leanest - 1
        return
    # With fewer pebbles there are fewer positions, so the low counts may still be in reach.
    for pebbles in sweep.counts(sweep.game.fewest_pebbles):
        if not sweep.search(pebbles, exhaustive, is_seeded=False).is_settled:
            return


def _with_free_nodes_merged(sweep: Sweep) -> None:
    """Make the game small before playing it."""
    # Ghosts make far more positions, so the game without them may be solved where theirs is not.
    for ghosts in sorted({0, sweep.ghosts}):
        merged = Merged(sweep.game, has_ghosts=ghosts > 0)
        if len(merged.game) == len(sweep.game):
            return
        small = Sweep(merged.game, [earliest(merged.game)], ghosts, sweep.effort, sweep.resources)
        _exhaustive(small)
        if not small.is_complete:
            small.steps_left = sweep.steps_left / EXHAUSTIVE_BONUS
            small.only(every_line)
            small.every_count(incremental)
        for place in coarse_to_fine(list(range(len(small.plans)))):
            if sweep.steps_left > 0 or small.is_complete:
                sweep.offer(merged.expanded(small.plans[place]))


def _annealing(sweep: Sweep) -> None:
    share = sweep.effort / min(WORDS_DISCOUNT, max(1, mean(sweep.game.weight)))
    effort = min(share, (len(sweep.game) / FULL_GAME) ** 2)
    steps = sweep.steps_left

    def peak_within(pebbles: int | None, effort: float) -> int:
        sweep.steps_left = STEPS
        return sweep.search(pebbles, anneal, effort=effort).peak

    peak = peak_within(None, effort)
    for pebbles in coarse_to_fine(sweep.counts())[1 : 1 + SLOW_SWEPT]:
        peak_within(pebbles, effort)
    # A goal that is near is pressed harder than "as few as can be".
    for _ in range(SLOW_SWEPT):
        pebbles = peak - max(sweep.step, int(peak * NEAR_GOAL))
        if pebbles <= sweep.too_few or (reached := peak_within(pebbles, share)) == peak:
            break
        peak = reached
    if len(sweep.front.plans) > 1:
        sweep.steps_left = steps
        sweep.every_count(polish)


def _annealing_the_best(sweep: Sweep) -> None:
    effort = sweep.effort * min(1, len(sweep.game) / FULL_GAME) ** 2 / 2
    low, high = (max(1, sweep.front.plans[end][0].peak) for end in (0, -1))
    for place in PLACES_ANNEALED:
        sweep.steps_left = STEPS
        sweep.search(round(low * (high / low) ** place), anneal, effort=effort)


def _sat(sweep: Sweep) -> None:
    sweep.every_count(by_sat, SLOW_SWEPT, sweep.effort / SLOW_SWEPT)
    sweep.every_count(polish)


def _is_small(game: Game) -> bool:
    return len(game) <= LARGEST_FOR_SAT


def _is_large_and_on_words(game: Game) -> bool:
    return not _is_small(game) and mean(game.weight) > 1


STRATEGIES = [
    Strategy("checkpoints", _checkpoints, ("incremental",)),
    Strategy("exhaustive", _exhaustive, ("anneal", "sat", "spooky")),
    Strategy("free nodes merged", _with_free_nodes_merged),
    Strategy("dear values kept", lambda sweep: sweep.only(sparing_dear_values)),
    Strategy("lines", lambda sweep: sweep.only(every_line)),
    Strategy("leanest lines", lambda sweep: sweep.only(lines)),
    Strategy("polishing", lambda sweep: sweep.every_count(polish), refines=True),
    Strategy("annealing", _annealing, ("anneal",)),
    Strategy(
        "annealing the best",
        _annealing_the_best,
        refines=True,
        suits_auto=_is_large_and_on_words,
    ),
    Strategy("SAT", _sat, ("sat", "spooky"), suits_auto=_is_small),
]


def strategies_of(planner: str) -> list[Strategy]:
    return [s for s in STRATEGIES if planner == "auto" or planner in s.planners]
