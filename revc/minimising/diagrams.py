"""Fewer ANDs for a program's bitwise code and small tables."""

from __future__ import annotations

from collections.abc import MutableMapping, Sequence
from dataclasses import replace
from functools import lru_cache
from weakref import WeakKeyDictionary

from revc.clock import stop_if_late
from revc.mdd.bits import Bits, Literal, is_constant, numbers
from revc.mdd.diagram import Allocator, Diagram, Node, Origin, rename
from revc.mdd.operations import Logic, Lookup
from revc.mdd.rewrites.cleanup.prune import prune
from revc.mdd.rewrites.xors.cones import Cone, cones_in
from revc.mdd.xag import Xag
from revc.minimising.nodes import as_nodes
from revc.minimising.slices import Slice, slices_of

INDEX_BITS = range(3, 7)
WIDEST_ENTRY = 8
MOST_NODES = 5000

_REWRITTEN: MutableMapping[Diagram, Diagram | None] = WeakKeyDictionary()


def with_fewer_ands(diagram: Diagram) -> Diagram:
    """Whether its circuit is better is for the caller to see."""
    if diagram not in _REWRITTEN:
        rewritten = _rewritten(diagram) if len(diagram.nodes) <= MOST_NODES else diagram
        _REWRITTEN[diagram] = None if rewritten is diagram else rewritten
    return _REWRITTEN[diagram] or diagram


def _rewritten(diagram: Diagram) -> Diagram:
    replaced: dict[int, list[Node]] = {}
    for position, node in enumerate(diagram.nodes):
        if isinstance(node.operation, Lookup) and (nodes := _table(node, diagram.new_bits)):
            replaced[position] = nodes
    for cone in cones_in(diagram):
        stop_if_late()
        if nodes := _cone(diagram, cone):
            replaced |= cone.replaced_by(nodes)
    return prune(diagram.spliced(replaced)) if replaced else diagram


def _table(node: Node, new_bits: Allocator) -> list[Node] | None:
    lookup = node.operation
    assert isinstance(lookup, Lookup)
    index, width = lookup.index + lookup.controls, len(node.result)
    if len(index) not in INDEX_BITS or len(numbers([index])) < len(index) or width > WIDEST_ENTRY:
        return None
    if not all(map(is_constant, lookup.entries)):
        return None
    first = (1 << len(index)) - (1 << len(lookup.index))  # where all controls are set
    rows = list(enumerate(lookup.entries[: 1 << len(lookup.index)], first))
    xag, leaves = Xag(len(index)), [2 * i + 2 for i in range(len(index))]
    tables = [sum(entry[i] << row for row, entry in rows) for i in range(width)]
    # With more outputs than inputs most monomials are needed anyway, and a search finds little.
    is_narrow = width <= len(index)
    outputs = [(xag.function if is_narrow else xag.polynomial)(table, leaves) for table in tables]
    whole = Slice(len(index), tuple(xag.gates.values()), tuple(outputs))
    nodes, word = _placed(_minimised(whole) if is_narrow else whole, index, node.origin, new_bits)
    return [*nodes, replace(node, operation=Logic.copy(word))]


def _cone(diagram: Diagram, cone: Cone) -> list[Node] | None:
    graph, roots = cone.as_graph(diagram)
    if max(graph.levels) < 2:
        return None
    slices = slices_of(graph, roots)
    better = [_improved(part) for part, _, _ in slices]
    if sum(part.ands for part in better) >= sum(part.ands for part, _, _ in slices):
        return None
    nodes, word, origin = [], list(roots), diagram.nodes[max(cone.sinks)].origin
    for part, (_, inputs, positions) in zip(better, slices, strict=True):
        made, outputs = _placed(part, inputs, origin, diagram.new_bits)
        nodes += made
        for position, output in zip(positions, outputs, strict=True):
            word[position] = output
    return [*nodes, cone.one_sink(diagram, Logic.copy(tuple(word)))]


@lru_cache(maxsize=256)
def _improved(part: Slice) -> Slice:
    return _minimised(part) if part.is_promising else part


@lru_cache(maxsize=256)
def _minimised(part: Slice) -> Slice:
    from revc.minimising.search import minimised  # which loads NumPy, and may load Numba

    xag, outputs = minimised(part.as_xag(), list(part.outputs), is_brief=True)
    return Slice(part.inputs, tuple(xag.gates.values()), tuple(outputs))


def _placed(
    part: Slice, inputs: Sequence[Literal], origin: Origin, new_bits: Allocator
) -> tuple[list[Node], Bits]:
    """Nodes that compute it from a diagram's bits, and where they leave its outputs."""
    names = dict(enumerate([*inputs, *new_bits(len(part.gates))], 1))
    nodes = as_nodes(part.as_xag(origin), list(part.outputs))
    return [node.renamed(names) for node in nodes], rename(part.outputs, names)
