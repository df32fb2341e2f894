"""Expressions, on exact integers."""

from __future__ import annotations

import functools
import operator as python
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, assert_never

from revc.frontends.rev import tree
from revc.frontends.rev.guesses import Guesser
from revc.frontends.rev.modules import home_of
from revc.reference import ratios, reals
from revc.reference.items import (
    Table,
    bare,
    bare_or_ratio,
    from_definition,
    has_real,
    integers,
    like_its_list,
    listed,
    number,
    read,
)
from revc.reference.machine import Failure, Frame, Int, Machine, Place, wrapped
from revc.reference.operators import Operators
from revc.reference.ratios import Ratio
from revc.reference.reals import Real
from revc.reference.shortcuts import UnreadTable

ROUNDINGS = ("floor", "ceil", "round")


class Evaluator(Operators):
    def __init__(
        self, machine: Machine, defines: Mapping[str, Any], guesser: Guesser | None = None
    ) -> None:
        super().__init__(machine.domain)
        self.machine, self.guesser = machine, guesser
        self.defines = {name: from_definition(value) for name, value in defines.items()}
        self._known: dict[object, tuple[Any, list[Failure]]] = {}
        self.defined: dict[tree.Constant, Any] = {}
        constants = machine.frame.module.constants
        self.define({constants[name]: defines[name] for name in defines if name in constants})

    def define(self, constants: Mapping[tree.Constant, Any]) -> None:
        self.defined.update(constants)
        self._known.update(
            {constant: (from_definition(x), []) for constant, x in constants.items()}
        )

    def once(self, key: object, home: tree.Module, evaluate: Callable[[], Any]) -> Any:
        """A compile-time value. The assertions that it breaks count wherever it is used."""
        machine = self.machine
        if key not in self._known:
            with machine.at_compile_time() as broken, machine.entering(Frame(home)):
                self._known[key] = evaluate(), broken[:1]
        item, broken = self._known[key]
        for failure in broken:
            machine.require(0, failure.span, failure.message)
        return item

    def call_function(
        self, routine: tree.Routine, home: tree.Module, arguments: list[Any], is_run_time: bool
    ) -> Any:
        raise NotImplementedError

    def value(self, expression: tree.Expression) -> Any:
        return read(self.refer(expression))

    def static(self, expression: tree.Expression) -> int:
        return self.domain.constant(number(self.refer(expression)))

    def is_run_time(self, expression: tree.Expression) -> bool:
        """By what it is made of, and never by whether the inputs at hand agree on it."""
        return expression.provenance.is_run_time and not self.machine.frame.is_formula

    def truth(self, expression: tree.Expression) -> Any:
        return self.domain.equal(number(self.refer(expression)), 0) ^ 1

    def refer(self, expression: tree.Expression) -> Any:
        match expression:
            case tree.Name():
                item = self.named(expression)
                return listed(item.entries) if isinstance(item, UnreadTable) else item
            case tree.Number(value=value):
                return Real(value) if isinstance(value, Fraction) else value
            case tree.Chain(operands=operands, operators=["&&" | "||" as connective, *_]):
                return Int(self.connective(operands, connective == "||"), 1)
            case tree.Chain(operands=operands, operators=operators):
                return self.folded(operands, operators, self.value, self.whole_step)
            case tree.Comparison(operands=operands, operators=operators):
                items = [self.unrounded(operand, whole_too=False) for operand in operands]
                pairs = zip(operators, pairwise(items), strict=True)
                return Int(
                    functools.reduce(python.and_, [self.compare(o, *p) for o, p in pairs]), 1
                )
            case tree.Unary(operator="!", operand=operand):
                return Int(self.truth(operand) ^ 1, 1)
            case tree.Unary(operator="-", operand=operand):
                return self.binary("-", 0, self.value(operand))
            case tree.Unary(operand=operand):
                item = self.value(operand)
                if isinstance(item, Int):
                    return item._replace(
                        number=item.number ^ (-1 if item.signed else (1 << item.width) - 1)
                    )
                return ~number(item)
            case tree.Choice():
                return self.choice(expression)
            case tree.Cast(type=type_name, operand=operand):
                return self.cast(self.value(operand), type_name)
            case tree.Index(base=base, index=index):
                return self.indexed(base, index)
            case tree.Slice(base=base):
                return self.cut(self.refer(base), expression)
            case tree.ListOf(items=items):
                return listed([self.value(item) for item in items])
            case tree.Comprehension(item=item, variable=variable, over=over):
                items = []
                for each in self.value(over):
                    self.machine.frame.names[variable] = each
                    items.append(self.value(item))
                self.machine.frame.names.pop(variable, None)
                return listed(items)
            case tree.Gathering(item=item, clauses=clauses):
                return listed(self.gathered(item, clauses))
            case tree.Invoke(function=name, arguments=arguments):
                home = home_of(name, self.machine.frame.module)
                if name.name in ROUNDINGS and name.name not in home.routines:
                    item = self.unrounded(arguments[0], whole_too=True)
                    if isinstance(item, Ratio):
                        return item.rounded(name.name, self.domain)
                    return self.builtin(name.name, [item])
                given = [self.refer(argument) for argument in arguments]
                if routine := home.routines.get(name.name):
                    return self.call_function(
                        routine, home, read(given), self.is_run_time(expression)
                    )
                item = self.builtin(name.name, given)
                picks = name.name in ("min", "max", "sum") and self.is_run_time(expression)
                return integers(item) if picks else item
            case _:
                assert_never(expression)

    def indexed(self, base: tree.Expression, index: tree.Expression) -> Any:
        whole = self.named(base) if isinstance(base, tree.Name) else self.refer(base)
        position = number(self.refer(index))
        if isinstance(whole, UnreadTable):
            return self.element(Table(whole.only_at(position)), position)
        if type(whole) is list and self.is_run_time(index) and has_real(whole):
            if has_real(integers(whole)):  # the compiler only accepts an index that it knows
                position = self.domain.constant(position)
            else:
                whole = integers(whole)
        picked = self.element(whole, position)
        if isinstance(index, tree.Number) or type(whole) is not list:
            return picked
        return like_its_list(picked, whole)

    def folded(
        self,
        operands: list[tree.Expression],
        operators: list[str],
        evaluate: Callable[[tree.Expression], Any],
        step: Callable[[str, Any, Any, list[Any]], Any],
    ) -> Any:
        """A step also gets those of its two operands that are run-time values."""
        left, varies = evaluate(operands[0]), self.is_run_time(operands[0])
        for operator, operand in zip(operators, operands[1:], strict=True):
            right = evaluate(operand)
            run_time = [left] * varies + [right] * self.is_run_time(operand)
            left, varies = step(operator, left, right, run_time), bool(run_time)
        return left

    def unrounded(self, expression: tree.Expression, whole_too: bool) -> Any:
        """For what is rounded or compared. `whole_too` keeps even `x / 2.0` from rounding down."""

        def step(operator: str, left: Any, right: Any, run_time: list[Any]) -> Any:
            a, b = bare_or_ratio(left), bare_or_ratio(right)
            decimals = [a, b] if whole_too else [*integers([a, b]), *run_time]
            if not any(isinstance(x, Real | Ratio) for x in decimals):
                return self.whole_step(operator, left, right, run_time)
            if ratios.are_needed(a, b, whole_too=True):
                return Ratio.of(a).combined(operator, Ratio.of(b), self.domain)
            return self.binary(operator, left, right)

        match expression:
            case tree.Unary(operator="-", operand=operand):
                operands, symbols = [tree.Number(expression.span, 0), operand], ["-"]
            case tree.Chain(operands=operands, operators=symbols) if {*symbols} <= {*"+-*/"}:
                pass
            case _:
                return self.value(expression)
        return self.folded(operands, symbols, lambda x: self.unrounded(x, whole_too), step)

    def gathered(self, item: tree.Expression, clauses: list[Any]) -> list[Any]:
        if not clauses:
            return [self.value(item)]
        clause, *inner = clauses
        if not isinstance(clause, tree.Each):
            return self.gathered(item, inner) if self.static(clause) else []
        items = []
        for each in self.value(clause.over):
            self.machine.frame.names[clause.variable] = each
            items += self.gathered(item, inner)
        self.machine.frame.names.pop(clause.variable, None)
        return items

    def named(self, name: tree.Name) -> Any:
        machine = self.machine
        if not name.module and name.name in machine.frame.names:
            return machine.frame.names[name.name]
        home = home_of(name, machine.frame.module)
        constant = home.constants.get(name.name)
        if constant is None:
            return reals.pi()
        return self.once(constant, home, lambda: self.value(constant.value))

    def connective(self, operands: list[tree.Expression], is_or: bool) -> Any:
        undecided: Any = 1
        for operand in operands:
            with self.machine.under(undecided):
                undecided = undecided & (self.truth(operand) ^ is_or)
            if self.domain.never(undecided):
                break
        return undecided ^ is_or

    def choice(self, choice: tree.Choice) -> Any:
        holds = self.truth(choice.condition)
        if self.domain.never(holds) or self.domain.never(holds ^ 1):
            item = bare(self.value(choice.otherwise if self.domain.never(holds) else choice.then))
            return integers(item) if self.is_run_time(choice.condition) else item
        with self.machine.under(holds):
            then = self.value(choice.then)
        with self.machine.under(holds ^ 1):
            return self.select(holds, then, self.value(choice.otherwise))

    def cast(self, item: Any, type_name: tree.TypeName, depth: int = 0) -> Any:
        if depth < len(type_name.lengths):
            parts = (
                item if isinstance(item, list) else [item] * self.static(type_name.lengths[depth])
            )
            return [self.cast(part, type_name, depth + 1) for part in parts]
        width = self.static(type_name.width)
        return Int(wrapped(number(item), width, type_name.signed), width, type_name.signed)

    def cut(self, base: Any, bounds: tree.Slice) -> Any:
        low = self.static(bounds.low) if bounds.low else 0
        if isinstance(base, list):
            return listed(base[low : self.static(bounds.high) if bounds.high else None])
        high = self.static(bounds.high) if bounds.high else base.width
        if isinstance(base, Place):
            return base.cut(low, high)
        return Int(wrapped(number(base) >> low, high - low), high - low)
