"""Assignments. A `var` is overwritten, and a register is changed in place, by a bijection."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from revc.bijections.cone import Cone
from revc.clock import stop_if_late
from revc.elaborate.assignment import cones, misses
from revc.elaborate.assignment.in_place import InPlace
from revc.elaborate.assignment.refusals import refusal
from revc.elaborate.expressions.dispatch import condition, evaluate
from revc.elaborate.expressions.operators import combine
from revc.elaborate.state.context import Context
from revc.elaborate.state.network import BITS_PER_STEP
from revc.elaborate.state.reachability import is_unreachable
from revc.elaborate.state.values import Item, Place, as_value, is_static
from revc.elaborate.statements import places, updates
from revc.elaborate.statements.actions import Action
from revc.elaborate.statements.shapes import paired, unpacked
from revc.frontends.rev import effects, tree
from revc.mdd.bits import TRUE, Bits, Literal
from revc.mdd.diagram import Allocator
from revc.mdd.draft import Draft
from revc.mdd.operations import Logic
from revc.mdd.paths import Tangled

Parts = list[tuple[Place, Bits]]
"""Places, each with its new bits."""
REGISTERS = ("parameter", "local")
TEMPORARIES = ("let", "var")


def run_assignment(context: Context, assignment: tree.Assign) -> None:
    targets, value = assignment.targets, assignment.value
    if any(_is_register(context, target) for target in targets):
        _assign_in_place(context, targets, None, value)
        return
    if _tried_in_place(context, targets, None, value):
        return
    items = unpacked(evaluate(context, value), len(targets))
    found = [places.cases(context, [target]) for target in targets]
    for written, alternatives, item in zip(targets, found, items, strict=True):
        for inner, [target] in places.each_case(context, alternatives):
            places.check_distinct([target], written.span)
            for place, part in paired(target, item):
                updates.assign(inner, place, as_value(part).resized(len(place.slots)))
                context.net.name(context.memory.bits(place), written.span.text)


def run_self_update(context: Context, update: tree.Update) -> None:
    """`x *= e`, or another update whose operand reads its target."""
    arguments = [update.target], update.operator, update.value
    if _is_register(context, update.target):
        _assign_in_place(context, *arguments)
    elif not _tried_in_place(context, *arguments):
        operand = evaluate(context, update.value)
        for picked, [target], _ in _choices(context, [update.target]):
            for place, bits in _parts(context, target, update.operator, operand):
                updates.assign(context.under(picked), place, bits)


def ran_through_temporaries(context: Context, update: tree.Update, action: Action) -> bool:
    """For `let t = x >> 3; x ^= t`, where a direct update would leave no way to erase `t`."""
    if update.operator in ("<<<", ">>>") or [picked for picked, _ in action.cases] != [TRUE]:
        return False
    bindings = context.bindings(effects.names_in(update.value))
    if not any(b.kind in TEMPORARIES for b in bindings) or not _is_register(context, update.target):
        return False
    [(_, targets)] = action.cases
    place = places.joined(targets)
    old = context.memory.bits(place)
    if min(old, default=TRUE) <= TRUE or context.memory.views(place).slots:
        return False
    if not cones.depends_on(context, old, cones.bits_in(action.operands)):
        return False
    places.check_distinct(targets, update.target.span)
    cone, _ = _evaluated(context, place, targets, update.operator, update.value)
    return _changed_in_place(context, place, cone)


def forget_constants(context: Context, names: set[str]) -> None:
    """So that in `let t = f(x); x = t` it shows how `t` depends on `x`, whatever `x` holds."""
    registers = [b.item for b in context.bindings(names) if b.kind in REGISTERS]
    if not context.is_compile_time:
        _make_unknown(context, places.joined(registers))


def _make_unknown(context: Context, place: Place) -> None:
    """An assignment must be a bijection of any value, not just of a known one."""
    old = updates.claim(context, place)
    constant = Place(tuple([slot for slot, x in zip(place.slots, old, strict=True) if x <= TRUE]))
    if constant.slots:
        updates.change(context, constant, Logic(()))


def _is_register(context: Context, target: tree.Expression) -> bool:
    return any(binding.kind in REGISTERS for binding in context.bindings(effects.roots(target)))


def _choices(context: Context, targets: Sequence[tree.Expression]) -> list[places.Choice]:
    """A target whose index is out of range is left out."""
    read: list[Item] = []
    found = places.choices(context.noting(read), targets, misses_too=len(targets) > 1)
    present = [(picked, [x for x in items if x is not None]) for picked, items, _ in found]
    span = targets[0].span.to(targets[-1].span)
    places.check_unread(present, read, span)
    for _, items in present:
        places.check_distinct(items, span)
    return [choice for choice, (_, items) in zip(found, present, strict=True) if items]


def _parts(context: Context, target: Item | None, operator: str | None, item: Item) -> Parts:
    parts = []
    for place, part in paired(target, item) if target is not None else ():
        new = combine(context, [context.load(place), part], [operator]) if operator else part
        parts.append((place, as_value(new).resized(len(place.slots))))
    return parts


def _assign_in_place(
    context: Context, targets: list[tree.Expression], operator: str | None, value: tree.Expression
) -> None:
    roots = set().union(*map(effects.roots, targets))
    if isinstance(value, tree.Choice) and roots.isdisjoint(effects.names_in(value.condition)):
        holds = condition(context, value.condition)
        if not _depends_on(context, roots, holds, value):
            for literal, side in ((holds, value.then), (holds ^ 1, value.otherwise)):
                if literal:
                    _assign_in_place(context.under(literal), targets, operator, side)
            return
    for choice in _choices(context, targets):
        _assign_in_one_case(context, targets, choice, operator, value)


def _assign_in_one_case(
    context: Context,
    targets: list[tree.Expression],
    choice: places.Choice,
    operator: str | None,
    value: tree.Expression,
) -> None:
    miss = misses.of(targets, choice)
    if miss and misses.verdict(context, miss):
        return
    inner = context.under(choice.picked)._replace(picks=choice.picks)
    written = [
        (target, item)
        for target, item in zip(targets, choice.items, strict=True)
        if item is not None and _is_register(context, target)
    ]
    place = places.joined([item for _, item in written])
    if context.is_compile_time:
        if miss and place.slots and misses.verdict(context, miss) is None:
            # It must mean here what it would on unknown values.
            unknown = context._replace(memory=context.memory.copy()).building(Draft(Allocator()))
            _assign_in_one_case(unknown, targets, choice, operator, value)
            if misses.verdict(context, miss):
                return
        place = Place(())  # no value is lost, and running it backwards checks it
    evaluated = partial(_evaluated, inner, place, choice.items, operator, value)
    start, (cone, assigned) = cones.next_bit(inner), evaluated()
    is_done = not place.slots or _changed_in_place(inner, place, cone)
    if not is_done and context.memory.has_var(place):
        # A procedure's other arguments may come from the `var` that it is given.
        updates.change(inner, place, Logic(()))
        cone, assigned = evaluated()
        is_done = _changed_in_place(inner, place, cone)
    if not (is_done or _changed_in_place(inner, place, cones.gate_by_gate(inner, cone))):
        if miss and (context.shared.only_guesses or is_unreachable(context, choice.picked)):
            return
        error = refusal(inner, written, cone, start, value)
        if not miss or isinstance(error, Tangled):
            raise error
        misses.record(context, miss, does_nothing=True)
        return
    if miss:
        misses.record(context, miss, does_nothing=False)
    for variable, bits in assigned:
        updates.assign(inner, variable, bits)


def _depends_on(context: Context, roots: set[str], holds: Literal, value: tree.Expression) -> bool:
    """Whether a condition, or a temporary in an expression, comes from some variables."""
    old = context.memory.bits(places.joined([b.item for b in context.bindings(roots)]))
    named = [b.item for b in context.bindings(effects.names_in(value)) if b.kind in TEMPORARIES]
    temporaries = context.load([item for item in named if not is_static(item)])
    return cones.depends_on(context, old, (holds, *cones.bits_in(temporaries)))


def _evaluated(
    context: Context,
    place: Place,
    targets: Sequence[Item | None],
    operator: str | None,
    value: tree.Expression,
) -> tuple[Cone, Parts]:
    """How the place's new bits come from its old ones, and the new bits of the other targets."""
    _make_unknown(context, place)
    old, start = context.memory.bits(place), cones.next_bit(context)
    reading = context.transparent() if place.slots else context
    items = unpacked(evaluate(reading, value), len(targets))
    parts = [
        part
        for pair in zip(targets, items, strict=True)
        for part in _parts(reading, pair[0], operator, pair[1])
    ]
    slots = set(place.slots)
    new = tuple([x for part, bits in parts if part.slots[0] in slots for x in bits])
    others = [(part, bits) for part, bits in parts if part.slots[0] not in slots]
    return cones.cone_of(context, old, new, start), others


def _changed_in_place(context: Context, place: Place, cone: Cone | None) -> bool:
    if cone is None:
        return False
    context.effort.spend(len(cone.made) // BITS_PER_STEP)
    context.shared.tables_read += any(
        node.operation.data and bit in cone.varying for bit, (node, _) in cone.made.items()
    )
    match = context.shared.patterns.match(cone)
    if match and context.control(place):
        old = match.peeling.cone.old
        InPlace(context, place, match, old).run(match.peeling.route, range(len(old)))
    return match is not None


def _tried_in_place(
    context: Context, targets: list[tree.Expression], operator: str | None, value: tree.Expression
) -> bool:
    """For a `var`, where it is only a way to save qubits."""
    shared = context.shared
    if context.is_compile_time or context.is_transparent:
        return False
    if value.span not in shared.reassigned:
        names = effects.names_in(value)
        if operator or any(binding.kind in TEMPORARIES for binding in context.bindings(names)):
            shared.reassigned[value.span] = True
    if not (shared.vars_in_place and shared.reassigned.get(value.span)):
        return False
    stop_if_late()
    found = places.cases(context, targets)
    if [picked for picked, _ in found] != [TRUE]:
        return False
    place, memory = places.joined(found[0][1]), context.memory
    bits = memory.bits(place)
    if min(bits) <= TRUE or len(set(place.slots)) < len(place.slots):
        return False
    cone, _ = _evaluated(context, place, found[0][1], operator, value)
    if not _changed_in_place(context, place, cone):
        updates.assign(context, place, cone.new)
        shared.reassigned[value.span] = False
    return True
