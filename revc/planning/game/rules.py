"""The game that every planner plays.

Each node is done or not. Doing or undoing it needs some nodes done, and others not done. For a
node that makes a new value this is placing or removing a pebble. For one that changes a value in
place it is a slide along a mutation edge, which blocks whatever reads the old value.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple


class Step(IntEnum):
    PLACE = 0
    """Also a slide forward."""
    REMOVE = 1
    """Also a slide back."""
    GHOST = 2
    UNGHOST = 3


class State(IntEnum):
    EMPTY = 0
    PEBBLED = 1
    GHOSTED = 2


CHANGES = {
    Step.PLACE: (State.EMPTY, State.PEBBLED),
    Step.REMOVE: (State.PEBBLED, State.EMPTY),
    Step.GHOST: (State.PEBBLED, State.GHOSTED),
    Step.UNGHOST: (State.GHOSTED, State.PEBBLED),
}
STEPS = {change: step for step, change in CHANGES.items()}

Move = tuple[Step, int]
Plan = list[Move]


def reverse(plan: Sequence[Move]) -> Plan:
    """The moves that undo a plan without ghosts."""
    return [(Step.REMOVE if step is Step.PLACE else Step.PLACE, node) for step, node in plan[::-1]]


class Kind(IntEnum):
    VALUE = 0
    """A new value that is never changed. Only this can become a ghost."""
    START = 1
    """A new value that is changed in place later."""
    SLIDE = 2
    BARRIER = 3
    """A slide that is never undone, because it makes a superposition."""


@dataclass(frozen=True)
class Game:
    """Nodes are numbered so that doing them all in order is legal."""

    needs: list[tuple[int, ...]]
    blockers: list[tuple[int, ...]]
    kept: list[bool]
    """Done at the end. Every other node ends undone."""
    kind: list[Kind]
    weight: list[int]
    """Qubits held while the node is done."""
    room: list[int]
    """Qubits in use during its move, workspace included."""
    place_cost: list[int]
    remove_cost: list[int]
    labels: list[object]
    """What each node stands for. Planners only hand these back."""

    @staticmethod
    def on_graph(needs: Sequence[Sequence[int]], roots: set[int]) -> Game:
        """The reversible pebble game of the papers, in which every move counts one."""
        nodes, ones = range(len(needs)), [1] * len(needs)
        kept, kinds = [node in roots for node in nodes], [Kind.VALUE] * len(needs)
        edges = [tuple(sorted(set(inputs))) for inputs in needs]
        return Game(edges, [()] * len(needs), kept, kinds, ones, ones, ones, ones, list(nodes))

    def __len__(self) -> int:
        return len(self.needs)

    @cached_property
    def needed_by(self) -> list[list[int]]:
        return _transposed(self.needs)

    @cached_property
    def blocks(self) -> list[list[int]]:
        return _transposed(self.blockers)

    @cached_property
    def essential(self) -> list[int]:
        """The nodes that every plan must do."""
        needed = list(self.kept)
        for node in reversed(range(len(self))):
            for other in self.needs[node] if needed[node] else ():
                needed[other] = True
        return [node for node in range(len(self)) if needed[node]]

    @cached_property
    def least_moves(self) -> int:
        return sum(2 - self.kept[node] for node in self.essential)

    @cached_property
    def least_cost(self) -> int:
        return sum(
            self.place_cost[n] + self.remove_cost[n] * (not self.kept[n]) for n in self.essential
        )

    @cached_property
    def shape(self) -> tuple[object, ...]:
        """Equal for games that differ in their labels alone."""
        return tuple(tuple(getattr(self, f.name)) for f in fields(self) if f.name != "labels")

    @cached_property
    def fewest_pebbles(self) -> int:
        """A lower bound: the results at the end, and any one node with its operands."""
        bound = sum(weight for weight, kept in zip(self.weight, self.kept, strict=True) if kept)
        if min(self.weight, default=0) < 0:
            return bound
        moves = (
            self.room[n] + sum(self.weight[other] for other in self.needs[n])
            for n in self.essential
        )
        return max(bound, max(moves, default=0))

    def restricted(self, nodes: Sequence[int]) -> Game:
        """The game on some nodes, renumbered in this order, with the rest out of the way."""
        number = {node: position for position, node in enumerate(nodes)}
        columns = [[getattr(self, f.name)[node] for node in nodes] for f in fields(self)]
        for edges in columns[:2]:
            edges[:] = [tuple(sorted([number[n] for n in row if n in number])) for row in edges]
        return Game(*columns)


def _transposed(edges: list[tuple[int, ...]]) -> list[list[int]]:
    incoming: list[list[int]] = [[] for _ in edges]
    for node, others in enumerate(edges):
        for other in others:
            incoming[other].append(node)
    return incoming


class Score(NamedTuple):
    cost: int
    peak: int
    moves: int
    ghosts: int
