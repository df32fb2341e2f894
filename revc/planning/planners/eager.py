"""Compute each temporary as late, and erase it as early, as can be (thesis, section 2.2.3)."""

from revc.planning.game.board import Board, Trapped, without_detours
from revc.planning.game.order import deaths, late_order
from revc.planning.game.rules import Game, Kind, Plan

__all__ = ["Trapped", "eager", "erase_all"]


def eager(game: Game) -> Plan:
    board, dying = Board(game), deaths(game)
    for node in late_order(game):
        board.toggle(node)
        if node in dying:
            erase_all(board, dying[node])
        elif not game.kept[node] and game.kind[node] is Kind.SLIDE:
            _erase_operands(board, node)
    return without_detours(board.history)


def erase_all(board: Board, group: list[int]) -> None:
    try:
        board.erase(group)
    except Trapped as trapped:
        # One temporary may be needed to put back what another's erasure has to undo.
        try:
            for node in reversed(group):
                board.erase([node])
        except Trapped:
            if not _erase_with_those_gone(board, group):
                raise trapped from None


def _erase_with_those_gone(board: Board, group: list[int]) -> bool:
    """Rewinding may pass through temporaries that are erased already, and need not come again."""
    members = set(group)
    while True:
        try:
            board.erase(members)
        except Trapped as trapped:
            if board.done[trapped.update] or board.game.kept[trapped.update]:
                return False
            members.add(trapped.update)
        else:
            return True


def _erase_operands(board: Board, slide: int) -> None:
    """A cheap operand of an update to a `var` goes now, and is made again to undo the update."""
    game = board.game
    allowance = game.place_cost[slide]
    users = [slide]
    for user in users:
        for node in reversed(game.needs[user]):
            is_private = game.kind[node] is Kind.VALUE and game.needed_by[node] == [user]
            is_cheap = game.place_cost[node] <= allowance and game.weight[node] > 1
            if is_private and is_cheap and not game.kept[node] and board.can_toggle(node):
                allowance -= game.place_cost[node]
                board.toggle(node)
                users.append(node)
