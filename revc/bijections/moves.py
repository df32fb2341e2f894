"""A small permutation as few moves of one AND each, around one affine map.

A state has a truth table for each wire. Affine maps are free, so only the tables' span matters.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import combinations
from typing import NamedTuple

from revc.bijections.shears import Shear
from revc.mdd.algebra import subset_sums

MOST_BITS = 4
BEAM = 160
"""More than there are moves, so that a route of up to four is the shortest."""
MOST_MOVES = 10
MOST_BITS_WITH_SHEAR = 5
SHEAR_BEAM = 24
State = tuple[int, ...]


class Move(NamedTuple):
    """Flips the wires of `direction` where two parities hold, which that does not change."""

    left: int
    right: int
    direction: int


class Moves(NamedTuple):
    before: tuple[Move, ...]
    rows: tuple[int, ...]
    offset: int
    after: tuple[Move, ...]


class MovesAndShear(NamedTuple):
    moves: tuple[Move, ...]
    direction: int
    """The shear's wire is the lowest of these, and is first XORed into the others."""
    shear: Shear
    rows: tuple[int, ...]
    offset: int


@lru_cache(maxsize=256)
def moves_for(table: tuple[int, ...]) -> Moves | None:
    """By a beam search from both ends, which stops where they meet."""
    width = len(table).bit_length() - 1
    if width > MOST_BITS or (width == MOST_BITS and _is_odd(table)):
        return None
    ends = _ends(table)
    seen: list[dict[State, tuple[State, tuple[Move, ...]]]]
    seen = [{_span(end): (end, ())} for end in ends]
    fronts = [list(side) for side in seen]
    for length in range(MOST_MOVES + 1):
        if met := seen[0].keys() & seen[1].keys():
            span = min(met, key=lambda s: _weight(seen[0][s][1] + seen[1][s][1]))
            (first, before), (last, after) = seen[0][span], seen[1][span]
            rows = tuple(map(subset_sums(first).index, last))
            return Moves(before, rows, table[0], after[::-1])
        side = length % 2
        fronts[side].sort(key=lambda span: len(_span(span + ends[1 - side])))
        parents, fronts[side] = fronts[side][:BEAM], []
        for state, path in [seen[side][parent] for parent in parents]:
            for move, new in _neighbours(state):
                if (span := _span(new)) not in seen[side]:
                    seen[side][span] = new, (*path, move)
                    fronts[side].append(span)
    return None


@lru_cache(maxsize=256)
def moves_and_shear_for(table: tuple[int, ...]) -> list[MovesAndShear]:
    """Ways in which each move settles one more output, and one shear of any degree the last."""
    start, goal = _ends(table)
    if len(start) > MOST_BITS_WITH_SHEAR:
        return []
    front: list[tuple[State, tuple[Move, ...]]] = [(start, ())]
    unsettled = len(_span(start + goal)) - len(goal)
    for size in reversed(range(len(goal) + 1, len(goal) + unsettled)):
        found: dict[State, tuple[State, tuple[Move, ...]]] = {}
        for state, path in front:
            for move, new in _neighbours(state, set(subset_sums(_span(state + goal)))):
                if len(_span(new + goal)) == size:
                    found.setdefault(_span(new), (new, (*path, move)))
        front = sorted(found.values(), key=lambda way: _weight(way[1]))[:SHEAR_BEAM]
    return [_with_shear(*way, goal, table[0]) for way in front] if unsettled else []


def _with_shear(state: State, path: tuple[Move, ...], goal: State, offset: int) -> MovesAndShear:
    wanted, points = set(subset_sums(goal)), range(1 << len(state))
    direction = sum((x not in wanted) << i for i, x in enumerate(state))
    pivot = (direction & -direction).bit_length() - 1
    wires = [x if x in wanted or i == pivot else x ^ state[pivot] for i, x in enumerate(state)]
    missing = next(y for y in goal if y not in subset_sums(state))
    flips = [0] * len(points)
    for x in points:
        value = sum((wire >> x & 1) << i for i, wire in enumerate(wires))
        flips[value] = (missing ^ wires[pivot]) >> x & 1
    wires[pivot] = missing
    rows = tuple(map(subset_sums(tuple(wires)).index, goal))
    return MovesAndShear(path, direction, Shear(pivot, tuple(flips)), rows, offset)


def _ends(table: tuple[int, ...]) -> list[State]:
    """The states before and after, but for constants."""
    bits = range(len(table).bit_length() - 1)
    return [
        tuple(sum(((y ^ t[0]) >> i & 1) << x for x, y in enumerate(t)) for i in bits)
        for t in (range(len(table)), table)
    ]


def _neighbours(state: State, products: set[int] | None = None) -> Iterator[tuple[Move, State]]:
    parities = subset_sums(state)
    for move in _all_moves(len(state)):
        product = parities[move.left] & parities[move.right]
        if products is None or product in products:
            yield (
                move,
                tuple([x ^ product * (move.direction >> i & 1) for i, x in enumerate(state)]),
            )


def _is_odd(table: tuple[int, ...]) -> bool:
    return sum(x > y for x, y in combinations(table, 2)) % 2 == 1


def _weight(moves: Iterable[Move]) -> int:
    return sum(mask.bit_count() for move in moves for mask in move)


@cache
def _all_moves(width: int) -> list[Move]:
    masks = range(1, 1 << width)
    moves = [
        Move(left, right, direction)
        for direction in masks
        for left, right in combinations(
            [m for m in masks if (m & direction).bit_count() % 2 == 0], 2
        )
        if right < left ^ right
    ]
    return sorted(moves, key=lambda move: _weight([move]))


def _span(vectors: State) -> State:
    """The reduced basis, which is the same for equal spans."""
    basis: list[int] = []
    for vector in vectors:
        for known in basis:
            vector = min(vector, vector ^ known)
        if vector:
            basis = [*[min(known, known ^ vector) for known in basis], vector]
    return tuple(sorted(basis))
