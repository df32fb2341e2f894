"""Quotient and remainder, in place of the dividend."""

from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Word, complement
from revc.mdd.operations import Divide, Exchange
from revc.synthesis.adding.adders import add, add_or_subtract
from revc.synthesis.adding.ripple import unshared
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.controls import toggle
from revc.synthesis.logic.quantum import exchange


def divide(b: Builder, operation: Divide, target: Bits, zeros: int) -> None:
    places = len(target) - len(operation.divisor)
    is_padded = operation.divisor[-1] == FALSE and places <= len(operation.divisor)
    if is_padded and (zeros >> places).bit_count() == len(operation.divisor):
        b.cheapest([_long_division, _by_the_narrow_divisor], operation.divisor, target)
    else:
        _long_division(b, operation.divisor, target)


def _long_division(b: Builder, divisor: Bits, target: Bits) -> None:
    """As in the thesis's section 3.3, but without restoring: each step adds or subtracts the
    divisor by the sign that the last one left, and those signs are the quotient.
    """
    subtract, width = TRUE, len(divisor)
    for i in reversed(range(len(target) - width)):
        b.call(add_or_subtract, target[i : i + width + 1], (*divisor, FALSE), (subtract,), ())
        subtract = target[i + width] ^ 1
    b.call(add, target[:width], divisor, (FALSE,), (subtract ^ 1,))
    b.fan_out(TRUE, target[width:])


def _by_the_narrow_divisor(b: Builder, padded: Bits, target: Bits) -> None:
    """Only zero leaves a remainder as wide as the dividend. So it divides by one instead, and the
    quotient then changes places with the remainder.
    """
    divisor, quotient = Word(padded).trimmed().bits, target[len(padded) :]
    if unshared(divisor).isdisjoint(divisor[:1]):
        raise NoRoom
    window = target[: len(divisor) + len(quotient)]
    with b.ancillas(1) as [is_zero]:
        gates = b.record(toggle, b, complement(divisor), is_zero, Gate.AND)
        gates += b.record(b.cx, is_zero, divisor[0])
        b.call(_long_division, divisor, window)
        for old, new in reversed(list(zip(window[len(divisor) :], quotient, strict=True))):
            b.cnots([(old, new), (new, old)])
        b.call(exchange, Exchange((is_zero,)), target[: len(quotient)] + quotient)
        b.fan_out(is_zero, quotient)
        b.undo(gates)
