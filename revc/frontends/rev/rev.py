"""The syntax tree of a `.rev` file."""

from __future__ import annotations

import builtins
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from lark import Token

from revc.errors import RevcError, Source, Span
from revc.frontends.rev import tree
from revc.frontends.rev.early_returns import with_both_sides_returning
from revc.frontends.rev.parser import parse_with, span_of
from revc.frontends.rev.provenance import mark_provenance
from revc.frontends.rev.tree import Block, Expression
from revc.limits import Limits

GATES = ("h", "x", "y", "z", "s", "sdg", "t", "tdg")
ROTATIONS = ("p", "rx", "ry", "rz")
DECIMAL = re.compile(r"\d+(_\d+)*(\.\d+(_\d+)*)?")
SIZED_TYPE = re.compile(r"([ui])([0-9]{1,12})")


def parse_rev(source: Source, limits: Limits) -> tree.Module:
    module: tree.Module = parse_with("rev", RevBuilder(source, limits), source, limits)
    return module


class SharedRules:
    """The rules that both dialects build alike."""

    def __init__(self, source: Source, limits: Limits) -> None:
        self.source = source
        self.limits = limits

    def at(self, token: Token) -> Span:
        return span_of(self.source, token)

    def literal(self, token: Token) -> tree.Number:
        self.limits.check("constant", 3 * len(token), "this number is too long", self.at(token))
        if DECIMAL.fullmatch(token):
            exact = Fraction(Decimal(token))  # `int` refuses more than a few thousand digits
            return tree.Number(self.at(token), exact if "." in token else exact.numerator)
        try:
            return tree.Number(self.at(token), int(token, 0))
        except ValueError:
            hint = "numbers look like 255, 0xff, 0b1010 or 1_000"
            raise RevcError(f"`{token}` is not a number", self.at(token), hint) from None

    def chain(self, *parts: Any) -> Expression:
        span = parts[0].span.to(parts[-1].span)
        return tree.Chain(span, list(parts[::2]), [str(operator) for operator in parts[1::2]])

    either = both = chain

    def comparison(self, *parts: Any) -> Expression:
        operators = ["==" if operator == "=" else str(operator) for operator in parts[1::2]]
        return tree.Comparison(parts[0].span.to(parts[-1].span), list(parts[::2]), operators)

    def reference(self, *names: Token) -> tree.Name:
        module = str(names[0]) if len(names) == 2 else None
        return tree.Name(self.at(names[0]).to(self.at(names[-1])), str(names[-1]), module)

    def update(self, target: Expression, operator: Token, value: Expression) -> tree.Update:
        return tree.Update(target.span.to(value.span), target, operator[:-1], value)

    def swap(self, left: Expression, right: Expression) -> tree.Swap:
        return tree.Swap(left.span.to(right.span), left, right)

    def if_(
        self,
        keyword: Token,
        condition: Expression,
        then: Block,
        otherwise: Block | None,
        assertion: Expression | None,
    ) -> tree.If:
        span = self.at(keyword).to(condition.span)
        return tree.If(span, condition, then, otherwise or [], assertion)


class RevBuilder(SharedRules):
    number = SharedRules.literal
    bit_or = bit_xor = bit_and = shift = sum = product = power = SharedRules.chain

    def start(self, *items: tree.Import | tree.Constant | tree.Routine) -> tree.Module:
        module = tree.Module(self.source)
        seen: dict[str, Span] = {}
        for item in items:
            if isinstance(item, tree.Import):
                module.imports.append(item)
                continue
            if item.name in seen:
                note = ("it is first defined here", seen[item.name])
                raise RevcError(f"`{item.name}` is defined twice", item.span, "rename one", [note])
            seen[item.name] = item.span
            if isinstance(item, tree.Constant):
                module.constants[item.name] = item
            else:
                module.routines[item.name] = item
        mark_provenance(module)
        return module

    def import_(self, name: Token) -> tree.Import:
        return tree.Import(self.at(name), str(name))

    def const(self, name: Token, value: Expression) -> tree.Constant:
        return tree.Constant(self.at(name), str(name), value)

    def routine(
        self,
        keyword: Token,
        name: Token,
        parameters: builtins.list[tree.Parameter],
        results: builtins.list[tree.TypeName],
        body: Block,
        _end: Token,
    ) -> tree.Routine:
        is_function = keyword == "function"
        if results and not is_function:
            hint = "make it a `function`, or give it an `out` parameter"
            raise RevcError("a procedure has no result type", results[0].span, hint)
        for parameter in parameters:
            if parameter.out and is_function:
                hint = "`return` the value, or make this a `procedure`"
                raise RevcError("a function has no `out` parameters", parameter.span, hint)
        return tree.Routine(self.at(name), str(name), is_function, parameters, results, body)

    def parameter(self, *parts: Any) -> tuple[Any, ...]:
        return parts

    def parameters(self, *written: tuple[Any, ...]) -> builtins.list[tree.Parameter]:
        """Give each name the type that ends its group, and the `out` that starts it."""
        done: dict[str, tree.Parameter] = {}
        group: builtins.list[tree.Parameter] = []
        for marker, name, type_name, default in written:
            if name in done:
                raise RevcError(f"two parameters are named `{name}`", self.at(name), "rename one")
            out = marker == "out" or any(earlier.out for earlier in group)
            done[name] = parameter = tree.Parameter(self.at(name), str(name), None, out, default)
            if marker == "const":
                if type_name:
                    hint = f"write `const {name}`"
                    raise RevcError("a `const` parameter has no type", type_name.span, hint)
                if group:
                    break
                continue
            if default:
                hint = f"write `const {name} = …`"
                raise RevcError("only a `const` parameter has a default", default.span, hint)
            group.append(parameter)
            while type_name and group:
                group.pop().type = type_name
        if group:
            name = group[-1].name
            hint = f"write `{name}: u8` for a register, or `const {name}`"
            raise RevcError(f"the parameter `{name}` has no type", group[-1].span, hint)
        return [*done.values()]

    def type(self, name: Token, width: Expression | None, *lengths: Expression) -> tree.TypeName:
        found = _type_name(self.at(name), name, width)
        if found is None:
            hint = "types look like `bit`, `u8`, `i8`, `uint(n)`, `int(n)` or `u32[16]`"
            raise RevcError(f"`{name}` is not a type", self.at(name), hint)
        found.lengths = [_without_caret(length) for length in lengths]
        return found

    def block(self, *statements: tree.Statement) -> Block:
        return with_both_sides_returning([*statements])

    def assign(self, *parts: Expression) -> tree.Assign:
        return tree.Assign(parts[0].span.to(parts[-1].span), [*parts[:-1]], parts[-1])

    def declare(
        self,
        keyword: Token,
        names: builtins.list[Token],
        type_name: tree.TypeName | None,
        value: Expression,
    ) -> tree.Declare:
        span = self.at(keyword).to(value.span)
        return tree.Declare(span, str(keyword), [str(name) for name in names], type_name, value)

    def delocal(self, keyword: Token, name: Token, _type: Any, value: Expression) -> tree.Delocal:
        return tree.Delocal(self.at(keyword).to(value.span), self.reference(name), value)

    def for_(self, keyword: Token, name: Token, over: Expression, body: Block) -> tree.For:
        return tree.For(self.at(keyword).to(over.span), str(name), over, body)

    def while_(
        self, keyword: Token, condition: Expression, bound: Expression, body: Block
    ) -> tree.While:
        return tree.While(self.at(keyword).to(bound.span), condition, bound, body)

    def from_(
        self,
        keyword: Token,
        entry: Expression,
        do: Block | None,
        loop: Block | None,
        exit: Expression,
        bound: Expression,
    ) -> tree.From:
        return tree.From(self.at(keyword).to(entry.span), entry, do or [], loop or [], exit, bound)

    def call(self, keyword: Token, name: tree.Name, arguments: tree.ListOf) -> tree.Call:
        span = self.at(keyword).to(arguments.span)
        return tree.Call(span, name, arguments.items, keyword == "uncall")

    def assert_(self, keyword: Token, condition: Expression) -> tree.Assert:
        return tree.Assert(self.at(keyword).to(condition.span), condition)

    def phase(self, keyword: Token, value: Expression, angle: Expression | None) -> tree.Phase:
        return tree.Phase(self.at(keyword).to((angle or value).span), value, angle)

    def apply(self, keyword: Token, gate: Token, arguments: tree.ListOf) -> tree.Apply:
        span = self.at(keyword).to(arguments.span)
        if gate not in GATES + ROTATIONS:
            hint = f"the gates are {', '.join(GATES + ROTATIONS)}"
            raise RevcError(f"there is no gate `{gate}`", self.at(gate), hint)
        if gate in ROTATIONS and len(arguments.items) != 2:
            hint = f"write `apply {gate}(x, pi / 8)`, and use `if` to control it"
            raise RevcError(f"`{gate}` takes a register and an angle", span, hint)
        if gate in GATES and len(arguments.items) != 1:
            raise RevcError("a gate takes one register", span, "use `if` to control it")
        return tree.Apply(span, str(gate), *arguments.items)

    def return_(self, keyword: Token, value: Expression) -> tree.Return:
        return tree.Return(self.at(keyword).to(value.span), value)

    def names(self, *items: Any) -> builtins.list[Any]:
        return [*items]

    results = names

    def expressions(self, *items: Expression) -> Expression:
        if len(items) == 1:
            return items[0]
        return tree.ListOf(items[0].span.to(items[-1].span), [*items])

    def arguments(self, *parts: Any) -> tree.ListOf:
        return tree.ListOf(self.at(parts[-1]), [*parts[:-1]])

    def choice(self, condition: Expression, then: Expression, otherwise: Expression) -> tree.Choice:
        return tree.Choice(condition.span.to(otherwise.span), condition, then, otherwise)

    def unary(self, operator: Token, operand: Expression) -> tree.Unary:
        return tree.Unary(self.at(operator).to(operand.span), str(operator), operand)

    def invoke(self, callee: Expression, arguments: tree.ListOf) -> Expression:
        span = callee.span.to(arguments.span)
        type_name = None
        if isinstance(callee, tree.Name):
            type_name = None if callee.module else _type_name(callee.span, callee.name, None)
            if type_name is None:
                return tree.Invoke(span, callee, arguments.items)
        elif isinstance(callee, tree.Invoke) and len(callee.arguments) == 1:
            type_name = _type_name(callee.span, callee.function.name, callee.arguments[0])
        if type_name is None:
            raise RevcError("this cannot be called", callee.span, "write `*` to multiply")
        if len(arguments.items) != 1:
            raise RevcError("a cast takes one value", span, "write it like `u8(a + b)`")
        return tree.Cast(span, type_name, arguments.items[0])

    def index(self, base: Expression, index: Expression, close: Token) -> tree.Index:
        return tree.Index(base.span.to(self.at(close)), base, index)

    def slice(
        self, base: Expression, low: Expression | None, high: Expression | None, close: Token
    ) -> tree.Slice:
        return tree.Slice(base.span.to(self.at(close)), base, low, high)

    def group(self, *parts: Any) -> Expression:
        inner = self.expressions(*parts[1:-1])
        inner.span = self.at(parts[0]).to(self.at(parts[-1]))
        return inner

    def list(self, *parts: Any) -> tree.ListOf:
        return tree.ListOf(self.at(parts[0]).to(self.at(parts[-1])), [*parts[1:-1]])

    def comprehension(self, opening: Token, item: Expression, *rest: Any) -> Expression:
        *clauses, close = rest
        span = self.at(opening).to(self.at(close))
        if len(clauses) > 1:
            return tree.Gathering(span, item, clauses)
        return tree.Comprehension(span, item, clauses[0].variable, clauses[0].over)

    def each(self, name: Token, over: Expression) -> tree.Each:
        return tree.Each(self.at(name).to(over.span), str(name), over)

    def only(self, condition: Expression) -> Expression:
        return condition


def _type_name(span: Span, name: str, width: Expression | None) -> tree.TypeName | None:
    if width is not None:
        known = name in ("uint", "int")
        return tree.TypeName(span, name == "int", _without_caret(width), []) if known else None
    if sized := SIZED_TYPE.fullmatch("u1" if name == "bit" else name):
        return tree.TypeName(span, sized[1] == "i", tree.Number(span, int(sized[2])), [])
    return None


def _without_caret(size: Expression) -> Expression:
    """In a size, `^` is nearly always a power mistyped, and would silently give another width."""
    if isinstance(size, tree.Chain) and "^" in size.operators:
        raise RevcError("`^` is exclusive or, not a power", size.span, "write `**` for a power")
    return size
