"""A temporary inside a node: on ancillas, on its operands' wires, or on a borrowed qubit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from revc.mdd.bits import FALSE, TRUE, Bits, Word, numbers
from revc.mdd.diagram import Operation
from revc.mdd.operations import (
    XOR_OPERATIONS,
    Exchange,
    Hadamard,
    Logic,
    Sign,
    Sum,
    Term,
    Turn,
    WithTemporary,
    core_of,
)
from revc.synthesis.adding.ripple import unshared
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.formula_on_operands import formula_on_operands

Synthesis = Callable[[Builder, Operation, Bits, int], None]
"""Runs an inner operation, which may be of any kind."""


def construct(
    b: Builder, nested: WithTemporary, target: Bits, zeros: int, inner: Synthesis
) -> None:
    arguments = (nested, target, zeros, inner)
    try:
        b.cheapest([_on_ancillas, _on_operands, *[_on_borrowed_bit] * b.is_cramped], *arguments)
    except NoRoom:
        # The qubits that a piece leaves go to its carries.
        sizes = {max(1, min(b.spare * share // 4, len(nested.held) - 1)) for share in (2, 3)}
        b.cheapest_of([(_in_pieces, nested, target, inner, size) for size in sorted(sizes)])


def _body_reading(nested: WithTemporary, literals: Bits) -> Operation:
    names = {placeholder >> 1: x for placeholder, x in zip(nested.held, literals, strict=True)}
    return nested.body.renamed(names)


def _on_ancillas(
    b: Builder, nested: WithTemporary, target: Bits, zeros: int, inner: Synthesis
) -> None:
    with b.ancillas(len(nested.held)) as wires:
        gates = b.record(b.call, inner, nested.made, wires, (1 << len(wires)) - 1)
        b.call(inner, _body_reading(nested, wires), target, zeros)
        b.undo(gates)


def _on_operands(
    b: Builder, nested: WithTemporary, target: Bits, zeros: int, inner: Synthesis
) -> None:
    made, width = nested.made, len(nested.held)
    busy = numbers([*nested.body.words(), target])
    if isinstance(made, Logic):
        held: list[int] = []
        gates = b.record(lambda: held.extend(formula_on_operands(b, made, width, busy)))
        b.call(inner, _body_reading(nested, tuple(held)), target, zeros)
        b.undo(gates)
        return
    host, rest = _host_term(made, busy)
    with b.ancillas(width - len(host)) as top:
        negated = [literal for literal in host if literal & 1]
        wires = (*[literal & ~1 for literal in host], *top)
        gates = b.record(b.fan_out, TRUE, negated)
        gates += b.record(b.call, inner, rest, wires, (1 << width) - (1 << len(host)))
        b.call(inner, _body_reading(nested, wires), target, zeros)
        b.undo(gates)


def _host_term(made: Operation, busy: set[int]) -> tuple[Bits, Sum]:
    """The widest term of a sum that the others can be added to in place."""
    terms = made.terms if isinstance(made, Sum) else ()
    own = unshared(*made.words())
    hosts = [
        term
        for term in terms
        if term == Term((Word(bits := term.factors[0].bits),))
        and own.issuperset(bits)
        and busy.isdisjoint(numbers([bits]))
    ]
    if not hosts:
        raise NoRoom
    host = max(hosts, key=lambda term: len(term.factors[0].bits))
    return host.factors[0].bits, Sum(tuple(term for term in terms if term is not host))


def _with_core(operation: Operation, core: Operation) -> Operation:
    return (
        replace(operation, body=_with_core(operation.body, core))
        if isinstance(operation, WithTemporary)
        else core
    )


def _on_borrowed_bit(
    b: Builder, nested: WithTemporary, target: Bits, zeros: int, inner: Synthesis
) -> None:
    """A borrowed qubit is toggled by the condition, and the body tells that it has been."""
    if len(nested.held) != 1 or not isinstance(core_of(nested.made), XOR_OPERATIONS):
        raise NoRoom
    with b.borrowing(1, (*target, *(x for word in nested.words() for x in word))) as [flag]:

        def toggle() -> None:
            b.call(inner, nested.made, (flag,), 0)

        def run(literal: int, inverse: bool = False) -> None:
            b.call(inner, _body_reading(nested, (literal,)), target, 0, inverse=inverse)

        core = core_of(nested.body)
        if _is_its_own_inverse(core):
            # For a body that is its own inverse, f(d) f(d ^ c) f(0) = f(c).
            for _ in range(2):
                run(flag)
                toggle()
            if not _is_a_control(nested):
                run(FALSE)
        elif isinstance(core, Sum) and (_is_a_control(nested) or _is_a_control(nested, TRUE)):
            # Adding d ^ c after subtracting d adds c, or subtracts it where d is set.
            negated = int(not _is_a_control(nested))
            b.fan_out(flag, target)
            for inverse in (True, False):
                run(flag ^ negated, inverse)
                toggle()
                b.cx(negated, flag)
            b.fan_out(flag, target)
        elif _is_the_sign(nested):
            for is_before in (True, False):
                b.fan_out(flag, target)
                toggle()
                b.fan_out(flag, target)
                if is_before:
                    run(FALSE)
        else:
            raise NoRoom


def _is_its_own_inverse(operation: Operation) -> bool:
    """And commutes with itself, whatever its operands are."""
    if isinstance(operation, Turn):
        return operation.angle.eighths == 4
    return isinstance(operation, (*XOR_OPERATIONS, Sign, Exchange, Hadamard))


def _is_a_control(nested: WithTemporary, negated: int = FALSE) -> bool:
    """Whether the body does nothing unless the one-bit temporary is set."""
    literal, core = nested.held[0] ^ negated, core_of(nested.body)
    if isinstance(core, Sum):
        return all(literal in term.controls for term in core.terms)
    if isinstance(core, Logic | Sign):
        return all(
            any(len(p) == 1 and set(p[0]) == {literal} for p in product) for product in core.formula
        )
    return literal in getattr(core, "controls", ())


def _is_the_sign(nested: WithTemporary) -> bool:
    """Whether the one-bit temporary only chooses between adding and subtracting."""
    core, bit = core_of(nested.body), nested.held[0] >> 1
    if not isinstance(core, Sum) or any(term.negate >> 1 != bit for term in core.terms):
        return False
    unsigned = Sum(tuple(term._replace(negate=FALSE) for term in core.terms))
    return bit not in numbers(_with_core(nested.body, unsigned).words())


def _in_pieces(
    b: Builder, nested: WithTemporary, target: Bits, inner: Synthesis, size: int
) -> None:
    """Add a bitwise value a few bits at a time. One alone is the control of an increment."""
    match nested:
        case WithTemporary(Logic() as made, held, Sum((Term((word,), negate, controls),))) if len(
            held
        ) > size and numbers([held]).isdisjoint(numbers([controls, (negate,)])):
            positions = {literal: i for i, literal in enumerate(held)}
        case _:
            raise NoRoom
    for place in range(0, min(len(word.bits), len(target)), size):
        bits, is_signed = word.bits[place : place + size], word.signed
        is_signed &= place + size >= len(word.bits)
        term = Term((Word(bits, is_signed),), negate, controls)
        if size == 1:
            term = Term((Word((TRUE,)),), negate ^ is_signed, controls + bits)
        step: Operation = Sum((term,))
        if used := sorted({positions[x & ~1] for x in bits if x & ~1 in positions}):
            pick = partial(_picked, used)
            step = WithTemporary(made.map(pick), pick(held), step)
        b.call(inner, step, target[place:], 0)


def _picked(positions: list[int], word: Bits) -> Bits:
    return tuple([word[i] for i in positions])
