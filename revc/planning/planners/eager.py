"""Compute each temporary as late, and erase it as early, as can be (thesis, section 2.2.3)."""

from contextlib import suppress
from math import inf

from revc.planning.game.board import Board, Trapped, without_detours
from revc.planning.game.order import deaths, late_order
from revc.planning.game.rules import Game, Kind, Plan

Deaths = dict[int, list[int]]
"""For a kept node, the temporaries to erase once it is done."""
FAR_MORE = 4
"""Dropping detours is not expected to make up for so many times the cost."""


def eager(game: Game, steps: float = inf) -> Plan:
    """Temporaries that each need history rewound wait for one another, where that is cheaper."""
    dying = deaths(game)
    together = _waiting_for_each_other(game, dying)
    if together != dying:
        with suppress(Trapped):
            plan = _play(game, together, steps) or []
            with suppress(Trapped):
                plan = _play(game, dying, steps, _cost(game, plan)) or plan
            return plan
    return earliest(game, steps)


def earliest(game: Game, steps: float = inf) -> Plan:
    """Without that waiting, which takes fewer qubits."""
    return _play(game, deaths(game), steps) or []


def _cost(game: Game, plan: Plan) -> int:
    return sum(game.place_cost[node] for _, node in plan)


def _play(game: Game, dying: Deaths, steps: float, most: int | None = None) -> Plan | None:
    """None if it costs more than `most`."""
    board, spent, counted = Board(game, steps), 0, 0
    for node in late_order(game):
        board.toggle(node)
        if node in dying:
            erase_all(board, dying[node])
        elif not game.kept[node] and game.kind[node] is Kind.SLIDE:
            _erase_operands(board, node)
        if most is not None:
            spent, counted = spent + _cost(game, board.history[counted:]), len(board.history)
            if spent > FAR_MORE * most + 1:
                return None
    plan = without_detours(board.history)
    return plan if most is None or _cost(game, plan) <= most else None


def _waiting_for_each_other(game: Game, dying: Deaths) -> Deaths:
    """Put off each group whose operands change while it lives, until the last that overlaps it."""
    later: Deaths = {}
    end = changed_at = len(game)
    for death in sorted(dying, reverse=True):
        blockers = [b for node in dying[death] for b in game.blockers[node] if game.kept[b]]
        first = min(blockers, default=death + 1)
        if first > death:
            later[death] = list(dying[death])
            continue
        end = end if changed_at <= death else death
        changed_at = min(changed_at, first)
        later.setdefault(end, []).extend(dying[death])
    # What a waiting temporary needs must stay for as long.
    death_of = {node: death for death, group in later.items() for node in group}
    groups: Deaths = {}
    for node in sorted(death_of, reverse=True):
        for needed in game.needs[node]:
            if needed in death_of:
                death_of[needed] = max(death_of[needed], death_of[node])
    for node in sorted(death_of):
        groups.setdefault(death_of[node], []).append(node)
    return groups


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
