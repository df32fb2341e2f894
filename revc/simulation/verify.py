"""Holding a circuit against its source: values, ancillas and phase."""

from __future__ import annotations

import json
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.registers import Contents, Register
from revc.errors import RevcError, Span, plural
from revc.simulation.lanes import Lanes
from revc.simulation.reference import Reference
from revc.simulation.states import Term, differing, interpret, named, simulate

EXHAUSTIVE_BITS = 20
SAMPLES = 4096
BATCH = 1 << 16
LANES_AT_ONCE = 1 << 21
TERMS_SHOWN = 8


@dataclass(frozen=True)
class Verification:
    """A check that passed."""

    method: str
    """`exhaustive`, `sampled` or `proved`."""
    inputs: int
    """How many were checked."""
    skipped: int = 0
    """How many more were passed over, as they fail a leading assertion."""

    def __str__(self) -> str:
        if self.method == "proved":
            return "proved for all inputs and measurement outcomes: values, ancillas, phase, assertions"
        count = plural(self.inputs, "input")
        skipped = f" ({self.skipped:,} more fail a precondition)" if self.skipped else ""
        if self.method == "exhaustive":
            return f"verified on all {count}{skipped}: values, ancillas and phase"
        checked = f"verified on {count}, random and edge{skipped}: values, ancillas and phase"
        return f"{checked}\nthis is a sample, not a proof"


class VerificationError(RevcError):
    """An input on which the program breaks an assertion, or the circuit differs from it."""

    def __init__(
        self, problem: str, inputs: dict[str, Contents], span: Span | None = None, details: str = ""
    ) -> None:
        hint = "make the assertion hold, or rule such inputs out with an `assert` at the top"
        super().__init__(
            f"{problem}\n  input:    {show(inputs)}{details}", span, hint if span else None
        )
        self.inputs = inputs


def show(values: dict[str, Contents]) -> str:
    return " ".join(f"{name}={json.dumps(v, separators=(',', ':'))}" for name, v in values.items())


def show_amplitude(amplitude: complex) -> str:
    real, imaginary = round(amplitude.real, 6) + 0.0, round(amplitude.imag, 6) + 0.0
    return (
        f"{real:+g}{imaginary:+g}i"
        if real and imaginary
        else f"{imaginary:+g}i"
        if imaginary
        else f"{real:+g}"
    )


def _show_terms(terms: list[Term]) -> str:
    if len(terms) == 1 and abs(terms[0][1] - 1) < 1e-9:
        return show(terms[0][0])
    shown = [f"{show_amplitude(amplitude)} |{show(values)}>" for values, amplitude in terms]
    return " ".join(shown[:TERMS_SHOWN] + ["…"] * (len(shown) > TERMS_SHOWN))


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
            details = f"\n  expected: {_show_terms(wanted)}\n  actual:   {_show_terms(got)}"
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
