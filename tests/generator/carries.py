"""A comparison beside a sum of the same two numbers, in each spelling and in near misses."""

from generator.draft import lines
from generator.expressions import operand
from generator.statements import STATEMENTS, low_bits, update


def _pair(write):
    """`write` gets a number, a bit, and ways to compare the number with an amount and to change it."""

    def form(scope):
        target, draft = scope.target(), scope.draft
        if not target or not (partners := scope.partners(target)):
            return None
        other = draft.pick(partners)
        x, flag = low_bits(target, target.width), low_bits(other, 1)
        operands = scope.feeding(target, other)
        y = f"u{target.width}({operand(operands, constants=0.3)})"
        test = draft.pick(
            [f"{x} {relation} {y}" for relation in ("<", "<", ">=", ">=", ">", "<=")]
            + [f"{y} > {x}", f"~{x} < {y}", f"{x} > {y} - 1"]
        )
        steps = write(draft, x, y, flag, test)
        if draft.chance(0.5):
            steps = [
                step.replace("-=", "\0").replace("+=", "-=").replace("\0", "+=")
                for step in steps[::-1]
            ]
        return lines(steps[0], update(scope) if draft.chance(0.2) else None, steps[1])

    return STATEMENTS.add(1, compound=True)(form)


def _under(draft, flag, step):
    return f"if {draft.pick(['', '', '!'])}{flag} then {step} fi"


@_pair
def compare_and_subtract(draft, x, y, flag, test):
    step = f"{x} {draft.pick('---+')}= {y}"
    return [f"{flag} ^= {test}", _under(draft, flag, step) if draft.chance(0.6) else step]


@_pair
def subtract_and_restore(draft, x, y, flag, test):
    return [f"concat({x}, {flag}) -= {y}", _under(draft, flag, f"{x} {draft.pick('+++-')}= {y}")]


@STATEMENTS.add(1, compound=True)
def temporary_borrow(scope):
    if (
        not (target := scope.target())
        or target.kind == "var"
        or not (others := scope.partners(target))
    ):
        return None
    draft, other = scope.draft, scope.draft.pick(others)
    x, name = low_bits(target, target.width), draft.name("v")
    y = f"u{target.width}({operand(scope.feeding(target, other), constants=0.3)})"
    steps = [f"let {name} = {x} {draft.pick(['<', '>='])} {y}", f"{x} -= {y}"]
    if draft.chance(0.5):
        steps = [f"{x} += {y}", steps[0]]
    return lines(*steps, f"{low_bits(other, other.width)} += {name} * {draft.pick([x, y, 1])}")
