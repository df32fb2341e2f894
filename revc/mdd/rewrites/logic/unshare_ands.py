"""Writing a shared formula out in each of its two users."""

from dataclasses import replace

from revc.mdd.diagram import Diagram
from revc.mdd.operations import Logic
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.cleanup.prune import prune


def unshare_ands(diagram: Diagram) -> Diagram:
    """A formula that is only XORed into two registers costs no more written out twice, unless
    measuring could erase it.
    """
    kept, nodes = kept_nodes(diagram), list(diagram.nodes)
    for position, users in enumerate(diagram.users()):
        made = nodes[position]
        if (
            len(users) != 2
            or kept[position]
            or not isinstance(made.operation, Logic)
            or not made.is_fresh
        ):
            continue
        is_xor = all(
            kept[u] and getattr(nodes[u].operation, "copied", None) == made.result for u in users
        )
        if (
            is_xor
            and max(users) < min(diagram.overwriters[position], default=len(nodes))
            and made.operation.copied is None
        ):
            for user in users:
                nodes[user] = replace(nodes[user], operation=made.operation)
    return diagram if nodes == diagram.nodes else prune(diagram.having(nodes))
