"""Holding a circuit against its source: values, ancillas and phase."""

from __future__ import annotations

from typing import Any

from revc.checks.inputs import Inputs, choose_inputs
from revc.checks.states import States, differing, interpret, named, simulate
from revc.checks.verdicts import SAMPLES, Verification, VerificationError, show, show_terms
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.registers import Register
from revc.errors import RevcError
from revc.lanes import Lanes
from revc.reference.outcome import Reference
from revc.simulation.spread import refuse_if_too_wide

LANES_AT_ONCE = 1 << 21
REPEATED_GATES = 1 << 24
MOST_NODES_FOR_FULL_SAMPLE = 30_000
MOST_THINNING = 32


def verify(
    layout: Layout, reference: Reference, seed: int, splits: int, nodes: int = 1
) -> Verification:
    """`splits` is how many H gates can widen the superposition, which limits the batches.

    The interpreter's time goes by the `nodes` of the unrolled source, which limits the sample.
    """
    inputs = choose_inputs(layout.registers, reference, seed)
    require_some(inputs)
    unchecked: tuple[str, ...] = ()
    if not inputs.is_complete and nodes > MOST_NODES_FOR_FULL_SAMPLE:
        inputs = inputs.thinned(min(MOST_THINNING, 1 + nodes // MOST_NODES_FOR_FULL_SAMPLE))
        unchecked = ("the rest of the usual sample, as the source is slow to interpret",)
    size = max(1, LANES_AT_ONCE >> min(splits, layout.qubits))
    for batch in inputs.batches:
        count = len(batch[0]) if batch else 1
        for start in range(0, count, size):
            part = [column[start : start + size] for column in batch]
            check(layout, reference, part, min(size, count - start), seed, inputs.total)
    method = "exhaustive" if inputs.is_complete else "sampled"
    return Verification(method, inputs.total, inputs.skipped, unchecked=unchecked)


def require_some(inputs: Inputs) -> None:
    if not inputs.total:
        none = "no input meets" if inputs.is_complete else "the solver found no input in time for"
        hint = "loosen the leading assertions"
        raise RevcError(f"nothing was checked: {none} the preconditions", hint=hint)


def check(
    layout: Layout, reference: Reference, inputs: list[Any], count: int, seed: int, total: int = 0
) -> None:
    """Raises on the first input that goes wrong. They all meet the preconditions.

    `total` counts the inputs of all batches, if there are others.
    """
    total = total or count
    refuse_if_too_wide(layout, [int(column[0]) for column in inputs])
    block, expected = layout.top.block, expected_of(layout.registers, reference, inputs, count)
    # Few inputs are run many times, and each run is repeated with every outcome the other way.
    repeats = 1  # where tables would be worked out anew for each run
    if block.measurements and not block.is_bounded and (total == 1 or not block.counts[Gate.H]):
        repeats = min(32, -(-SAMPLES // total), 1 + REPEATED_GATES // block.size)
    for attempt in range(2 * repeats if block.measurements else 1):
        actual = simulate(
            layout, inputs, Lanes.separate(count), seed + attempt // 2, attempt % 2 == 1
        )
        compare(layout.registers, inputs, expected, actual)


def expected_of(
    registers: list[Register], reference: Reference, inputs: list[Any], count: int
) -> States:
    """Raises if an assertion fails."""
    expected, broken = interpret(reference, inputs, count)
    for failure, origins in broken:
        if len(origins):
            raise VerificationError(
                failure.message, named(registers, inputs, origins[0]), failure.span
            )
    return expected


def compare(registers: list[Register], inputs: list[Any], expected: States, actual: States) -> None:
    if len(wrong := differing(expected, actual)):
        wanted, got = expected.of(wrong[0], registers), actual.of(wrong[0], registers)
        if actual.columns[-1][actual.lanes.origin == wrong[0]].any():
            problem = "the circuit leaves an ancilla dirty"
        elif sorted(show(values) for values, _ in wanted) == sorted(show(v) for v, _ in got):
            problem = "the circuit's values are right, but its phase is wrong"
        else:
            problem = "the circuit differs from the source"
        details = f"\n  expected: {show_terms(wanted)}\n  actual:   {show_terms(got)}"
        raise VerificationError(problem, named(registers, inputs, wrong[0]), None, details)
