"""Quist and Laarman's six optimisers (algorithms 2 to 7) and a seventh, all near linear in time.

Each takes a legal plan to a legal plan that needs no more than `pebbles`, if the first did not.
"""

from __future__ import annotations

import random
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import count

from revc.clock import stop_if_late
from revc.planning.game.referee import replay
from revc.planning.game.rules import CHANGES, Game, Kind, Plan, State, Step

Optimiser = Callable[[Game, Plan, int], Plan]
Time = tuple[int, int]
"""A position in the first plan, and an offset that fits moves in just before or after it."""
CANDIDATES = 8
"""Times that are tried for one move."""


class _Timetable:
    """When each node moves, in a form that lets moves be shifted without renumbering."""

    def __init__(self, game: Game, plan: Plan) -> None:
        self.game = game
        self.times: list[list[Time]] = [[] for _ in range(len(game))]
        self.steps: list[list[Step]] = [[] for _ in range(len(game))]
        self.rank = []
        """For each move of the first plan, how many moves its node had made."""
        for position, (step, node) in enumerate(plan):
            self.rank.append(len(self.times[node]))
            self.times[node].append((position, 0))
            self.steps[node].append(step)

    def is_pebbled(self, node: int, time: Time) -> bool:
        made = bisect_left(self.times[node], time)
        return made > 0 and CHANGES[self.steps[node][made - 1]][1] is State.PEBBLED

    def can_move(self, node: int, time: Time) -> bool:
        needs, blockers = self.game.needs[node], self.game.blockers[node]
        return all(self.is_pebbled(n, time) for n in needs) and not any(
            self.is_pebbled(b, time) for b in blockers
        )

    def nearest_use(self, node: int, time: Time, direction: int) -> Time | None:
        """The next move in a direction that is the node's own, or needs it."""
        found = []
        for other in (node, *self.game.needed_by[node]):
            times, steps = self.times[other], self.steps[other]
            i = bisect_right(times, time) if direction > 0 else bisect_left(times, time) - 1
            if other != node and 0 <= i < len(times) and steps[i] is Step.GHOST:
                i += direction
            found += times[i : i + 1] if i >= 0 else []
        return (min if direction > 0 else max)(found, default=None)

    def conditions_between(self, node: int, early: Time, late: Time, direction: int) -> list[Time]:
        """A few moves of the node's operands in an interval, from its end in a direction."""
        found = []
        for other in self.game.needs[node] + self.game.blockers[node]:
            times = self.times[other]
            start, end = bisect_right(times, early), bisect_left(times, late)
            found += (
                times[max(start, end - 2) : end]
                if direction > 0
                else times[start : min(end, start + 2)]
            )
        return sorted(found, reverse=direction > 0)[:CANDIDATES]

    def plan(self) -> Plan:
        moves = [
            (time, step, node)
            for node in range(len(self.game))
            for time, step in zip(self.times[node], self.steps[node], strict=True)
        ]
        return [(step, node) for _, step, node in sorted(moves)]


def drop_useless_pebbles(game: Game, plan: Plan, pebbles: int) -> Plan:
    """Algorithm 2: a value that is placed and removed with no use between."""
    table = _Timetable(game, plan)
    for position, (step, node) in reversed(list(enumerate(plan))):
        rank = table.rank[position]
        if step is Step.PLACE and table.steps[node][rank + 1 : rank + 2] == [Step.REMOVE]:
            is_unused = table.nearest_use(node, (position, 0), 1) == table.times[node][rank + 1]
            if is_unused and game.weight[node] >= 0:
                del table.times[node][rank : rank + 2], table.steps[node][rank : rank + 2]
    return table.plan()


def drop_useless_ghosts(game: Game, plan: Plan, pebbles: int) -> Plan:
    """Algorithm 3: a value that is measured out while it could be removed."""
    table = _Timetable(game, plan)
    for position, (step, node) in enumerate(plan):
        if step is Step.GHOST and table.can_move(node, (position, 0)):
            rank = table.rank[position]
            table.steps[node][rank : rank + 2] = Step.REMOVE, Step.PLACE
    return table.plan()


def _shift(game: Game, plan: Plan, shifted: Step, direction: int) -> Plan:
    table, offsets = _Timetable(game, plan), count(1)
    for position, (step, node) in list(enumerate(plan))[::-direction]:
        now = (position, 0)
        if step is not shifted or game.weight[node] <= 0 or game.room[node] != game.weight[node]:
            continue
        limit = table.nearest_use(node, now, direction) or (len(plan), 0)
        early, late = sorted([now, limit])
        for anchor, _ in [limit, *table.conditions_between(node, early, late, direction)]:
            time = (anchor, -direction * next(offsets))
            if early < time < late and table.can_move(node, time):
                table.times[node][table.rank[position]] = time
                break
    return table.plan()


def delay_pebbles(game: Game, plan: Plan, pebbles: int) -> Plan:
    """Algorithm 4: place each value as shortly before its use as can be."""
    return _shift(game, plan, Step.PLACE, 1)


def hasten_removals(game: Game, plan: Plan, pebbles: int) -> Plan:
    """Algorithm 5: remove each value as soon after its use as can be."""
    return _shift(game, plan, Step.REMOVE, -1)


def _put_off(game: Game, plan: Plan, pebbles: int, deferred: Step) -> Plan:
    """Put one kind of move off while there is room, in a plan that is read from either end."""
    backwards = deferred is Step.UNGHOST
    load = (
        sum(w for w, kept in zip(game.weight, game.kept, strict=True) if kept) if backwards else 0
    )
    waiting: dict[int, None] = {}
    result: Plan = []

    def flush(node: int) -> None:
        nonlocal load
        del waiting[node]
        result.append((deferred, node))
        load -= game.weight[node]

    for step, node in plan[::-1] if backwards else plan:
        if node in waiting:  # the two moves cancel
            del waiting[node]
            continue
        # Any move but a ghosting needs its operands, so it cannot pass one of their moves.
        disturbed = (
            game.needed_by[node] + game.blocks[node]
            if deferred is not Step.GHOST and waiting
            else []
        )
        for other in [n for n in disturbed if n in waiting]:
            flush(other)
        if step is deferred and game.kind[node] is Kind.VALUE:
            waiting[node] = None
            continue
        gains = (CHANGES[step][1] is State.PEBBLED) != backwards
        rest = load if gains else load - game.weight[node]
        extra = rest + game.room[node] - load
        while waiting and load + max(extra, 0) > pebbles:
            flush(next(iter(waiting)))
        load += game.weight[node] if gains else -game.weight[node]
        result.append((step, node))
    for node in list(waiting):
        flush(node)
    return result[::-1] if backwards else result


def delay_ghosts(game: Game, plan: Plan, pebbles: int) -> Plan:
    """Algorithm 6: measure a value out only when its qubits are wanted."""
    return _put_off(game, plan, pebbles, Step.GHOST)


def hasten_unghosts(game: Game, plan: Plan, pebbles: int) -> Plan:
    """Algorithm 7: bring a ghost back as soon as there is room."""
    return _put_off(game, plan, pebbles, Step.UNGHOST)


def drop_useless_removals(game: Game, plan: Plan, pebbles: int) -> Plan:
    """Not in the paper: a value that is removed and placed again, with room for it all along."""
    shorter = _put_off(game, plan, pebbles, Step.REMOVE)
    return shorter if len(shorter) < len(plan) else plan


OPTIMISERS: list[Optimiser] = [
    drop_useless_ghosts,
    drop_useless_pebbles,
    drop_useless_removals,
    delay_pebbles,
    hasten_removals,
    delay_ghosts,
    hasten_unghosts,
]
MOST_ROUNDS = 12
STEPS_PER_MOVE = 25
"""About what `optimise` takes, in the steps that a search counts."""


def optimise(game: Game, plan: Plan, pebbles: int | None, seed: int | None = None) -> Plan:
    """Algorithm 10: all of them, in the paper's order or a shuffled one, while that helps."""
    order = OPTIMISERS if seed is None else random.Random(seed).sample(OPTIMISERS, len(OPTIMISERS))
    score = replay(game, plan)
    for _ in range(MOST_ROUNDS):
        before = score
        for optimiser in order:
            stop_if_late()
            changed = optimiser(game, plan, max(pebbles or 0, score.peak))
            after = replay(game, changed)
            if after.cost <= score.cost or after.peak < score.peak > (pebbles or 0):
                plan, score = changed, after
        if score == before:
            break
    return plan
