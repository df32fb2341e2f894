"""Assignments in place: chains of links, each a bijection whatever its operands hold."""

from dataclasses import replace

from generator.control import conditional
from generator.draft import Draft, lines
from generator.expressions import amount, any_input, condition, expression, index, operand
from generator.routines import signature
from generator.scope import Scope, Variable, new_variable
from generator.statements import STATEMENTS, low_bits, use


def invertible_rows(random, width, additions=None):
    """Masks, made from a permutation by adding rows to others."""
    rows = [1 << i for i in random.sample(range(width), width)]
    for _ in range(additions or 2 * width * (width > 1)):
        first, second = random.sample(range(width), 2)
        rows[first] ^= rows[second]
    return rows


def linear_map(rows, old):
    parities = [
        " ^ ".join(f"{old}[{i}]" for i in range(row.bit_length()) if row >> i & 1) or "bit(0)"
        for row in rows
    ]
    return f"concat({', '.join(parities)})"


def _table(random, old, width):
    size = min(width, 3)
    entry = f"{random.sample(range(1 << size), 1 << size)}[{old}[:{size}]]"
    return entry if size == width else f"concat({old}[{size}:], u{size}({entry}))"


def link(scope, old, width):
    """`old` is unsigned and has the width. The scope has what else may be read."""
    draft, random = scope.draft, scope.draft.random
    shift, odd = draft.between(1, width), 2 * draft.between(-3, 4) + 1
    forms = [
        lambda: linear_map(invertible_rows(random, width), old),
        lambda: linear_map([1 << i for i in random.sample(range(width), width)], old),
        lambda: _table(random, old, width),
        lambda: f"({old} ^ {old} {draft.pick(['<<', '>>'])} {shift})",
        lambda: f"({old} * {odd})",
        lambda: f"({old} * (2 * {operand(scope)} + 1))",
        lambda: f"({draft.pick(['', '~'])}{old} {draft.pick('+-')} ({old} << {shift}))",
        lambda: f"({draft.pick('-~')}{old})",
        lambda: f"({old} {draft.pick('+-^')} {expression(scope)})",
        lambda: f"({operand(scope)} - {old})",
        lambda: f"({old} {draft.pick(['<<<', '>>>'])} {amount(scope)})",
        lambda: (
            f"({condition(scope, 0)} ? {link(scope, old, width)} : "
            f"{link(scope, old, width) if draft.chance(0.5) else old})"
        ),
    ]
    return draft.pick(forms)()


def bijection(scope, old, width):
    draft = scope.draft
    if draft.chance(0.2):
        return _through_a_function(scope, old, width)
    first = link(scope, f"u{width}({old})", width)
    return link(scope, f"u{width}({first})", width) if draft.chance(0.2) else first


def _through_a_function(scope, old, width):
    draft = scope.draft
    name, given, state = draft.name("f"), draft.name("v"), draft.name("v")
    other = new_variable(draft, "value")
    inner = Scope(draft, (other,))
    steps = [
        f"{state} = {link(inner, state, width)}",
        f"{state} {draft.pick('+-^')}= {operand(inner)}",
        f"{state} *= 3",
        f"{state} <<<= {amount(inner)}",
        f"if {condition(inner, 0)} then {state} = {link(inner, state, width)} fi",
    ]
    draft.declare(
        lines(
            f"function {name}({given}: u{width}, {signature(draft, [other])}) -> u{width}",
            f"var {state} = {given}",
            *draft.random.sample(steps, draft.between(1, 2)),
            f"return {state}",
            "end",
        )
    )
    return f"{name}({old}, {operand(scope)})"


def _may_change(scope, target):
    """A `from` loop cannot assign to a `var`."""
    return target and (scope.may_assign or target.kind != "var")


def _place(operands, target):
    """A place in a variable, and its width."""
    draft = operands.draft
    if target.length:
        return f"{target.name}[{index(operands, target.length)}]", target.width
    width = target.width if draft.chance(0.8) else draft.between(1, target.width)
    return target.name if width == target.width else low_bits(target, width), width


@STATEMENTS.add(5)
def in_place(scope, target=None):
    if not _may_change(scope, target := target or scope.target()):
        return None
    operands = scope.feeding(target)
    place, width = _place(operands, target)
    respelled = place.replace("[", "[(", 1)[:-1] + ")]" if target.length else f"({place})"
    old = respelled if scope.draft.chance(0.3) else place
    return f"{place} = {bijection(operands, old, width)}"


@STATEMENTS.add(3)
def several_targets(scope):
    """One has an index that may be out of range."""
    if not _may_change(scope, first := scope.target()) or not (partners := scope.partners(first)):
        return None
    draft, second = scope.draft, scope.draft.pick(partners)
    operands = scope.feeding(first, second)
    if not (an_input := any_input(operands)):
        return None
    picked = f"{first.name}[{an_input}]"
    other = low_bits(second, second.width)
    pairs = [(picked, f"{picked} + {operand(operands)}"), (other, f"{other} + 1 + {picked}")]
    if draft.chance(0.3):  # leaving only the first out would lose a bit
        pairs = [(f"{picked}[0]", f"{other}[0]"), (f"{other}[0]", f"{picked}[0]")]
    draft.random.shuffle(pairs)
    return " = ".join(", ".join(side) for side in zip(*pairs, strict=True))


@STATEMENTS.add(2)
def update_that_reads_its_target(scope):
    if not _may_change(scope, target := scope.target()):
        return None
    draft, operands = scope.draft, scope.feeding(target)
    place, width = _place(operands, target)
    shift = draft.between(1, width)
    forms = [
        f"^= u{width}({place}) >> {shift}",
        f"{draft.pick('+-^')}= {place} << {shift}",
        f"*= {2 * draft.between(-3, 4) + 1}",
        f"*= 2 * {operand(operands)} + 1",
    ]
    return f"{place} {draft.pick(forms)}"


@STATEMENTS.add(2)
def feistel_step(scope):
    if not _may_change(scope, left := scope.target()) or not (partners := scope.partners(left)):
        return None
    draft, right = scope.draft, scope.draft.pick(partners)
    width, operands = min(left.width, right.width), scope.feeding(left, right)
    a, b = low_bits(left, width), low_bits(right, width)
    mixing = expression(operands.adding(replace(right, name=b, kind="value", width=0, length=0)))
    return f"{a}, {b} = {b}, {link(operands, a, width)} {draft.pick('+-^')} {mixing}"


@STATEMENTS.add(1)
def in_place_on_an_array(scope):
    if not (arrays := [v for v in scope.writable if v.length and _may_change(scope, v)]):
        return None
    target, k = scope.draft.pick(arrays), scope.draft.name("k")
    element = f"{target.name}[({k} + {scope.draft.between(0, 1)}) % {target.length}]"
    item = bijection(scope.feeding(target), element, target.width)
    return f"{target.name} = [{item} for {k} in range({target.length})]"


@STATEMENTS.add(2, compound=True)
def in_place_through_a_temporary(scope):
    target = scope.target()
    if not _may_change(scope, target) or target.kind == "var":
        return None
    draft, name, operands = scope.draft, scope.draft.name("v"), scope.feeding(target)
    place, width = low_bits(target, target.width), target.width
    forms = [
        f"let {name} = {bijection(operands, place, width)}\n{place} = {name}",
        f"let {name} = {place} {draft.pick(['<<', '>>'])} 1\n{place} ^= {name}",
        f"var {name} = {place}\n{name} += {operand(operands)}\n{place} = {link(operands, name, width)}",
    ]
    return draft.pick(forms)


@STATEMENTS.add(2, compound=True)
def in_place_in_a_conjugation(scope):
    if not _may_change(scope, target := scope.target()):
        return None
    place = low_bits(target, target.width)

    def body(inside):
        if target not in inside.writable:
            return use(inside, target)
        return lines(f"{place} += 1", in_place(inside, target), f"{place} -= 1")

    return conditional(scope, body, target)


def wide_assignments(random):
    """A whole program."""
    draft = Draft(random, 0, "valid")
    width, signed = draft.between(17, 20), draft.chance(0.2)
    wide = [Variable(draft.name("v"), "register", width, signed).as_register() for _ in "ab"]
    narrow = new_variable(draft, "register").as_register()
    scope = Scope(draft, (*wide, narrow), (*wide,))
    forms = [in_place] * 3 + [
        update_that_reads_its_target,
        feistel_step,
        in_place_through_a_temporary,
    ]
    parameters, names = signature(draft, scope.readable), ", ".join(v.name for v in scope.readable)
    body = draft.pick(forms)(scope)
    draft.declare(lines(f"procedure step({parameters})", body, "end"))
    call = f"{draft.pick(['call', 'uncall'])} step({names})"
    call = f"if c then {call} fi" if draft.chance(0.5) else call
    return draft.finished(lines(f"procedure main({parameters}, c: bit)", call, "end")).source
