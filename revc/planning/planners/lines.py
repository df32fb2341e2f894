"""Strategies for a line, on any game that can be cut into layers.

A layer is a segment of nodes, such as one pass of a loop. Where a value is used beyond the next
layer it just stays for longer, so these serve any diagram, and are optimal on a true chain.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from itertools import accumulate

from revc.planning.game.referee import IllegalPlan
from revc.planning.game.rules import STEPS, Game, Kind, Plan, State, Step, reverse
from revc.planning.planners import line_splits
from revc.planning.planners.incremental import last_needed
from revc.planning.search import Search, coarse_to_fine

Split = Callable[[int, int, bool], int]
"""From a length, the pebbles left and whether the last stays, to the first part's length, or 0."""
MOST_LAYERS = 400
MOST_PEBBLES = 64


class TooLong(Exception):
    pass


def halves(length: int, pebbles: int, keeps_last: bool) -> int:
    return (length + 1) // 2 if length > 2 else 0


def all_but_last(length: int, pebbles: int, keeps_last: bool) -> int:
    return length - 1


class Line:
    def __init__(self, game: Game, cuts: list[int], most_moves: int) -> None:
        """Layer `i` is the nodes from `cuts[i]` up to `cuts[i + 1]`."""
        self.game, self.cuts, self.most_moves = game, cuts, most_moves
        self.length = len(cuts) - 1
        self.results = {node for node in range(len(game)) if game.kept[node]}
        self._state: list[State] = []
        self._plan: Plan = []

    def reversible(self, split: Split, pebbles: int = 0) -> Plan:
        """With `halves`, Gidney's divide and conquer."""
        return self._placing(0, self.length, self.results, set(), split, pebbles)

    def spooky(self, split: Split, pebbles: int = 0, sweeping: bool = True) -> Plan:
        """With `halves`, Gidney's sweep and clean, or without sweeping divide, ghost and conquer.
        With `all_but_last`, his constant space, which on one node a layer is Quist's theorem 3.2.
        """
        self._state, self._plan = [State.EMPTY] * len(self.game), []
        self._solve(0, self.length, self.results, split, pebbles, sweeping)
        return self._plan

    def _cone(self, first: int, targets: set[int], is_there: Callable[[int], bool]) -> list[int]:
        """The targets, and what they need from layer `first` on that is not there."""
        found, start = set(targets), self.cuts[first]
        pending = list(targets)
        for node in pending:
            for needed in self.game.needs[node]:
                if needed >= start and needed not in found and not is_there(needed):
                    found.add(needed)
                    pending.append(needed)
        return sorted(found)

    def _crossing(self, cone: list[int], middle: int) -> set[int]:
        """The nodes of a cone before layer `middle` that its later nodes need."""
        cut = self.cuts[middle]
        needed = {n for node in cone if node >= cut for n in self.game.needs[node]}
        return {node for node in cone if node < cut and node in needed}

    def _placing(
        self, first: int, end: int, wanted: set[int], given: set[int], split: Split, pebbles: int
    ) -> Plan:
        cone = self._cone(first, wanted, given.__contains__)
        part = split(end - first, pebbles, True) if end - first > 1 and cone else 0
        if not part:
            spent = [(Step.REMOVE, node) for node in reversed(cone) if node not in wanted]
            return [(Step.PLACE, node) for node in cone] + spent
        middle = first + part
        early = {node for node in wanted if node < self.cuts[middle]}
        crossing = self._crossing(cone, middle) - early
        plan = self._placing(first, middle, early | crossing, given, split, pebbles)
        plan += self._placing(middle, end, wanted - early, given, split, pebbles - 1)
        given = given | early if early else given
        plan += reverse(self._placing(first, middle, crossing, given, split, pebbles - 1))
        if len(plan) > self.most_moves:
            raise TooLong
        return plan

    def _set(self, node: int, state: State) -> None:
        if len(self._plan) > self.most_moves:
            raise TooLong
        self._plan.append((STEPS[self._state[node], state], node))
        self._state[node] = state

    def _solve(
        self, first: int, end: int, wanted: set[int], split: Split, pebbles: int, sweeping: bool
    ) -> None:
        """Pebble the wanted nodes of some layers, and clear the ghosts there."""
        state = self._state
        while True:
            ghosts = {
                n for n in range(self.cuts[first], self.cuts[end]) if state[n] is State.GHOSTED
            }
            cone = self._cone(first, wanted | ghosts, lambda node: state[node] is State.PEBBLED)
            part = split(end - first, pebbles, bool(wanted)) if end - first > 1 and cone else 0
            if not part:
                for node in cone:
                    self._set(node, State.PEBBLED)
                for node in (node for node in reversed(cone) if node not in wanted):
                    self._set(node, State.EMPTY)
                return
            middle = first + part
            early = {node for node in wanted if node < self.cuts[middle]}
            crossing = self._crossing(cone, middle) - early
            if sweeping:
                self._sweep(first, early | crossing)
            else:
                self._solve(first, middle, early | crossing, split, pebbles, sweeping)
            self._solve(middle, end, wanted - early, split, pebbles - 1, sweeping)
            for node in sorted(crossing):
                self._set(node, State.GHOSTED)
            end, wanted, pebbles = middle, set(), pebbles - bool(wanted)

    def _sweep(self, first: int, wanted: set[int]) -> None:
        """Compute forwards, measuring each value out after its last use."""
        cone = self._cone(first, wanted, lambda node: self._state[node] is State.PEBBLED)
        last_user = {needed: node for node in cone for needed in self.game.needs[node]}
        passing = set(cone) - wanted
        for node in cone:
            self._set(node, State.PEBBLED)
            for needed in self.game.needs[node]:
                if last_user[needed] == node and needed in passing:
                    self._set(needed, State.GHOSTED)


def _layerings(game: Game) -> Iterator[list[int]]:
    """Cut after every node, and cut only where less is live than on either side."""
    change = [0] * len(game)
    for node, until in enumerate(last_needed(game, list(range(len(game))))):
        if not game.kept[node]:
            change[node] += game.weight[node]
            change[until] -= game.weight[node]
    live = [0, *accumulate(change)]
    every = list(range(1, len(game)))
    narrow = [cut for cut in every if live[cut - 1] > live[cut] <= live[cut + 1]]
    narrowest = [
        b
        for a, b, c in zip(narrow, narrow[1:], narrow[2:], strict=False)
        if live[a] > live[b] < live[c]
    ]
    for cuts in (every, *(cuts for cuts in (narrow, narrowest) if cuts)):
        size = -(-len(cuts) // MOST_LAYERS) or 1
        windows = (cuts[i : i + size] for i in range(0, len(cuts), size))
        yield [0, *(min(window, key=live.__getitem__) for window in windows), len(game)]


def _has_only_values(game: Game) -> bool:
    return all(kept or kind is Kind.VALUE for kept, kind in zip(game.kept, game.kind, strict=True))


def lines(search: Search) -> None:
    game = search.game
    if not _has_only_values(game):
        return
    for cuts in _layerings(game):
        line = Line(game, cuts, search.most_moves)
        if search.ghosts:
            _fit(search, line, spooky=True)
        _fit(search, line, spooky=False)
    if not search.fits:
        _in_constant_space(search)


def every_line(search: Search) -> None:
    """Each strategy for each number of pebbles, taking turns so that any stop leaves a spread."""
    if not _has_only_values(search.game):
        return
    turns = [
        _each_count(search, Line(search.game, cuts, search.most_moves), spooky)
        for cuts in reversed(list(_layerings(search.game)))
        for spooky in ((True, False) if search.ghosts else (False,))
    ]
    while turns:
        turns = [turn for turn in turns if not search.is_spent and next(turn, None)]


def _each_count(search: Search, line: Line, spooky: bool) -> Iterator[int]:
    best, possible = _splits(search, line, spooky)
    for pebbles in coarse_to_fine(possible)[1:]:  # the fewest are for `lines` to try
        try:
            search.offer((line.spooky if spooky else line.reversible)(best, pebbles))
        except TooLong:
            search.steps_left -= line.most_moves
        except IllegalPlan:
            return
        yield pebbles


def _in_constant_space(search: Search) -> None:
    game = search.game
    if search.ghosts and len(game) ** 2 <= 8 * search.most_moves:
        with contextlib.suppress(TooLong, IllegalPlan):
            search.offer(
                Line(game, list(range(len(game) + 1)), search.most_moves).spooky(all_but_last)
            )


def _splits(search: Search, line: Line, spooky: bool) -> tuple[Split, list[int]]:
    """The best splits on the ideal line, and the pebbles with which it is short enough."""
    most = min(line.length, MOST_PEBBLES)

    def table(keeps_last: bool) -> line_splits.Table:
        return (
            line_splits.sweeps(line.length, most, keeps_last)
            if spooky
            else line_splits.knill(line.length, most)
        )

    def best(length: int, pebbles: int, keeps_last: bool) -> int:
        return int(table(keeps_last).split[max(pebbles, 0), length])

    return best, [s for s in range(1, most + 1) if table(True).steps[s, -1] <= search.most_moves]


def _fit(search: Search, line: Line, spooky: bool) -> None:
    """Bisect for the most pebbles on the ideal line with which the real game fits."""
    best, possible = _splits(search, line, spooky)
    while possible and not search.is_spent:
        middle = len(possible) // 2
        try:
            plan = (line.spooky if spooky else line.reversible)(best, possible[middle])
            too_many = search.offer(plan).peak > (search.pebbles or 0)
        except TooLong:
            search.steps_left -= line.most_moves
            too_many = False
        except IllegalPlan:  # an update overwrites what would have to be computed again
            return
        possible = possible[:middle] if too_many else possible[middle + 1 :]
    if spooky and not search.is_spent:
        _by_halves(search, line)


def _by_halves(search: Search, line: Line) -> None:
    for sweeping in (True, False):
        with contextlib.suppress(TooLong, IllegalPlan):
            search.offer(line.spooky(halves, sweeping=sweeping))
