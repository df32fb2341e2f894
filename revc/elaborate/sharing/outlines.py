"""Elaborating a call or a loop's pass apart from its caller, on bits numbered from the start."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from revc.elaborate.state.context import Binding, Context, Elaboration, Frame
from revc.elaborate.state.memory import Condition
from revc.elaborate.state.network import Effort
from revc.elaborate.state.values import Item, LazyTable, Place, Type, Value
from revc.errors import RevcError
from revc.frontends.rev import tree
from revc.mdd.bits import TRUE, Bits, Literal
from revc.mdd.diagram import Allocator, Data, Diagram
from revc.mdd.draft import Draft
from revc.mdd.operations import Call, LazyLookup


@dataclass(frozen=True, eq=False)
class Outline:
    """All that some code needs from its surroundings."""

    shared: Elaboration
    frame: Frame
    syntax: tree.Routine | tree.For
    run: Callable[[Context], Item | None]
    names: dict[str, Binding]
    inputs: Bits
    first: Bits
    """What the slots that it may change start with."""
    condition: Condition
    last: Bits = ()
    """What those slots end with, in the routine's diagram."""
    result: Item | None = None
    items: Sequence[Item] = ()
    """For a loop, what its variable runs through in one period."""
    count: int = 0
    """The passes of the whole loop."""
    sockets: tuple[object, ...] = ()
    """Where the routine's diagram takes data."""

    @property
    def changed(self) -> Place:
        return Place(tuple(range(len(self.first))))

    def elaborate(self) -> tuple[Context, Item | None]:
        new_bits = Allocator()
        new_bits(len(self.inputs))
        context = self.shared.start(self.frame, Draft(new_bits), self.syntax.span)
        context = context._replace(condition=self.condition).inside(dict(self.names))
        context.memory.allocate(Type(len(self.first)), self.first)
        return context, self.run(context)

    def data(self) -> list[Data]:
        """What would fill the tables of its diagram, which must take them as the routine's does."""
        shared, limits = self.shared, self.shared.effort.limits
        own = replace(shared, effort=Effort(limits), compile_time_effort=Effort(limits))
        with limits.stack():
            context, _ = replace(self, shared=own).elaborate()
            diagram = context.net.draft.diagram((), ())
            if sockets_of(diagram) != self.sockets:
                hint = "this is a fault in revc; give each of the calls its own copy of the routine"
                raise RevcError("the tables of two calls do not correspond", self.syntax.span, hint)
        return list(data_in(diagram))


@dataclass(frozen=True, eq=False)
class Filling:
    """The data of one call."""

    outline: Outline

    def __call__(self) -> list[Data]:
        return self.outline.data()


def data_in(diagram: Diagram) -> tuple[Data, ...]:
    return tuple(dict.fromkeys(n.operation.data for n in diagram.nodes if n.operation.data))


def sockets_of(diagram: Diagram) -> tuple[object, ...]:
    """Equal for two diagrams of the same code if one's data may stand in for the other's."""
    numbered = {data: number for number, data in enumerate(data_in(diagram))}
    sockets: list[object] = []
    for node in diagram.nodes:
        match node.operation:
            case LazyLookup(length=length, data=data) if data:
                sockets.append((numbered[data], node.origin.span, length, len(node.result)))
            # A loop may get its entries from a lookup that stands ahead of it.
            case Call(routine=routine, times=times, data=data) if data or times > 1:
                assert isinstance(routine.source, Outline)
                number = numbered[data] if data else None
                sockets.append((number, node.origin.span, times, routine.source.sockets))
    return tuple(sockets)


class Boundary:
    """Renumbers what a caller hands over, so that calls that differ only in their wires are equal."""

    def __init__(self, context: Context, keeps_constants: bool = True) -> None:
        self._context, self._keeps_constants = context, keeps_constants
        self._new_bits = Allocator()
        self._inner: dict[int, Literal] = {}
        self._slots: list[int] = []
        self._first: list[Literal] = []
        self.outer: dict[int, Literal] = {}
        """For each bit that is only read, the caller's literal."""

    @property
    def changed(self) -> Place:
        """The caller's slots, in the order of the outline's."""
        return Place(tuple(self._slots))

    def outline(
        self,
        syntax: tree.Routine | tree.For,
        run: Callable[[Context], Item | None],
        names: Mapping[str, Binding],
        changed: set[str],
    ) -> Outline:
        context, inner = self._context, {}
        for name, binding in names.items():
            if name in changed:
                inner[name] = Binding("parameter", self._place(binding.item), binding.span)
            else:
                item = self._value(context.load(binding.item, lazily=True))
                inner[name] = Binding(
                    "const" if binding.kind == "const" else "let", item, binding.span
                )
        condition = replace(context.condition, holds=self._operand((context.guard,))[0])
        frame = context.frame._replace(calls=context.frame.calls[-1:])
        inputs = tuple(range(2, 2 * self._new_bits.count, 2))
        first = tuple(self._first)
        return Outline(context.shared, frame, syntax, run, inner, inputs, first, condition)

    def _operand(self, bits: Bits) -> Bits:
        inner = self._inner
        for literal in bits:
            if literal > TRUE and literal >> 1 not in inner:
                [new] = self._new_bits(1)
                inner[literal >> 1], self.outer[new >> 1] = new ^ (literal & 1), literal
        return tuple([inner[x >> 1] ^ (x & 1) if x > TRUE else x for x in bits])

    def _value(self, item: Item) -> Item:
        if isinstance(item, list):
            return [self._value(part) for part in item]
        return item._replace(bits=self._operand(item.bits)) if isinstance(item, Value) else item

    def _place(self, item: Item) -> Item:
        if isinstance(item, list):
            return [self._place(part) for part in item]
        assert isinstance(item, Place)
        start, bits = len(self._slots), self._context.memory.bits(item)
        self._slots += item.slots
        fresh = zip(bits, self._new_bits(len(bits)), strict=True)
        self._first += [x if x <= TRUE and self._keeps_constants else new for x, new in fresh]
        return Place(tuple(range(start, len(self._slots))), item.signed)


def shape_key(item: Item) -> object:
    """For an item of an outline."""
    if isinstance(item, list):
        return ("list", *map(shape_key, item))
    assert not isinstance(item, LazyTable)
    return ("place", len(item.slots), item.signed) if isinstance(item, Place) else item
