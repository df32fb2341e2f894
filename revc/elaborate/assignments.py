"""Assignments: plain on a `var`, and in place on a register, where they must be bijections."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from revc.bijections.collisions import Collision, find_collision
from revc.bijections.cone import Cone
from revc.bijections.peeling import Peeling
from revc.elaborate import places, updates
from revc.elaborate.context import Binding, Context
from revc.elaborate.expressions import condition, evaluate
from revc.elaborate.in_place import InPlace
from revc.elaborate.operators import combine
from revc.elaborate.shapes import paired, unpacked
from revc.elaborate.values import Item, Place, as_value, is_static
from revc.errors import RevcError
from revc.mdd.bits import TRUE, Bits, Word, numbers
from revc.mdd.diagram import Node
from revc.mdd.operations import Logic
from revc.syntax import effects, tree
from revc.syntax.picks import replaced

Parts = list[tuple[Place, Bits]]
"""Places, each with its new bits."""
REGISTERS = ("parameter", "local")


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
        for inner, [target] in places.each_case(context, _cases(context, [update.target])):
            for place, bits in _parts(context, target, update.operator, operand):
                updates.assign(inner, place, bits)


def _is_register(context: Context, target: tree.Expression) -> bool:
    return any(binding.kind in REGISTERS for binding in context.bindings(effects.roots(target)))


def _cases(context: Context, targets: Sequence[tree.Expression]) -> list[places.Case]:
    read: list[Item] = []
    found = places.cases(context.noting(read), targets)
    span = targets[0].span.to(targets[-1].span)
    places.check_unread(found, read, span)
    for _, items in found:
        places.check_distinct(items, span)
    return found


def _parts(context: Context, target: Item, operator: str | None, item: Item) -> Parts:
    parts = []
    for place, part in paired(target, item):
        new = combine(context, [context.load(place), part], [operator]) if operator else part
        parts.append((place, as_value(new).resized(len(place.slots))))
    return parts


def _assign_in_place(
    context: Context, targets: list[tree.Expression], operator: str | None, value: tree.Expression
) -> None:
    roots = set().union(*map(effects.roots, targets))
    if isinstance(value, tree.Choice) and roots.isdisjoint(effects.names_in(value.condition)):
        holds = condition(context, value.condition)
        if not _depends_on(context, holds, roots):
            for literal, side in ((holds, value.then), (holds ^ 1, value.otherwise)):
                if literal:
                    _assign_in_place(context.under(literal), targets, operator, side)
            return
    found = _cases(context, targets)
    for picked, items in found:
        inner, expression = context.under(picked), value
        if picked != TRUE:  # where `a[i]` is this element, it is so on the right too
            inner, expression = _with_targets_named(inner, targets, items, value)
        is_register = [_is_register(context, target) for target in targets]
        place = places.joined([x for x, is_one in zip(items, is_register, strict=True) if is_one])
        if context.is_compile_time:
            place = Place(())  # no value is lost, and running it backwards checks it
        cone, plain = _evaluated(inner, place, items, operator, expression)
        if place.slots and not _changed_in_place(inner, place, cone):
            raise _no_bijection(inner, targets, items, cone, expression)
        for variable, bits in plain:
            updates.assign(inner, variable, bits)


def _depends_on(context: Context, literal: int, names: set[str]) -> bool:
    bits = context.memory.bits(places.joined([b.item for b in context.bindings(names)]))
    cone = Cone(bits, (literal,), _maker(context, bits, context.net.draft.new_bits.count))
    return literal > TRUE and literal >> 1 in cone.varying


def _with_targets_named(
    context: Context, targets: list[tree.Expression], items: list[Item], value: tree.Expression
) -> tuple[Context, tree.Expression]:
    def spelling(node: tree.Syntax) -> str:
        return "".join(node.span.text.split())

    bindings = {
        spelling(t): Binding("argument", x, t.span) for t, x in zip(targets, items, strict=True)
    }
    nodes = [node for node in value.walk() if isinstance(node, tree.Index | tree.Slice)]
    names: dict[tree.Syntax, str] = {n: spelling(n) for n in nodes if spelling(n) in bindings}
    return context.inside(bindings), replaced(value, names)


def _evaluated(
    context: Context,
    place: Place,
    targets: list[Item],
    operator: str | None,
    value: tree.Expression,
) -> tuple[Cone, Parts]:
    """How the place's new bits come from its old ones, and the new bits of the other targets."""
    old = updates.claim(context, place)
    constant = Place(tuple([slot for slot, x in zip(place.slots, old, strict=True) if x <= TRUE]))
    if constant.slots:  # it must be a bijection of any value, not just of this one
        updates.change(context, constant, Logic(()))
    old, start = context.memory.bits(place), context.net.draft.new_bits.count
    plain = context.transparent() if place.slots else context
    items = unpacked(evaluate(plain, value), len(targets))
    parts = [
        part
        for pair in zip(targets, items, strict=True)
        for part in _parts(plain, pair[0], operator, pair[1])
    ]
    slots = set(place.slots)
    new = tuple([x for part, bits in parts if part.slots[0] in slots for x in bits])
    return Cone(old, new, _maker(context, old, start)), [
        p for p in parts if p[0].slots[0] not in slots
    ]


def _maker(context: Context, old: Bits, start: int) -> Callable[[int], Node | None]:
    """The cone has all that the right side made, and earlier values that may hang on old bits."""
    draft, oldest = context.net.draft, min(numbers([old]), default=start)

    def maker(bit: int) -> Node | None:
        node = draft.producer.get(bit)
        if node is None or bit >= start:
            return node
        is_value = draft.values.get((node.operation, node.source)) == node.result
        return node if is_value and bit > oldest else None

    return maker


def _changed_in_place(context: Context, place: Place, cone: Cone) -> bool:
    context.effort.spend(len(cone.made) // 32)
    match = context.shared.patterns.match(cone)
    if match and context.control(place):
        InPlace(context, place, match).run()
    return match is not None


def _tried_in_place(
    context: Context, targets: list[tree.Expression], operator: str | None, value: tree.Expression
) -> bool:
    """For a `var`, where it is only a way to save qubits."""
    shared = context.shared
    if context.is_compile_time or context.is_transparent:
        return False
    if value.span not in shared.reassigned:
        roots = set().union(*map(effects.roots, targets))
        if operator or not roots.isdisjoint(effects.names_in(value)):
            shared.reassigned[value.span] = True
    if not (shared.vars_in_place and shared.reassigned.get(value.span)):
        return False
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


def _no_bijection(
    context: Context,
    targets: list[tree.Expression],
    items: list[Item],
    cone: Cone,
    value: tree.Expression,
) -> RevcError:
    name = targets[0].span.text
    peeling = Peeling(cone)
    try:
        peeling.run()
        collision = find_collision(cone, peeling.stuck_on)
    except NotImplementedError:
        collision = None
    if collision is None:
        hint = f"state its inverse: `local t: u8 = new value; t <=> {name}; delocal t = old value`"
        return RevcError("revc cannot tell whether this assignment can be undone", hint=hint)
    written = [(t, x) for t, x in zip(targets, items, strict=True) if _is_register(context, t)]
    first, second, image = (_shown(written, number) for number in collision[:3])
    message = f"this assignment loses information: {first} and {second} both become {image}"
    roots = set().union(*map(effects.roots, targets))
    others = _others(context, sorted(effects.names_in(value) - roots), collision)
    hint = "write the new value to an `out` parameter, or work on a copy declared with `var`"
    return RevcError(f"{message}, where {others}" if others else message, hint=hint)


def _shown(written: list[tuple[tree.Expression, Item]], number: int) -> str:
    slots = places.joined([item for _, item in written]).slots
    bits = {slot: number >> i & 1 for i, slot in enumerate(slots)}

    def contents(item: Item) -> str:
        if isinstance(item, list):
            return f"[{','.join(map(contents, item))}]"
        assert isinstance(item, Place)
        return _number(tuple([bits[slot] for slot in item.slots]), item.signed)

    return " ".join(f"{target.span.text}={contents(item)}" for target, item in written)


def _others(context: Context, names: list[str], collision: Collision) -> str:
    def contents(item: Item) -> str:
        if isinstance(item, list):
            return f"[{','.join(map(contents, item))}]"
        word = as_value(item).word
        return _number(tuple([(x >> 1 in collision.rest) ^ x & 1 for x in word.bits]), word.signed)

    bindings = [(name, context.scope.find(name)) for name in names]
    items = [
        (name, context.load(b.item))
        for name, b in bindings
        if b and not is_static(b.item) and b.kind != "let"
    ]
    return " ".join(f"{name}={contents(item)}" for name, item in items)


def _number(bits: Bits, signed: bool) -> str:
    number = Word(bits, signed).bounds()[0]
    return hex(number) if len(bits) > 64 else str(number)
