"""The proof as a whole."""

from __future__ import annotations

import time
from itertools import islice

import numpy as np

from revc.checks.proof.execution import Execution
from revc.checks.proof.preconditions import assume_preconditions, free_words
from revc.checks.proof.symbolic_bits import BitAlgebra, Unknown
from revc.checks.proof.symbolic_numbers import Symbols, bits_of
from revc.checks.states import named
from revc.checks.verdicts import Verification, VerificationError
from revc.checks.verify import check
from revc.circuit.flat import Layout
from revc.errors import RevcError
from revc.mdd.bits import weigh
from revc.reference.outcome import Reference

DEFAULT_SECONDS = 60


def prove(layout: Layout, reference: Reference, seconds: float | None = None) -> Verification:
    registers = layout.registers
    sizes = [0 if register.out else register.size for register in registers]
    try:
        with BitAlgebra(sum(sizes), time.monotonic() + (seconds or DEFAULT_SECONDS)) as algebra:
            witness = _counterexample(layout, reference, algebra)
    except Unknown as reason:
        hint = "plain `verify` still checks it on inputs; products and quotients of wide numbers are hard to prove"
        if "time" in str(reason):
            hint = f"allow more with `--time-limit`; {hint}"
        raise RevcError(f"unknown: neither proved nor refuted, as {reason}", hint=hint) from None
    if witness is None:
        return Verification("proved", 1 << sum(sizes))
    bits = iter(witness)
    inputs = [np.array([weigh(list(islice(bits, size)))], object) for size in sizes]
    check(layout, reference, inputs, 1, seed=0)  # says what goes wrong
    raise VerificationError("the circuit differs from the source", named(registers, inputs, 0))


def _counterexample(layout: Layout, reference: Reference, algebra: BitAlgebra) -> list[int] | None:
    domain, words = Symbols(algebra), free_words(layout.registers, algebra)
    outcome = reference(domain, [domain.number(word) for word in words])
    expected = [
        bit for n, w in zip(outcome.registers, words, strict=True) for bit in bits_of(n, len(w))
    ]
    assume_preconditions(outcome.failures, algebra)
    for failure in (failure for failure in outcome.failures if not failure.is_precondition):
        [broken] = bits_of(failure.where.number, 1)
        if (witness := algebra.witness(broken)) is not None:
            return witness
        algebra.assume(broken ^ 1)
    if algebra.witness(1) is None:
        raise RevcError(
            "nothing was proved: no input meets the preconditions",
            hint="loosen the leading assertions",
        )

    ancillas = [0] * (layout.qubits - len(expected))
    execution = Execution(domain, [bit for word in words for bit in word] + ancillas, lemmas={})
    execution.run(*layout.top)
    pairs = [*zip(execution.wires[1:], expected + ancillas, strict=True)]
    pairs += zip(execution.eighths, bits_of(outcome.eighths, 3), strict=True)
    pairs += [(fault, 0) for fault in (*execution.misuses, *execution.owed.values())]
    return next((algebra.witness(a ^ b) for a, b in pairs if not algebra.equal(a, b)), None)
