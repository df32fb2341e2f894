"""The compiler's own inverse of some statements, as a guess for the reference."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

from revc.elaborate.beginning import new_elaboration
from revc.elaborate.state.context import Elaboration, Frame
from revc.elaborate.state.values import Item, Type, Value
from revc.elaborate.statements import places, updates
from revc.elaborate.statements.dispatch import run_block
from revc.errors import RevcError
from revc.frontends.rev import tree
from revc.frontends.rev.guesses import Guesser, Inverse, Names, Operand, Unrounded
from revc.frontends.rev.mathematics import Real
from revc.limits import Limits
from revc.mdd.bits import TRUE, Word
from revc.mdd.diagram import Allocator
from revc.mdd.draft import Draft
from revc.mdd.evaluation import run_diagram
from revc.mdd.rewrites.cleanup.simplify import simplify
from revc.planning.inversion import inverse_of


def guesser(defined: Mapping[tree.Constant, Item], limits: Limits) -> Guesser:
    constants = dict(defined)

    @cache
    def inverse(
        body: tuple[tree.Statement, ...], module: tree.Module, names: Names
    ) -> Inverse | None:
        shared = replace(
            new_elaboration(limits, defined), constants=constants, guesser=made, only_guesses=True
        )
        try:
            return _inverse(shared, list(body), module, names)
        except RevcError:  # it depends on something that the operands' bits do not show
            return None

    made = Guesser(inverse, {})
    return made


def _inverse(shared: Elaboration, body: tree.Block, module: tree.Module, names: Names) -> Inverse:
    new_bits, span = Allocator(), body[0].span
    context = shared.start(Frame(module, ("",)), Draft(new_bits), span)
    memory, registers = context.memory, []

    def bound(item: Any) -> Item:
        if isinstance(item, Unrounded):
            return Real(item.exact)
        if not isinstance(item, Operand):
            return item if isinstance(item, int) else [bound(part) for part in item]
        declared = Type(len(item.bits), item.signed)
        bits = tuple([new_bits(1)[0] if bit is None else bit for bit in item.bits])
        unknown = tuple([x for x in bits if x > TRUE])
        registers.append(memory.allocate(Type(len(unknown), item.signed), unknown))
        if item.kind == "let":
            return Value.of(Word(bits, item.signed), declared if item.has_width else None)
        if item.kind == "var":
            return memory.allocate(declared, bits, context.condition)
        return registers[-1]

    for name, item in names:
        first = item
        while type(first) is tuple and first:
            first = first[0]
        context.declare(name, getattr(first, "kind", "const"), bound(item), span)
    everything = places.joined(registers)
    inputs = memory.bits(everything)
    run_block(context, body)
    return partial(
        run_diagram, inverse_of(simplify(updates.diagram_of(context, inputs, everything)))
    )
