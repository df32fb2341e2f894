"""Where a piece of syntax is being elaborated. A context never changes: code makes a new one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from revc.bijections.patterns import Patterns
from revc.elaborate.expressions import logic
from revc.elaborate.state.index_cases import Index, Pick
from revc.elaborate.state.memory import Condition, Memory
from revc.elaborate.state.network import Calculator, Effort, Network
from revc.elaborate.state.values import Item, LazyTable, Place, Value, length_of
from revc.errors import RevcError, Span
from revc.frontends.rev import effects, tree
from revc.frontends.rev.early_returns import as_written
from revc.frontends.rev.effects import Effects
from revc.frontends.rev.guesses import Guesser
from revc.frontends.rev.mathematics import Tables
from revc.frontends.rev.views import View
from revc.limits import Limits
from revc.mdd.bits import FALSE, TRUE, Literal
from revc.mdd.diagram import Origin
from revc.mdd.draft import Draft


class Binding(NamedTuple):
    kind: str
    """`const`, `let`, `var`, `local`, `parameter`, or `argument` for one that is only read."""
    item: Item
    span: Span


class Scope(NamedTuple):
    """The names that one block declares."""

    names: dict[str, Binding]
    outer: Scope | None = None

    def find(self, name: str) -> Binding | None:
        scope: Scope | None = self
        while scope is not None:
            if name in scope.names:
                return scope.names[name]
            scope = scope.outer
        return None

    def visible(self) -> list[str]:
        return [*(self.outer.visible() if self.outer else ()), *self.names]


class Frame(NamedTuple):
    module: tree.Module
    calls: tuple[str, ...] = ()
    """Since the start of the diagram that is being built."""
    in_function: bool = False
    depth: int = 1
    defining: tuple[tree.Constant, ...] = ()
    """The constants that wait for this code."""
    is_formula: bool = False
    """Nothing here counts as a run-time value."""


class Outlining(NamedTuple):
    """From what size on things are no longer unrolled."""

    procedure: int = 3
    function: int = 24
    """Nodes of a call."""
    passes: int = 8
    table: int = 4096
    """Bits."""


@dataclass(eq=False)
class Elaboration:
    """What all contexts of one program share. Nothing here depends on where it was first needed.

    `run_block` and `call_function` are passed in, as statements and expressions nest both ways.
    """

    effort: Effort
    compile_time_effort: Effort
    run_block: Callable[[Context, tree.Block], Item | None]
    call_function: Callable[[Context, tree.Invoke], Item]
    defined: dict[tree.Constant, Item]
    """The constants that the user has set."""
    constants: dict[tree.Constant, Item]
    results: dict[object, Item] = field(default_factory=dict)
    """Of calls at compile time."""
    guesser: Guesser | None = None
    """What the reference is told."""

    only_guesses: bool = False
    """Its result is checked by running it, so it need only be right where assertions hold."""
    outlining: Outlining | None = None
    swaps: bool = False
    vars_in_place: bool = False
    """A `var` that is given a bijection of itself is changed in place."""
    reassigned: dict[Span, bool] = field(default_factory=dict)
    """The assignments to a `var` that read temporaries, and whether each may be a bijection."""
    declined: frozenset[Span] = frozenset()
    """The calls and loops that must be unrolled, and the conditionals that must not swap."""
    swapped: set[Span] = field(default_factory=set)
    outlined: set[Span] = field(default_factory=set)
    trusted: set[Span] = field(default_factory=set)
    """The assertions that have made constants of some bits, unless they are declined."""

    routines: dict[object, Any] = field(default_factory=dict)
    is_worthwhile: dict[object, bool] = field(default_factory=dict)
    """For a routine and its arguments' sizes, whether a call is to be a node."""
    views: dict[object, list[View]] = field(default_factory=dict)
    call_keys: dict[object, object] = field(default_factory=dict)
    """A token for what a `const` parameter sees, found by that or by the parameter's value."""
    spare_passes: dict[tuple[Span, int], set[range]] = field(default_factory=dict)
    """For a loop and its length: passes that only raise a node's count, wherever it was run."""
    tables_read: int = 0
    """Counts the comprehensions whose entries may have shaped a diagram."""
    working_bits: dict[tuple[tree.Comprehension, int, int | None], int] = field(
        default_factory=dict
    )
    """For a table, its length and its bound, as first met."""
    tables_tried: set[tree.Comprehension] = field(default_factory=set)
    patterns: Patterns = field(default_factory=Patterns)
    effects: Effects = field(default_factory=Effects)
    tables: Tables = field(default_factory=Tables)

    def restarted(self, effort: Effort) -> Elaboration:
        """With nothing kept but the constants, and what is known of bijections."""
        kept = self.run_block, self.call_function, self.defined, self.constants, self.results
        return Elaboration(
            effort, self.compile_time_effort, *kept, self.guesser, patterns=self.patterns
        )

    def start(self, frame: Frame, draft: Draft, span: Span) -> Context:
        """A context with no variables and no condition."""
        effort = self.compile_time_effort if isinstance(draft, Calculator) else self.effort
        net = Network(draft, Origin(span, "", frame.calls), effort)
        return Context(self, frame, Scope({}), Memory(), net, Condition())


class Context(NamedTuple):
    shared: Elaboration
    frame: Frame
    scope: Scope
    memory: Memory
    net: Network
    condition: Condition
    reads: list[Item] | None = None
    """Collects the places that are read, if given."""
    picks: tuple[Pick, ...] = ()
    """On the right side of an assignment, what the indices on its left are in this case."""

    @property
    def effort(self) -> Effort:
        return self.net.effort

    @property
    def limits(self) -> Limits:
        return self.shared.effort.limits

    @property
    def guard(self) -> Literal:
        return self.condition.holds

    @property
    def is_compile_time(self) -> bool:
        return isinstance(self.net.draft, Calculator)

    @property
    def is_transparent(self) -> bool:
        return self.condition.is_transparent

    def is_run_time(self, expression: tree.Expression) -> bool:
        """Then it must mean what it would if its value were not known."""
        return expression.provenance.is_run_time and not self.frame.is_formula

    def at(self, span: Span) -> Context:
        net = Network(self.net.draft, Origin(span, "", self.frame.calls), self.net.effort)
        return Context(self.shared, self.frame, self.scope, self.memory, net, self.condition)

    def under(self, literal: Literal) -> Context:
        if literal == TRUE:
            return self
        return self.guarded_by(logic.all_of(self.net, [self.guard, literal]))

    def guarded_by(self, guard: Literal) -> Context:
        """Like `under`, for a literal that is only set where the present condition holds."""
        return self._replace(condition=replace(self.condition, holds=guard))

    def uncontrolled(self) -> Context:
        """For code that is run even where its condition fails."""
        return self._replace(condition=Condition(TRUE, False, self.is_transparent))

    def transparent(self) -> Context:
        """For the right side of an assignment in place, which no condition may enter."""
        return self._replace(condition=Condition(TRUE, self.condition.is_certain, True))

    def for_constants(self) -> Context:
        """For a width, a bound or the like, which is the same whatever the condition."""
        return self if self.condition.is_certain else self._replace(condition=Condition())

    def inside(self, names: dict[str, Binding] | None = None) -> Context:
        return Context(self.shared, self.frame, Scope(names or {}, self.scope), *self[3:])

    def calling(self, frame: Frame) -> Context:
        return Context(self.shared, frame, Scope({}), self.memory, self.net, self.condition)

    def building(self, draft: Draft) -> Context:
        return self._replace(net=self.net._replace(draft=draft))

    def noting(self, reads: list[Item]) -> Context:
        return Context(*self[:-2], reads, self.picks)

    def run_block(self, body: tree.Block) -> Item | None:
        return self.shared.run_block(self, body)

    def control(self, place: Place) -> Literal:
        """What an update must depend on. A `var` needs none of the conditions around all of it."""
        return TRUE if self.memory.is_declared_under(place, self.condition) else self.guard

    @property
    def outlining(self) -> Outlining | None:
        """None where all is unrolled, which includes running backwards at compile time."""
        return self.shared.outlining if self.net.effort is self.shared.effort else None

    def may_outline(self, site: Span) -> bool:
        if not self.outlining or site in self.shared.declined:
            return False
        return type(self.net.draft) is Draft and self.guard != FALSE

    def load(self, item: Item, lazily: bool = False) -> Item:
        """Places become values, and unless `lazily`, ranges and tables become lists."""
        if isinstance(item, Place):
            if self.reads is not None:
                self.reads.append(item)
            return Value.of(self.memory.word(item), item.type)
        if isinstance(item, list):
            return item if self.shared.tables.is_integral(item) else [self.load(x) for x in item]
        if lazily or not isinstance(item, range | LazyTable):
            return item
        self.effort.check(length_of(item), "this range is too long")
        if isinstance(item, range):
            return list(item)
        self.shared.tables_read += 1
        return item.entries

    def declare(self, name: str, kind: str, item: Item, span: Span) -> None:
        written = as_written(name)
        if earlier := self.scope.find(name) or (written != name and self.scope.find(written)):
            hint = "choose another name"
            if earlier.kind == "var":
                hint += f", or assign to it with `{written} = …`"
            note = ("it is first declared here", earlier.span)
            raise RevcError(f"`{written}` is already declared", span, hint, [note])
        self.scope.names[name] = Binding(kind, item, span)

    def with_constant(self, name: str, item: Item, span: Span) -> Context:
        inner = self.inside()
        inner.declare(name, "const", item, span)
        return inner

    def bindings(self, names: set[str]) -> list[Binding]:
        return [binding for name in sorted(names) if (binding := self.scope.find(name))]

    def as_index(self, written: tree.Expression, value: Value) -> Index:
        declarations = [id(binding) for binding in self.bindings(effects.names_in(written))]
        return Index(value.word, (written.form(), declarations))

    def updated(self, body: tree.Block) -> set[str]:
        """The variables that a block changes in place."""
        registers = effects.assigned(body) - self.assigned(body)
        registers = {name for name in registers if self.scope.find(name)}
        return self.shared.effects.updated(body, self.frame.module) | registers

    def assigned(self, body: tree.Block) -> set[str]:
        """The `var`s from outside a block that it assigns to."""
        found = {name: self.scope.find(name) for name in effects.assigned(body)}
        return {name for name, binding in found.items() if binding and binding.kind == "var"}
