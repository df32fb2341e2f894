"""Carrying out the steps that turn a place's old bits into new ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import assert_never

from revc.bijections.patterns import Match
from revc.bijections.steps import (
    ChoiceStep,
    InPlaceStep,
    LinearStep,
    NodeStep,
    Route,
    SumStep,
    TableStep,
    XorStep,
)
from revc.elaborate.assignment.odd_multiples import multiply_and_add, xor_where
from revc.elaborate.expressions import logic
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Place
from revc.elaborate.statements import updates
from revc.mdd.bits import FALSE, TRUE, Bits, Word, numbers
from revc.mdd.diagram import Allocator, Origin, rename
from revc.mdd.draft import Change, Draft
from revc.mdd.operations import Linear, Logic, Permute, Sum
from revc.mdd.rewrites.cleanup.prune import narrowed
from revc.mdd.routine import Routine
from revc.planning.results import with_results


class InPlace:
    def __init__(self, context: Context, place: Place, match: Match, held: Sequence[int]) -> None:
        """`held` has the literal of the cone that each wire holds now."""
        self.context, self.place, self.cone, self.match = context, place, match.peeling.cone, match
        self.control = context.control(place)
        self.controls = () if self.control == TRUE else (self.control,)
        self.literals = list(held)
        self.wire = {x >> 1: i for i, x in enumerate(held)}

    def run(self, route: Route, changed: Sequence[int]) -> None:
        """The wires that are not `changed` may stay negated."""
        sources = [self.wire[x >> 1] for x in route.first]
        updates.permute(self.context, self.place, sources)
        self.literals = [self.literals[wire] for wire in sources]
        self.wire = {x >> 1: i for i, x in enumerate(route.first)}
        for _, alike in groupby(route.steps, _merge_key):
            for batch in _independent(list(alike)):
                wires = [wire for step in batch for wire in step.wires]
                self._negate_to(wires, [x for step in batch for x in step.before])
                self._carry_out(batch[0], self._part(wires))
                for wire in wires:
                    del self.wire[self.literals[wire] >> 1]
                after = [x for step in batch for x in step.after]
                for wire, literal in zip(wires, after, strict=True):
                    self.literals[wire], self.wire[literal >> 1] = literal, wire
        self._negate_to(changed, [route.last[wire] for wire in changed])

    def _part(self, wires: Sequence[int]) -> Place:
        return Place(tuple([self.place.slots[wire] for wire in wires]))

    def _negate_to(self, wires: Sequence[int], wanted: Sequence[int]) -> None:
        flips = [self.literals[wire] ^ x for wire, x in zip(wires, wanted, strict=True)]
        if any(flips):
            self._xor(self._part(wires), tuple(flips))
        for wire, literal in zip(wires, wanted, strict=True):
            self.literals[wire] = literal

    def _xor(self, part: Place, bits: Bits) -> None:
        xor_where(self.context, self.control, part, bits)

    def _carry_out(self, step: InPlaceStep, part: Place) -> None:
        context, net = self.context, self.context.net
        match step:
            case XorStep(operand=operand):
                self._xor(part, self._value_of(operand.map(self._renamer(operand.words()))))
            case SumStep(factor=factor, terms=terms):
                rename_word = self._renamer([factor.bits, *Sum(terms).words()])
                multiply_and_add(
                    context,
                    part,
                    self.control,
                    Word(rename_word(factor.bits), factor.signed),
                    Sum(terms).map(rename_word).terms,
                )
            case LinearStep(cnots=cnots, offsets=offsets):
                if cnots:
                    updates.change(context, part, Linear(self.controls, cnots))
                rename_word, most = self._renamer(offsets), max(map(len, offsets))
                columns = zip(
                    *[rename_word(x) + (FALSE,) * (most - len(x)) for x in offsets], strict=True
                )
                if most:
                    self._xor(part, logic.xor_words(net, list(columns)))
            case NodeStep(operation=operation):
                operation = operation.map(self._renamer(operation.words()))
                controls = (*operation.controls, *self.controls)
                updates.change(context, part, replace(operation, controls=controls))
            case ChoiceStep(condition=condition):
                [holds] = self._renamer([(condition,)])((condition,))
                for literal, route in ((holds, step.then), (holds ^ 1, step.otherwise)):
                    if (side := context.under(literal)).control(self.place):
                        InPlace(side, self.place, self.match, self.literals).run(route, step.wires)
            case TableStep(table=table, parameters=parameters):
                operands = self._renamer([parameters])(parameters)
                known, key = context.shared.routines, (table, len(operands), bool(step.nodes))
                if key not in known:
                    known[key] = _as_routine(step, net.origin)
                updates.change(context, part, Permute(self.controls, table, operands, known[key]))
            case _:
                assert_never(step)

    def _value_of(self, operand: Logic) -> Bits:
        net, words = self.context.net, operand.words()
        if operand.is_linear:
            return logic.xor_words(net, words)
        return net.compute(operand, len(words[0]))

    def _renamer(self, words: Sequence[Bits]) -> partial[Bits]:
        """Works some of the cone's bits out afresh, from what the wires hold now."""
        cone, net, wanted = self.cone, self.context.net, numbers(words)
        outside = self.match.outside
        missing = cone.between(wanted, lambda bit: bit in self.wire or bit in outside)
        used = wanted.union(*map(cone.support.__getitem__, missing))
        held = sorted(used & self.wire.keys())
        now = self.context.memory.bits(self._part([self.wire[bit] for bit in held]))
        names = {
            bit: x ^ self.literals[self.wire[bit]] & 1 for bit, x in zip(held, now, strict=True)
        }
        names.update({bit: outside[bit] for bit in used & outside.keys()})
        rename_word = partial(rename, names=names)
        for node, bits in groupby(missing, lambda bit: cone.made[bit][0]):
            node = narrowed(node, [cone.made[bit][1] for bit in bits]) if node.is_fresh else node
            operation = node.operation.map(rename_word)
            if node.is_fresh:
                made = net.compute(operation, len(node.result))
            else:
                start = rename_word(node.result if node.backward else node.source)
                copy = net.run(Logic.copy(start), (FALSE,) * len(start))
                made = net.run(operation, copy, ending=node.after, backward=node.backward)
            for literal, new in zip(node.after, made, strict=True):
                if literal > TRUE:
                    names.setdefault(literal >> 1, new ^ (literal & 1))
        return rename_word


def _merge_key(step: InPlaceStep) -> object:
    """Neighbours with one table and no parameters become one node."""
    return step.table if isinstance(step, TableStep) and not step.parameters else id(step)


def _independent(steps: list[InPlaceStep]) -> list[list[InPlaceStep]]:
    batches: list[list[InPlaceStep]] = [[]]
    busy: set[int] = set()
    for step in steps:
        if not busy.isdisjoint(step.wires):
            batches.append([])
            busy.clear()
        batches[-1].append(step)
        busy.update(step.wires)
    return batches


def _as_routine(step: TableStep, origin: Origin) -> Routine | None:
    """The source's own way to work out the new value on other wires."""
    if not step.nodes:
        return None
    draft, given = Draft(Allocator()), step.before + step.parameters
    inputs = draft.new_bits(len(given))
    names = {x >> 1: new ^ (x & 1) for x, new in zip(given, inputs, strict=True)}
    for node in step.nodes:
        if not node.reads <= names.keys():
            return None
        made = draft.add(Change(node.operation.renamed(names), node.source), origin)
        names.update({x >> 1: new ^ (x & 1) for x, new in zip(node.result, made, strict=True)})
    return Routine("(new value)", with_results(draft, inputs, rename(step.after, names), origin))
