"""Computing an XOR on one of its operands."""

from dataclasses import replace

from revc.mdd.bits import numbers
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Logic
from revc.mdd.paths import kept_nodes


def xor_in_place(diagram: Diagram, ends: list[int]) -> Diagram:
    """Compute an XOR on the wires of a temporary operand that nothing later reads.

    `ends` tells when each temporary is erased. All that read the operand must go together, or
    the XOR would have to be undone for some of them.
    """
    kept, nodes, users = kept_nodes(diagram), list(diagram.nodes), diagram.users()
    for position, node in enumerate(diagram.nodes):
        operation = node.operation
        if kept[position] or not (
            node.is_fresh and isinstance(operation, Logic) and operation.is_linear
        ):
            continue
        words = operation.words()
        for i, word in enumerate(words):
            host = diagram.producer.get(word[0] >> 1)
            if host is None or kept[host] or max(users[host]) != position or len(words) == 1:
                continue
            rest, made = words[:i] + words[i + 1 :], diagram.nodes[host].produces
            is_whole = sorted(x >> 1 for x in word) == sorted(made) and made.isdisjoint(
                numbers(rest)
            )
            if is_whole and all(kept[user] or ends[user] == ends[position] for user in users[host]):
                nodes[position] = replace(node, operation=Logic(((tuple(rest),),)), source=word)
                break
    return diagram if nodes == diagram.nodes else diagram.having(nodes)
