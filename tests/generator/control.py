"""Conditionals and loops."""

from generator.constants import number, number_list
from generator.draft import lines
from generator.expressions import condition, expression, operand
from generator.scope import Effects, Variable, roots_of
from generator.statements import STATEMENTS, block, update, use


@STATEMENTS.add(10, compound=True)
def conditional(scope, body=block, target=None):
    """`body` writes the first branch, which is left free to change `target`."""
    draft, reads = scope.draft, scope.sources(target)
    holds = condition(scope.reading(reads))
    inside = otherwise = scope.under(reads)
    closing = "fi"
    if draft.chance(0.5):
        inside, otherwise = inside.knowing(holds, reads), inside.knowing(f"(!{holds})", reads)
        if draft.chance(0.2) and not any(v.kind == "var" for v in inside.writable):
            closing = f"fi {holds}"
    then = body(inside)
    return lines(
        f"if {holds} then", then, draft.chance(0.25) and f"else\n{block(otherwise)}", closing
    )


@STATEMENTS.add(2, compound=True)
def conditional_that_changes_its_test(scope):
    target = scope.target()
    if not target or target.length:
        return None
    inside = scope.serving(target).pinning([target]).under([target])
    return lines(
        f"if {target.name}[0] then",
        f"{target.name} {scope.draft.pick(['+= 1', '^= 3'])}",
        block(inside),
        f"else {target.name} -= 3",
        f"fi !{target.name}[0]",
    )


@STATEMENTS.add(4, compound=True)
def for_loop(scope):
    """In half of these the passes are alike."""
    draft = scope.draft
    each, passes = Variable(draft.name("i"), "value"), draft.pick([0, 1, 2, 2, 2, 3, 3])
    over = f"range({number(draft, passes, 0.25)})"
    if passes and draft.chance(0.15):
        over = number_list(draft, passes)
    elif draft.unknown and draft.chance(0.5):
        over = f"range({draft.pick(draft.unknown)} % 3)"
    body = use(scope.adding(each), each) if draft.chance(0.5) else block(scope)
    return lines(f"for {each.name} in {over} do", body, "end")


def _bound(draft, passes):
    return number(draft, passes + draft.chance(0.15) - draft.takes_a_risk(), 0.2)


@STATEMENTS.add(2, compound=True)
def while_loop(scope):
    draft, reads = scope.draft, scope.sources()
    left = Variable(draft.name("v"), "value", draft.between(1, 2), roots=roots_of(reads))
    step, passes = draft.pick([("-= 1", 2**left.width - 1), (f"= {left.name} >> 1", left.width)])
    if not scope.may_assign:
        step, passes = "-= 1", 2**left.width - 1
    return lines(
        f"var {left.name}: {left.type} = {expression(scope.reading(reads))}",
        f"while {left.name} != 0 max {_bound(draft, passes)} do",
        f"{left.name} {step}",
        block(scope.under(reads).adding(left)),
        "end",
    )


@STATEMENTS.add(1, compound=True)
def from_loop(scope):
    if not (target := scope.target()):
        return None
    draft, scope = scope.draft, scope.serving(target)
    count, reads = scope.new_local(width=draft.pick([1, 1, 2]), signed=False), scope.sources(target)
    last = f"{count.type}({operand(scope.reading(reads))})"
    inside = scope.pinning(reads).under([count, *reads]).adding(count)
    inside = inside.at_most(Effects.GATES).but(may_assign=False)
    return lines(
        f"local {count.name}: {count.type} = 0",
        f"from {count.name} == 0",
        draft.chance(0.3) and f"do {update(inside) or ''}",
        f"loop {count.name} += 1",
        # A block could feed a `var` back into itself, which cannot be run backwards.
        update(inside) if target.kind == "var" else use(inside, count),
        f"until {count.name} == {last} max {_bound(draft, 2**count.width - 1)}",
        f"delocal {count.name} = {last}",
    )
