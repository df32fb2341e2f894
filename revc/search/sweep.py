"""One strategy's searches of one game, which share its steps and its plans."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd

from revc.planning.game.referee import replay
from revc.planning.game.rules import Game, Plan
from revc.planning.planners.catalogue import Planner, improve
from revc.planning.resources import Resources
from revc.planning.search import PlanFront, Search, coarse_to_fine
from revc.search.tuning import LEAST_EFFORT, MOST_SWEPT, PLANNER_EFFORT, STEPS


class Sweep:
    def __init__(
        self, game: Game, starts: Iterable[Plan], ghosts: int, effort: float, resources: Resources
    ) -> None:
        self.game, self.ghosts, self.effort, self.resources = game, ghosts, effort, resources
        self.steps_left = STEPS * max(effort, LEAST_EFFORT)
        self.step = gcd(*game.weight, *game.room) or 1
        """Every peak is a multiple of this."""
        self.too_few = game.fewest_pebbles - 1
        """Proved: no plan has so few pebbles."""
        self.is_complete = False
        """It has the best plan for every number of pebbles."""
        self.front = PlanFront()
        for plan in starts:
            self.front.add(replay(game, plan), plan)

    def offer(self, plan: Plan) -> None:
        self.front.add(replay(self.game, plan), plan)
        self.steps_left -= len(plan)

    @property
    def plans(self) -> list[Plan]:
        return [plan for _, plan in self.front.plans]

    @property
    def leanest(self) -> int:
        return self.front.plans[0][0].peak

    def search(
        self,
        pebbles: int | None,
        *planners: Planner,
        effort: float = 1,
        is_seeded: bool = True,
        round: int = 0,
    ) -> Search:
        search = Search(self.game, pebbles, self.ghosts, self.resources, PLANNER_EFFORT * effort)
        search.front, search.steps_left, search.round = self.front, self.steps_left, round
        if is_seeded and not search.is_spent:
            search.offer(self.front.nearest(pebbles))
        improve(search, planners)
        self.steps_left = search.steps_left
        if pebbles is not None and search.is_impossible:
            self.too_few = max(self.too_few, pebbles)
        return search

    def counts(self, lowest: int | None = None) -> list[int]:
        """From the leanest plan up to the cheapest, in even ratios if there is no room for all."""
        ends = self.leanest if lowest is None else lowest, self.front.plans[-1][0].peak
        low, high = (max(1, -(-end // self.step)) for end in ends)
        if high - low <= MOST_SWEPT:
            return [self.step * count for count in range(low, high)]
        ratio = (high / low) ** (1 / MOST_SWEPT)
        return sorted({self.step * round(low * ratio**i) for i in range(MOST_SWEPT)})

    def only(self, planner: Planner) -> None:
        """For a planner that offers plans of all sizes by itself."""
        self.search(None, planner)

    def every_count(self, planner: Planner, most: int = MOST_SWEPT, effort: float = 1) -> None:
        """As few pebbles as can be, and then count by count."""
        self.search(None, planner, effort=effort)
        for pebbles in coarse_to_fine(self.counts())[:most]:
            self.search(pebbles, planner, effort=effort)
