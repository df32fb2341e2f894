"""Loops whose passes depend on run-time values."""

from __future__ import annotations

from revc.elaborate.expressions import logic
from revc.elaborate.expressions.compile_time import BrokenAssertion, only_assertions, require
from revc.elaborate.expressions.dispatch import condition, static
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Place, Type, Value
from revc.elaborate.statements import places, updates
from revc.elaborate.statements.branches import run_both
from revc.elaborate.statements.inversion import run_backwards
from revc.errors import RevcError
from revc.frontends.rev import effects, tree
from revc.mdd.bits import FALSE, TRUE

OVERRUN = "this loop needs more passes"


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
    for _ in range(_passes(context, loop)):
        context.effort.spend()
        holds = condition(context, loop.condition)
        if holds == FALSE:
            return
        if holds == TRUE:
            context.run_block(loop.body)
        else:
            run_both(context, holds, context.under(holds), loop.body, [])
    if context.is_compile_time:
        with only_assertions():
            require(context, condition(context, loop.condition) == FALSE, OVERRUN, loop.span)


def run_from(context: Context, loop: tree.From) -> None:
    """Count the passes, keep a copy of the count, and go back. Then let the copy drive the loop,
    counting it down by the entry condition, as a run backwards from the result would count up.
    """
    memory, passes = context.memory, _passes(context, loop)
    changed = _loop_variables(context, loop)
    if context.is_compile_time:
        _run_on_constants(context, loop, passes)
        return
    # It is run backwards too, so `v *= 3` must be a bijection here even on a `var`.
    found = {name: context.scope.find(name) for name in context.updated(loop.do + loop.loop)}
    context = context.inside(
        {name: b._replace(kind="parameter") for name, b in found.items() if b and b.kind == "var"}
    )
    width = max(1, passes.bit_length())
    counter, copy = (memory.allocate(Type(width), (FALSE,) * width) for _ in "ab")

    def tick(context: Context, count: Place, step: int, stop: tree.Expression) -> None:
        flipped = (_gray(step) ^ _gray(step + 1)).bit_length() - 1
        goes_on = Value.flag(condition(context, stop) ^ 1)
        updates.xor(context, Place((count.slots[flipped],)), goes_on)

    def run_pass(context: Context, count: Place, step: int, body: list[tree.Block]) -> None:
        context.effort.spend(step)
        bits = memory.bits(count)
        tests = [bits[i] ^ 1 ^ (_gray(step + 1) >> i & 1) for i in _telling_bits(step + 1)]
        running = context.under(logic.all_of(context.net, tests))
        for block in body:
            running.run_block(block)

    def count_passes(context: Context) -> None:
        context.run_block(loop.do)
        for step in range(passes):
            tick(context, counter, step, loop.exit)
            if step < passes - 1:  # nothing is tested after the last pass
                run_pass(context, counter, step, [loop.loop, loop.do])

    condition(context, loop.entry)  # only for its errors
    count_passes(context)
    updates.xor(context, copy, Value.of(memory.word(counter)))
    run_backwards(context, places.joined([changed, counter]), counter, count_passes)
    for step in reversed(range(passes)):
        run_pass(context, copy, step, [loop.do, loop.loop])
        tick(context, copy, step, loop.entry)
    context.run_block(loop.do)
    updates.erase(context, copy, Value.constant(0))


def _run_on_constants(context: Context, loop: tree.From, passes: int) -> None:
    for step in range(passes + 1):
        context.effort.spend()
        if step:
            context.run_block(loop.loop)
        message = (
            "this holds again in the loop" if step else "this does not hold as the loop starts"
        )
        require(context, condition(context, loop.entry) == (step == 0), message, loop.entry.span)
        context.run_block(loop.do)
        if condition(context, loop.exit):
            return
    raise BrokenAssertion(OVERRUN, loop.span)


def _loop_variables(context: Context, loop: tree.From) -> Place:
    body = loop.do + loop.loop
    if outer := sorted(context.assigned(body)):
        hint = "change it in place, or use `while`"
        raise RevcError(f"a `from` loop must be reversible, but assigns to `{outer[0]}`", hint=hint)
    for node in effects.reachable(body, context.frame.module):
        if isinstance(node, tree.Apply) and node.splits:
            raise RevcError(
                f"a `from` loop cannot apply `{node.gate}`", node.span, "use a `for` loop"
            )
    bindings = context.bindings(context.updated(body))
    return places.joined([b.item for b in bindings if b.kind in ("var", "local", "parameter")])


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
