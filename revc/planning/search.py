"""What the searching planners share: the limits, and the best plan so far."""

from __future__ import annotations

from bisect import insort
from collections.abc import Callable
from math import isqrt

from revc.planning.game.referee import replay
from revc.planning.game.rules import Game, Plan, Score
from revc.planning.resources import Resources

UNLIMITED = 1 << 60


class PlanFront:
    """The plans of one game that no other beats in both pebbles and cost, leanest first."""

    def __init__(self) -> None:
        self.plans: list[tuple[Score, Plan]] = []

    def add(self, score: Score, plan: Plan) -> None:
        if not self.beats(score):
            self.plans = [entry for entry in self.plans if not _is_as_good(score, entry[0])]
            insort(self.plans, (score, plan), key=lambda entry: entry[0].peak)

    def beats(self, score: Score) -> bool:
        return any(_is_as_good(other, score) for other, _ in self.plans)

    def nearest(self, pebbles: int | None) -> Plan:
        """The cheapest within so many pebbles, or else the leanest."""
        fitting = [plan for score, plan in self.plans if score.peak <= (pebbles or 0)]
        return fitting[-1] if fitting else self.plans[0][1]


def _is_as_good(one: Score, other: Score) -> bool:
    return one.peak <= other.peak and (one.cost, one.moves) <= (other.cost, other.moves)


class Search:
    def __init__(
        self, game: Game, pebbles: int | None, ghosts: int, resources: Resources, effort: float = 1
    ) -> None:
        """`pebbles` None asks for as few as can be. `effort` scales the steps that planners take."""
        self.game = game
        self.pebbles = pebbles
        self.ghosts = ghosts
        self.resources = resources
        self.effort = effort
        self.plan: Plan = []
        self.score: Score | None = None
        self.is_settled = False
        """No better plan exists."""
        self.most_moves = max(30_000, 60 * len(game))
        """Longer plans are not worth writing out."""
        self.round = 0
        """Above 0 for the ever longer searches that follow the usual one while time is left."""
        self.on_gain: Callable[[Score], None] = lambda _: None
        self.front = PlanFront()
        self.steps_left: float = UNLIMITED
        """Counted work, in units of one move made and refereed."""

    def rank(self, score: Score) -> tuple[int, ...]:
        excess = max(0, score.peak - (self.pebbles or 0))
        return excess, score.cost, score.moves, score.ghosts, score.peak

    def offer(self, plan: Plan) -> Score:
        """Referee a plan, and keep it if it is the best so far."""
        score = replay(self.game, plan)
        self.steps_left -= len(plan) + len(self.game)
        if score.ghosts <= self.ghosts:
            self.front.add(score, plan)
            if self.score is None or self.rank(score) < self.rank(self.score):
                self.plan, self.score = plan, score
                self.on_gain(score)
                self.is_settled |= self.fits and score.moves <= self.game.least_moves
        return score

    def afford(self, steps: int) -> bool:
        """Spend so many steps, if they are there."""
        is_affordable = steps < self.steps_left
        self.steps_left -= steps * is_affordable
        return is_affordable

    @property
    def goal(self) -> int:
        """There is no use in fewer pebbles."""
        return max(self.pebbles or 0, self.game.fewest_pebbles)

    @property
    def peak(self) -> int:
        return self.score.peak if self.score else UNLIMITED

    @property
    def fits(self) -> bool:
        return self.pebbles is not None and self.peak <= self.pebbles

    @property
    def is_impossible(self) -> bool:
        """Proved: no plan has so few pebbles."""
        if self.pebbles is None or self.fits:
            return False
        return self.is_settled or self.game.fewest_pebbles > self.pebbles

    @property
    def is_spent(self) -> bool:
        """Its steps are used up. If its time is, this raises."""
        self.resources.meter.check()
        return self.steps_left <= 0

    @property
    def is_over(self) -> bool:
        return self.is_settled or self.is_spent


def coarse_to_fine(counts: list[int]) -> list[int]:
    """The first, then the middles of ever smaller gaps. The low end, where most changes, is finer."""
    order, gaps = counts[:1], [(0, len(counts))]
    for low, high in gaps:
        if high - low > 1:
            middle = max(low + 1, isqrt((low + 2) * (high + 2)) - 2)
            order.append(counts[middle])
            gaps += [(low, middle), (middle, high)]
    return order
