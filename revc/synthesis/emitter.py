"""Turning a plan into gates. Each move gets the cheapest construction that fits what is free."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from revc.circuit.block import Block, Use
from revc.circuit.flat import Layout
from revc.circuit.gates import TOFFOLIS, Gate
from revc.circuit.registers import Register
from revc.mdd.bits import FALSE, TRUE, Bits, any_negated, numbers, weigh
from revc.mdd.diagram import Diagram, Node, Operation
from revc.mdd.operations import Logic, Sum, Term
from revc.planning.game.rules import Move, Step
from revc.synthesis import operations
from revc.synthesis.builder import UNLIMITED, Builder, Construction
from revc.synthesis.deadlines import call_within
from revc.synthesis.emitted import Emitted, Event
from revc.synthesis.library import Library
from revc.synthesis.logic import bitwise
from revc.synthesis.timed_builder import TimedBuilder

Pace = Callable[[int, int], int]
"""How long a move may take, given its number and the time at which its operands are ready."""


def emit(
    diagram: Diagram,
    registers: list[Register],
    plan: Sequence[Move],
    library: Library,
    budget: int | None = None,
    pace: Pace | None = None,
) -> Emitted:
    emitter = _Emitter(diagram, library, budget)
    events = []
    for time, (step, position) in enumerate(plan):
        b = emitter.b
        start, before = len(b.items), b.in_use
        node, emitter.time_allowed = diagram.nodes[position], pace and partial(pace, time)
        if step is Step.GHOST:
            emitter.ghost(node)
        elif step is Step.UNGHOST:
            emitter.unghost(node, stays=plan[time + 1 : time + 2] != [(Step.REMOVE, position)])
        elif not emitter.settled.pop(node, False):
            emitter.toggle(node, undoing=step is Step.REMOVE)
        b.seal()
        items = b.items[start:]
        toffoli = sum(i.block.toffoli if isinstance(i, Use) else i[0] in TOFFOLIS for i in items)
        events.append(
            Event(step, position, range(start, len(b.items)), toffoli, max(before, b.most_in_use))
        )
        b.most_in_use = 0
    return Emitted(emitter.finish(registers), diagram, events)


def known_zeros(node: Node) -> int:
    return weigh([literal == FALSE for literal in node.source]) if FALSE in node.source else 0


def block_for(library: Library, node: Node, undoing: bool, spare: int, qubits: int) -> Block:
    """What a move would become, with `spare` clean wires among `qubits`."""
    construction = operations.undo if undoing != node.backward else operations.run
    target = tuple(range(2 * UNLIMITED, 2 * (UNLIMITED + len(node.result)), 2))
    return library.block(
        construction, (node.operation, target, known_zeros(node)), spare, qubits - spare
    )[0]


def can_settle(node: Node) -> bool:
    """Its ghost's phase can be paid without bringing the value back."""
    return node.is_fresh and isinstance(node.operation, Logic)


def block_for_settling(library: Library, node: Node, spare: int, qubits: int) -> Block:
    """A stand-in with the same Toffolis. Unlike an erasure, it has no target to work on."""
    return library.block(_settle, (node.operation, len(node.result)), spare, qubits - spare)[0]


def _settle(b: Builder, logic: Logic, width: int) -> None:
    with b.ancillas(1) as (wire,):
        outcome = b.measure_out(wire)
    for position in range(width):
        bitwise.sign_formula(b, logic.formula, position, outcome)


class _Emitter:
    def __init__(self, diagram: Diagram, library: Library, budget: int | None) -> None:
        self.diagram = diagram
        inputs = [x >> 1 for x in diagram.inputs if x > TRUE]
        self.b = library.builder(len(inputs), (budget or UNLIMITED) - len(inputs), 0)
        self.wire_of = {FALSE: FALSE, TRUE: TRUE}
        """For each live bit's literal, that of the wire which holds it."""
        self.hold(tuple([2 * bit for bit in inputs]), tuple(range(2, 2 * len(inputs) + 2, 2)))
        self.time_allowed: Callable[[int], int] | None = None
        self.outcomes: dict[Node, list[int]] = {}
        self.settled: dict[Node, bool] = {}
        """Ghosts whose phase was fixed without bringing the value back."""

    def wires(self, word: Bits) -> Bits:
        try:
            return tuple(map(self.wire_of.__getitem__, word))
        except KeyError:  # a literal is negated
            return tuple([self.wire_of[x & -2] ^ (x & 1) for x in word])

    def hold(self, word: Bits, wires: Bits) -> None:
        if any_negated(word):
            wires = tuple([wire ^ (x & 1) for x, wire in zip(word, wires, strict=True)])
            word = tuple([x & -2 for x in word])
        self.wire_of.update(zip(word, wires, strict=True))

    def claim(self, word: Bits) -> Bits:
        """Wires that hold a word, not negated; new ones for its constants."""
        if word and not any(word):
            return self.b.take_many(len(word))
        held = self.wires(word)
        for literal in word:
            if literal > TRUE:
                del self.wire_of[literal & -2]
        if FALSE not in held and not any_negated(held):
            return held
        wires = tuple([self.b.take() if x <= TRUE else x & -2 for x in held])
        self.b.fan_out(TRUE, [wire for x, wire in zip(held, wires, strict=True) if x & 1])
        return wires

    def toggle(self, node: Node, undoing: bool) -> None:
        b = self.b
        start, end = (node.after, node.before) if undoing else (node.before, node.after)
        arguments = node.operation.map(self.wires)
        copied = self.wires(node.source) if node.copies else ()
        if b.minds_time:
            b.expect(*arguments.words(), copied, self.wires(start))
        target = self.claim(start)
        if undoing == node.backward:
            b.copy(copied, target)
            self.call(operations.run, arguments, target, known_zeros(node))
        else:
            self.call(operations.undo, arguments, target, known_zeros(node))
            b.copy(copied, target)
        if min(end, default=0) > TRUE:
            self.hold(end, target)
            return
        if not any(end):
            b.give_many(target)
            return
        for literal, wire in zip(end, target, strict=True):
            if literal > TRUE:
                self.hold((literal,), (wire,))
            else:
                b.cx(literal, wire)
                b.give(wire)

    def call(
        self, construction: Construction, operation: Operation, target: Bits, zeros: int
    ) -> None:
        b = self.b
        if self.time_allowed and isinstance(b, TimedBuilder):
            b.expect(*operation.words(), target)
            if isinstance(operation, Sum):  # a tree adds up the first terms while the last are made
                operation = replace(
                    operation, terms=tuple(sorted(operation.terms, key=self.arrival))
                )
            call_within(b, self.time_allowed(b.now), construction, operation, target, zeros)
        else:
            b.call(construction, operation, target, zeros)

    def arrival(self, term: Term) -> int:
        assert isinstance(self.b, TimedBuilder)
        return self.b.timeline.start_for(numbers(Sum((term,)).words()))

    def ghost(self, node: Node) -> None:
        wires = self.claim(node.after)
        self.outcomes[node] = [self.b.measure_out(wire) for wire in wires]
        for wire in wires:
            self.b.give(wire)

    def unghost(self, node: Node, stays: bool) -> None:
        outcomes = self.outcomes.pop(node)
        if not stays and can_settle(node):
            assert isinstance(node.operation, Logic)
            formula = node.operation.map(self.wires).formula
            for position, outcome in enumerate(outcomes):
                bitwise.sign_formula(self.b, formula, position, outcome)
            self.settled[node] = True
            return
        self.toggle(node, undoing=False)
        for wire, outcome in zip(self.wires(node.after), outcomes, strict=True):
            self.b.gate(Gate.Z, wire, when=outcome)

    def finish(self, registers: list[Register]) -> Layout:
        """Number the wires, and swap each value home.

        Wires that start at zero are interchangeable, so an `out` register is named where it ends.
        """
        b, inputs = self.b, self.diagram.inputs
        outputs = self.diagram.outputs
        filled = [place for place, x in enumerate(outputs) if x != FALSE or inputs[place] == FALSE]
        claimed = self.claim(tuple([outputs[place] for place in filled]))
        holders = {place: wire >> 1 for place, wire in zip(filled, claimed, strict=True)}
        given = [place for place, literal in enumerate(inputs) if literal > TRUE]
        wire_at = {place: wire for wire, place in enumerate(given, 1)}
        for place, wire in holders.items():
            if place not in wire_at and wire > len(given):
                wire_at[place] = wire
        while b.wires < len(inputs):
            b.take()
        named = set(wire_at.values())
        unnamed = (wire for wire in range(1, b.wires + 1) if wire not in named)
        order = [wire_at.get(place) or next(unnamed) for place in range(b.wires)]

        held_by = {wire: place for place, wire in holders.items()}
        for place in filled:
            if (wire := holders[place]) != (home := order[place]):
                b.gate(Gate.SWAP, wire << 1, home << 1)
                if (displaced := held_by.pop(home, None)) is None:
                    del held_by[wire]
                else:
                    holders[displaced], held_by[wire] = wire, displaced
        places = [0] * (b.wires + 1)
        for place, wire in enumerate(order, 1):
            places[wire] = place
        return Layout(registers, b.wires, Use(b.finish(), places), b.library.angles)
