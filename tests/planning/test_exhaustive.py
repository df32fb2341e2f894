from dataclasses import replace

from revc.planning.game.rules import Game
from revc.planning.planners.exhaustive import exhaustive
from revc.planning.resources import Resources
from revc.planning.search import Search


def test_a_ghost_needs_no_workspace():
    """Node 0 must go while node 1 is there, which leaves it no room for a move."""
    line = Game.on_graph([[], [0], [1]], {2})
    search = Search(replace(line, weight=[2, 1, 0], room=[3, 1, 2]), 3, 3, Resources())
    exhaustive(search)
    assert search.fits
