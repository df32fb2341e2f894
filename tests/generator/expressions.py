"""Places, conditions and expressions."""

from generator.constants import any_number, number, number_list, type_of
from generator.draft import Forms
from generator.scope import new_variable

EXPRESSIONS = Forms()
COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
CHECKERS = {
    "asserted": "function asserted(c: bit) -> bit assert c; return c end",
    "erased": "function erased(c: bit) -> bit local t = c; delocal t = 1; return c end",
}


def expression(scope, depth=1):
    if depth > 0 and scope.draft.chance(0.5):
        return EXPRESSIONS.write(scope, depth - 1 + scope.draft.chance(0.15)) or operand(scope)
    return operand(scope)


def operand(scope, constants=0.2):
    draft = scope.draft
    if not scope.readable or draft.chance(constants):
        return any_number(draft)
    # The newest variable is the likeliest, so that few temporaries go unused.
    chosen = scope.readable[-1] if draft.chance(0.35) else draft.pick(scope.readable)
    return part(scope.without([chosen]), chosen) if chosen.width else chosen.name


def part(scope, variable):
    """A place in a variable. An index reads from the scope."""
    draft, name, width = scope.draft, variable.name, variable.width
    if variable.length:
        return f"{name}[{index(scope, variable.length)}]"
    if width == 1 or not draft.chance(0.25):
        return name
    if draft.chance(0.5):
        return f"{name}[{index(scope, width)}]"
    low = draft.between(0, width - 1)
    return f"{name}[{number(draft, low)}:{number(draft, draft.between(low + 1, width))}]"


def index(scope, length):
    """In range, or else sure to stay a run-time value."""
    draft = scope.draft
    if not scope.readable or not draft.chance(0.6):
        return number(draft, draft.between(0, length - 1))
    return run_time_index(scope, length)


def run_time_index(scope, length):
    if (chosen := any_input(scope)) and scope.draft.chance(0.7):
        return chosen
    value = operand(scope, constants=0)
    if scope.draft.takes_a_risk():
        return value
    return f"{value} % {length}" if length in (1, 3) else f"u{length.bit_length() - 1}({value})"


def any_input(scope):
    inputs = [v.name for v in scope.readable if v.kind == "input" and not v.length]
    return scope.draft.pick(inputs) if inputs else None


def amount(scope):
    """For a shift or a rotation."""
    draft = scope.draft
    if scope.readable and draft.chance(0.5):
        return f"u{draft.between(1, 2)}({operand(scope, constants=0)})"
    return number(draft, draft.between(0, 4))


def typed(scope, depth=0):
    """An expression with a declared width."""
    draft = scope.draft
    options = [v for v in scope.readable if v.width]
    if options and draft.chance(0.7):
        return part(scope.reading([]), draft.pick(options))
    return f"{type_of(draft, new_variable(draft, 'value'))}({expression(scope, depth)})"


def condition(scope, depth=1):
    """An expression that is 0 or 1."""
    draft = scope.draft
    if depth and draft.chance(0.15):
        first, is_or = condition(scope, 0), draft.chance(0.4)
        rest = scope.knowing(f"(!{first})" if is_or else first, scope.readable)
        parts = [
            first,
            *(condition(rest, draft.chance(0.5)) for _ in range(draft.pick([1, 1, 1, 2]))),
        ]
        return f"({(' || ' if is_or else ' && ').join(parts)})"
    if draft.chance(0.35):
        bits = [v for v in scope.readable if v.width and not v.length]
        if bits and draft.chance(0.7):
            chosen = draft.pick(bits)
            return f"{chosen.name}[{draft.between(0, chosen.width - 1)}]"
        return f"(!{operand(scope, constants=0)})"
    left = expression(scope, 1) if depth and draft.chance(0.4) else operand(scope, constants=0)
    right = draft.between(0, 2) if len(scope.readable) < 2 else operand(scope)
    return f"({left} {draft.pick(COMPARISONS)} {right})"


def fact(scope):
    """A condition that holds here, though perhaps only here, if there is one."""
    if scope.draft.takes_a_risk():
        return condition(scope, 0)
    known = [text for text, reads in scope.facts if all(v in scope.readable for v in reads)]
    return scope.draft.pick(known) if known else None


def _checked(draft, claim):
    name = draft.pick(list(CHECKERS))
    draft.declare(CHECKERS[name])
    return f"{name}({claim})"


@EXPRESSIONS.add(14)
def binary(scope, depth):
    operator = scope.draft.pick("+-*&|^+-&^")
    return f"({operand(scope, constants=0.05)} {operator} {expression(scope, depth)})"


@EXPRESSIONS.add(3)
def chain(scope, depth):
    first, second = scope.draft.pick("+^&|*"), scope.draft.pick("-^&|+")
    return f"({expression(scope, depth)} {first} {operand(scope)} {second} {operand(scope)})"


@EXPRESSIONS.add(2)
def division(scope, depth):
    """Only a divisor that stays a run-time value may be zero."""
    draft = scope.draft
    divisors = [number(draft, draft.between(1, 5)), f"({operand(scope)} | 1)", any_input(scope)]
    divisor = operand(scope) if draft.takes_a_risk() else draft.pick(divisors)
    return divisor and f"({expression(scope, depth)} {draft.pick('/%')} {divisor})"


@EXPRESSIONS.add(3)
def truth(scope, depth):
    if scope.draft.chance(0.2):
        return f"({operand(scope)} < {expression(scope, depth)} <= {operand(scope)})"
    return condition(scope)


@EXPRESSIONS.add(3)
def choice(scope, depth):
    holds = condition(scope, 0)
    then = expression(scope.knowing(holds, scope.readable), 1)
    return f"({holds} ? {then} : {expression(scope, depth)})"


@EXPRESSIONS.add(8)
def relying_on_a_fact(scope, _):
    claim = fact(scope)
    return claim and _checked(scope.draft, claim)


@EXPRESSIONS.add(1)
def broken_but_never_reached(scope, depth):
    """No square is 2, which the compiler does not know."""
    root = any_input(scope)
    return root and f"({root} * {root} == 2 ? {_checked(scope.draft, 0)} : {operand(scope)})"


@EXPRESSIONS.add(3)
def unary(scope, depth):
    if scope.draft.chance(0.5):
        return scope.draft.pick(["(-{})", "abs({})"]).format(expression(scope, depth))
    return scope.draft.pick(["(~{})", "(~{})", "{}", "width({})"]).format(typed(scope, 1))


@EXPRESSIONS.add(3)
def shift(scope, depth):
    operator = scope.draft.pick(["<<", ">>", "<<<", ">>>"])
    shifted = typed(scope, depth) if len(operator) == 3 else expression(scope, depth)
    return f"({shifted} {operator} {amount(scope)})"


@EXPRESSIONS.add(1)
def power(scope, _):
    if scope.draft.chance(0.5):
        return f"(2 ** {amount(scope)})"
    return f"({operand(scope)} ** {scope.draft.pick([2, 2, 3])})"


@EXPRESSIONS.add(1)
def extreme(scope, depth):
    return f"{scope.draft.pick(['min', 'max'])}({expression(scope, depth)}, {operand(scope)})"


@EXPRESSIONS.add(1)
def concatenation(scope, depth):
    return f"concat({typed(scope, depth)}, {typed(scope)})"


@EXPRESSIONS.add(1)
def summation(scope, _):
    k, count = scope.draft.name("k"), number(scope.draft, scope.draft.between(0, 3))
    return f"sum([{operand(scope)} << {k} for {k} in range({count})])"


@EXPRESSIONS.add(2)
def gathering(scope, _):
    draft = scope.draft
    j, k = draft.name("k"), draft.name("k")
    clauses = [
        f"for {j} in range({number(draft, draft.between(0, 3))})",
        f"if {j} != {any_number(draft)}" * draft.chance(0.5),
        f"for {k} in range({j}) if {j} + {k} < 3" * draft.chance(0.3),
    ]
    item = f"{operand(scope)} {draft.pick(['>>', '^', '=='])} {j}"
    return f"{draft.pick(['all', 'any', 'sum'])}([{item} {' '.join(clauses)}])"


@EXPRESSIONS.add(1)
def rounding(scope, _):
    return f"round({any_number(scope.draft)} * 0.75 + 2 ** -{scope.draft.between(0, 2)})"


@EXPRESSIONS.add(3)
def lookup(scope, depth):
    if scope.draft.chance(0.3):
        return f"[{expression(scope, depth)}, {operand(scope)}][{run_time_index(scope, 2)}]"
    length = scope.draft.between(1, 8)
    return f"{number_list(scope.draft, length)}[{run_time_index(scope, length)}]"


@EXPRESSIONS.add(20)
def lookup_in_a_comprehension(scope, _):
    """The table depends on a `const` parameter, which is a list of two or more."""
    if not scope.tables:
        return None
    draft = scope.draft
    k, given = draft.name("k"), draft.pick(scope.tables)
    entry, over, length = draft.pick(
        [
            (f"{k} * {draft.between(1, 3)} + {given}[0]", given, 2),
            (f"{given}[{k} % 2] {draft.pick('+^*')} {k}", "range(4)", 4),
            (f"sum({given}) >> {k}", f"range(len({given}))", 2),
        ]
    )
    return f"[{entry} for {k} in {over}][{run_time_index(scope, length)}]"
