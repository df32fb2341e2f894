"""The thesis's Janus dialect, translated to the tree of a `.rev` procedure named `main`."""

from typing import Any

from lark import Token

from revc.errors import RevcError, Source, Span
from revc.frontends.rev import tree
from revc.frontends.rev.parser import parse_with
from revc.frontends.rev.rev import SharedRules
from revc.frontends.rev.tree import Block, Expression
from revc.limits import Limits

DEFAULT_WIDTH = 4


def parse_janus(source: Source, width: int, limits: Limits) -> tree.Module:
    module: tree.Module = parse_with("janus", JanusBuilder(source, width, limits), source, limits)
    return module


class JanusBuilder(SharedRules):
    def __init__(self, source: Source, width: int, limits: Limits) -> None:
        super().__init__(source, limits)
        self.width = width

    def word(self, span: Span) -> tree.TypeName:
        return tree.TypeName(span, False, tree.Number(span, self.width), [])

    def wrapped(self, value: Expression) -> Expression:
        return tree.Cast(value.span, self.word(value.span), value)

    def start(self, *parts: Any) -> tree.Module:
        *variables, body = parts
        parameters: dict[str, tree.Parameter] = {}
        first: Block = []
        for name, initial in variables:
            span = self.at(name)
            if name in parameters:
                raise RevcError(f"two variables are named `{name}`", span, "rename one")
            parameters[name] = tree.Parameter(span, str(name), self.word(span))
            if initial:
                first.append(tree.Update(span, self.reference(name), "^", self.number(initial)))
        body = self.reassign(body, set(parameters))
        span = self.at(variables[0][0])
        main = tree.Routine(span, "main", False, [*parameters.values()], [], first + body)
        return tree.Module(self.source, routines={"main": main})

    def reassign(self, body: Block, known: set[str]) -> Block:
        """`t = e` declares `t` the first time, and assigns to it from then on."""
        for position, statement in enumerate(body):
            match statement:
                case tree.Declare(span, _, [name], _, value) if name in known:
                    body[position] = tree.Assign(span, [tree.Name(span, name)], value)
                case tree.Declare(names=names):
                    known = known | set(names)
                case tree.If():
                    self.reassign(statement.then, known)
                    self.reassign(statement.otherwise, known)
                case tree.For():
                    self.reassign(statement.body, known)
        return body

    def variable(self, name: Token, initial: Token | None) -> tuple[Token, Token | None]:
        return name, initial

    def block(self, *statements: tree.Statement) -> Block:
        return list(statements)

    def temporary(self, name: Token, value: Expression) -> tree.Declare:
        span = self.at(name).to(value.span)
        return tree.Declare(span, "var", [str(name)], self.word(span), value)

    def loop(self, keyword: Token, name: Token, first: Token, body: Block, last: Token) -> tree.For:
        span = self.at(keyword).to(self.at(first))
        end = tree.Number(span, self.literal(last).value + 1)
        over = tree.Invoke(span, tree.Name(span, "range"), [self.literal(first), end])
        return tree.For(span, str(name), over, body)

    def number(self, token: Token) -> Expression:
        return self.wrapped(self.literal(token))

    def wrapping_chain(self, *parts: Any) -> Expression:
        if all(operator in "+-*" for operator in parts[1::2]):  # wrapping once is the same
            return self.wrapped(self.chain(*parts))
        value: Expression = self.wrapped(parts[0])
        for operator, operand in zip(parts[1::2], parts[2::2], strict=True):
            value = self.wrapped(self.chain(value, operator, self.wrapped(operand)))
        return value

    bitwise = sum = product = rotation = wrapping_chain
