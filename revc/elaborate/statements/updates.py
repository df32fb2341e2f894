"""Changing places, under the context's condition."""

from __future__ import annotations

from revc.elaborate.expressions import arithmetic, logic
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Place, Value
from revc.errors import RevcError
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, is_constant, numbers
from revc.mdd.diagram import Diagram, Operation
from revc.mdd.operations import Exchange, Logic, Sum, Term


def claim(context: Context, place: Place) -> Bits:
    """The place's bits, on wires that are its alone."""
    memory = context.memory
    if (view := memory.views(place)).slots:
        zeros = (FALSE,) * len(view.slots)
        memory.store(view, context.net.run(Logic.copy(memory.bits(view)), zeros))
    return memory.bits(place)


def change(context: Context, place: Place, operation: Operation) -> None:
    context.memory.store(place, context.net.run(operation, claim(context, place)))


def assign(context: Context, place: Place, new: Bits) -> None:
    old = context.memory.bits(place)
    chosen = logic.select_words(context.net, context.control(place), new, old)
    context.memory.store(place, chosen, owned=False)


def xor(context: Context, place: Place, value: Value) -> None:
    width = len(place.slots)
    word = logic.and_words(context.net, value.resized(width), (context.control(place),) * width)
    changing = [i for i, literal in enumerate(word) if literal > TRUE]
    for slot, literal in zip(place.slots, word, strict=True):
        if literal == TRUE:
            context.memory.flip(slot)
    if changing:
        part = Place(tuple([place.slots[i] for i in changing]))
        change(context, part, Logic.copy(tuple([word[i] for i in changing])))


def add(context: Context, place: Place, value: Value, subtract: bool) -> None:
    control = context.control(place)
    word = value.word.cut(len(place.slots))
    if control == FALSE or not any(word.bits):
        return
    current = context.memory.bits(place)
    if is_constant(current) and control == TRUE:
        total = arithmetic.add(context.net, [(Value.of(Word(current)), False), (value, subtract)])
        context.memory.store(place, (FALSE,) * len(current))
        xor(context, place, total)
        return
    untouched = word.low_zeros()
    word = Word(word.bits[untouched:], word.signed)
    term = Term((word,), int(subtract), controls_for(control))
    change(context, Place(place.slots[untouched:]), Sum((term,)))


def swap(context: Context, left: Place, right: Place) -> None:
    both = Place(left.slots + right.slots)
    control = context.control(both)
    if control > TRUE:
        change(context, both, Exchange((control,)))
    elif control:
        if not context.memory.is_all_var(both):
            claim(context, both)
            note_mixing(context, both)
        context.memory.swap(left, right)


def rotate(context: Context, place: Place, amount: Value, leftwards: bool) -> None:
    """Under a condition it is two reflections, which takes the fewest swaps."""
    slots, width = place.slots, len(place.slots)
    for condition, places in arithmetic.rotation_stages(amount, width, leftwards):
        inner, memory = context.under(condition), context.memory
        if inner.control(place) == TRUE and not memory.has_var(place):
            bits = memory.bits(place)
            memory.store(place, bits[places:] + bits[:places])
            continue
        for axis in (places - 1, -1) if places else ():
            lower = [i for i in range(width) if i < (axis - i) % width]
            left = Place(tuple([slots[i] for i in lower]))
            if lower:
                swap(inner, left, Place(tuple([slots[(axis - i) % width] for i in lower])))


def permute(context: Context, place: Place, sources: list[int]) -> None:
    """Bit `i` gets what bit `sources[i]` held. Each cycle is a rotation."""
    if context.control(place) == TRUE:
        bits = claim(context, place)
        note_mixing(context, place)
        context.memory.store(place, tuple([bits[i] for i in sources]))
        return
    seen: set[int] = set()
    for position in range(len(sources)):
        cycle = []
        while position not in seen:
            seen.add(position)
            cycle.append(place.slots[position])
            position = sources[position]
        if len(cycle) > 1:
            rotate(context, Place(tuple(cycle)), Value.constant(1), leftwards=False)


def erase(context: Context, place: Place, value: Value) -> None:
    """Give back the wires of a `local` that is asserted to hold a value."""
    width = len(place.slots)
    word = logic.and_words(context.net, value.resized(width), (context.guard,) * width)
    bits = context.memory.bits(place)
    pairs = [(held, x) for held, x in zip(bits, word, strict=True) if held > TRUE]
    target = tuple([held ^ (x == TRUE) for held, x in pairs])
    expected = tuple([x if x > TRUE else FALSE for _, x in pairs])
    # Bits asserted to be constant go apart, so that the rest can match how it was made.
    for constant in (True, False):
        part = [i for i, x in enumerate(expected) if (x == FALSE) == constant]
        if part:
            operation = Logic(()) if constant else Logic.copy(tuple(expected[i] for i in part))
            held = tuple([target[i] for i in part])
            context.net.run(operation, held, ending=(FALSE,) * len(part), backward=True)


def give_back(context: Context, place: Place, constants: Bits) -> None:
    """Free the wires of a place that holds these constants on every input."""
    held = tuple(
        [x ^ constant for x, constant in zip(claim(context, place), constants, strict=True)]
    )
    context.net.run(Logic(()), held, ending=(FALSE,) * len(held), backward=True)
    context.memory.store(place, constants)


def note_mixing(context: Context, place: Place) -> None:
    memory = context.memory
    if memory.has_var(place) and not memory.is_all_var(place):
        memory.last_mixing = context.net.origin.span


def diagram_of(context: Context, first: Bits, registers: Place) -> Diagram:
    """All that has happened to some registers since they held their first bits."""
    diagram = context.net.draft.diagram(first, claim(context, registers))
    if numbers([first]) - numbers([diagram.outputs]) - diagram.consumer.keys():
        message = "this leaves a parameter's value in a `var`, which cannot be erased"
        hint = "swap it back, or declare it with `local` and state its last value with `delocal`"
        raise RevcError(message, context.memory.last_mixing, hint)
    return diagram


def controls_for(guard: Literal) -> Bits:
    return () if guard == TRUE else (guard,)
