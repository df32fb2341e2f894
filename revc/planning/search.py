"""What the searching planners share: the limits, the clock, and the best plan so far."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from revc.planning.game.referee import replay
from revc.planning.game.rules import Game, Plan, Score

if TYPE_CHECKING:
    from concurrent.futures import Executor

Task = TypeVar("Task")
Result = TypeVar("Result")
UNLIMITED = 1 << 60


@dataclass
class Resources:
    """The time and the workers of one request, over all the games that it plays."""

    seed: int = 0
    seconds: float | None = None
    executor: Executor | None = None
    report: Callable[[str], None] = lambda _: None
    interrupted: bool = False
    started: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float:
        if self.interrupted:
            return 0
        return (
            float("inf") if self.seconds is None else self.started + self.seconds - time.monotonic()
        )

    @contextmanager
    def part(self, share: float) -> Iterator[Resources]:
        """The same, with a share of the time that is left. Ctrl-C in the part ends the whole too."""
        seconds = None if self.seconds is None else max(0.0, self.seconds_left * share)
        part = Resources(self.seed, seconds, self.executor, self.report, self.interrupted)
        yield part
        self.interrupted = part.interrupted

    def map(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterable[Result]:
        """The results in the order of the tasks, whoever runs them."""
        return self.executor.map(work, tasks) if self.executor else map(work, tasks)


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
