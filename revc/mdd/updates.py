"""Rewrites of in-place updates."""

from dataclasses import replace

from revc.mdd.bits import TRUE, Bits, is_constant
from revc.mdd.diagram import Diagram, Node, nodes_of, rename
from revc.mdd.operations import Logic, Sum, Term, with_carries
from revc.mdd.paths import kept_nodes


def term_by_term(diagram: Diagram) -> Diagram:
    """`x += a + b` as `x += a; x += b`, so that `a` can be erased before `b` is computed."""
    nodes = []
    for node, kept in zip(diagram.nodes, kept_nodes(diagram), strict=True):
        operation = node.operation
        stays_whole = (
            node.copies
            or node.backward
            or (node.is_fresh and not (kept and _is_long_and_level(node)))
        )
        if not isinstance(operation, Sum) or stays_whole:
            nodes.append(node)
            continue
        source = node.source
        *first, last = [tuple(filter(None, pair)) for pair in with_carries(operation.terms)] or [()]
        if node.is_fresh and len(first) > 1:
            first[:2] = [first[0] + first[1]]  # onto zeros, two terms take one cheaper adder
        for terms in first:
            between = diagram.new_bits(len(source))
            nodes.append(Node(Sum(terms), source, between, node.origin))
            source = between
        nodes.append(replace(node, operation=Sum(last), source=source))
    return diagram.having(nodes)


def _is_long_and_level(node: Node) -> bool:
    """A sum of several terms that fill its width, so that it gains nothing by growing into it."""
    terms = node.operation.terms if isinstance(node.operation, Sum) else ()
    widths = [
        len(t.factors[0].bits) * (len(t.factors) == 1)
        for t in terms
        if not is_constant(t.factors[0].bits)
    ]
    return len(widths) > 2 and min(widths) >= len(node.result)


def merge_neighbours(diagram: Diagram) -> Diagram:
    """Cancel an update against its inverse, and join an add and a subtract of opposite branches."""
    users = diagram.users()
    nodes: dict[int, Node] = {}
    producer = diagram.producer
    names: dict[int, int] = {}
    for position, node in enumerate(diagram.nodes):
        node = node.renamed(names)
        previous = producer.get(node.source[0] >> 1) if _is_plain_update(node) else None
        earlier = nodes.get(previous) if previous is not None else None
        if earlier and previous is not None and earlier.result == node.source:
            only_changed = users[previous] == {position} and _is_plain_update(earlier)
            if only_changed and earlier.operation.inverse() == node.operation:
                del nodes[previous]
                pairs = zip(node.result, earlier.source, strict=True)
                names.update({new >> 1: old ^ (new & 1) for new, old in pairs})
                for used in nodes_of(node.reads | earlier.consumes, producer):
                    users[used] -= {previous, position}
                for restored in nodes_of(earlier.consumes, producer):
                    users[restored] |= users[position]
                continue
            if only_changed and (term := _add_or_subtract(earlier, node)):
                del nodes[previous]
                node = replace(node, operation=Sum((term,)), source=earlier.source)
        nodes[position] = node
    return diagram.having(nodes.values(), rename(diagram.outputs, names))


def _is_plain_update(node: Node) -> bool:
    return not node.copies and not node.backward and min(node.source, default=0) > TRUE


def _add_or_subtract(first: Node, second: Node) -> Term | None:
    match first.operation, second.operation:
        case Sum((a,)), Sum((b,)) if a.factors == b.factors and {a.negate, b.negate} == {0, 1}:
            adding, subtracting = (b, a) if a.negate else (a, b)
            only: Bits = tuple(set(subtracting.controls) - set(adding.controls))
            if len(only) == 1 and set(adding.controls) - set(subtracting.controls) == {only[0] ^ 1}:
                shared = tuple(c for c in subtracting.controls if c != only[0])
                return Term(a.factors, only[0], shared)
    return None


def skip_copies(diagram: Diagram) -> Diagram:
    """Read the original in place of a copy, where the original is there for as long."""
    kept, users = kept_nodes(diagram), diagram.users()
    names: dict[int, int] = {}
    nodes = []
    for position, node in enumerate(diagram.nodes):
        node = node.renamed(names)
        copied = node.operation.copied if isinstance(node.operation, Logic) else None
        if copied and node.is_fresh and not kept[position]:
            changed = nodes_of(node.produces, diagram.consumer)
            ends = min(nodes_of(node.reads, diagram.consumer), default=len(kept))
            if not changed and max(users[position], default=0) < ends:
                pairs = zip(node.result, copied, strict=True)
                names.update({new >> 1: old ^ (new & 1) for new, old in pairs})
                continue
        nodes.append(node)
    return diagram.having(nodes)
