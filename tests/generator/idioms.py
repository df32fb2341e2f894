"""Everyday expressions that have constructions of their own, in several spellings and near misses."""

from generator.draft import lines
from generator.expressions import condition, operand
from generator.scope import Effects
from generator.statements import STATEMENTS, low_bits


def _bit(scope):
    return f"u1(({operand(scope, constants=0.1)}) >> {scope.draft.between(0, 2)})"


def _update(scope, target, value):
    return f"{low_bits(target, target.width)} {scope.draft.pick(['+=', '-=', '^='])} {value}"


def _idiom(write):
    """`write` gets a scope of operands and a target that they may flow into."""

    def form(scope):
        target = scope.target()
        return target and write(scope.feeding(target), target)

    return STATEMENTS.add(1, compound=True)(form)


@_idiom
def many_narrow_terms(scope, target):
    draft, place = scope.draft, low_bits(target, target.width)
    terms = [draft.pick([_bit, _bit, operand])(scope) for _ in range(draft.between(4, 7))]
    if draft.chance(0.5):
        total = "".join(f" {draft.pick('+++-')} {term}" for term in terms)
        return _update(scope, target, f"(0{total}) >> {draft.between(0, 1)}")
    return lines(*(f"{place} {draft.pick('+++-')}= {t} << {draft.pick('001')}" for t in terms))


@_idiom
def both_of_a_pair(scope, target):
    draft, a, b = scope.draft, operand(scope, constants=0), operand(scope)

    def choice():
        x, y = draft.pick([(a, b), (b, a)])
        test = f"{a} {draft.pick(['<', '>', '<=', '>='])} {b}"
        chosen = f"({test} ? {x} : {y})", f"({test} ? {x} - {y} : {y} - {x})"
        return draft.pick([f"min({x}, {y})", f"max({x}, {y})", *chosen])

    return lines(_update(scope, target, choice()), _update(scope, target, choice()))


@_idiom
def top_of_a_product(scope, target):
    product = f"{operand(scope, constants=0)} * {operand(scope)} + {operand(scope)}"
    return _update(scope, target, f"({product}) >> {scope.draft.between(1, 3)}")


@_idiom
def tests_of_one_index(scope, target):
    draft, index = scope.draft, f"u3({operand(scope, constants=0)})"
    tests = [f"{index} == {draft.between(0, 7)}" for _ in range(draft.between(3, 6))]
    if draft.chance(0.5):
        return _update(scope, target, "".join(f"{t} ? {operand(scope)} : " for t in tests) + "1")
    return lines(*(_update(scope, target, f"({t}) * {operand(scope)}") for t in tests))


@_idiom
def tables_at_one_index(scope, target):
    draft, index = scope.draft, f"u3({operand(scope, constants=0)})"
    lengths = [draft.between(5, 8) for _ in range(2)]
    tables = [[draft.between(0, 7) for _ in range(length)] for length in lengths]
    index += f" % {min(lengths)}"  # it may be a constant, which must be in range
    return lines(*(_update(scope, target, f"{table}[{index}]") for table in tables))


@STATEMENTS.add(1, compound=True)
def phase_of_many(scope):
    if scope.effects < Effects.PHASE:
        return None
    draft = scope.draft
    if draft.chance(0.2):
        return "phase " + " && ".join(f"({_bit(scope)} || !{_bit(scope)})" for _ in range(14))
    factors = [f"({draft.pick([_bit, condition])(scope)})" for _ in range(draft.between(3, 5))]
    return "phase " + draft.pick([" && ", " || "]).join(factors)


@_idiom
def sum_of_products(scope, target):
    draft, width = scope.draft, scope.draft.pick([1, 1, 2])
    words = [
        f"u{width}(({operand(scope, constants=0)}) >> {draft.between(0, 2)})" for _ in range(4)
    ]

    def product():
        factors = [draft.pick(["", "~"]) + draft.pick(words) for _ in range(draft.between(2, 3))]
        return " & ".join(factors)

    terms = " | ".join(f"({product()})" for _ in range(draft.between(3, 5)))
    return _update(scope, target, f"({terms})")


@_idiom
def choice_of_sums(scope, target):
    draft, shared = scope.draft, [operand(scope, constants=0), operand(scope)]

    def side():
        terms = [term if draft.chance(0.8) else operand(scope) for term in shared]
        total = "".join(f" {draft.pick('++-')} {term}" for term in terms[: draft.pick([1, 2, 2])])
        return f"{cast}(0{total})"

    cast = draft.pick(["", "", "u2", "i3"])
    return _update(scope, target, f"({condition(scope)} ? {side()} : {side()})")
