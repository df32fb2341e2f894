"""What the searching planners share: the limits, and the best plan so far."""

from __future__ import annotations

from revc.planning.game.referee import replay
from revc.planning.game.rules import Game, Plan, Score
from revc.planning.resources import Resources

UNLIMITED = 1 << 60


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
        self.scores: list[Score] = []
        """Of every plan offered."""

    def rank(self, score: Score) -> tuple[int, ...]:
        excess = max(0, score.peak - (self.pebbles or 0))
        return excess, score.cost, score.moves, score.ghosts, score.peak

    def offer(self, plan: Plan) -> Score:
        """Referee a plan, and keep it if it is the best so far."""
        score = replay(self.game, plan)
        if score.ghosts <= self.ghosts:
            self.scores.append(score)
            if self.score is None or self.rank(score) < self.rank(self.score):
                self.plan, self.score = plan, score
                self.resources.report(f"{score.peak:,} pebbles, {score.moves:,} moves")
                self.is_settled |= self.fits and score.moves <= self.game.least_moves
        return score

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
    def is_over(self) -> bool:
        return self.is_settled or self.resources.seconds_left <= 0
