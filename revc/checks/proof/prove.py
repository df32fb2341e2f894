"""The proof as a whole."""

from __future__ import annotations

import time
from contextlib import ExitStack, suppress
from itertools import islice

import numpy as np

from revc.checks.proof.cuts import Cuts, Proofs, procedures_in
from revc.checks.proof.execution import Execution
from revc.checks.proof.preconditions import assume_preconditions, free_words
from revc.checks.proof.symbolic_bits import BitAlgebra, Unknown
from revc.checks.proof.symbolic_numbers import Symbols, bits_of
from revc.checks.routines.inputs import find_inputs
from revc.checks.states import named
from revc.checks.verdicts import Verification, VerificationError
from revc.checks.verify import check
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.errors import RevcError
from revc.mdd.bits import weigh
from revc.reference.outcome import Reference

DEFAULT_SECONDS = 60
MOST_GATES = 1 << 27
INPUTS_TRIED = 256


def prove(layout: Layout, reference: Reference, seconds: float | None = None) -> Verification:
    registers = layout.registers
    sizes = [0 if register.out else register.size for register in registers]
    try:
        witness = _search(
            layout, reference, sum(sizes), time.monotonic() + (seconds or DEFAULT_SECONDS)
        )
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


def _search(layout: Layout, reference: Reference, bits: int, deadline: float) -> list[int] | None:
    """First with the calls cut out. What fails there may not fail in truth, and is looked at whole."""
    block = layout.top.block
    if block.size > MOST_GATES:
        raise Unknown("the circuit is too large")
    with ExitStack() as resources:
        proofs = Proofs(procedures_in(block), resources)
        if proofs.procedures and not block.counts[Gate.H]:
            with suppress(Unknown), BitAlgebra(bits, deadline, is_abstract=True) as algebra:
                if _counterexample(layout, reference, algebra, proofs) is None:
                    return None
            inputs, count = find_inputs(layout.registers, reference, INPUTS_TRIED, 0, False)
            if count:
                check(layout, reference, inputs, count, seed=0)
            proofs.procedures = set()
        with BitAlgebra(bits, deadline) as algebra:
            return _counterexample(layout, reference, algebra, proofs)


def _counterexample(
    layout: Layout, reference: Reference, algebra: BitAlgebra, proofs: Proofs
) -> list[int] | None:
    domain, words = Symbols(algebra), free_words(layout.registers, algebra)
    cuts = Cuts(algebra, proofs)
    outcome = reference(domain, [domain.number(word) for word in words], shortcuts=cuts)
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
    execution = Execution(
        domain, [bit for word in words for bit in word] + ancillas, proofs.moves, cuts.after
    )
    execution.run(*layout.top)
    pairs = [*zip(execution.wires[1:], expected + ancillas, strict=True)]
    pairs += zip(execution.eighths, bits_of(outcome.eighths, 3), strict=True)
    pairs += [(fault, 0) for fault in (*execution.misuses, *execution.owed.values())]
    return next((algebra.witness(a ^ b) for a, b in pairs if not algebra.equal(a, b)), None)
