"""Run-time integers beside fractions."""

from generator.expressions import operand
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
