"""The construction for each operation, forwards and backwards."""

from typing import assert_never

from revc.mdd.bits import Bits
from revc.mdd.diagram import Operation
from revc.mdd.operations import (
    AnyOperation,
    Call,
    Claim,
    Divide,
    Exchange,
    Hadamard,
    LazyLookup,
    Less,
    Linear,
    Logic,
    Lookup,
    ParityTurn,
    Permute,
    Quadratic,
    Reduce,
    Sign,
    Sum,
    Turn,
    WithTemporary,
    core_of,
)
from revc.synthesis import inner_temporary, routines
from revc.synthesis.adding import reduction
from revc.synthesis.adding.comparators import xor_less
from revc.synthesis.builder import Builder
from revc.synthesis.logic import bitwise, owed_phase, quadratic, quantum, side_by_side
from revc.synthesis.looking_up import lazy_lookup, lookup, selectors
from revc.synthesis.multiplying import division, sums
from revc.synthesis.permuting import permutation


def run(b: Builder, operation: Operation, target: Bits, zeros: int) -> None:
    """`zeros` has a bit for each wire of the target that is known to be zero beforehand."""
    b.claim = Claim(operation, target, zeros, backward=False)
    assert isinstance(operation, AnyOperation)
    match operation:
        case Logic() if b.minds_time and not operation.is_linear:
            b.cheapest([bitwise.xor_formula, side_by_side.xor_formula], operation, target, zeros)
        case Quadratic() if b.minds_time and not operation.is_linear:
            b.cheapest([quadratic.xor_ands, side_by_side.xor_ands], operation, target, zeros)
        case Lookup() if b.minimises_depth:
            b.cheapest([lookup.xor_entry, selectors.xor_entry], operation, target)
        case Logic():
            bitwise.xor_formula(b, operation, target, zeros)
        case Quadratic():
            quadratic.xor_ands(b, operation, target, zeros)
        case Sum():
            sums.add_terms(b, operation, target, zeros)
        case Less():
            xor_less(b, operation, target)
        case Lookup():
            lookup.xor_entry(b, operation, target)
        case LazyLookup():
            lazy_lookup.xor_entry(b, operation, target)
        case Call():
            routines.run_call(b, operation, target)
        case Divide():
            division.divide(b, operation, target, zeros)
        case Reduce():
            reduction.reduce_once(b, operation, target)
        case Exchange():
            quantum.exchange(b, operation, target)
        case Linear():
            permutation.linear(b, operation, target)
        case Permute():
            permutation.permute(b, operation, target, run, undo)
        case Hadamard():
            quantum.hadamard(b, operation, target)
        case Turn():
            quantum.turn(b, operation)
        case ParityTurn():
            quantum.turn_parity(b, operation)
        case Sign():
            bitwise.sign_formula(b, operation.formula)
        case WithTemporary():
            inner_temporary.construct(b, operation, target, zeros, run)
        case _:
            assert_never(operation)


def undo(b: Builder, operation: Operation, target: Bits, zeros: int) -> None:
    """The inverse of `run`. Where that ends in zeros, measuring may get there for less."""
    b.claim = Claim(operation, target, zeros, backward=True)
    can_measure = b.measuring and target and zeros.bit_count() == len(target)
    if can_measure and isinstance(operation, Logic):
        bitwise.erase_by_measuring(b, operation, target)
    elif can_measure and isinstance(operation, Quadratic):
        quadratic.erase_by_measuring(b, operation, target)
    elif isinstance(operation, Permute):
        permutation.permute(b, operation.inverse(), target, run, undo)
    elif isinstance(operation, Call):
        routines.run_call(b, operation.inverse(), target)
    elif can_measure and len(target) == 1 and _is_predicate(operation):
        b.cheapest_of(
            [(owed_phase.erase_flag, operation, target, run), (_inverse, operation, target, zeros)]
        )
    elif can_measure and isinstance(operation, Lookup | LazyLookup):
        erase = (lookup if isinstance(operation, Lookup) else lazy_lookup).erase_by_measuring
        b.cheapest_of([(_inverse, operation, target, zeros), (erase, operation, target)])
    else:
        _inverse(b, operation, target, zeros)


def _is_predicate(operation: Operation) -> bool:
    return isinstance(core_of(operation), Less | Logic) and not operation.data


def _inverse(b: Builder, operation: Operation, target: Bits, zeros: int) -> None:
    b.call(run, operation, target, zeros, inverse=True)
