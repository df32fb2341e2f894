"""A smaller game, in which each temporary that costs nothing is part of the moves that read it."""

from __future__ import annotations

from dataclasses import replace
from itertools import accumulate

from revc.planning.game.rules import Game, Kind, Plan, Step


class Merged:
    """A chain of products with copies and squarings between them becomes a line of products."""

    def __init__(self, whole: Game, has_ghosts: bool) -> None:
        free = _free_temporaries(whole)
        self.nodes = [node for node in range(len(whole)) if node not in free]
        self._cones = [_cone(whole, node, free) for node in self.nodes]
        needs, blockers, room = list(whole.needs), list(whole.blockers), list(whole.room)
        for node, cone in zip(self.nodes, self._cones, strict=True):
            moves = [*cone, node]
            needs[node] = tuple({other for move in moves for other in whole.needs[move]})
            blockers[node] = tuple({other for move in moves for other in whole.blockers[move]})
            loads = accumulate([0, *(whole.weight[move] for move in cone)])
            room[node] = max(load + whole.room[m] for load, m in zip(loads, moves, strict=True))
        kind = list(whole.kind)
        for node in () if has_ghosts else self.nodes:
            if kind[node] is Kind.START and free.issuperset(whole.blockers[node]):
                kind[node] = Kind.VALUE  # it is only changed within other moves
        game = replace(whole, needs=needs, blockers=blockers, room=room, kind=kind)
        self.game = game.restricted(self.nodes)

    def expanded(self, plan: Plan) -> Plan:
        moves: Plan = []
        for step, node in plan:
            cone = [] if step is Step.GHOST else self._cones[node]
            for move in [
                *((Step.PLACE, other) for other in cone),
                (step, self.nodes[node]),
                *((Step.REMOVE, other) for other in reversed(cone)),
            ]:
                if move[0] is Step.PLACE and moves[-1:] == [(Step.REMOVE, move[1])]:
                    moves.pop()
                else:
                    moves.append(move)
        return moves


def _free_temporaries(game: Game) -> set[int]:
    """Those that can be erased again as soon as a reader has moved."""
    readers: dict[int, set[int]] = {}
    for node in reversed(range(len(game))):
        is_free = not (game.place_cost[node] or game.remove_cost[node] or game.kept[node])
        if is_free and game.kind[node] is not Kind.BARRIER:
            found = set().union(*(readers.get(user, {user}) for user in game.needed_by[node]))
            # What a blocker outside the cone has changed stays changed, unless it is free too.
            if all(b in readers or b > max(found, default=-1) for b in game.blockers[node]):
                readers[node] = found
    return set(readers)


def _cone(game: Game, node: int, free: set[int]) -> list[int]:
    found, pending = set[int](), [node]
    for member in pending:
        new = free.intersection(game.needs[member]) - found
        found |= new
        pending += new
    return sorted(found)
