"""Compute, act, uncompute: statements with their inverses, which a compiler may leave uncontrolled."""

from generator.control import conditional
from generator.draft import lines
from generator.expressions import amount, expression, operand, part, run_time_index
from generator.routines import call_on
from generator.scope import Effects, Variable, roots_of
from generator.statements import STATEMENTS, local, low_bits, use, var

INVERSES = {"+=": "-=", "-=": "+=", "^=": "^=", "<<<=": ">>>=", ">>>=": "<<<="}


def _pair(scope, target, is_exact):
    """A statement, its inverse or a near miss, and the variables that they read or change."""
    draft = scope.draft
    reads = scope.sources(target)
    operands = scope.reading([v for v in reads if v != target])
    partners = [v for v in scope.partners(target) if v not in reads]
    if partners and draft.chance(0.25):
        other = draft.pick(partners)
        width = min(target.width, other.width)
        swap = f"{low_bits(target, width)} <=> {low_bits(other, width)}"
        return swap, swap, [target, other]
    if draft.chance(0.2):
        call, _ = call_on(operands.but(writable=(target,)).at_most(Effects.PHASE), target)
        first, second = draft.pick([("call", "uncall"), ("uncall", "call")])
        return f"{first} {call}", f"{second if is_exact else first} {call}", [target, *reads]
    place, operator = part(operands, target), draft.pick(list(INVERSES))
    value = amount if len(operator) > 2 else expression
    by = value(operands)
    if operands.readable and draft.chance(0.3):  # a condition hides in the statement itself
        if len(operator) > 2:
            by = f"u2({operand(operands, constants=0)})"
        else:
            place = f"{target.name}[{run_time_index(operands, target.length or target.width)}]"
    undoing = f"{INVERSES[operator]} {by}"
    if not is_exact:
        undoing = draft.pick([f"{operator} {by}", f"{INVERSES[operator]} {value(operands)}"])
    return f"{place} {operator} {by}", f"{place} {undoing}", [target, *reads]


def _around(scope, target, restores=False):
    """With `restores` the target ends as it began. Otherwise the core may disturb the pair."""
    draft = scope.draft
    first, last, involved = _pair(scope, target, restores or not draft.chance(0.2))
    inside = scope.pinning(involved) if restores or draft.chance(0.7) else scope
    if not (restores or inside.writable or inside.effects):
        inside = scope
    if draft.chance(0.25):
        again = inside.target() if restores or draft.chance(0.5) else target
        core = _around(inside, again) if again else use(inside, target)
    else:
        core = use(inside, target)
    return lines(first, core, last)


def _under_conditions(scope, target, restores=False):
    def body(inside):
        if target.kind == "var" and target not in inside.writable:
            return use(inside, target)
        return _around(inside, target, restores)

    if scope.draft.chance(0.15):
        return body(scope)
    return conditional(scope, body, target)


@STATEMENTS.add(6, compound=True)
def conjugated(scope):
    target = scope.target()
    return target and _under_conditions(scope, target)


@STATEMENTS.add(3, compound=True)
def conjugated_on_a_var(scope):
    def declared(inside):
        return var(inside, _under_conditions)

    return conditional(scope, declared) if scope.draft.chance(0.7) else declared(scope)


@STATEMENTS.add(2, compound=True)
def conjugated_on_a_local(scope):
    return local(scope, lambda inside, new: _under_conditions(inside, new, restores=True))


@STATEMENTS.add(1, compound=True)
def conjugated_in_text_only(scope):
    """A `let` between the two gives a constant's name another meaning."""
    if not (target := scope.target()):
        return None
    draft, name = scope.draft, scope.draft.name("K")
    draft.declare(f"const {name} = {draft.between(0, 3)}")
    operator = draft.pick(list(INVERSES))

    def body(inside):
        reads = inside.sources(target)
        shadow = Variable(name, "value", roots=roots_of(reads))
        place = low_bits(target, target.width)
        return lines(
            f"{place} {operator} {name}",
            f"let {name} = {operand(inside.reading(reads), constants=0.6)}",
            use(inside.holding(reads).adding(shadow), target),
            f"{place} {INVERSES[operator]} {name}",
        )

    return conditional(scope, body, target)
