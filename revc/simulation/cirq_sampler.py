"""The sparse simulator as a `cirq.Sampler`, for any Cirq circuit on qubits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import cirq
import numpy as np

from revc.errors import UsageError
from revc.lanes import MOST_LANES
from revc.simulation.cirq_shots import Shots, TooManyAmplitudes
from revc.simulation.cirq_steps import Act, Repeat, Step, collapses, steps_of

REPETITIONS_AT_ONCE = 64


class Sampler(cirq.Sampler):
    """Its cost follows the number of non-zero amplitudes, not of qubits, so it runs wide circuits
    with measurement, reset and classical control.

    >>> a, b = cirq.LineQubit.range(2)
    >>> bell = cirq.Circuit(cirq.H(a), cirq.CNOT(a, b), cirq.measure(a, b, key="m"))
    >>> sorted(Sampler(seed=1).run(bell, repetitions=20).histogram(key="m"))
    [0, 3]
    """

    def __init__(self, seed: int | None = None) -> None:
        self._random = np.random.default_rng(seed)

    def run_sweep(
        self, program: cirq.AbstractCircuit, params: cirq.Sweepable, repetitions: int = 1
    ) -> Sequence[cirq.Result]:
        if repetitions < 0:
            raise UsageError(f"there cannot be {repetitions} repetitions", hint="ask for 0 or more")
        results = []
        for resolver in cirq.to_resolvers(params):
            circuit = cirq.resolve_parameters(program, resolver)
            steps = [step for op in circuit.all_operations() for step in steps_of(op)]
            records = self._sample(steps, repetitions) if repetitions else _no_records(steps)
            results.append(cirq.ResultDict(params=resolver, records=records))
        return results

    def _sample(self, steps: list[Step], repetitions: int) -> dict[str, Any]:
        acts = [step for step in steps if isinstance(step, Act)]
        # Decompositions may have brought qubits of their own.
        qubits = {qubit for act in acts for qubit in (*act.operation.qubits, *dict(act.controls))}
        shared = Shots.one(sorted(qubits), self._random)
        first = next((i for i, act in enumerate(acts) if collapses(act.operation)), len(acts))
        for act in acts[:first]:
            shared.apply(act)
        size = max(1, min(REPETITIONS_AT_ONCE, MOST_LANES // len(shared.lanes.origin)))
        found: dict[str, list[tuple[Any, Any]]] = {}
        for done in range(0, repetitions, size):
            batch = shared.repeated(np.arange(done, min(done + size, repetitions)))
            for shots in _finish(batch, steps, first):
                for key, rows in shots.records.items():
                    found.setdefault(str(key), []).append((shots.numbers, np.stack(rows, axis=1)))
        return {key: _joined(parts, repetitions) for key, parts in found.items()}


def _finish(batch: Shots, steps: list[Step], start: int) -> Iterator[Shots]:
    """Shots part ways where only some repeat a loop, and where together they grow too large."""
    pending = [(batch, start)]
    while pending:
        shots, position = pending.pop()
        if position == len(steps):
            yield shots
        elif isinstance(step := steps[position], Repeat):
            leaving = shots.holds(step.until)
            ways = ((~leaving, position - step.steps), (leaving, position + 1))
            pending += [(shots.only(chosen), to) for chosen, to in ways if chosen.any()]
        else:
            try:
                shots.apply(step)
                pending.append((shots, position + 1))
            except TooManyAmplitudes:
                if len(shots.numbers) == 1:
                    raise
                half = np.arange(len(shots.numbers)) % 2 == 0
                pending += [(shots.only(chosen), position) for chosen in (half, ~half)]


def _joined(parts: list[tuple[Any, Any]], repetitions: int) -> Any:
    """As in Cirq, zeros pad the repetitions that left a loop early."""
    longest = max(records.shape[1] for _, records in parts)
    joined = np.zeros((repetitions, longest, parts[0][1].shape[2]), np.int8)
    for numbers, records in parts:
        joined[numbers, : records.shape[1]] = records
    return joined


def _no_records(steps: list[Step]) -> dict[str, Any]:
    gates = [step.operation.gate for step in steps if isinstance(step, Act)]
    return {
        gate.key: np.zeros((0, 1, gate.num_qubits()), np.int8)
        for gate in gates
        if isinstance(gate, cirq.MeasurementGate)
    }
