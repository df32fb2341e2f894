"""Blocks, updates and temporaries."""

from dataclasses import replace

from generator.constants import number, type_of
from generator.draft import Forms, either, lines
from generator.expressions import amount, condition, expression, fact, operand, part
from generator.scope import Effects, new_variable, roots_of

STATEMENTS = Forms()
GATES = ["x", "y", "z", "s", "sdg", "t", "tdg"]


def statement(scope):
    return STATEMENTS.write(scope) or update(scope) or phase(scope) or "assert 1"


def block(scope, more=0.15):
    """Now and then there is a second statement."""
    first = statement(scope)
    return lines(first, statement(scope)) if scope.draft.chance(more) else first


def use(scope, variable):
    """A block that is likely to read a variable."""
    targets = [v for v in scope.writable if variable in scope.feeding(v).readable]
    if not targets or (scope.draft.fuel > 0 and scope.draft.chance(0.6)):
        return block(scope)
    target = scope.draft.pick(targets)
    operands = scope.feeding(target)
    value = operand(operands.reading([variable]), constants=0)
    if scope.draft.chance(0.3):
        value += f" {scope.draft.pick('+*&^')} {operand(operands)}"
    return f"{part(operands, target)} {scope.draft.pick(['+=', '-=', '^='])} {value}"


def low_bits(variable, width):
    """An unsigned place of a width that the variable, or its first element, has room for."""
    name = variable.name + "[0]" * bool(variable.length)
    return name if width == variable.width and not variable.signed else f"{name}[:{width}]"


@STATEMENTS.add(14)
def update(scope, target=None):
    if not (target := target or scope.target()):
        return None
    draft, operands = scope.draft, scope.feeding(target)
    if target.width > 1 and draft.chance(0.1):
        return f"{part(operands, target)} {draft.pick(['<<<=', '>>>='])} {amount(operands)}"
    return f"{part(operands, target)} {draft.pick(['+=', '-=', '^='])} {expression(operands)}"


@STATEMENTS.add(2)
def update_of_an_array(scope):
    if not (arrays := [v for v in scope.writable if v.length]):
        return None
    target, low = scope.draft.pick(arrays), scope.draft.between(0, 1)
    items = ", ".join(operand(scope.feeding(target)) for _ in range(target.length - low))
    return f"{target.name}[{number(scope.draft, low)}:] {scope.draft.pick(['+=', '^='])} [{items}]"


@STATEMENTS.add(2)
def update_of_two(scope):
    if not (target := scope.target()) or not (partners := scope.partners(target)):
        return None
    other = scope.draft.pick(partners)
    if scope.draft.chance(0.4):
        return f"concat({target.name}, {other.name}) += {expression(scope.feeding(target, other))}"
    width = min(target.width, other.width)
    return f"{low_bits(target, width)} <=> {low_bits(other, width)}"


@STATEMENTS.add(6)
def assignment(scope):
    if not scope.may_assign or not (targets := [v for v in scope.writable if v.kind == "var"]):
        return None
    target = scope.draft.pick(targets)
    operands, partners = scope.serving(target), scope.partners(target)
    if partners and scope.draft.chance(0.4):
        names = f"{target.name}, {scope.draft.pick(partners).name}"
        return f"{names} = {expression(operands)}, {operand(operands)}"
    return f"{part(operands, target)} = {expression(operands)}"


@STATEMENTS.add(1)
def phase(scope):
    return f"phase {condition(scope)}" if scope.effects >= Effects.PHASE else None


@STATEMENTS.add(8)
def gate(scope):
    targets = [v for v in scope.writable if v.kind != "var"]
    if scope.effects < Effects.GATES or not targets:
        return None
    name = scope.draft.pick(GATES + ["h"] * 4 * (scope.effects == Effects.HADAMARD))
    return f"apply {name}({low_bits(scope.draft.pick(targets), 1)})"


@STATEMENTS.add(2)
def assertion(scope):
    claim = fact(scope)
    return claim and lines(f"assert {claim}", update(scope))


@STATEMENTS.add(4, compound=True)
def let(scope):
    draft, reads = scope.draft, scope.sources()
    new = new_variable(draft, "value", roots=roots_of(reads))
    value = expression(scope.reading(reads))
    if draft.chance(0.5):
        new, declared = replace(new, width=0), new.name
    else:
        declared = f"{new.name}: {type_of(draft, new)}"
    return lines(f"let {declared} = {value}", use(scope.holding(reads).adding(new), new))


@STATEMENTS.add(2, compound=True)
def let_that_outlives_its_operand(scope):
    """The change to its operand reads only what then stays as it is, so it can be undone."""
    origin = scope.target()
    if not origin or len(scope.writable) < 2:
        return None
    new = replace(new_variable(scope.draft, "value", roots=origin.roots), width=0)
    reads = scope.sources(origin)[1:]
    return lines(
        f"let {new.name} = {expression(scope.reading([origin]))}",
        update(scope.reading(reads), origin),
        use(scope.pinning([origin, *reads]).adding(new), new),
    )


@STATEMENTS.add(5, compound=True)
def var(scope, change=None):
    """`change` writes the statements that change it."""
    draft, reads = scope.draft, scope.sources()
    new = new_variable(draft, "var", roots=roots_of(reads))
    inner = scope.holding(reads).adding(new, writable=True)
    return lines(
        f"var {new.name}: {type_of(draft, new)} = {expression(scope.reading(reads))}",
        change(inner, new) if change else block(inner.serving(new).but(writable=(new,))),
        use(inner, new),
    )


@STATEMENTS.add(3, compound=True)
def local(scope, middle=None):
    """`middle` writes the statements in its life, which must leave it as it is."""
    draft, target = scope.draft, scope.target()
    if not target:
        return None
    scope = scope.serving(target)
    new, reads = scope.new_local(), scope.sources(target)
    first = last = expression(scope.reading(reads))
    step = None
    if claim := draft.chance(0.5) and fact(scope):
        first, last = claim, "1"
    elif draft.chance(0.4):
        operator, by = draft.pick("+-^"), operand(scope.reading(reads))
        step, last = f"{new.name} {operator}= {by}", f"{first} {operator} {by}"
    return lines(
        f"local {new.name}: {type_of(draft, new)} = {first}",
        step,
        (middle or use)(scope.pinning(reads).adding(new), new),
        f"delocal {new.name} = {last}",
    )


@STATEMENTS.add(1, compound=True)
def through_a_local(scope):
    """Swaps a local into the target, and erases what comes out by assertion."""
    target = scope.target()
    if not target or target.length:
        return None
    name, step = scope.draft.name("v"), expression(scope.feeding(target))
    return lines(
        f"local {name}: {target.type} = {target.name} + {step}",
        f"{name} <=> {target.name}",
        f"delocal {name} = {target.name} - {step}",
    )


@STATEMENTS.add(3, compound=True)
def on_parts_of_a_register(scope):
    """A block that treats two parts of one register as variables of their own."""
    whole = scope.target()
    if not whole or whole.kind == "var" or (whole.length or whole.width) < 2:
        return None
    if whole.length:
        parts = [{"name": f"{whole.name}[{i}]", "length": 0} for i in range(whole.length)]
    else:
        cut = scope.draft.between(1, whole.width - 1)
        parts = [
            {"name": f"{whole.name}[:{cut}]", "width": cut, "signed": False},
            {"name": f"{whole.name}[{cut}:]", "width": whole.width - cut, "signed": False},
        ]
    variables = tuple(whole.as_register(whole.kind, **shape) for shape in parts)
    scope.draft.fuel += scope.draft.chance(0.7)  # nothing has been written for it
    return block(scope.but(readable=variables, writable=variables))


@STATEMENTS.add(2, compound=True)
def independent_pair(scope):
    """Neither reads what the other changes."""
    if len(scope.writable) < 2:
        return None
    target = scope.target()
    first = statement(scope.without([v for v in scope.writable if v != target]))
    second = statement(scope.without([target]))
    return either("reordered", lines(first, second), lines(second, first))
