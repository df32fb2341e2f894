"""A routine's source, as a reference for the routine's wires.

The compiler only says what the routine was made for, and on which wire each bit lies.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from revc.circuit.registers import Register, unused_name
from revc.elaborate.sharing.outlines import Outline
from revc.elaborate.state import values
from revc.frontends.rev import tree
from revc.frontends.rev.mathematics import Real
from revc.lists import leaves
from revc.mdd.bits import FALSE, TRUE, Bits
from revc.mdd.routine import Routine
from revc.reference import reals
from revc.reference.excerpt import Excerpt
from revc.reference.items import Table, listed, number
from revc.reference.machine import Domain, Int, Machine, Place, wrapped
from revc.reference.outcome import Outcome
from revc.reference.shortcuts import NONE, Shortcuts

Known = dict[int, Any]
"""What each bit of the routine's diagram holds, in the form that `Domain.to_bits` gives."""


class RoutineSource:
    """Every assertion counts as a precondition, since the callers are to make it hold."""

    def __init__(
        self, routine: Routine, backward: bool = False, call: Outline | None = None
    ) -> None:
        """`call` has the constants of a call that fills the routine's tables in its own way."""
        assert isinstance(routine.source, Outline)
        self.outline, self.backward = routine.source, backward
        self.names = (call or self.outline).names
        self.is_function = self.outline.result is not None
        self.registers: list[Register] = []
        before = self._name_inputs()
        starts, ends = routine.diagram.inputs, routine.diagram.outputs
        self.has_own_inputs = {*starts} <= {*before, FALSE}
        """False for a loop that is also given values which were worked out ahead of it."""

        told = {x >> 1 for x in self._told()}
        position = {literal: i for i, literal in enumerate(before)}
        after, given = list(before), len(before)
        self.wires: list[int | None] = []
        """Where each wire is among the registers' bits. A function's temporaries are not."""
        for start, end in zip(starts, ends, strict=True):
            if start in position:
                self.wires.append(position[start])
                after[position[start]] = end
            elif self.is_function and end >> 1 not in told:
                self.wires.append(None)
            else:
                self.wires.append(len(after))
                after.append(end)
        if taken := len(after) - given:
            name = unused_name("result", self.names)
            self.registers.append(Register(name, taken, out=not backward))
        before += [FALSE] * taken
        self.start, self.end = (after, before) if backward else (before, after)

    def _name_inputs(self) -> list[int]:
        """Makes a register of each name's unknown bits, and returns them all."""
        outline, seen = self.outline, dict[int, None]()
        words = {name: [*self._words(binding.item)] for name, binding in outline.names.items()}
        words[unused_name("condition", words)] = [(outline.condition.holds,)]
        for name, parts in words.items():
            before = len(seen)
            seen.update({x & ~1: None for part in parts for x in part if x > TRUE})
            size, width = len(seen) - before, len(parts[0]) if parts else 0
            if len(parts) > 1 and size and size == width * len(parts):
                self.registers.append(Register(name, width, shape=(len(parts),)))
            elif size:
                self.registers.append(Register(name, size))
        return list(seen)

    def _words(self, item: values.Item | None) -> Iterator[Bits]:
        for part in leaves(item):
            if isinstance(part, values.Place):
                yield tuple([self.outline.first[slot] for slot in part.slots])
            elif isinstance(part, values.Value):
                yield part.bits

    def _told(self) -> list[int]:
        """The bits whose values the source gives."""
        outline = self.outline
        slots = outline.first if self.backward else outline.last
        return [*slots, *(x for word in self._words(outline.result) for x in word)]

    def __call__(
        self,
        domain: Domain,
        inputs: list[Any],
        only_preamble: bool = False,
        shortcuts: Shortcuts = NONE,
    ) -> Outcome:
        outline, span = self.outline, self.outline.syntax.span
        machine = Machine(domain, outline.frame.module, shortcuts)
        given = [machine.cell(column) for column in inputs]
        machine.in_preamble = True
        known = self._learn(machine, self.start, self._bits(domain, inputs))
        slots = outline.last if self.backward else outline.first
        places: list[tuple[values.Place, Place]] = []

        def argument(item: values.Item) -> Any:
            if isinstance(item, list):
                return listed([argument(part) for part in item])
            if isinstance(item, values.Place):
                held = _number(domain, known, tuple([slots[slot] for slot in item.slots]))
                places.append((item, machine.variable(Int(held, *item.type), is_state=True)))
                return places[-1][1]
            if isinstance(item, values.Value):
                held = wrapped(_number(domain, known, item.bits), len(item.bits), item.low < 0)
                outside = domain.less(held, item.low) | domain.less(item.high, held)
                machine.require(outside ^ 1, span, "no caller gives this")
                return Int(held, *item.type) if item.type else held
            if isinstance(item, values.LazyTable):
                return argument(item.entries)
            if isinstance(item, Real):
                return reals.Real(item.exact)
            return Table(item) if isinstance(item, range) else item

        names = {name: argument(binding.item) for name, binding in self.names.items()}
        holds = _number(domain, known, (outline.condition.holds,))
        if self.is_function:
            machine.require(holds, span, "the result is not used")
        items = [argument(item) for item in outline.items]
        excerpt = Excerpt(
            outline.syntax,
            outline.frame.module,
            outline.shared.defined,
            outline.shared.guesser,
            items,
        )
        with outline.shared.effort.limits.stack():
            result = excerpt.run(machine, names, holds, self.backward)
        machine.in_preamble = self.backward

        ending = [0] * len(slots)
        for item, place in places:
            for slot, bit in zip(
                item.slots, domain.to_bits(place.read(), place.width), strict=True
            ):
                ending[slot] = bit
        if self.is_function:
            for item, value in zip(leaves(outline.result), leaves(result), strict=True):
                if isinstance(item, values.Value):
                    ending += domain.to_bits(wrapped(number(value), len(item.bits)), len(item.bits))
        inputs = [cell.number for cell in given]
        known = self._learn(machine, self.start, self._bits(domain, inputs))
        known |= self._learn(machine, self._told(), ending)
        bits = (_bit(domain, known, literal) for literal in self.end)
        outputs = [domain.from_bits([next(bits) for _ in range(r.size)]) for r in self.registers]
        return Outcome(outputs, machine.eighths.number, machine.failures)

    def _bits(self, domain: Domain, columns: list[Any]) -> list[Any]:
        pairs = zip(columns, self.registers, strict=True)
        return [bit for column, register in pairs for bit in domain.to_bits(column, register.size)]

    def _learn(self, machine: Machine, literals: list[int], bits: list[Any]) -> Known:
        """Requires of each literal that is constant, or comes twice, that it holds what it should."""
        domain, known, wrong = machine.domain, dict[int, Any]({0: 0}), 0
        for literal, bit in zip(literals, bits, strict=True):
            bit = bit ^ domain.ones if literal & 1 else bit
            wrong = wrong | known.setdefault(literal >> 1, bit) ^ bit
        message = "the compiler takes a bit of this for known, and has it wrong"
        machine.require(domain.from_bits([wrong]) ^ 1, self.outline.syntax.span, message)
        return known


def _bit(domain: Domain, known: Known, literal: int) -> Any:
    return known[literal >> 1] ^ domain.ones if literal & 1 else known[literal >> 1]


def _number(domain: Domain, known: Known, word: Bits) -> Any:
    if max(word, default=FALSE) <= TRUE:
        return sum(bit << position for position, bit in enumerate(word))
    return domain.from_bits([_bit(domain, known, literal) for literal in word])


def procedure_of(routine: Routine) -> tree.Routine | None:
    """None for a function or a loop."""
    syntax = routine.source.syntax if isinstance(routine.source, Outline) else None
    return syntax if isinstance(syntax, tree.Routine) and not syntax.is_function else None
