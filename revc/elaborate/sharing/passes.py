"""Running a loop pass by pass. Those that differ only in the elements they pick share a routine."""

from __future__ import annotations

from collections import Counter
from functools import partial
from typing import NamedTuple

from revc.elaborate.expressions.dispatch import refer
from revc.elaborate.sharing.call_keys import seen_by_parameter
from revc.elaborate.sharing.call_nodes import call_as_node
from revc.elaborate.state.context import Binding, Context
from revc.elaborate.state.values import Item, is_static, length_of
from revc.elaborate.statements import places
from revc.errors import RevcError
from revc.frontends.rev import effects, tree
from revc.frontends.rev.picks import with_picks_named
from revc.frontends.rev.views import declared_in

Items = list[Item] | range


class PassAsRoutine(NamedTuple):
    routine: tree.Routine
    arguments: dict[str, tree.Expression]
    changed: set[str]


def can_stand_alone(context: Context, loop: tree.For, items: Items) -> bool:
    """Whether there are many passes, and they only change what is around them in place."""
    outlining = context.outlining
    if not (outlining and context.may_outline(loop.span)) or length_of(items) < outlining.passes:
        return False
    if any(isinstance(s, tree.Return) for s in effects.statements_in(loop.body)):
        return False
    kinds = {binding.kind for binding in context.bindings(context.updated(loop.body))}
    is_in_place = not (context.assigned(loop.body) or context.is_transparent)
    return is_in_place and kinds <= {"var", "local", "parameter"}


def routine_name(context: Context, loop: tree.For) -> str:
    return f"{context.frame.calls[-1].partition(',')[0]}, loop at line {loop.span.line}"


def run_passes(context: Context, loop: tree.For, items: Items) -> Item | None:
    context.effort.check(length_of(items), "this loop is too long", loop.over.span)
    one_pass, common = shared_passes(context, loop, items)
    for position, item in enumerate(items):
        context.effort.spend()
        inner = context.with_constant(loop.variable, item, loop.span)
        if one_pass and position in common and _run_as_node(inner, loop, one_pass):
            continue
        if (result := inner.run_block(loop.body)) is not None:
            return result
    return None


def shared_passes(
    context: Context, loop: tree.For, items: Items
) -> tuple[PassAsRoutine | None, set[int]]:
    """A routine, and the positions of the passes that may be calls of it."""
    if not (can_stand_alone(context, loop, items) and is_static(items)):
        return None, set()
    one_pass = _as_routine(context, loop)
    return one_pass, _common_passes(context, loop, one_pass.routine, items)


def _as_routine(context: Context, loop: tree.For) -> PassAsRoutine:
    bound = {name: b for name in effects.names_in(loop) if (b := context.scope.find(name))}
    constants = {n for n, b in bound.items() if b.kind in ("const", "let") and is_static(b.item)}
    known: dict[object, PassAsRoutine] = context.shared.routines
    key = loop, frozenset(bound), frozenset(constants)
    if key not in known:
        fixed = context.frame.module.constants.keys() - bound.keys() | constants
        body, picks = with_picks_named(loop, bound.keys() - constants, fixed - declared_in([loop]))
        used = {name for statement in body for name in effects.names_in(statement)}
        whole = sorted(used & bound.keys() | {loop.variable})
        arguments = {name: tree.Name(loop.span, name) for name in whole} | picks
        untyped, any_type = (
            {*constants, loop.variable},
            tree.TypeName(loop.span, False, tree.Number(loop.span, 1), []),
        )
        parameters = [
            tree.Parameter(loop.span, n, None if n in untyped else any_type) for n in arguments
        ]
        routine = tree.Routine(loop.span, routine_name(context, loop), False, parameters, [], body)
        updated = context.updated(loop.body)
        changed = {name for name, e in arguments.items() if effects.roots(e) & updated}
        known[key] = PassAsRoutine(routine, arguments, changed)
    return known[key]


def _common_passes(context: Context, loop: tree.For, body: tree.Routine, items: Items) -> set[int]:
    """The positions of those that have many like them."""
    assert context.outlining
    parameter = body, context.frame.module, loop.variable
    keys = [seen_by_parameter(context, parameter, item, skips_tables=True) for item in items]
    counts = Counter(keys)
    return {i for i, key in enumerate(keys) if counts[key] >= context.outlining.passes}


def _run_as_node(context: Context, loop: tree.For, one_pass: PassAsRoutine) -> bool:
    routine, arguments, changed = one_pass
    callee = context.calling(context.frame)
    try:
        items = {name: refer(context, expression) for name, expression in arguments.items()}
        places.check_distinct([items[name] for name in changed], loop.span)
    except RevcError:  # they overlap, or an index is out of range in a branch that is not taken
        return False
    for name, item in items.items():
        callee.scope.names[name] = Binding(
            "parameter" if name in changed else "let", item, loop.span
        )
    run = partial(Context.run_block, body=routine.body)
    return bool(call_as_node(callee, routine, run, loop.span, is_pass=True))
