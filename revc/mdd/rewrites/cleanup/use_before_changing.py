"""Putting an update off until the temporaries made from its old value have been used."""

from revc.mdd.diagram import Diagram
from revc.mdd.paths import kept_nodes

MOST_MOVED = 200
"""Nodes brought forward past one update."""


def use_before_changing(diagram: Diagram) -> Diagram:
    """Where that is possible, it saves undoing and redoing the update to erase them."""
    kept, users = kept_nodes(diagram), diagram.users()
    readers: list[list[int]] = [[] for _ in kept]
    for position, overwriters in enumerate(diagram.overwriters):
        for update in overwriters:
            readers[update].append(position)
    order: dict[int, None] = {}

    def pending_uses(update: int) -> list[int]:
        found = [reader for reader in readers[update] if not kept[reader]]
        seen = set(found)
        for node in found:
            if not kept[node] and len(found) <= MOST_MOVED:
                found += users[node] - seen
                seen |= users[node]
        return [node for node in found if node not in order]

    def with_all_before(nodes: list[int], update: int) -> set[int]:
        """Empty if any of them has to wait for the update."""
        found = set(nodes)
        for node in nodes:
            if node == update or len(found) > MOST_MOVED or diagram.nodes[node].operation.splits:
                return set()
            earlier = {*diagram.dependencies[node], *diagram.mutations[node], *readers[node]}
            nodes += (new := {other for other in earlier - found if other not in order})
            found |= new
        return found

    for position, node in enumerate(diagram.nodes):
        if kept[position] and position not in order and not node.operation.splits:
            order.update(dict.fromkeys(sorted(with_all_before(pending_uses(position), position))))
        order[position] = None
    is_unchanged = all(new == old for new, old in enumerate(order))
    return (
        diagram if is_unchanged else diagram.having(diagram.nodes[position] for position in order)
    )
