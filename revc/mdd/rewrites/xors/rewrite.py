"""Rebuilding each cone of a diagram, and of the functions that it calls."""

from __future__ import annotations

from collections.abc import MutableMapping
from dataclasses import replace
from weakref import WeakKeyDictionary

from revc.clock import stop_if_late
from revc.mdd.bits import FALSE
from revc.mdd.diagram import Diagram, Node
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.cleanup.prune import prune
from revc.mdd.rewrites.depth.flatten import flattened
from revc.mdd.rewrites.space.erase_at_once import calls_with_unread_scratch
from revc.mdd.rewrites.space.keep_costly import keep_costly
from revc.mdd.rewrites.xors.cones import Cone, cones_in
from revc.mdd.rewrites.xors.layers import Layers, TooDense
from revc.mdd.routine import Routine

_REWRITTEN: MutableMapping[Diagram, Diagram | None] = WeakKeyDictionary()
_LEANER: MutableMapping[Routine, Routine | None] = WeakKeyDictionary()


def xors_without_wires(diagram: Diagram) -> Diagram:
    """It has no more ANDs than before. Whether its circuit is better is for the caller to see."""
    if diagram not in _REWRITTEN:
        rewritten = _with_leaner_calls(_with_cones_rebuilt(diagram))
        _REWRITTEN[diagram] = None if rewritten is diagram else rewritten
    return _REWRITTEN[diagram] or diagram


def ands_in_layers(diagram: Diagram) -> Diagram:
    """One node for the ANDs of each depth, however many wires that takes."""
    return _with_cones_rebuilt(diagram, always=True)


def ands_in_fewer_layers(diagram: Diagram) -> Diagram:
    """The same, where a few more ANDs save layers."""
    return _with_cones_rebuilt(diagram, always=True, flattens=True)


def _with_cones_rebuilt(diagram: Diagram, always: bool = False, flattens: bool = False) -> Diagram:
    replaced: dict[int, list[Node]] = {}
    for cone in cones_in(diagram, opens_all_calls=flattens):
        stop_if_late()
        if nodes := _rebuilt(diagram, cone, always, flattens):
            replaced |= cone.replaced_by(nodes)
    # An operand may have cancelled out.
    return prune(diagram.spliced(replaced)) if replaced else diagram


def _rebuilt(diagram: Diagram, cone: Cone, always: bool, flattens: bool) -> list[Node] | None:
    graph, roots = cone.as_graph(diagram)
    if flattens:
        if not (flatter := flattened(graph, roots)):
            return None
        graph, roots = flatter
    # Undoing a temporary's update would pay for its ANDs again, where measuring pays nothing.
    holds_all = not (kept_nodes(diagram)[cone.end] or diagram.nodes[max(cone.sinks)].is_fresh)
    layers = Layers(graph, roots, diagram.new_bits, holds_all)
    try:
        operation = layers.run()
    except TooDense:
        return None
    growth = sum(diagram.nodes[i].growth for i in cone.inner)
    if not always and sum(node.growth for node in layers.nodes) >= growth:
        return None
    return [*layers.nodes, cone.one_sink(diagram, operation)]


def _with_leaner_calls(diagram: Diagram) -> Diagram:
    """Functions keep fewer temporaries beside their results."""
    nodes = list(diagram.nodes)
    for position, node, call in calls_with_unread_scratch(diagram):
        if leaner := _leaner(call.routine):
            result = node.result[: -call.routine.scratch] + diagram.new_bits(leaner.scratch)
            operation, zeros = replace(call, routine=leaner), (FALSE,) * len(result)
            nodes[position] = replace(node, operation=operation, source=zeros, result=result)
    return diagram.having(nodes)


def _leaner(routine: Routine) -> Routine | None:
    if routine not in _LEANER:
        _LEANER[routine] = None
        bare = xors_without_wires(routine.without_scratch.diagram)
        if all(node.is_fresh for node in bare.nodes):  # so no temporary can be trapped
            kept = keep_costly(bare)
            if (scratch := len(kept.outputs) - len(bare.outputs)) < routine.scratch:
                inputs = bare.inputs + (FALSE,) * scratch
                diagram = Diagram(inputs, kept.outputs, kept.nodes, kept.new_bits)
                _LEANER[routine] = replace(routine, diagram=diagram, scratch=scratch)
    return _LEANER[routine]
