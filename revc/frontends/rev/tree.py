"""The syntax tree. Nodes compare by identity, and each knows where it was written."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from revc.errors import Source, Span


@dataclass(eq=False)
class Syntax:
    span: Span

    def children(self) -> Iterator[Syntax]:
        for part in vars(self).values():
            for child in part if isinstance(part, list) else [part]:
                if isinstance(child, Syntax):
                    yield child

    def form(self) -> object:
        """Equal for nodes that differ only in spaces, brackets and the order of a sum or the like."""
        return type(self), *[_form(part) for name, part in vars(self).items() if name != "span"]

    def walk(self) -> Iterator[Syntax]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(node.children())


def _form(part: object) -> object:
    if isinstance(part, list):
        return tuple(map(_form, part))
    return part.form() if isinstance(part, Syntax) else part


class Provenance(NamedTuple):
    is_run_time: bool = False
    """It comes from a variable or a typed parameter, whether or not its value is known."""
    has_decimal: bool = False
    """It is arithmetic on a number that is written with a point."""


CONSTANT = Provenance()


class Valued(Syntax):
    """What all kinds of expression share."""

    provenance = CONSTANT


@dataclass(eq=False)
class TypeName(Syntax):
    signed: bool
    width: Expression
    lengths: list[Expression]


@dataclass(eq=False)
class Number(Valued):
    value: int | Fraction


@dataclass(eq=False)
class Name(Valued):
    name: str
    module: str | None = None


@dataclass(eq=False)
class ListOf(Valued):
    items: list[Expression]


@dataclass(eq=False)
class Comprehension(Valued):
    item: Expression
    variable: str
    over: Expression


@dataclass(eq=False)
class Each(Syntax):
    variable: str
    over: Expression


@dataclass(eq=False)
class Gathering(Valued):
    """A comprehension with several loops or with filters, whose length takes work to find."""

    item: Expression
    clauses: list[Each | Expression]


@dataclass(eq=False)
class Unary(Valued):
    operator: str
    operand: Expression


@dataclass(eq=False)
class Chain(Valued):
    """Operators of one precedence level, from the left. Flat, so a long sum does not nest."""

    operands: list[Expression]
    operators: list[str]

    def form(self) -> object:
        first = self.operators[0]
        if first not in ("+", "*", "&", "^", "|") or {*self.operators} != {first}:
            return super().form()
        return first, frozenset(Counter(operand.form() for operand in self.operands).items())


@dataclass(eq=False)
class Comparison(Valued):
    """`a < b <= c`, meaning `a < b && b <= c`."""

    operands: list[Expression]
    operators: list[str]


@dataclass(eq=False)
class Choice(Valued):
    condition: Expression
    then: Expression
    otherwise: Expression


@dataclass(eq=False)
class Cast(Valued):
    type: TypeName
    operand: Expression


@dataclass(eq=False)
class Invoke(Valued):
    function: Name
    arguments: list[Expression]


@dataclass(eq=False)
class Index(Valued):
    base: Expression
    index: Expression


@dataclass(eq=False)
class Slice(Valued):
    base: Expression
    low: Expression | None
    high: Expression | None


Expression = (
    Number
    | Name
    | ListOf
    | Comprehension
    | Gathering
    | Unary
    | Chain
    | Comparison
    | Choice
    | Cast
    | Invoke
    | Index
    | Slice
)
"""A union, so that the type checker finds each `match` that a new kind is missing from."""


@dataclass(eq=False)
class Update(Syntax):
    target: Expression
    operator: str
    value: Expression


@dataclass(eq=False)
class Swap(Syntax):
    left: Expression
    right: Expression


@dataclass(eq=False)
class Assign(Syntax):
    targets: list[Expression]
    value: Expression


@dataclass(eq=False)
class Declare(Syntax):
    keyword: str
    """`let`, `var` or `local`."""
    names: list[str]
    type: TypeName | None
    value: Expression


@dataclass(eq=False)
class Delocal(Syntax):
    name: Name
    value: Expression


@dataclass(eq=False)
class If(Syntax):
    condition: Expression
    then: Block
    otherwise: Block
    assertion: Expression | None


@dataclass(eq=False)
class For(Syntax):
    variable: str
    over: Expression
    body: Block


@dataclass(eq=False)
class While(Syntax):
    condition: Expression
    bound: Expression
    body: Block


@dataclass(eq=False)
class From(Syntax):
    entry: Expression
    do: Block
    loop: Block
    exit: Expression
    bound: Expression


@dataclass(eq=False)
class Call(Syntax):
    procedure: Name
    arguments: list[Expression]
    backwards: bool


@dataclass(eq=False)
class Assert(Syntax):
    condition: Expression


@dataclass(eq=False)
class Phase(Syntax):
    value: Expression
    """Without an angle, a condition."""
    angle: Expression | None = None


@dataclass(eq=False)
class Apply(Syntax):
    gate: str
    target: Expression
    angle: Expression | None = None

    @property
    def splits(self) -> bool:
        """It makes superpositions."""
        return self.gate in ("h", "rx", "ry")


@dataclass(eq=False)
class Return(Syntax):
    value: Expression


Statement = (
    Update
    | Swap
    | Assign
    | Declare
    | Delocal
    | If
    | For
    | While
    | From
    | Call
    | Assert
    | Phase
    | Apply
    | Return
)
Block = list[Statement]


@dataclass(eq=False)
class Parameter(Syntax):
    name: str
    type: TypeName | None
    """None for a compile-time parameter."""
    out: bool = False
    default: Expression | None = None


@dataclass(eq=False)
class Routine(Syntax):
    name: str
    is_function: bool
    parameters: list[Parameter]
    results: list[TypeName]
    body: Block

    @property
    def is_formula(self) -> bool:
        """Given compile-time arguments, it is exact mathematics throughout, variables and all."""
        return not (self.results and any(parameter.type for parameter in self.parameters))


@dataclass(eq=False)
class Constant(Syntax):
    name: str
    value: Expression


@dataclass(eq=False)
class Import(Syntax):
    name: str


@dataclass(eq=False)
class Module:
    source: Source
    imports: list[Import] = field(default_factory=list)
    constants: dict[str, Constant] = field(default_factory=dict)
    routines: dict[str, Routine] = field(default_factory=dict)
    imported: dict[str, Module] = field(default_factory=dict)
    """Filled in by the loader."""
