"""Phases and the gates of `apply`, under the context's condition."""

from __future__ import annotations

from fractions import Fraction

from revc.angles import Angle
from revc.elaborate.expressions import logic, parities
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Item, Place, Value, as_static
from revc.elaborate.statements import updates
from revc.frontends.rev import mathematics
from revc.frontends.rev.mathematics import Exact, Real
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.operations import Hadamard, ParityTurn, Sign, Turn

EIGHTHS = {"z": 4, "s": 2, "sdg": 6, "t": 1, "tdg": 7}


def radians(item: Item) -> Exact:
    return item if isinstance(item, Real) else as_static(item, "an angle")


def flip_sign(context: Context, condition: Literal) -> None:
    holds = logic.all_of(context.net, [context.guard, condition])
    if holds != FALSE:
        context.net.run(Sign(((((holds,),),),)), ())


def turn_by(context: Context, value: Value, unit: Exact) -> None:
    if not _turn_parities(context, value, unit):
        _turn_bits(context, value, unit)


def _turn_parities(context: Context, value: Value, unit: Exact) -> bool:
    """Term by term, if the value is a polynomial, and the angles stay as exact as they were."""
    eighths = _angle(unit).eighths
    if eighths in (0, EIGHTHS["z"]) or (weights := parities.weights(context, value)) is None:
        return False
    part = _angle(_divided(context, unit, parities.DENOMINATOR))
    angles = {parity: part * weight for parity, weight in weights.items()}
    if eighths and any(angle.eighths is None for angle in angles.values()):
        return False
    odd = [parity for parity, angle in angles.items() if (angle.eighths or 0) % 2]
    if () in odd and (parity := max(odd)):
        # A T gate on a negated parity takes in an odd global phase, which no proof follows.
        angle = angles.pop(parity)
        angles |= {(): angles[()] + angle, (parity[0] ^ 1, *parity[1:]): -angle}
    for parity, angle in angles.items():
        _turn_parity(context, parity, angle)
    return True


def _turn_parity(context: Context, parity: Bits, angle: Angle) -> None:
    """Under no condition."""
    if angle:
        context.net.run(ParityTurn(parity, angle) if parity[1:] else Turn(parity, angle), ())


def _turn_bits(context: Context, value: Value, unit: Exact) -> None:
    """Each by its weight."""
    angle, angles = _angle(unit), dict[Literal, Angle]()
    for place, literal in enumerate(value.bits):
        is_sign = value.low < 0 and place == len(value.bits) - 1
        angles[literal] = angles.get(literal, Angle()) + angle * ((-1 if is_sign else 1) << place)
    for literal, total in angles.items():
        _turn(context, literal, total)


def apply(context: Context, gate: str, place: Place) -> None:
    if context.guard == FALSE:
        return
    if gate == "h":
        updates.change(context, place, Hadamard(updates.controls_for(context.guard)))
    elif gate in EIGHTHS:
        _turn_each(context, place, Angle.of_eighths(EIGHTHS[gate]))
    else:
        if gate == "y":  # Y = iXZ
            apply(context, "z", place)
            _turn(context, TRUE, Angle.of_eighths(2 * len(place.slots)))
        updates.xor(context, place, Value.constant(-1))


def rotate(context: Context, gate: str, place: Place, angle: Exact) -> None:
    """`rx` and `ry` are `rz` in another basis. The changes of basis cancel, so they need no control."""
    if context.guard == FALSE:
        return
    before, after = {"rx": (["h"], ["h"]), "ry": (["sdg", "h"], ["h", "s"])}.get(gate, ([], []))
    for step in before:
        apply(context.uncontrolled(), step, place)
    half, bits = _angle(_divided(context, angle, 2)), context.memory.bits(place)
    if gate != "p" and context.guard != TRUE and len(bits) == 1:
        # Two halves, which cancel where the condition fails.
        _turn(context.uncontrolled(), bits[0], half)
        _turn_parity(context, (context.guard, bits[0]), -half)
    else:
        _turn_each(context, place, half * 2)
        _turn(context, TRUE, half * (0 if gate == "p" else -len(bits)))
    for step in after:
        apply(context.uncontrolled(), step, place)


def _divided(context: Context, angle: Exact, parts: int) -> Exact:
    return mathematics.combine("/", angle, Real(Fraction(parts)), context.net.limits)


def _angle(number: Exact) -> Angle:
    return Angle.of_radians(number.exact if isinstance(number, Real) else number)


def _turn_each(context: Context, place: Place, angle: Angle) -> None:
    for literal in context.memory.bits(place):
        _turn(context, literal, angle)


def _turn(context: Context, literal: Literal, angle: Angle) -> None:
    if angle and FALSE not in (context.guard, literal):
        controls = updates.controls_for(context.guard) + updates.controls_for(literal)
        context.net.run(Turn(controls, angle), ())
