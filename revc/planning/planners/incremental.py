"""Checkpoints: clean up behind a cut, and pay by computing that segment again to undo it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import accumulate
from math import inf

from revc.planning.game.board import Board, Trapped, without_detours
from revc.planning.game.order import deaths, late_order
from revc.planning.game.rules import Game, Plan
from revc.planning.planners.eager import erase_all
from revc.planning.search import Search

Cleanups = dict[int, list[int]]
"""For a node, the temporaries to remove once it is placed."""
SHRINK = 0.88
LEAST_IMBALANCE = 0.3
"""Between the dear values' shares of the cost and of the qubits."""


def incremental(search: Search) -> None:
    game = search.game
    order = late_order(game)
    total = sum(max(game.weight[node], 0) for node in order)
    results = sum(game.weight[node] for node in order if game.kept[node])
    tree = _RecursionTree(game, order)
    # The segments are undone with the results already in place.
    room = None if search.pebbles is None else search.pebbles - results
    for cut in tree.level_cut, partial(_checkpoints, game, order):
        latest, leanest = Cleanups(), inf
        for size in _sizes(total, room):
            if search.is_spent:
                return
            if (cleanups := cut(size)) and cleanups != latest:
                peak = search.offer(play(game, order, latest := cleanups, room)).peak
                if peak > leanest / SHRINK**2:  # finer cuts only hold more checkpoints
                    break
                leanest = min(leanest, peak)


def sparing_dear_values(search: Search) -> None:
    """Where a few values hold most of the cost, as products do among sums, only the rest go."""
    game, order = search.game, late_order(search.game)
    if not (dear := _dear_values(game)):
        return
    tree, latest = _RecursionTree(game, order), None
    for size in _sizes(tree.size[-1], None):
        if (cut := tree.level_cut(size)) != latest and not search.is_spent:
            cleanups = {at: [n for n in nodes if n not in dear] for at, nodes in cut.items()}
            with suppress(Trapped):
                search.offer(play(game, order, cleanups, None))
        latest = cut


def _dear_values(game: Game) -> set[int]:
    """Those that cost more for each qubit than the mean, if they stand out."""
    values = [node for node in range(len(game)) if not game.kept[node] and game.weight[node] > 0]
    rows = game.place_cost, game.weight
    cost, weight = (sum(row[node] for node in values) for row in rows)
    dear = {node for node in values if game.place_cost[node] * weight > cost * game.weight[node]}
    their_cost, their_weight = (sum(row[node] for node in dear) for row in rows)
    return dear if dear and their_cost / cost - their_weight / weight > LEAST_IMBALANCE else set()


def _sizes(total: int, room: int | None) -> Iterator[int]:
    size = min(total, room or total)
    smallest = max(1, int(total**0.5))
    while size >= smallest:
        yield size
        size = int(size * SHRINK)


def play(game: Game, order: list[int], cleanups: Cleanups, room: int | None) -> Plan:
    board, dying = Board(game), deaths(game)
    to_come = sum(max(game.weight[node], 0) for node in order if not game.kept[node])
    results = 0
    for node in order:
        board.toggle(node)
        if game.kept[node]:
            results += game.weight[node]
            erase_all(board, dying.get(node, []))
        else:
            to_come -= max(game.weight[node], 0)
        if room is None or board.load - results + to_come > room:
            for behind in reversed(cleanups.get(node, [])):
                if board.done[behind] and board.can_toggle(behind):
                    board.toggle(behind)
    return without_detours(board.history)


def last_needed(game: Game, order: list[int]) -> list[int]:
    """For each position in an order, the last position whose node needs that one."""
    position = {node: i for i, node in enumerate(order)}
    return [
        max((position.get(n, i) for n in game.needed_by[node]), default=i)
        for i, node in enumerate(order)
    ]


def _checkpoints(game: Game, order: list[int], limit: int) -> Cleanups:
    """Thesis, section 2.2.4: go on until the limit, then cut where the least stays live."""
    until = last_needed(game, order)
    weights = [0 if game.kept[node] else max(game.weight[node], 0) for node in order]
    sums = [0, *accumulate(weights)]
    cleanups: Cleanups = {}
    start = held = 0
    while sums[-1] - sums[start] + held > limit:
        expiring: dict[int, int] = {}
        live = 0
        best = None
        for end in range(start, len(order)):
            made = sums[end + 1] - sums[start]
            if held + made > limit:
                break
            expiring[until[end]] = expiring.get(until[end], 0) + weights[end]
            live += weights[end] - expiring.pop(end, 0)
            if made > live and (best is None or live / made <= best[0]):
                best = live / made, end, live
        if best is None:
            break
        _, end, live = best
        segment = range(start, end + 1)
        cleanups[order[end]] = [
            order[i] for i in segment if until[i] <= end and not game.kept[order[i]]
        ]
        start, held = end + 1, held + live
    return cleanups


class _RecursionTree:
    """Each temporary under the nearest node that all its uses lead to."""

    def __init__(self, game: Game, order: list[int]) -> None:
        self.order = order
        position = {node: i for i, node in enumerate(order)}
        top = len(order)
        self.parent = [top] * top
        for i in reversed(range(top)):
            users = {position[n] for n in game.needed_by[order[i]] if n in position}
            while len(users) > 1 and top not in users:
                users.remove(lowest := min(users))
                users.add(self.parent[lowest])
            if not game.kept[order[i]]:
                self.parent[i] = max(users, default=top)
        self.size = [max(game.weight[node], 0) for node in order] + [0]
        for i, parent in enumerate(self.parent):
            self.size[parent] += self.size[i]

    def level_cut(self, limit: int) -> Cleanups:
        """Thesis, sections 3.2.2 and 3.2.3: keep only the root of each subtree up to a size."""
        top = len(self.order)
        root = list(range(top))
        for i in reversed(range(top)):
            if self.parent[i] != top and self.size[self.parent[i]] <= limit:
                root[i] = root[self.parent[i]]
        cleanups: Cleanups = {}
        for i, node in enumerate(self.order):
            if root[i] != i:
                cleanups.setdefault(self.order[root[i]], []).append(node)
        return cleanups
