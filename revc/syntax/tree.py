"""The syntax tree. Nodes compare by identity, and each knows where it was written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from revc.errors import Source, Span


@dataclass(eq=False)
class Syntax:
    span: Span

    def children(self) -> Iterator[Syntax]:
        for part in vars(self).values():
            for child in part if isinstance(part, list) else [part]:
                if isinstance(child, Syntax):
                    yield child

    def walk(self) -> Iterator[Syntax]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(node.children())


class Expression(Syntax):
    pass


class Statement(Syntax):
    pass


Block = list[Statement]


@dataclass(eq=False)
class TypeName(Syntax):
    signed: bool
    width: Expression
    lengths: list[Expression]


@dataclass(eq=False)
class Number(Expression):
    value: int | Fraction


@dataclass(eq=False)
class Name(Expression):
    name: str
    module: str | None = None


@dataclass(eq=False)
class ListOf(Expression):
    items: list[Expression]


@dataclass(eq=False)
class Comprehension(Expression):
    item: Expression
    variable: str
    over: Expression


@dataclass(eq=False)
class Each(Syntax):
    variable: str
    over: Expression


@dataclass(eq=False)
class Gathering(Expression):
    """A comprehension with several loops or with filters, whose length takes work to find."""

    item: Expression
    clauses: list[Each | Expression]


@dataclass(eq=False)
class Unary(Expression):
    operator: str
    operand: Expression


@dataclass(eq=False)
class Chain(Expression):
    """Operators of one precedence level, from the left. Flat, so a long sum does not nest."""

    operands: list[Expression]
    operators: list[str]


@dataclass(eq=False)
class Comparison(Expression):
    """`a < b <= c`, meaning `a < b && b <= c`."""

    operands: list[Expression]
    operators: list[str]


@dataclass(eq=False)
class Choice(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression


@dataclass(eq=False)
class Cast(Expression):
    type: TypeName
    operand: Expression


@dataclass(eq=False)
class Invoke(Expression):
    function: Name
    arguments: list[Expression]


@dataclass(eq=False)
class Index(Expression):
    base: Expression
    index: Expression


@dataclass(eq=False)
class Slice(Expression):
    base: Expression
    low: Expression | None
    high: Expression | None


@dataclass(eq=False)
class Update(Statement):
    target: Expression
    operator: str
    value: Expression


@dataclass(eq=False)
class Swap(Statement):
    left: Expression
    right: Expression


@dataclass(eq=False)
class Assign(Statement):
    targets: list[Expression]
    value: Expression


@dataclass(eq=False)
class Declare(Statement):
    keyword: str
    """`let`, `var` or `local`."""
    names: list[str]
    type: TypeName | None
    value: Expression


@dataclass(eq=False)
class Delocal(Statement):
    name: Name
    value: Expression


@dataclass(eq=False)
class If(Statement):
    condition: Expression
    then: Block
    otherwise: Block
    assertion: Expression | None


@dataclass(eq=False)
class For(Statement):
    variable: str
    over: Expression
    body: Block


@dataclass(eq=False)
class While(Statement):
    condition: Expression
    bound: Expression
    body: Block


@dataclass(eq=False)
class From(Statement):
    entry: Expression
    do: Block
    loop: Block
    exit: Expression
    bound: Expression


@dataclass(eq=False)
class Call(Statement):
    procedure: Name
    arguments: list[Expression]
    backwards: bool


@dataclass(eq=False)
class Assert(Statement):
    condition: Expression


@dataclass(eq=False)
class Phase(Statement):
    value: Expression
    """Without an angle, a condition."""
    angle: Expression | None = None


@dataclass(eq=False)
class Apply(Statement):
    gate: str
    target: Expression
    angle: Expression | None = None

    @property
    def splits(self) -> bool:
        """It makes superpositions."""
        return self.gate in ("h", "rx", "ry")


@dataclass(eq=False)
class Return(Statement):
    value: Expression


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
