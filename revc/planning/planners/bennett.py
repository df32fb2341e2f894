"""Compute everything, then undo the temporaries in reverse (Bennett, 1973)."""

from revc.planning.game.board import Board, without_detours
from revc.planning.game.order import last_uses, late_order
from revc.planning.game.rules import Game, Plan
from revc.planning.planners.eager import erase_all


def bennett(game: Game) -> Plan:
    """Temporaries stay until the end, or until a lasting update is about to strand them."""
    board, last = Board(game), last_uses(game)
    held: list[int] = []
    finished = stranded_until = -1

    def erase_finished() -> None:
        erase_all(board, sorted(node for node in held if last[node] <= finished))
        held[:] = [node for node in held if last[node] > finished]

    for node in late_order(game):
        if not game.kept[node]:
            board.toggle(node)
            held.append(node)
            continue
        if stranded := [n for n in game.blocks[node] if board.done[n] and not game.kept[n]]:
            erase_finished()
            stranded_until = max(stranded_until, *(last[n] for n in stranded))
        board.toggle(node)
        finished = node
        if node <= stranded_until:
            erase_finished()
    erase_finished()
    return without_detours(board.history)
