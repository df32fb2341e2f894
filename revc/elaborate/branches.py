"""Conditionals and loops."""

from __future__ import annotations

from revc.elaborate import logic, places
from revc.elaborate.context import Context
from revc.elaborate.expressions import condition, sequence, static
from revc.elaborate.inversion import run_backwards
from revc.elaborate.operators import choose
from revc.elaborate.uncontrolled import run_guarded
from revc.elaborate.values import BIT, Item, Place, Type, Value
from revc.errors import RevcError
from revc.mdd.bits import FALSE, TRUE, Literal
from revc.syntax import effects, tree


def run_if(context: Context, statement: tree.If) -> Item | None:
    holds = condition(context, statement.condition)
    if holds <= TRUE:
        result = context.run_block(context, statement.then if holds else statement.otherwise)
        if statement.assertion and result is None:
            condition(context, statement.assertion)  # only for its errors
        return result
    if statement.assertion is None:
        return _branch(context, holds, statement.then, statement.otherwise)
    memory = context.memory
    flag = memory.allocate(BIT, (FALSE,), temporary=False)
    memory.xor(flag, Value.flag(holds))
    if (
        _branch(context, memory.bits(flag)[0], statement.then, statement.otherwise, True)
        is not None
    ):
        raise RevcError("a branch that returns has no assertion", hint="end it with a bare `fi`")
    context.net.origin = context.net.origin._replace(span=statement.assertion.span)
    memory.erase(flag, Value.flag(condition(context, statement.assertion)))
    return None


def _branch(
    context: Context,
    holds: Literal,
    then: tree.Block,
    otherwise: tree.Block,
    implies_guard: bool = False,
) -> Item | None:
    """Variables that are only assigned to are worked out on both sides and chosen between once."""
    memory, frame, origin = context.memory, context.frame, context.net.origin
    both = then + otherwise
    only_assigned = effects.assigned(both) - context.effects.updated(both, frame.module)
    bindings = [frame.names.get(name) for name in sorted(only_assigned)]
    merged = [places.joined(b.item) for b in bindings if b and b.kind == "var"]
    depths = [memory.depth(place) for place in merged]
    before = [memory.bits(place) for place in merged]
    for place in merged:
        memory.set_depth(place, len(memory.guards) + 1)

    with memory.under(holds, implies_guard):
        first = run_guarded(context, then)
    after_then = [memory.bits(place) for place in merged]
    for place, bits in zip(merged, before, strict=True):
        memory.store(place, bits, owned=False)
    context.net.origin = origin
    with memory.under(holds ^ 1):
        second = run_guarded(context, otherwise)

    context.net.origin = origin
    for place, depth, old, new in zip(merged, depths, before, after_then, strict=True):
        chosen = logic.select_words(context.net, holds, new, memory.bits(place))
        memory.set_depth(place, depth)
        chosen = logic.select_words(context.net, memory.control(place), chosen, old)
        memory.store(place, chosen, owned=False)
    if first is None and second is None:
        return None
    if first is None or second is None:
        raise RevcError(
            "only one side of this run-time `if` returns",
            hint="return on both sides; in a loop, keep the result in a `var`",
        )
    return choose(context, holds, first, second)


def run_for(context: Context, loop: tree.For) -> Item | None:
    for item in sequence(context, loop.over):
        context.effort.spend()
        context.declare(loop.variable, "const", item, loop.span)
        result = context.run_block(context, loop.body)
        del context.frame.names[loop.variable]
        if result is not None:
            return result
    return None


def _passes(context: Context, loop: tree.While | tree.From) -> int:
    for node in loop.walk():
        if isinstance(node, tree.Return):
            raise RevcError(
                "a run-time loop cannot `return`", node.span, "keep the result in a `var`"
            )
    bound = loop.bound
    passes = static(context, bound, "a loop's bound")
    if passes < 0:
        raise RevcError("a loop's bound cannot be negative", bound.span, "check its value")
    context.limits.check("size", passes, "this loop is too long", bound.span)
    return passes


def run_while(context: Context, loop: tree.While) -> None:
    """Once the condition fails nothing changes, so it goes on failing: each pass is an `if`."""
    origin = context.net.origin
    for _ in range(_passes(context, loop)):
        context.effort.spend()
        context.net.origin = origin
        holds = condition(context, loop.condition)
        if holds == FALSE:
            return
        if holds == TRUE:
            context.run_block(context, loop.body)
        else:
            _branch(context, holds, loop.body, [])


def run_from(context: Context, loop: tree.From) -> None:
    """Count the passes, keep a copy of the count, and go back. Then let the copy drive the loop,
    counting it down by the entry condition, as a run backwards from the result would count up.
    """
    memory, origin = context.memory, context.net.origin
    passes = _passes(context, loop)
    changed = _loop_variables(context, loop)
    width = max(1, passes.bit_length())
    counter, copy = (memory.allocate(Type(width), (FALSE,) * width, temporary=False) for _ in "ab")

    def tick(count: Place, step: int, stop: tree.Expression) -> None:
        context.net.origin = origin
        flipped = (_gray(step) ^ _gray(step + 1)).bit_length() - 1
        memory.xor(Place((count.slots[flipped],)), Value.flag(condition(context, stop) ^ 1))

    def run_pass(count: Place, step: int, body: list[tree.Block]) -> None:
        context.effort.spend(step)
        bits = memory.bits(count)
        tests = [bits[i] ^ 1 ^ (_gray(step + 1) >> i & 1) for i in _telling_bits(step + 1)]
        with memory.under(logic.all_of(context.net, tests)):
            for block in body:
                context.run_block(context, block)

    def count_passes() -> None:
        context.run_block(context, loop.do)
        for step in range(passes):
            tick(counter, step, loop.exit)
            if step < passes - 1:  # nothing is tested after the last pass
                run_pass(counter, step, [loop.loop, loop.do])

    condition(context, loop.entry)  # only for its errors
    count_passes()
    memory.xor(copy, Value.of(memory.word(counter)))
    run_backwards(context, places.joined([changed, counter]), counter, count_passes)
    for step in reversed(range(passes)):
        run_pass(copy, step, [loop.do, loop.loop])
        tick(copy, step, loop.entry)
    context.run_block(context, loop.do)
    context.net.origin = origin
    memory.erase(copy, Value.constant(0))


def _loop_variables(context: Context, loop: tree.From) -> Place:
    body, frame = loop.do + loop.loop, context.frame
    if outer := sorted(effects.assigned(body) & frame.names.keys()):
        hint = "change it in place, or use `while`"
        raise RevcError(f"a `from` loop must be reversible, but assigns to `{outer[0]}`", hint=hint)
    for node in effects.reachable(body, frame.module):
        if isinstance(node, tree.Apply) and node.gate == "h":
            raise RevcError("a `from` loop cannot apply `h`", node.span, "use a `for` loop")
    bindings = map(frame.names.get, sorted(context.effects.updated(body, frame.module)))
    return places.joined(
        [b.item for b in bindings if b and b.kind in ("var", "local", "parameter")]
    )


def _gray(number: int) -> int:
    return number ^ number >> 1


def _telling_bits(count: int) -> list[int]:
    """Few bits that tell a Gray code from all before it (thesis, section 3.6)."""
    differences = [_gray(count) ^ _gray(earlier) for earlier in range(count)]
    chosen = []
    while differences:
        best = max(range(count.bit_length()), key=lambda i: sum(d >> i & 1 for d in differences))
        chosen.append(best)
        differences = [d for d in differences if not d >> best & 1]
    return chosen
