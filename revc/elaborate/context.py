"""The state of an elaboration: scopes, constants, and the memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from revc.elaborate.memory import Memory
from revc.elaborate.network import Effort, Network
from revc.elaborate.values import Item
from revc.errors import RevcError, Span
from revc.limits import Limits
from revc.mdd.diagram import Allocator, Origin
from revc.syntax import tree
from revc.syntax.effects import Effects
from revc.syntax.mathematics import Tables


class Binding(NamedTuple):
    kind: str
    """`const`, `let`, `var`, `local`, `parameter`, or `argument` for one that is only read."""
    item: Item
    span: Span


@dataclass
class Frame:
    module: tree.Module
    calls: tuple[str, ...] = ()
    in_function: bool = False
    names: dict[str, Binding] = field(default_factory=dict)
    innermost: list[str] = field(default_factory=list)
    """The names declared in the block being run."""


class Context:
    """`run_block` and `call_function` are passed in, as statements and expressions nest both ways."""

    def __init__(
        self,
        main: tree.Module,
        defines: Mapping[str, Any],
        limits: Limits,
        run_block: Callable[[Context, tree.Block], Item | None],
        call_function: Callable[[Context, tree.Invoke], Item],
    ) -> None:
        self.limits = limits
        self.effort = Effort(limits)
        self.memory = Memory(Network(Allocator(), self.effort, Origin()))
        self.frame = Frame(main)
        self.effects = Effects()
        self.tables = Tables()
        self.run_block = run_block
        self.call_function = call_function
        self.constants: dict[tree.Constant, Item | None] = {
            constant: defines[name] for name, constant in main.constants.items() if name in defines
        }
        """None while a constant is being worked out."""
        self.static_results: dict[object, Item] = {}
        self.swaps_conditionals = False
        self.register_slots = 0
        """The entry point's registers take the memory's first slots."""
        self.assertions_hold = True
        """False in code that runs whether or not its condition holds."""

    @property
    def net(self) -> Network:
        return self.memory.net

    def declare(self, name: str, kind: str, item: Item, span: Span) -> None:
        if earlier := self.frame.names.get(name):
            hint = "choose another name"
            if earlier.kind == "var":
                hint += f", or assign to it with `{name} = …`"
            note = ("it is first declared here", earlier.span)
            raise RevcError(f"`{name}` is already declared", span, hint, [note])
        self.frame.names[name] = Binding(kind, item, span)
        self.frame.innermost.append(name)

    @contextmanager
    def scope(self) -> Iterator[None]:
        frame = self.frame
        outer, frame.innermost = frame.innermost, []
        yield
        for name in frame.innermost:
            binding = frame.names.pop(name, None)
            if binding and binding.kind == "local":
                hint = f"end the block with `delocal {name} = …`, or make it a `var`"
                raise RevcError(f"the local `{name}` is never erased", binding.span, hint)
        frame.innermost = outer

    @contextmanager
    def entering(self, frame: Frame) -> Iterator[None]:
        outer, origin = self.frame, self.net.origin
        self.frame = frame
        try:
            yield
        finally:
            self.frame, self.net.origin = outer, origin
