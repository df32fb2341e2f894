"""`for` loops. Passes that are alike become one node with a count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from revc.elaborate.expressions.compile_time import sealed
from revc.elaborate.expressions.dispatch import sequence
from revc.elaborate.sharing.call_keys import seen_through
from revc.elaborate.sharing.nests import check_nest
from revc.elaborate.sharing.outlines import Boundary, data_in, sockets_of
from revc.elaborate.sharing.passes import Items, can_stand_alone, routine_name, run_passes
from revc.elaborate.sharing.periods import Line, period_of
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Item, Place, is_static, length_of
from revc.elaborate.statements import places, updates
from revc.elaborate.statements.asserted_bits import take_wires
from revc.errors import RevcError
from revc.frontends.rev import effects, tree
from revc.frontends.rev.views import View, Viewer, declared_in, in_tables
from revc.mdd.bits import TRUE, Bits, numbers
from revc.mdd.diagram import Diagram, Node, rename
from revc.mdd.operations import Call
from revc.mdd.rewrites.cleanup.simplify import simplify
from revc.mdd.routine import Routine, on_own_wires
from revc.planning.results import check_erasable

LAST_PASSES = 3
"""Fewer than so many at the end of a loop may be unlike the rest."""
MOST_PEELED = 4
ALWAYS_UNROLLED = 10_000
"""Passes, in a loop that is still folding constants."""
MOST_PASSES_COMPARED = 2000
"""In a longer loop, algebra is asked first when the passes repeat."""
MOST_TIMES = 1 << 256
NEVER = 0, 0, 0


def run_for(context: Context, loop: tree.For) -> Item | None:
    items = sequence(context, loop.over)
    start, period, end = _alike_passes(context, loop, items)
    count, done = length_of(items), 0
    if period:
        run_passes(context, loop, items[:start])
        done = _repeat(context, loop, items[start:end], period, count)
    else:
        check_nest(context, loop, items, lambda *inner: _alike_passes(*inner) != NEVER)
    spare = range(start + (MOST_PEELED + 1) * period, start + done)
    context.shared.spare_passes.setdefault((loop.span, count), set()).add(spare)
    return run_passes(context, loop, items[start + done :] if period else items)


def _run_period(loop: tree.For, items: Items, context: Context) -> None:
    run_passes(context, loop, items)


def _alike_passes(context: Context, loop: tree.For, items: Items) -> tuple[int, int, int]:
    """Where the passes that repeat start, their period or 0 if there are none, and their end."""
    if not can_stand_alone(context, loop, items):
        return NEVER
    module = context.frame.module
    constants = {
        name: binding
        for name in effects.names_in(loop)
        if (binding := context.scope.find(name))
        and binding.kind == "const"
        and is_static(binding.item)
    }
    fixed = (module.constants.keys() - context.scope.visible() | constants.keys()) - declared_in(
        [loop]
    )
    views = list(Viewer(loop.variable, module, frozenset(fixed), False).views(loop.body))
    seer = sealed(context.shared, context.frame, loop.span).inside(constants)
    # A caller takes a constant in a table for data, but here it may say which passes are alike.
    tabled = in_tables(loop.body)
    untabled = [
        view
        for view in views
        if view.expression not in tabled or effects.names_in(view.expression).isdisjoint(constants)
    ]
    if untabled != views:
        if _alike_through(seer, loop, items, untabled) == NEVER:
            return NEVER
        context.shared.tables_read += 1
    return _alike_through(seer, loop, items, views)


def _alike_through(
    seer: Context, loop: tree.For, items: Items, views: list[View]
) -> tuple[int, int, int]:
    count, outlining = length_of(items), seer.shared.outlining
    assert outlining
    if not views:
        return 0, 1, count
    if isinstance(items, range) and count > MOST_PASSES_COMPARED:
        found = period_of(seer, loop.variable, Line(items.start, items.step), views)
        if found and found.start + found.length <= MOST_PASSES_COMPARED // 2:
            return *found, count
    is_bare = any(isinstance(view.expression, tree.Name) and not view.passed_to for view in views)
    if (
        not is_static(items)
        or count > seer.limits.size // len(views)
        or (is_bare and isinstance(items, range))
    ):
        return NEVER
    keys = [seen_through(seer.with_constant(loop.variable, x, loop.span), views, x) for x in items]
    start, period, end = min(
        (_period_of(keys[:end]) for end in range(max(1, count - LAST_PASSES + 1), count + 1)),
        key=lambda found: found[0] + found[1] - found[2],
    )
    return (start, period, end) if (end - start) // period >= outlining.passes // 2 else NEVER


def _period_of(keys: Sequence[object]) -> tuple[int, int, int]:
    """The periodic ending that spares the most, by Knuth, Morris and Pratt's table of borders."""
    backwards, borders = keys[::-1], [0]
    for key in backwards[1:]:
        border = borders[-1]
        while border and key != backwards[border]:
            border = borders[border - 1]
        borders.append(border + (key == backwards[border]))
    length = 1 + borders.index(max(borders))
    return len(keys) - length, length - max(borders), len(keys)


def _repeat(context: Context, loop: tree.For, items: Items, period: int, count: int) -> int:
    """Run whole periods, and return how many passes that was."""
    memory, changed = context.memory, context.updated(loop.body)
    names = {n: b for n in sorted(effects.names_in(loop)) if (b := context.scope.find(n))}
    changed &= names.keys()
    place = places.joined([names[name].item for name in sorted(changed)])
    times, done, body = length_of(items) // period, 0, items[:period]

    def constants() -> list[int | None]:
        return [x if x <= TRUE else None for x in memory.bits(place)]

    before: list[int | None] = [None] * len(place.slots)
    while done < min(times, MOST_PEELED) and constants() != before:
        before, done = constants(), done + 1
        run_passes(context, loop, body)
    is_folding = constants() != before and times * period <= ALWAYS_UNROLLED
    is_mixed = memory.has_var(place) and not memory.is_all_var(place)
    if times > MOST_TIMES:
        raise RevcError(
            "this loop is too long", loop.over.span, "a loop has at most 2 ** 256 passes"
        )
    if times - done < 2 or is_folding or is_mixed:
        return done * period
    boundary = Boundary(context, keeps_constants=False)
    outline = boundary.outline(loop, partial(_run_period, loop, body), names, changed)
    try:
        inner, _ = outline.elaborate()
        if context.shared.trusted:  # each pass has to end on as many wires as it began
            take_wires(inner, outline.changed)
        raw = updates.diagram_of(inner, outline.first, outline.changed)
        invariant, diagram = _without_invariants(raw, outline.inputs)
        check_erasable(diagram)
    except RevcError:  # unrolling either reports it in its place or avoids it
        return done * period
    moved = [i for i, x in enumerate(outline.first) if x != diagram.outputs[i]]
    starts, ends = (tuple([word[i] for i in moved]) for word in (outline.first, diagram.outputs))
    source = replace(
        outline, last=diagram.outputs, items=body, count=count, sockets=sockets_of(diagram)
    )
    routine = Routine(
        routine_name(context, loop), on_own_wires(diagram, starts, ends), data_in(diagram), source
    )
    if min(ends, default=2) <= TRUE or (memory.has_var(place) and not routine.is_classical):
        return done * period
    context.shared.outlined.add(loop.span)
    _add_node(context, boundary, outline.first, invariant, routine, moved, times - done)
    return times * period


def _without_invariants(diagram: Diagram, inputs: Bits) -> tuple[list[Node], Diagram]:
    """The values that are the same in every pass, and a diagram that takes them as inputs."""
    steady = numbers([inputs]) - numbers([diagram.inputs])
    outputs, invariant, rest = numbers([diagram.outputs]), [], []
    for node in diagram.nodes:
        is_value = (node.is_fresh or node.copies) and not node.backward and not node.releases
        stays = node.produces.isdisjoint(outputs) and diagram.consumer.keys().isdisjoint(
            node.produces
        )
        if is_value and stays and node.operation.is_classical and node.reads <= steady:
            invariant.append(node)
            steady |= node.produces
        else:
            rest.append(node)
    given = (*inputs, *(x for node in invariant for x in node.result))
    return invariant, simplify(Diagram(given, diagram.outputs, rest, diagram.new_bits))


def _add_node(
    context: Context,
    boundary: Boundary,
    first: Bits,
    invariant: list[Node],
    routine: Routine,
    moved: list[int],
    times: int,
) -> None:
    names, slots = dict(boundary.outer), boundary.changed.slots
    held = updates.claim(context, boundary.changed)
    names.update({x >> 1: now for x, now in zip(first, held, strict=True)})
    for node in invariant:
        made = context.net._replace(origin=node.origin).compute(
            node.operation.renamed(names),
            len(node.result),
            rename(node.source, names) if node.copies else None,
        )
        names.update({x >> 1: new ^ (x & 1) for x, new in zip(node.result, made, strict=True)})
    inputs = routine.diagram.inputs
    operands = rename(inputs[: len(inputs) - len(moved)], names)
    data = [*routine.data].copy if routine.data else None
    if moved or routine.diagram.nodes:
        target = Place(tuple([slots[i] for i in moved]))
        updates.change(context, target, Call(routine, operands, times=times, data=data))
