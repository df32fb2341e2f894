"""Inputs that meet the preconditions, from the SAT solver."""

from __future__ import annotations

import random
import time
from collections.abc import Collection, Generator
from itertools import islice

from revc.checks.proof.symbolic_bits import BitAlgebra, Unknown
from revc.checks.proof.symbolic_numbers import SymbolicWord, Symbols, bits_of
from revc.circuit.registers import Register
from revc.reference.machine import Failure
from revc.reference.outcome import Reference

SECONDS = 30
CONFLICTS_FOR_VARIETY = 300


def free_words(registers: list[Register], algebra: BitAlgebra) -> list[SymbolicWord]:
    free = iter(algebra.inputs)
    return [(0,) * r.size if r.out else tuple(islice(free, r.size)) for r in registers]


def assume_preconditions(failures: list[Failure], algebra: BitAlgebra) -> None:
    for failure in failures:
        if failure.is_precondition:
            algebra.assume(bits_of(failure.where.number, 1)[0] ^ 1)


def solutions(
    registers: list[Register],
    reference: Reference,
    known: Collection[int],
    generator: random.Random,
    seconds: float,
) -> Generator[int, None, None]:
    """Those that are not among the known, which may grow meanwhile, but only at its end.

    It ends when there is no other, and raises `Unknown` if the solver cannot tell.
    """
    bits = sum(register.size for register in registers if not register.out)
    with BitAlgebra(bits, time.monotonic() + seconds) as algebra:
        domain = Symbols(algebra)
        inputs = [domain.number(word) for word in free_words(registers, algebra)]
        assume_preconditions(reference(domain, inputs, only_preamble=True).failures, algebra)
        # Left alone, a solver gives near copies. So fix as many random bits as it can bear.
        excluded, fixed = 0, bits // 2
        while True:
            for number in islice(known, excluded, None):
                algebra.exclude(number)
            excluded = len(known)
            values = {i: generator.getrandbits(1) for i in generator.sample(range(bits), fixed)}
            try:
                found = algebra.completed(values, CONFLICTS_FOR_VARIETY if fixed else None)
            except Unknown:
                algebra.check_time()
                found = None
            if found is not None:
                yield found
            elif not fixed:
                return
            fixed = fixed * 3 // 4 if found is None else min(bits, fixed + 1)
