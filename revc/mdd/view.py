"""The diagram as a networkx graph, with names that people know."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from revc.mdd.bits import TRUE
from revc.mdd.diagram import Diagram, Node, Origin
from revc.mdd.operations import (
    Call,
    Divide,
    Exchange,
    Hadamard,
    LazyLookup,
    Less,
    Linear,
    Logic,
    Lookup,
    Permute,
    Quadratic,
    Reduce,
    Sum,
    core_of,
)
from revc.mdd.paths import kept_nodes, mutation_paths

Registers = Sequence[tuple[str, int]]
"""Each register's name and size."""


def brief(count: int) -> str:
    return f"{count:,}" if count < 10**9 else f"{Decimal(count):.2e}".replace("+", "")


def _by_bit(word: Sequence[int], registers: Registers) -> dict[int, str]:
    names = [name for name, size in registers for _ in range(size)]
    return {literal >> 1: name for literal, name in zip(word, names, strict=True) if literal > TRUE}


def variable_names(diagram: Diagram, registers: Registers) -> list[str]:
    """For each node, the register or the temporary that it writes, or "" if that has no name."""
    first, last = _by_bit(diagram.inputs, registers), _by_bit(diagram.outputs, registers)
    names = [""] * len(diagram.nodes)
    for path in mutation_paths(diagram):
        nodes = [diagram.nodes[position] for position in path]
        known = [first.get(min(node.consumes, default=0)) for node in nodes]
        known += [last.get(min(node.produces, default=0)) for node in reversed(nodes)]
        name = next(filter(None, [*known, *(node.origin.name for node in nodes)]), "")
        for position in path:
            names[position] = name
    return names


def captions(diagram: Diagram, registers: Registers) -> list[str]:
    """For each node, a few words such as `h += s1` or `s1 = xor`."""
    names, first = variable_names(diagram, registers), _by_bit(diagram.inputs, registers)
    found = []
    for node, name in zip(diagram.nodes, names, strict=True):
        operands = {first.get(bit) or names[diagram.producer[bit]] for bit in node.reads}
        found.append(_caption(node, name, (operands.pop() if len(operands) == 1 else "") or "…"))
    return found


def _caption(node: Node, name: str, operand: str) -> str:
    operation = core_of(node.operation)
    what = {
        Less: "compare",
        Lookup: "look up",
        LazyLookup: "look up",
        Linear: "mix",
        Permute: "substitute",
        Divide: "divide",
        Reduce: "reduce",
        Exchange: "swap",
        Hadamard: "H",
    }.get(type(operation), "phase")
    if isinstance(operation, Call):
        verb = "uncall" if operation.backward != node.backward else "call"
        if operation.times > 1:
            return f"{'undo ' * (verb == 'uncall')}loop × {brief(operation.times)}"
        return f"{verb} {operation.routine.name}"
    if isinstance(operation, Logic):
        what = "copy" if operation.copied else "xor" if operation.is_linear else "and"
    elif isinstance(operation, Quadratic):
        what = "xor" if operation.is_linear else "and"
    elif isinstance(operation, Sum):
        what = "product" if any(len(term.factors) > 1 for term in operation.terms) else "sum"
    if node.backward:
        return f"erase {name}".strip()
    if (
        not name
        or not node.consumes
        or isinstance(operation, Exchange | Hadamard | Linear | Permute | Reduce)
    ):
        return f"{name} = {what}" if name and not node.consumes else f"{what} {name}".strip()
    if isinstance(operation, Sum):
        return f"{name} {'-=' if all(term.negate == TRUE for term in operation.terms) else '+='} {operand}"
    return f"{name} ^= {operand}"


def origin_of(node: Node) -> Origin:
    """A call is grouped under its routine, as it would be if it were inlined."""
    if isinstance(call := core_of(node.operation), Call):
        return node.origin._replace(calls=(*node.origin.calls, call.routine.name))
    return node.origin


def to_networkx(diagram: Diagram, registers: Registers) -> Any:
    """Inputs go by their names, and nodes by their positions. An edge has `mutates` set or not."""
    import networkx

    graph = networkx.DiGraph()
    first = _by_bit(diagram.inputs, registers)
    for name in dict.fromkeys(first.values()):
        graph.add_node(name, label=name, kept=True, origin=None)
    described = zip(diagram.nodes, captions(diagram, registers), kept_nodes(diagram), strict=True)
    for position, (node, caption, kept) in enumerate(described):
        graph.add_node(position, label=caption, kept=kept, origin=origin_of(node))
        for bits, mutates in ((node.reads, False), (node.consumes, True)):
            for source in dict.fromkeys(
                first.get(bit, diagram.producer.get(bit)) for bit in sorted(bits)
            ):
                graph.add_edge(source, position, mutates=mutates)
    return graph
