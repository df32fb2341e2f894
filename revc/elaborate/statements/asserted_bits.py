"""Bits whose value an assertion states. They become constants, which need no wires."""

from __future__ import annotations

from revc.elaborate.state.context import Context
from revc.elaborate.state.network import Network
from revc.elaborate.state.values import Item, Place
from revc.elaborate.statements import places, updates
from revc.errors import Span
from revc.frontends.rev import effects, tree
from revc.lists import leaves
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, complement
from revc.mdd.operations import Less, Logic


def give_back_wires(context: Context, assertion: tree.Assert, holds: Literal) -> None:
    """Under a condition an assertion says nothing of the inputs that do not reach it."""
    shared, memory = context.shared, context.memory
    if holds <= TRUE or not context.condition.is_certain or context.frame.in_function:
        return
    if assertion.span in shared.declined or not (known := implied(context.net, holds)):
        return
    bindings = context.bindings(effects.names_in(assertion))
    named = places.joined([b.item for b in bindings if b.kind in ("parameter", "local")])
    stated = {
        slot: int(literal in known)
        for slot, literal in zip(named.slots, memory.bits(named), strict=True)
        if literal > TRUE and (literal in known or literal ^ 1 in known)
    }
    place = Place(tuple(stated))
    if stated and not memory.has_var(place):
        shared.trusted.add(assertion.span)
        updates.give_back(context, place, tuple(stated.values()))


def take_as_zero(context: Context, argument: Item, span: Span) -> None:
    """For the argument of an `out` parameter, which is asserted to be."""
    shared, memory = context.shared, context.memory
    if not context.condition.is_certain or context.frame.in_function or span in shared.declined:
        return
    whole = places.joined([part for part in leaves(argument) if isinstance(part, Place)])
    pairs = zip(whole.slots, memory.bits(whole), strict=True)
    place = Place(tuple([slot for slot, literal in pairs if literal > TRUE]))
    if place.slots and not memory.has_var(place):
        shared.trusted.add(span)
        updates.give_back(context, place, (FALSE,) * len(place.slots))


def distrust_assertions(context: Context, body: tree.Block) -> None:
    """For a block that is also run backwards, where it must leave alone all that it only reads."""
    spans = {s.span for s in effects.statements_in(body) if isinstance(s, tree.Assert)}
    context.shared.declined |= spans


def take_wires(context: Context, place: Place) -> None:
    """Put a place's constants on wires again."""
    memory = context.memory
    constant = Place(
        tuple([s for s, x in zip(place.slots, memory.bits(place), strict=True) if x <= TRUE])
    )
    if constant.slots:
        updates.change(context, constant, Logic(()))


def implied(net: Network, holds: Literal) -> set[Literal]:
    """Literals that are true where this one is: the operands of ANDs, and the zeros under a bound."""
    known: set[Literal] = set()
    pending = [holds]
    while pending:
        if (literal := pending.pop()) <= TRUE or literal in known:
            continue
        known.add(literal)
        if not ((node := net.producer(literal)) and node.is_fresh):
            continue
        match node.operation:
            case Logic((((a,), (b,)),)) if literal in node.result:
                position = node.result.index(literal)
                pending += [a[position], b[position]]
            case Logic((((word,),),)):  # a copy
                position = [x >> 1 for x in node.result].index(literal >> 1)
                pending.append(word[position] ^ literal ^ node.result[position])
            case Less(left, right, ()) if literal in node.result:
                pending += _zeros_on_top(left, _predecessor(right))
            case Less(left, right, ()):
                pending += _zeros_on_top(right, left)
    return known


def _predecessor(bound: Bits) -> Bits:
    """A word with as many zeros on top as one less than the bound has."""
    is_power_of_two = [x for x in bound if x != FALSE] == [TRUE]
    return (TRUE,) * bound.index(TRUE) if is_power_of_two else bound


def _zeros_on_top(word: Bits, most: Bits) -> Bits:
    width = max((i + 1 for i, literal in enumerate(most) if literal != FALSE), default=0)
    return complement(word[width:])
