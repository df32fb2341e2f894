"""Other diagrams for the same computation, each of which suits some budgets."""

from dataclasses import replace

from revc.mdd.bits import FALSE, TRUE, Word, numbers
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Less, Logic, Sum, Term
from revc.mdd.paths import kept_nodes
from revc.mdd.prune import prune

FEW = 3
"""One bit in so many, at most."""
SOON = 1
"""Nodes. A bit that is needed only so much longer is not worth a copy."""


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


def out_of_place(diagram: Diagram) -> Diagram:
    """Let each update of a temporary work on a copy, so that any of its values can be a
    checkpoint or a ghost. This is the thesis's first rule, applied to a mutation edge.
    """
    nodes = list(diagram.nodes)
    for position, (node, kept) in enumerate(zip(diagram.nodes, kept_nodes(diagram), strict=True)):
        if node.consumes and not (kept or node.backward or node.releases):
            nodes[position] = replace(node, copies=True)
    return diagram if nodes == diagram.nodes else diagram.having(nodes)


def compare_by_subtracting(diagram: Diagram) -> Diagram:
    """Hold a temporary comparison's whole difference. That takes more qubits, but half the
    Toffolis, as its carries are not undone until the comparison is.
    """
    nodes = list(diagram.nodes)
    for position, (node, kept) in enumerate(zip(diagram.nodes, kept_nodes(diagram), strict=True)):
        less = node.operation
        is_changed = not diagram.consumer.keys().isdisjoint(node.produces)
        if isinstance(less, Less) and node.is_fresh and not (kept or less.controls or is_changed):
            difference = Sum((Term((Word(less.left),)), Term((Word(less.right),), TRUE)))
            result = diagram.new_bits(len(less.left)) + node.result
            nodes[position] = Node(difference, (FALSE,) * len(result), result, node.origin)
    return diagram if nodes == diagram.nodes else diagram.having(nodes)


def copy_out_survivors(diagram: Diagram) -> Diagram:
    """Where a few bits of a temporary are needed long after the rest, later readers get a copy of
    those bits, so that the rest can go.
    """
    last_read = {bit: position for position, node in enumerate(diagram.nodes) for bit in node.reads}
    switches: dict[int, dict[int, int]] = {}
    names: dict[int, int] = {}
    nodes = []
    for position, (node, kept) in enumerate(zip(diagram.nodes, kept_nodes(diagram), strict=True)):
        nodes.append(node.renamed(names))
        names.update(switches.pop(position, {}))
        if kept or node.consumes or not diagram.consumer.keys().isdisjoint(node.produces):
            continue
        ends = sorted(last_read.get(bit, position) for bit in node.produces)
        most_end = ends[len(ends) - 1 - len(ends) // FEW]
        late = tuple(
            [2 * bit for bit in sorted(node.produces) if last_read.get(bit, 0) > most_end + SOON]
        )
        if late:
            copy = Node(
                Logic.copy(late), (FALSE,) * len(late), diagram.new_bits(len(late)), node.origin
            )
            nodes.append(copy)
            switch = switches.setdefault(most_end, {}) if most_end > position else names
            switch.update({old >> 1: new for old, new in zip(late, copy.result, strict=True)})
    return diagram if nodes == diagram.nodes else prune(diagram.having(nodes))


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
