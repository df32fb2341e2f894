"""When each node is first wanted, and when each temporary is no longer."""

from revc.planning.game.rules import Game


def late_order(game: Game) -> list[int]:
    """The kept nodes in order, each just after the temporaries that cannot wait any longer."""
    seen = [False] * len(game)
    order: list[int] = []
    for node in filter(game.kept.__getitem__, range(len(game))):
        cone, seen[node] = [node], True
        for member in cone:
            # What a node blocks must come before it: its operands are about to change.
            for other in (*game.needs[member], *game.blocks[member]):
                if not seen[other]:
                    seen[other] = True
                    cone.append(other)
        order += sorted(cone)
    return order


def last_uses(game: Game) -> list[int]:
    """For each temporary, the last kept node that depends on it, or -1 if none does."""
    last = [node if kept else -1 for node, kept in enumerate(game.kept)]
    for node in reversed(range(len(game))):
        for needed in game.needs[node]:
            if not game.kept[needed]:
                last[needed] = max(last[needed], last[node])
    return last


def deaths(game: Game) -> dict[int, list[int]]:
    """For each kept node, the temporaries that can go once it is done."""
    groups: dict[int, list[int]] = {}
    for node, last in enumerate(last_uses(game)):
        if not game.kept[node]:
            groups.setdefault(last, []).append(node)
    return groups


def segments(game: Game) -> list[list[int]]:
    """The nodes in runs that no temporary outlives, which can be planned one by one."""
    last = last_uses(game)
    found: list[list[int]] = [[]]
    open_until = -1
    for node in late_order(game):
        found[-1].append(node)
        open_until = max(open_until, last[node])
        if game.kept[node] and node >= open_until:
            found.append([])
    return found[:-1]
