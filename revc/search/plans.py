"""The plans of one game, strategy by strategy. Each step can be kept on disk, or sent to a worker."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any, NamedTuple

from revc.mdd.paths import Tangled
from revc.planning.game.referee import IllegalPlan, replay
from revc.planning.game.rules import Game, Plan, Score, Step
from revc.planning.meter import Meter
from revc.planning.planners.catalogue import FURTHER
from revc.planning.planners.exhaustive import MOST_NODES
from revc.planning.resources import Resources
from revc.planning.search import PlanFront
from revc.search.strategies import STRATEGIES, strategies_of
from revc.search.sweep import Sweep

MALFORMED = (IllegalPlan, LookupError, TypeError, ValueError)
"""What a kept plan may raise, if it has been tampered with."""


class Found(NamedTuple):
    planner: str
    score: Score
    plan: Plan


class Task(NamedTuple):
    """All that a strategy's plans depend on."""

    game: Game
    strategy: str
    starts: list[Plan]
    ghosts: int
    effort: float
    seed: int


class Outcome(NamedTuple):
    plans: list[Plan]
    too_few: int
    is_complete: bool


class Plans:
    """Level 0 has the plans that take no search, and each strategy adds a level."""

    def __init__(
        self,
        game: Game,
        first: Found,
        planner: str,
        ghosts: int,
        effort: float,
        resources: Resources,
    ) -> None:
        self.game = replace(game, labels=[None] * len(game))
        self.too_few = game.fewest_pebbles - 1
        self._planner, self._ghosts, self._effort = planner, ghosts, effort
        self._resources, self._strategies = resources, strategies_of(planner)
        self._levels = [[first]]
        self._is_complete = len(game) == 1

    @property
    def level(self) -> int:
        return len(self._levels) - 1

    @property
    def so_far(self) -> list[Found]:
        return [found for level in self._levels for found in level]

    def at(self, level: int) -> list[Found]:
        """Nothing for a level past the last strategy that `press` has not reached."""
        while self.level < min(level, len(self._strategies)):
            advance([self], self._resources)
        return self._levels[level] if level <= self.level else []

    def front(self, level: int) -> PlanFront:
        front = PlanFront()
        for earlier in range(level + 1):
            for _, score, plan in self.at(earlier):
                front.add(score, plan)
        return front

    def press(self, level: int, pebbles: int | None, share: float) -> None:
        """Past the last strategy, the search goes on for the one count that was asked for."""
        starts = [plan for _, plan in self.front(level).plans]
        if self.level >= level or self._is_complete or (pebbles or inf) <= self.too_few:
            return
        sweep = Sweep(self.game, starts, self._ghosts, 1, self._resources)
        round, sweep.steps_left = level - len(self._strategies), inf
        with self._resources.meter.timing("pressing on"), suppress(Tangled):
            sweep.search(pebbles, *FURTHER[self._planner], effort=share * 2**round, round=round)
        self._levels += [[] for _ in range(level - 1 - self.level)]
        self.add("pressing on", _outcome(sweep, starts))

    def next_task(self) -> Task | None:
        """None if the next strategy has nothing to add."""
        strategy = self._strategies[self.level]
        if self._is_complete or (self._planner == "auto" and not strategy.suits_auto(self.game)):
            return None
        starts = [plan for _, plan in self.front(self.level if strategy.refines else 0).plans]
        settings = self._ghosts, self._effort, self._resources.seed
        return Task(self.game, strategy.name, starts, *settings)

    def add(self, name: str, outcome: Outcome) -> None:
        self._levels.append([Found(name, replay(self.game, plan), plan) for plan in outcome.plans])
        self.too_few = max(self.too_few, outcome.too_few)
        self._is_complete |= outcome.is_complete


def advance(games: Iterable[Plans], resources: Resources) -> None:
    """Take each game one level on, side by side if there are workers."""
    cache, meter, pending = resources.cache, resources.meter, []
    for plans in games:
        if (task := plans.next_task()) is None:
            plans.add("", Outcome([], 0, False))
            continue
        try:
            kept, too_few, is_complete = cache.get(task)
            plans.add(task.strategy, Outcome(list(map(as_plan, kept)), int(too_few), is_complete))
        except MALFORMED:
            pending.append((plans, task))
    tasks = [task for _, task in pending]
    # A lone task stays here, so that its annealing runs can go to the workers.
    here = map(partial(_run, resources=resources), tasks)
    outcomes = resources.map(_run_apart, tasks) if len(tasks) > 1 else here
    for plans, task in pending:
        with meter.timing(task.strategy):
            if len(task.game) > MOST_NODES:
                meter.announce()
            outcome = next(outcomes)
            meter.check()
        outcome = outcome or _run(task, resources)  # a worker's clock may run ahead
        plans.add(task.strategy, outcome)
        if outcome.plans or len(task.game) > MOST_NODES:
            cache.put(task, outcome)


def as_plan(moves: Any) -> Plan:
    return [(Step(step), range(1 << 60).index(node)) for step, node in moves]


def _run(task: Task, resources: Resources) -> Outcome:
    sweep = Sweep(task.game, task.starts, task.ghosts, task.effort, resources)
    with suppress(Tangled):
        next(s for s in STRATEGIES if s.name == task.strategy).run(sweep)
    return _outcome(sweep, task.starts)


def _run_apart(task: Task, seconds: float) -> Outcome | None:
    meter = Meter(seconds)
    with meter.limiting():
        return _run(task, Resources(task.seed, meter))
    return None


def _outcome(sweep: Sweep, starts: list[Plan]) -> Outcome:
    new = [plan for plan in sweep.plans if plan not in starts]
    return Outcome(new, sweep.too_few, sweep.is_complete)
