"""Holding a circuit against its source: values, ancillas and phase."""

from __future__ import annotations

import random
from collections.abc import Iterator
from typing import Any

import numpy as np

from revc.checks.states import differing, interpret, named, simulate
from revc.checks.verdicts import Verification, VerificationError, show, show_terms
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.registers import Register
from revc.errors import RevcError
from revc.lanes import Lanes
from revc.reference.outcome import Reference

EXHAUSTIVE_BITS = 20
SAMPLES = 4096
BATCH = 1 << 16
LANES_AT_ONCE = 1 << 21


def verify(layout: Layout, reference: Reference, seed: int, splits: int) -> Verification:
    """`splits` is how many H gates can widen the superposition, which limits the batches."""
    registers = layout.registers
    bits = sum(register.size for register in registers if not register.out)
    exhaustive = bits <= EXHAUSTIVE_BITS
    total = 1 << bits if exhaustive else SAMPLES
    batches = _all_inputs(registers, bits) if exhaustive else [_samples(registers, seed)]
    size = max(1, LANES_AT_ONCE >> min(splits, layout.qubits))
    skipped = 0
    for batch in batches:
        count = len(batch[0]) if batch else 1
        for start in range(0, count, size):
            part = [column[start : start + size] for column in batch]
            skipped += check(layout, reference, part, min(size, count - start), seed)
    if skipped == total:
        hint = "loosen the leading assertions" + ("" if exhaustive else ", or use `--prove`")
        raise RevcError("nothing was checked: every input tried fails a precondition", hint=hint)
    return Verification("exhaustive" if exhaustive else "sampled", total - skipped, skipped)


def check(layout: Layout, reference: Reference, inputs: list[Any], count: int, seed: int) -> int:
    """Raises on the first input that goes wrong. Returns how many inputs were skipped."""
    registers = layout.registers
    expected, broken = interpret(reference, inputs, count)
    admitted = np.ones(count, bool)
    for failure, origins in broken:
        if failure.is_precondition:
            admitted[origins] = False
        elif len(origins := origins[admitted[origins]]):
            raise VerificationError(
                failure.message, named(registers, inputs, origins[0]), failure.span
            )

    # Few inputs are run many times, and each run is repeated with every outcome the other way.
    measures = layout.top.block.measurements > 0
    repeats = (
        min(32, -(-SAMPLES // count))
        if measures and (count == 1 or not layout.top.block.counts[Gate.H])
        else 1
    )
    for attempt in range(2 * repeats if measures else 1):
        actual = simulate(
            layout, inputs, Lanes.separate(count), seed + attempt // 2, attempt % 2 == 1
        )
        wrong = differing(expected, actual)
        if len(wrong := wrong[admitted[wrong]]):
            wanted, got = expected.of(wrong[0], registers), actual.of(wrong[0], registers)
            if actual.columns[-1][actual.lanes.origin == wrong[0]].any():
                problem = "the circuit leaves an ancilla dirty"
            elif sorted(show(values) for values, _ in wanted) == sorted(show(v) for v, _ in got):
                problem = "the circuit's values are right, but its phase is wrong"
            else:
                problem = "the circuit differs from the source"
            details = f"\n  expected: {show_terms(wanted)}\n  actual:   {show_terms(got)}"
            raise VerificationError(problem, named(registers, inputs, wrong[0]), None, details)
    return count - int(admitted.sum())


def _all_inputs(registers: list[Register], bits: int) -> Iterator[list[Any]]:
    for start in range(0, 1 << bits, BATCH):
        rest = np.arange(start, min(start + BATCH, 1 << bits))
        columns = []
        for register in registers:
            size = 0 if register.out else register.size
            columns.append((rest & (1 << size) - 1).astype(object))
            rest >>= size
        yield columns


def _samples(registers: list[Register], seed: int) -> list[Any]:
    """A quarter of the inputs are made of edge values, a quarter mixed, and half random."""
    generator = random.Random(seed)

    def edge(width: int) -> int:
        ones, some = (1 << width) - 1, generator.randint(0, width - 1)
        return generator.choice(
            [
                0,
                1,
                ones,
                ones - 1,
                ones >> 1,
                1 << width - 1,
                1 << some,
                ones >> some,
                ones ^ 1 << some,
                generator.getrandbits(some + 1),
            ]
        )

    def sample(register: Register, lane: int) -> int:
        if register.out or lane == 0:
            return 0
        if lane == 1:
            return (1 << register.size) - 1
        if lane >= SAMPLES // 2 or (lane >= SAMPLES // 4 and generator.random() < 0.5):
            return generator.getrandbits(register.size)
        return sum(edge(register.width) << at for at in range(0, register.size, register.width))

    columns = [np.array([sample(r, lane) for lane in range(SAMPLES)], object) for r in registers]
    free = [(r, column) for r, column in zip(registers, columns, strict=True) if not r.out]
    for lane in range(2, SAMPLES, 16):  # equal and nearly equal operands, which chance never gives
        (_, source), (register, target) = generator.choice(free), generator.choice(free)
        target[lane] = (source[lane] + generator.choice([0, 0, 1, -1])) % (1 << register.size)
    return columns
