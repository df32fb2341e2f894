"""The plans of one game for every number of pebbles.

Nothing here knows which budget was asked for, and effort is counted, not timed. So all budgets
choose from the same plans, and a larger one cannot do worse. Each stage but the polishing starts
from nothing that another has found, so `auto` holds whatever a named planner would.
"""

from __future__ import annotations

from collections.abc import Callable
from math import gcd
from statistics import mean

from revc.planning.annealer.rounds import anneal
from revc.planning.game.referee import replay
from revc.planning.game.rules import Game, Plan, Score
from revc.planning.planners.catalogue import Planner, by_bennett, by_sat, improve, polish
from revc.planning.planners.exhaustive import MOST_NODES, exhaustive
from revc.planning.planners.free_values import without_free_values
from revc.planning.planners.incremental import incremental, sparing_dear_values
from revc.planning.planners.lines import every_line, lines
from revc.planning.resources import Resources
from revc.planning.search import Front, Search, coarse_to_fine

STEPS = 300_000
"""For each quick stage, over all the games of a program."""
LEAST_STEPS = 2000
EFFORT = 0.12
"""Of one search, against a game that is played on its own."""
NODES_WORTH_A_NOTICE = 12
MOST_RUNGS = 96
ANNEALED_RUNGS, SOLVED_RUNGS = 3, 2
NODES_FOR_FULL_EFFORT = 150
WORDS_DISCOUNT = 16
"""Annealing suits games of single bits, and gets this much less effort on words."""
NARROWEST_WORD = 4
GAIN = 0.98
"""What a plan's cost or peak must fall to, for a run to count as a gain."""
PLACES_ON_THE_LADDER = (0.25, -0.15, 0.1, 0.4, -0.3, 0, 0.6)
"""From 0 for the leanest plan so far to 1 for the cheapest, on a logarithmic scale."""
MOST_NODES_FOR_SAT = 40
LEAST_SHARE = 0.05
"""`auto` leaves the slow planners out for larger games, and for small parts of a program."""


class Ladder:
    def __init__(self, game: Game, first: Plan, ghosts: int, share: float) -> None:
        """`first` is the plan that needs no search, and `share` this game's part of the effort."""
        self.game, self.ghosts, self.share = game, ghosts, share
        self.first = replay(game, first), first
        self.fronts: list[Front] = []
        self.too_few = game.fewest_pebbles - 1
        """Proved: no plan has so few pebbles."""
        self.is_complete = all(game.kept) and len(game) == 1
        """It has the best plan for every number of pebbles."""
        self._climbed: set[Stage] = set()

    @property
    def plans(self) -> list[tuple[Score, Plan]]:
        return [self.first, *(entry for front in self.fronts for entry in front.plans)]

    def climb(self, stage: Stage, resources: Resources) -> None:
        if stage not in self._climbed and not self.is_complete and resources.seconds_left > 0:
            self._climbed.add(stage)
            if len(self.game) > NODES_WORTH_A_NOTICE and stage is not _exhaustively:
                resources.announce()
            stage(_Climb(self, resources))

    def aim(self, pebbles: int | None, planners: list[Planner], resources: Resources) -> None:
        """Search for one number of pebbles, for as long as the clock allows."""
        if not self.is_complete and (pebbles is None or pebbles > self.too_few):
            climb = _Climb(self, resources)
            climb.take_all()
            climb.steps_left = STEPS * (1 + resources.seconds_left)
            climb.search(pebbles, *planners)


class _Climb:
    """One stage's searches, which share its steps and its plans."""

    def __init__(self, ladder: Ladder, resources: Resources) -> None:
        self.ladder, self.game, self.resources = ladder, ladder.game, resources
        self.steps_left = max(LEAST_STEPS, STEPS * ladder.share)
        self.step = gcd(*self.game.weight, *self.game.room) or 1
        """Every peak is a multiple of this."""
        self.front = Front()
        self.front.add(*ladder.first)
        ladder.fronts.append(self.front)

    def take_all(self) -> None:
        for score, plan in self.ladder.plans:
            self.front.add(score, plan)

    def search(
        self, pebbles: int | None, *planners: Planner, effort: float = 1, is_seeded: bool = True
    ) -> Search:
        search = Search(self.game, pebbles, self.ladder.ghosts, self.resources, EFFORT * effort)
        search.front, search.steps_left = self.front, self.steps_left
        if is_seeded and not search.is_spent:
            search.offer(self.front.nearest(pebbles))
        improve(search, list(planners))
        self.steps_left = search.steps_left
        if pebbles is not None and search.is_impossible:
            self.ladder.too_few = max(self.ladder.too_few, pebbles)
        return search

    def rungs(self) -> list[int]:
        """From the leanest plan up to the cheapest, in even ratios if there is no room for all."""
        step = self.step
        low, high = (max(1, self.front.plans[end][0].peak // step) for end in (0, -1))
        if high - low <= MOST_RUNGS:
            return [step * count for count in range(low, high)]
        ratio = (high / low) ** (1 / MOST_RUNGS)
        return sorted({step * round(low * ratio**i) for i in range(MOST_RUNGS)})

    def sweep(self, planner: Planner, most: int = MOST_RUNGS, effort: float = 1) -> None:
        """As few pebbles as can be, and then rung by rung."""
        self.search(None, planner, effort=effort)
        for pebbles in coarse_to_fine(self.rungs())[:most]:
            self.search(pebbles, planner, effort=effort)


Stage = Callable[[_Climb], None]


def _exhaustively(climb: _Climb) -> None:
    climb.search(None, by_bennett)
    if len(climb.game) > MOST_NODES:
        return
    if climb.search(None, exhaustive, is_seeded=False).is_settled:
        climb.ladder.is_complete = True
        climb.ladder.too_few = climb.front.plans[0][0].peak - 1
        return
    # With fewer pebbles there are fewer positions, so the low rungs may still be in reach.
    pebbles, step = climb.game.fewest_pebbles, climb.step
    while (
        pebbles < climb.front.plans[-1][0].peak
        and climb.search(pebbles, exhaustive, is_seeded=False).is_settled
    ):
        pebbles += step * (1 + pebbles // step // MOST_RUNGS)


def _by_checkpoints(climb: _Climb) -> None:
    climb.search(None, without_free_values)
    climb.sweep(incremental)


def _by_sparing_dear_values(climb: _Climb) -> None:
    climb.search(None, sparing_dear_values)


def _by_lines(climb: _Climb) -> None:
    climb.search(None, every_line)


def _by_leanest_lines(climb: _Climb) -> None:
    climb.search(None, lines)


def _by_polishing(climb: _Climb) -> None:
    climb.take_all()
    climb.sweep(polish)


def _by_annealing(climb: _Climb, rivals: Front | None = None) -> None:
    """It gives up early if its leanest plan and one in the middle add nothing to `rivals`."""
    share = climb.ladder.share / min(WORDS_DISCOUNT, max(1, mean(climb.game.weight)))
    effort = min(share, (len(climb.game) / NODES_FOR_FULL_EFFORT) ** 2)
    steps = max(climb.steps_left, 4 * STEPS * effort)

    def aim(pebbles: int | None, effort: float) -> Search:
        climb.steps_left = steps
        return climb.search(pebbles, anneal, effort=effort)

    def helps() -> bool:
        return not rivals or not all(rivals.beats(score) for score, _ in climb.front.plans)

    peak = aim(None, effort).peak
    for pebbles in coarse_to_fine(climb.rungs())[1 : 1 + ANNEALED_RUNGS]:
        aim(pebbles, effort)
        if not helps():
            return
    # A goal that is near is pressed harder than "as few as can be".
    for _ in range(ANNEALED_RUNGS):
        pebbles = peak - max(climb.step, peak // 20)
        if pebbles <= climb.ladder.too_few or (reached := aim(pebbles, share).peak) == peak:
            break
        peak = reached
    if len(climb.front.plans) > 1:
        climb.steps_left = steps
        climb.sweep(polish)


def _by_annealing_if_it_helps(climb: _Climb) -> None:
    if climb.ladder.share < LEAST_SHARE:
        return
    rivals = Front()
    for score, plan in climb.ladder.plans:
        rivals.add(score, plan)
    _by_annealing(climb, rivals)


def _by_annealing_the_best(climb: _Climb) -> None:
    """A game on words gets longer runs too, from the best plans so far, for as long as they gain."""
    game, share = climb.game, climb.ladder.share
    if share < LEAST_SHARE or len(game) <= MOST_NODES_FOR_SAT or mean(game.weight) < NARROWEST_WORD:
        return
    climb.take_all()
    effort, misses = share * min(1, len(game) / NODES_FOR_FULL_EFFORT) ** 2 / 2, 0
    low, high = (max(1, climb.front.plans[end][0].peak) for end in (0, -1))
    for place in PLACES_ON_THE_LADDER:
        pebbles = round(low * (high / low) ** place)
        before, climb.steps_left = replay(game, climb.front.nearest(pebbles)), STEPS
        after = climb.search(pebbles, anneal, effort=effort).score or before
        misses += after.cost >= GAIN * before.cost and after.peak >= GAIN * before.peak
        if misses == 2:
            return


def _by_sat(climb: _Climb) -> None:
    climb.sweep(by_sat, SOLVED_RUNGS, climb.ladder.share / SOLVED_RUNGS)
    climb.sweep(polish)


def _by_sat_if_small(climb: _Climb) -> None:
    if len(climb.game) <= MOST_NODES_FOR_SAT and climb.ladder.share >= LEAST_SHARE:
        _by_sat(climb)


QUICK_STAGES: dict[str, list[Stage]] = {
    "auto": [
        _exhaustively,
        _by_checkpoints,
        _by_sparing_dear_values,
        _by_lines,
        _by_leanest_lines,
        _by_polishing,
    ],
    "incremental": [_by_checkpoints],
}
SLOW_STAGES: dict[str, list[Stage]] = {
    "auto": [_by_annealing_if_it_helps, _by_annealing_the_best, _by_sat_if_small],
    "anneal": [_by_annealing],
    "sat": [_by_sat],
    "spooky": [_by_sat],
}
