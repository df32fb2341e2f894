"""Making a call one node, whose routine is elaborated once for all calls that are alike."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import astuple, replace
from typing import NamedTuple

from revc.bijections.groups import LARGEST_TABLE
from revc.elaborate.sharing.call_keys import seen_by_parameter
from revc.elaborate.sharing.outlines import (
    Boundary,
    Filling,
    Outline,
    data_in,
    shape_key,
    sockets_of,
)
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Item, Place, Value, shape
from revc.elaborate.statements import updates
from revc.errors import RevcError, Span
from revc.frontends.rev import tree
from revc.lists import leaves
from revc.mdd.bits import TRUE, Bits, numbers
from revc.mdd.diagram import Diagram, rename
from revc.mdd.operations import Call, Logic
from revc.mdd.rewrites.arithmetic.compare_by_subtracting import compare_by_subtracting
from revc.mdd.rewrites.cleanup.simplify import simplify
from revc.mdd.rewrites.space.keep_costly import keep_costly
from revc.mdd.routine import Routine, changed_wires, on_own_wires, unrolled_size
from revc.planning.game.board import Trapped
from revc.planning.results import check_erasable, with_results

BITS_PER_NODE = 400
"""Handing over more bits than this for each node of a routine takes longer than inlining it."""


class Compiled(NamedTuple):
    routine: Routine
    target: int
    """How many of its inputs are the target."""
    last: Bits
    """What a procedure leaves in the slots that it may change."""
    result: Item | None
    is_worthwhile: bool
    has_shareable_value: bool
    """Something costly depends on nothing that it changes."""
    reads_tables: bool
    """Its shape may depend on the entries of a comprehension."""


def call_as_node(
    callee: Context,
    routine: tree.Routine,
    run: Callable[[Context], Item | None],
    site: Span,
    is_pass: bool = False,
) -> tuple[Item | None] | None:
    """What the routine returns, or None if it is to be inlined. Its parameters are bound."""
    shared, names = callee.shared, callee.scope.names
    sizes = routine, *(_size_key(names[p.name].item) for p in routine.parameters if p.type)
    if not callee.may_outline(site) or not shared.is_worthwhile.get(sizes, True):
        return None
    boundary = Boundary(callee)
    changed = {name for name, binding in names.items() if binding.kind == "parameter"}
    outline = boundary.outline(routine, run, names, changed)
    if callee.is_transparent and (changed or len(outline.inputs) > LARGEST_TABLE):
        return None
    memory, place = callee.memory, boundary.changed
    if memory.has_var(place) and not memory.is_all_var(place):
        return None
    compiled = _compiled(callee, routine, outline)
    if compiled is None:
        return None
    # Passes often compute the same value, which only unrolling them lets them share.
    is_worthwhile = compiled.is_worthwhile and not (is_pass and compiled.has_shareable_value)
    if not shared.is_worthwhile.setdefault(sizes, is_worthwhile):
        return None
    if memory.has_var(place) and not compiled.routine.is_classical:
        return None  # the `var` could not be undone without the phase
    shared.outlined.add(site)
    return (_add_node(callee, boundary, outline, compiled),)


def _size_key(item: Item) -> object:
    first = next(leaves(item), None)
    return shape(item), first.type if isinstance(first, Place | Value) else None


def _compiled(context: Context, routine: tree.Routine, outline: Outline) -> Compiled | None:
    """Calls that differ only in what fills tables share a routine, unless it looked inside them."""
    shared, constants = context.shared, {p.name for p in routine.parameters if not p.type}
    condition = astuple(outline.condition), outline.frame.in_function
    shapes = [shape_key(b.item) for name, b in outline.names.items() if name not in constants]
    home, compiled = context.frame.module, None
    for skips_tables in (True, False):
        seen = [
            seen_by_parameter(context, (routine, home, name), binding.item, skips_tables)
            for name, binding in outline.names.items()
            if name in constants
        ]
        key = routine, skips_tables, condition, outline.first, *shapes, *seen
        if key not in shared.routines:
            shared.routines[key] = None  # which is also the answer to a recursion without end
            shared.routines[key] = compiled or _compile(routine, outline)
            compiled = shared.routines[key]
        found: Compiled | None = shared.routines[key]
        if found is None or not found.reads_tables:
            return found
        shared.tables_read += 1
    return found


def _compile(routine: tree.Routine, outline: Outline) -> Compiled | None:
    """None on an error, which inlining the call either reports in its place or avoids."""
    shared, tables_read = outline.shared, outline.shared.tables_read
    try:
        context, result = outline.elaborate()
        raw = context.net.draft.diagram((), ())
        if result is None:
            diagram = simplify(updates.diagram_of(context, outline.first, outline.changed))
            last, scratch = diagram.outputs, 0
            check_erasable(diagram)
        else:
            diagram, result, scratch = _function_diagram(context, outline, result)
            last = ()
    except RevcError:
        return None
    diagram = Diagram(outline.inputs, diagram.outputs, diagram.nodes, diagram.new_bits)
    starts, ends = changed_wires(diagram)
    size, outlining = unrolled_size(raw.nodes), shared.outlining
    assert outlining
    least = outlining.function if routine.is_function else outlining.procedure
    source = replace(outline, last=last, result=result, sockets=sockets_of(raw))
    return Compiled(
        Routine(routine.name, on_own_wires(diagram, starts, ends), data_in(raw), source, scratch),
        len(starts),
        last,
        result,
        size >= max(least, len(outline.inputs) // BITS_PER_NODE),
        _has_shareable_value(raw, outline.inputs),
        shared.tables_read > tables_read,
    )


def _has_shareable_value(diagram: Diagram, inputs: Bits) -> bool:
    steady = numbers([inputs]) - diagram.consumer.keys()
    for node in diagram.nodes:
        if (node.is_fresh or node.copies) and node.reads <= steady and not node.operation.data:
            if not (isinstance(node.operation, Logic) and node.operation.is_linear):
                return True
            steady |= node.produces
    return False


def _function_diagram(
    context: Context, outline: Outline, result: Item
) -> tuple[Diagram, Item, int]:
    """It keeps its costly temporaries, as inlined code would, until its result is erased.

    Also returns how many outputs they take.
    """
    words = [value.bits for value in leaves(result) if isinstance(value, Value)]
    new = tuple([2 * bit for bit in sorted(numbers(words) - numbers([outline.inputs]))])
    diagram = with_results(context.net.draft, outline.inputs, new, context.net.origin)
    names = {x >> 1: y for x, y in zip(new, diagram.outputs[len(outline.inputs) :], strict=True)}
    diagram = compare_by_subtracting(diagram)
    try:
        check_erasable(kept := keep_costly(diagram))
    except Trapped:
        kept = keep_costly(diagram, everything=True)
    return kept, _renamed(result, names), len(kept.outputs) - len(diagram.outputs)


def _renamed(item: Item, names: dict[int, int]) -> Item:
    if isinstance(item, list):
        return [_renamed(part, names) for part in item]
    return item._replace(bits=rename(item.bits, names)) if isinstance(item, Value) else item


def _add_node(
    context: Context, boundary: Boundary, outline: Outline, compiled: Compiled
) -> Item | None:
    routine, names = compiled.routine, dict(boundary.outer)
    held = updates.claim(context, boundary.changed)
    names.update({x >> 1: now for x, now in zip(outline.first, held, strict=True) if x > TRUE})
    split = len(routine.diagram.inputs) - compiled.target
    given, ends = rename(routine.diagram.inputs, names), routine.diagram.outputs[split:]
    assert isinstance(routine.source, Outline)
    data = Filling(replace(outline, sockets=routine.source.sockets)) if routine.data else None
    call = Call(routine, given[:split], data=data)
    if compiled.result is not None and ends:
        made = context.net.compute(call, len(ends))
    elif routine.diagram.nodes:
        made = context.net.run(call, given[split:], ending=ends)
    else:
        made = ()
    names.update({x >> 1: new for x, new in zip(ends, made, strict=True) if x > TRUE})
    context.memory.store(boundary.changed, rename(compiled.last, names))
    return None if compiled.result is None else _renamed(compiled.result, names)
