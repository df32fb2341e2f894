"""Erasing what costs no Toffoli, such as a cipher's linear layer, as soon as it has been used."""

from contextlib import suppress

from revc.planning.game.board import Trapped
from revc.planning.game.order import late_order
from revc.planning.game.rules import Game
from revc.planning.planners.incremental import Cleanups, last_needed, play
from revc.planning.search import Search


def without_free_values(search: Search) -> None:
    game = search.game
    late = late_order(game)
    free = {n for n in late if not (game.kept[n] or game.place_cost[n] or game.remove_cost[n])}
    for order in (late, _layer_by_layer(game, late)) if free else ():
        with suppress(Trapped):
            search.offer(play(game, order, _cleanups(game, order, free), None))


def _cleanups(game: Game, order: list[int], free: set[int]) -> Cleanups:
    """A free value stays until the free ones that come from it have gone."""
    until = dict(zip(order, last_needed(game, order), strict=True))
    for node in sorted(free, reverse=True):
        until[node] = max([until[node], *(until[n] for n in game.needed_by[node] if n in free)])
    cleanups: Cleanups = {}
    for node in sorted(free):
        cleanups.setdefault(order[until[node]], []).append(node)
    return cleanups


def _layer_by_layer(game: Game, order: list[int]) -> list[int]:
    """All of one round before any of the next, where the late order would mix the last few."""
    depth: dict[int, int] = {}
    results = 0
    for node in order:
        # An update waits a layer longer for what reads the old value, so that this can be erased.
        readers = [depth[n] + 1 for n in game.blocks[node] if n in depth and game.weight[n] > 0]
        after = max(
            [0, *readers, *(depth.get(n, 0) for n in game.needs[node] + tuple(game.blocks[node]))]
        )
        # Costly nodes take the even depths, so that they all come before what is made from them.
        depth[node] = (after | 1) + (game.place_cost[node] > 0)
        if game.kept[node]:
            depth[node] = results = max(results, depth[node])
    return sorted(order, key=depth.__getitem__)
