"""A game in progress, which can erase temporaries by rewinding its own history."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable
from math import inf

from revc.mdd.diagram import Node, Origin
from revc.mdd.paths import Tangled
from revc.planning.game.rules import Game, Kind, Move, Plan, Step, reverse


class Trapped(Tangled):
    """A temporary cannot be erased."""

    def __init__(self, game: Game, temporary: int, update: int) -> None:
        made, trap = _origin(game, temporary), _origin(game, update)
        name = f"the temporary `{made.name}`" if made.name else "a temporary value"
        if game.kind[update] is Kind.BARRIER:
            message = f"{name} is kept across an `h` on something that it depends on"
            hint = "finish using it before the `h`, and compute it afresh afterwards"
        else:
            message = f"{name} cannot be erased: this update uses it and changes what it came from"
            hint = (
                "update another register, or say what its value is afterwards, "
                "with `local … delocal`, `fi assertion` or a `from … until` loop"
            )
        notes = [(f"{name} is computed here", made.span)] if made.span else []
        super().__init__(message, trap.span, hint, notes)
        self.update = update


def _origin(game: Game, node: int) -> Origin:
    label = game.labels[node]
    return label.origin if isinstance(label, Node) else Origin()


class TooMuchRewinding(Exception):
    pass


class Board:
    def __init__(self, game: Game, steps: float = inf) -> None:
        """`steps` bounds the moves that erasing may look at."""
        self.game, self._steps_left = game, steps
        self.done = [False] * len(game)
        self.load = 0
        self.history: Plan = []
        self._times: list[list[int]] = [[] for _ in range(len(game))]

    def can_toggle(self, node: int) -> bool:
        done = self.done.__getitem__
        return all(map(done, self.game.needs[node])) and not any(
            map(done, self.game.blockers[node])
        )

    def toggle(self, node: int) -> None:
        self._times[node].append(len(self.history))
        self.history.append((Step.REMOVE if self.done[node] else Step.PLACE, node))
        self.load += -self.game.weight[node] if self.done[node] else self.game.weight[node]
        self.done[node] = not self.done[node]

    def erase(self, group: Collection[int]) -> None:
        """Undo temporaries that nothing will need again.

        Whatever has happened to their operands since is undone first and done again afterwards
        (thesis, theorem 2). Temporaries that trap each other go in reverse (section 2.2.4).
        """
        group = set(group)
        moves = self._entangled_moves([node for node in group if self.done[node]], group)
        self._steps_left -= len(moves) + len(group)
        if self._steps_left < 0:
            raise TooMuchRewinding
        again = without_detours(move for move in moves if move[1] not in group)
        for _, node in again:
            needed = group.intersection(self.game.needs[node])
            if needed or self.game.kind[node] is Kind.BARRIER:
                raise Trapped(self.game, self._culprit(needed, group), node)
        for _, node in reverse(without_detours(moves)) + again:
            self.toggle(node)

    def _entangled_moves(self, placed: list[int], group: set[int]) -> Plan:
        """Their moves, and every later move that stands in the way of undoing one of those."""
        first_included: dict[int, int] = {}
        pending = [(node, 0) for node in placed]
        times: list[int] = []
        while pending:
            node, since = pending.pop()
            own = self._times[node]
            end = first_included.get(node, len(own))
            start = bisect_left(own, since)
            if start >= end:
                continue
            first_included[node] = start = 0 if node in group else start
            times += own[start:end]
            pending += [(other, own[start]) for other in self.game.needs[node]]
            pending += [(other, own[start]) for other in self.game.blockers[node]]
        return [self.history[time] for time in sorted(times)]

    def _culprit(self, needed: set[int], group: set[int]) -> int:
        stale = {
            n for n in group if any(self.done[b] and b not in group for b in self.game.blockers[n])
        }
        return min(
            needed | stale or group, key=lambda node: (not _origin(self.game, node).name, node)
        )


def without_detours(moves: Iterable[Move]) -> Plan:
    """Drop each move that the next one undoes."""
    direct: Plan = []
    for move in moves:
        if direct and direct[-1][1] == move[1]:
            direct.pop()
        else:
            direct.append(move)
    return direct
