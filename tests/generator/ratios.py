"""Run-time integers beside fractions."""

from generator.expressions import EXPRESSIONS, operand
from generator.statements import STATEMENTS, part

FRACTIONS = ["0.5", "1.5", "0.3", "-0.75", "2 ** -2", "3.0"]


@STATEMENTS.add(1)
def fractional(scope):
    if not (target := scope.target()):
        return None
    draft, operands = scope.draft, scope.feeding(target)
    place = part(operands, target)
    scaled = f"i3({operand(operands)}) * {draft.pick(FRACTIONS)} + 0.25"
    if draft.chance(0.5):
        return f"{place} ^= {draft.pick(['floor', 'ceil', 'round'])}({scaled})"
    return f"{place} ^= {scaled} {draft.pick(['<', '>=', '=='])} {draft.pick(FRACTIONS)}"


@EXPRESSIONS.add(3)
def over_a_whole_decimal(scope, _):
    """Each rounds down, which shows once it is multiplied again."""
    draft = scope.draft
    if not (variables := [v for v in scope.readable if v.roots and v.kind != "value"]):
        return None
    x, by = part(scope.reading([]), draft.pick(variables)), draft.pick([2, 3, -2])
    quotient = draft.pick(
        [
            f"{x} / {by}.0",
            f"({x} + {operand(scope)}) / {by}.0",
            f"{x} * 1.0 / {by}",
            f"{by}.0 / ({x} | 1)",
            f"({x} ? 3.0 : 5.0) / {by}",
            f"[1.0, 5.0][u1({x})] / {by}",
            f"max({x} - 1, 1.0) / {by}",
        ]
    )
    return f"({quotient} {draft.pick(['* 3', '== 1', '< 0.75'])})"
