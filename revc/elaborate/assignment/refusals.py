"""Why an assignment cannot be done in place: two values that collide, or that revc cannot tell."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from revc.bijections.collisions import Collision, find_collision
from revc.bijections.cone import Cone
from revc.bijections.peeling import Peeling
from revc.circuit.registers import unused_name
from revc.elaborate.assignment import cones
from revc.elaborate.expressions import logic
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Item, Place, Value, is_static, shape
from revc.elaborate.statements import places
from revc.errors import RevcError
from revc.frontends.rev import effects, tree
from revc.lists import leaves
from revc.mdd.bits import TRUE, Bits, Word, numbers
from revc.mdd.diagram import Node
from revc.mdd.operations import Call
from revc.mdd.paths import Tangled

Written = list[tuple[tree.Expression, Item]]
"""The registers on the left side, each as it is written and as places."""
DECIMAL_BITS = 64


def refusal(
    context: Context, written: Written, cone: Cone, start: int, value: tree.Expression
) -> RevcError:
    """The right side made the bits from `start` on."""
    maker, behind = cones.temporaries(context, start), _behind(context, cone)
    # Two values must collide where the assignment runs, and on what its operands can be.
    new = logic.select_words(context.net, context.guard, cone.new, cone.old)
    whole = Cone(cone.old, new, maker)
    free = whole.free_bits()
    is_seen_whole = all(free.isdisjoint(node.produces) for node in behind)
    collision = _collision(cone, whole) if is_seen_whole else None
    if collision is None:
        calls = [node for node in behind if isinstance(node.operation, Call)]
        message = "revc cannot tell whether this assignment can be undone"
        hint = _stating_the_inverse(context, written)
        if calls:  # has the program elaborated again, with the call inlined
            return Tangled(message, calls[0].origin.span, hint)
        return RevcError(message, hint=hint)
    first, second, image = (_shown(written, number) for number in collision[:3])
    message = f"this assignment loses information: {first} and {second} both become {image}"
    names = set().union(*(effects.names_in(x) for x in [value, *(t for t, _ in written)]))
    others = _others(context, sorted(names), cone.old, maker, collision)
    hint = "write the new value to an `out` parameter, or work on a copy declared with `var`"
    return RevcError(f"{message}, where {others}" if others else message, hint=hint)


def _collision(cone: Cone, whole: Cone) -> Collision | None:
    with suppress(NotImplementedError):  # a node cannot be evaluated
        peeling = Peeling(cone)
        peeling.run()
        return find_collision(whole, peeling.stuck_on, cone)
    return None


def _behind(context: Context, cone: Cone) -> list[Node]:
    """All nodes on the way from the old bits to the new, unless it leads through a register."""
    bindings = context.bindings(set(context.scope.visible()))
    registers = [b.item for b in bindings if b.kind in ("parameter", "local", "argument")]
    held = numbers([cones.bits_in(context.load(registers))])
    producer = cones.all_nodes(context)
    nodes = cones.nodes_behind(numbers([cone.new]), lambda x: None if x in held else producer(x))
    varying, found = set(cone.old_bits), []
    for node in sorted(nodes, key=lambda node: max(node.produces)):
        if not varying.isdisjoint(node.reads | node.consumes):
            found.append(node)
            varying |= node.produces - held
    return found


def _stating_the_inverse(context: Context, written: Written) -> str:
    taken = [*context.scope.visible(), *context.frame.module.constants]
    steps: list[list[str]] = [[], [], []]
    for target, item in written:
        taken.append(name := unused_name("t", taken))
        declared = str(next(leaves(item)).type) + "".join(f"[{n}]" for n in shape(item))
        steps[0].append(f"local {name}: {declared} = NEW")
        steps[1].append(f"{name} <=> {target.span.text}")
        steps[2].append(f"delocal {name} = OLD")
    form = "; ".join(step for alike in steps for step in alike)
    return f"state its inverse: `{form}`, where OLD works the old value out from the new"


def _shown(written: Written, number: int) -> str:
    slots = places.joined([item for _, item in written]).slots
    bits = {slot: number >> i & 1 for i, slot in enumerate(slots)}

    def word_of(place: Place) -> Word:
        return Word(tuple([bits[slot] for slot in place.slots]), place.signed)

    return " ".join(f"{target.span.text}={_text(item, word_of)}" for target, item in written)


def _others(
    context: Context, names: list[str], old: Bits, maker: cones.Maker, collision: Collision
) -> str:
    """The variables that do not depend on the target."""
    shown = []
    for name in names:
        binding = context.scope.find(name)
        if not binding or is_static(binding.item):
            continue
        item = context.load(binding.item)
        cone = Cone(old, bits := cones.bits_in(item), maker)
        if cone.varying.isdisjoint(numbers([bits])):
            values = cone.evaluate(bits, dict.fromkeys(collision.rest, TRUE), TRUE)
            word_of = partial(_word_held, dict(zip(bits, values, strict=True)))
            shown.append(f"{name}={_text(item, word_of)}")
    return " ".join(shown)


def _word_held(held: dict[int, int], value: Value) -> Word:
    return Word(tuple([held[x] for x in value.bits]), value.low < 0)


def _text(item: Item, word_of: Callable[..., Word]) -> str:
    if isinstance(item, list):
        return f"[{','.join(_text(part, word_of) for part in item)}]"
    if not isinstance(item, Place | Value):
        return str(item)
    word = word_of(item)
    number = word.bounds()[0]
    return hex(number) if len(word.bits) > DECIMAL_BITS else str(number)
