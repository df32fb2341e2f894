"""Phases by angles, and rotations."""

from generator.expressions import expression, operand
from generator.scope import Effects
from generator.statements import STATEMENTS, low_bits

ANGLES = [
    "pi / 4",
    "-pi / 2",
    "3 * pi / 4",
    "pi",
    "pi / 8",
    "2 * pi / 3",
    "0.3",
    "-2",
    "atan(2)",
    "0",
]


@STATEMENTS.add(6)
def phase_by(scope):
    if scope.effects < Effects.GATES:
        return None
    draft = scope.draft
    value = f"{draft.pick(['u3', 'i3', 'bit'])}({expression(scope)})"
    return "\n".join(f"phase {value} by {draft.pick(ANGLES)}" for _ in range(draft.between(1, 2)))


@STATEMENTS.add(3)
def phase_by_a_polynomial(scope):
    if scope.effects < Effects.GATES:
        return None
    draft = scope.draft
    a, b, c = (f"{draft.pick(['u2', 'i2', 'bit'])}({operand(scope)})" for _ in range(3))
    value = f"({a} {draft.pick('*^&-')} {b}) {draft.pick('*+-')} {c}"
    return f"phase {value} by {draft.pick(ANGLES)}"


@STATEMENTS.add(6)
def rotation(scope):
    draft, targets = scope.draft, [v for v in scope.writable if v.kind != "var"]
    if scope.effects < Effects.GATES or not targets:
        return None
    name = draft.pick(["p", "rz"] + ["rx", "ry"] * (scope.effects == Effects.HADAMARD))
    return f"apply {name}({low_bits(draft.pick(targets), 1)}, {draft.pick(ANGLES)})"
