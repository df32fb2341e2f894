"""A comparison and the subtraction that depends on it, on one chain of carries."""

from revc.mdd.bits import FALSE, TRUE, Bits, complement
from revc.mdd.operations import Reduce
from revc.synthesis.adding.adders import add
from revc.synthesis.adding.comparators import xor_carry
from revc.synthesis.adding.ripple import ripple, takahashi, unshared
from revc.synthesis.builder import Builder, NoRoom


def reduce_once(b: Builder, operation: Reduce, target: Bits) -> None:
    """Subtracting is adding to the complement, which carries where the number is too small."""
    ways = [_by_ripple, _by_takahashi, _apart, _by_restoring]
    b.fan_out(TRUE, target[:-1])
    b.cheapest(ways, target, operation.modulus, operation.controls)
    b.fan_out(TRUE, target[:-1])


def _by_ripple(b: Builder, target: Bits, addend: Bits, controls: Bits) -> None:
    """The flag is set at the top of the chain, and controls the sums on the way down."""
    ripple(b, target, (*addend, TRUE), (FALSE,), target[-1:], False, controls)


def _by_takahashi(b: Builder, target: Bits, addend: Bits, controls: Bits) -> None:
    if not unshared(addend, controls).issuperset(addend):
        raise NoRoom
    takahashi(b, target, (*addend, TRUE), (FALSE,), target[-1:], False, controls)


def _apart(b: Builder, target: Bits, addend: Bits, controls: Bits) -> None:
    number, flag = target[:-1], target[-1:]
    b.call(xor_carry, flag, complement(number), complement(addend), (TRUE,), controls)
    b.call(add, number, addend, (FALSE,), flag)


def _by_restoring(b: Builder, target: Bits, addend: Bits, controls: Bits) -> None:
    if controls:
        raise NoRoom
    b.call(add, target, (*addend, FALSE), (FALSE,), ())
    b.call(add, target[:-1], addend, (FALSE,), target[-1:], inverse=True)
    b.x(target[-1])
