"""Operators and built-in functions, on items that are already evaluated."""

from __future__ import annotations

import functools
import operator as python
from collections.abc import Callable
from typing import Any

from revc.lists import leaves
from revc.reference import ratios, reals
from revc.reference.items import (
    Table,
    bare,
    bare_or_ratio,
    has_real,
    integers,
    listed,
    number,
    read,
    widest,
)
from revc.reference.machine import Domain, Int, Place, wrapped
from revc.reference.ratios import Ratio
from revc.reference.reals import Real

AS_IN_PYTHON: dict[str, Callable[[Any, Any], Any]] = {
    "+": python.add,
    "-": python.sub,
    "*": python.mul,
    "<<": python.lshift,
}
BITWISE: dict[str, Callable[[Any, Any], Any]] = {"&": python.and_, "|": python.or_, "^": python.xor}
WHOLE_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "range": lambda *bounds: Table(range(*bounds)),
    "pow": pow,
    "bit_length": int.bit_length,
}


class Operators:
    def __init__(self, domain: Domain) -> None:
        self.domain = domain

    def select(self, holds: Any, then: Any, otherwise: Any) -> Any:
        if isinstance(then, list):
            return [self.select(holds, a, b) for a, b in zip(then, otherwise, strict=True)]
        return self.domain.select(holds, number(then), number(otherwise))

    def operands(self, *items: Any) -> list[Any]:
        """Beside a number that is not whole, the compiler only accepts what it knows is constant."""
        numbers = [x.constant(self.domain) if isinstance(x, Ratio) else bare(x) for x in items]
        if any(isinstance(n, Real) and not n.is_whole for n in numbers):
            return [n if isinstance(n, Real) else self.domain.constant(n) for n in numbers]
        return numbers

    def compare(self, operator: str, left: Any, right: Any) -> Any:
        if ratios.are_needed(bare_or_ratio(left), bare_or_ratio(right), whole_too=False):
            left, right = (
                Ratio.of(bare_or_ratio(left))
                .combined("-", Ratio.of(bare_or_ratio(right)), self.domain)
                .above,
                0,
            )
        a, b = self.operands(left, right)
        if isinstance(a, Real) or isinstance(b, Real):
            if isinstance(a, int | Real) and isinstance(b, int | Real):
                a, b = reals.order(a, b), 0
            a, b = number(a), number(b)
        if operator in ("==", "!="):
            return self.domain.equal(a, b) ^ (operator == "!=")
        if operator in ("<", ">="):
            return self.domain.less(a, b) ^ (operator == ">=")
        return self.domain.less(b, a) ^ (operator == "<=")

    def binary(self, operator: str, left: Any, right: Any) -> Any:
        a, b = self.operands(left, right)
        if operator == "**":
            return self.power(a, b)
        is_real = isinstance(a, Real) or isinstance(b, Real)
        is_known = isinstance(a, int | Real) and isinstance(b, int | Real)
        if is_real and is_known and operator in reals.OPERATORS:
            return reals.combine(operator, a, b)
        a, b = number(a), number(b)
        if operator in AS_IN_PYTHON:
            return AS_IN_PYTHON[operator](a, b)
        if operator in BITWISE:
            return widest(BITWISE[operator](a, b), [left, right])
        if operator == ">>":
            return widest(a >> b, [left])
        if operator in ("/", "%"):
            is_zero = self.domain.equal(b, 0)
            quotient, rest = self.domain.divide(a, b + is_zero)
            ones = (1 << left.width) - 1 if isinstance(left, Int) and not left.signed else -1
            return self.domain.select(
                is_zero, *((ones, quotient) if operator == "/" else (a, rest))
            )
        return self.rotated(left, b if operator == ">>>" else -b)

    def power(self, base: Any, exponent: Any) -> Any:
        if not isinstance(exponent, int | Real):
            constant = self.domain.constant(exponent)
            if not self.domain.never(self.domain.equal(exponent, constant) ^ 1):
                return 1 << exponent  # only 2 has run-time powers
            exponent = constant
        if not isinstance(base, int | Real):
            if number(exponent) >= 0:
                return base ** number(exponent)
            base = self.domain.constant(base)
        if isinstance(base, int) and isinstance(exponent, int) and exponent >= 0:
            return base**exponent
        return reals.combine("**", base, exponent)

    def rotated(self, item: Int, rightwards: Any) -> Int:
        places = self.domain.divide(rightwards, item.width)[1]
        bits = wrapped(item.number, item.width)
        twice = bits | bits << item.width
        return item._replace(number=wrapped(twice >> places, item.width, item.signed))

    def whole_step(self, operator: str, left: Any, right: Any, run_time: list[Any]) -> Any:
        """Beside a run-time integer, 2.0 is 2."""
        if (isinstance(left, Real) or isinstance(right, Real)) and not all(map(has_real, run_time)):
            pair = integers([left, right])
            is_negative_power = operator == "**" and not self.domain.never(
                self.domain.less(number(right), 0)
            )
            if not (has_real(pair) or is_negative_power):
                left, right = pair
        return self.binary(operator, left, right)

    def element(self, base: Any, index: Any) -> Any:
        """An index that is out of range gives 0."""
        if isinstance(base, list):
            if isinstance(index, int) and 0 <= index < len(base):
                return base[index]
            rows = read(base)
            if rows and isinstance(rows[0], list):
                return [self.element(list(column), index) for column in zip(*rows, strict=True)]
            found = (
                0 if isinstance(index, int) else self.domain.look_up(list(map(number, rows)), index)
            )
            return widest(found, rows)
        if isinstance(base, Place) and isinstance(index, int) and 0 <= index < base.width:
            return base.cut(index, index + 1)
        item = read(base)
        if not isinstance(item, Int):
            return Int(number(item) >> index & 1, 1)
        bits = [item.number >> position & 1 for position in range(item.width)]
        return Int(number(self.element(bits, index)), 1)

    def builtin(self, name: str, given: list[Any]) -> Any:
        if name == "len":
            return len(given[0])
        if name == "reversed":
            return listed(given[0][::-1])
        if name == "width":
            return next(leaves(given)).width
        if name == "concat":
            total, width = 0, 0
            for part in leaves(read(given)):
                total, width = total | wrapped(part.number, part.width) << width, width + part.width
            return Int(total, width)
        items = bare(given[0] if isinstance(given[0], list) else given)
        if name == "sum":
            return functools.reduce(lambda a, b: self.binary("+", a, b), items, 0)
        if name in ("all", "any"):
            truths = [self.compare("!=", item, 0) for item in items]
            join = python.and_ if name == "all" else python.or_
            return Int(functools.reduce(join, truths, int(name == "all")), 1)
        if name == "abs":
            name, items = "max", [items[0], self.binary("-", 0, items[0])]
        if name in ("min", "max"):
            best, *items = self.operands(*items)
            for item in items:
                better = self.compare(">" if name == "max" else "<", item, best)
                pick = self.domain.select if isinstance(better, int) else self.select
                best = pick(better, item, best)
            return best
        known = [item if isinstance(item, Real) else self.domain.constant(item) for item in items]
        if name in WHOLE_FUNCTIONS:
            return WHOLE_FUNCTIONS[name](*map(number, known))
        return reals.function(name, *known)
