"""The sparse simulator as a `cirq.Sampler`, for any Cirq circuit on qubits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import cirq
import numpy as np

from revc.errors import RevcError
from revc.lanes import NEGLIGIBLE, Lanes, grouped
from revc.simulation.simulator import MOST_LANES

LARGEST_MATRIX = 4
"""Qubits. A wider gate is decomposed."""
REPETITIONS_AT_ONCE = 64
FLIPS = (cirq.X, cirq.CNOT, cirq.TOFFOLI)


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
        results = []
        for resolver in cirq.to_resolvers(params):
            circuit = cirq.resolve_parameters(program, resolver)
            operations = [part for op in circuit.all_operations() for part in _simple(op)]
            first = next((i for i, op in enumerate(operations) if _collapses(op)), len(operations))
            shared = _State(sorted(circuit.all_qubits()), self._random)
            for operation in operations[:first]:
                shared.apply(operation)
            batches = []
            size = max(1, min(REPETITIONS_AT_ONCE, MOST_LANES // len(shared.lanes.origin)))
            for done in range(0, repetitions, size):
                state = shared.repeated(min(size, repetitions - done))
                for operation in operations[first:]:
                    state.apply(operation)
                batches.append({key: np.stack(rows, axis=1) for key, rows in state.records.items()})
            records = {
                str(key): np.concatenate([b[key] for b in batches]) for key in (batches or [{}])[0]
            }
            results.append(cirq.ResultDict(params=resolver, records=records))
        return results


def _collapses(operation: cirq.Operation) -> bool:
    return isinstance(operation.gate, cirq.MeasurementGate | cirq.ResetChannel)


def _split_controls(operation: cirq.Operation) -> tuple[list[tuple[cirq.Qid, int]], cirq.Operation]:
    if isinstance(operation.gate, cirq.ControlledGate):
        values, count = list(operation.gate.control_values.expand()), operation.gate.num_controls()
        if len(values) == 1:
            controls = list(zip(operation.qubits, values[0], strict=False))
            inner, core = _split_controls(operation.gate.sub_gate.on(*operation.qubits[count:]))
            return controls + inner, core
    return [], operation


def _simple(operation: cirq.Operation) -> Iterator[cirq.Operation]:
    """Operations that are a measurement, a reset, or a small unitary under controls."""
    conditions = operation.classical_controls
    plain = operation.without_classical_controls().untagged
    if isinstance(operation.untagged, cirq.CircuitOperation):
        conditions, plain = frozenset(), operation.untagged
    core = _split_controls(plain)[1]
    is_small = len(core.qubits) <= LARGEST_MATRIX and cirq.has_unitary(core)
    is_noisy = isinstance(plain.gate, cirq.MeasurementGate) and bool(plain.gate.confusion_map)
    is_on_qubits = all(qubit.dimension == 2 for qubit in plain.qubits)
    if is_on_qubits and not is_noisy and (is_small or _collapses(plain)):
        yield plain.with_classical_controls(*conditions)
    elif is_on_qubits and (parts := cirq.decompose_once(plain, None)) is not None:
        for part in parts:
            yield from _simple(part.with_classical_controls(*conditions))
    else:
        raise RevcError(
            f"revc's sampler cannot run {plain}",
            hint="it takes unitary gates, measurements and resets on qubits",
        )


class _State:
    """The lanes of one origin are the state vector of one repetition."""

    def __init__(self, qubits: list[cirq.Qid], random: np.random.Generator) -> None:
        self.random = random
        self.repetitions = 1
        self.lanes = Lanes.separate(1)
        self.row = {qubit: row for row, qubit in enumerate(qubits)}
        self.bits = np.zeros((len(qubits), 1), bool)
        self.records: dict[cirq.MeasurementKey, list[Any]] = defaultdict(list)

    def repeated(self, times: int) -> _State:
        copy = _State(list(self.row), self.random)
        origin = np.arange(times).repeat(len(self.lanes.origin))
        copy.lanes = Lanes(origin, np.tile(self.lanes.amplitude, times))
        copy.repetitions, copy.bits = times, np.tile(self.bits, times)
        return copy

    def apply(self, operation: cirq.Operation) -> None:
        rows = [self.row[qubit] for qubit in operation.qubits]
        if isinstance(operation.gate, cirq.MeasurementGate):
            outcomes = self._measure(rows) ^ np.array(operation.gate.full_invert_mask())
            self.records[operation.gate.mkey].append(outcomes.astype(np.int8))
            return
        if isinstance(operation.gate, cirq.ResetChannel):
            self._measure(rows)
            self.bits[rows] = False
            return
        controls, core = _split_controls(operation.without_classical_controls())
        if core.gate in FLIPS:
            controls += [(qubit, 1) for qubit in core.qubits[:-1]]
        active = np.ones(len(self.lanes.origin), bool)
        for qubit, value in controls:
            active &= self.bits[self.row[qubit]] == value
        for condition in operation.classical_controls:
            active &= self._holds(condition)[self.lanes.origin]
        if core.gate in FLIPS:
            self.bits[rows[-1]] ^= active
        else:
            self._multiply(cirq.unitary(core), [self.row[qubit] for qubit in core.qubits], active)

    def _holds(self, condition: cirq.Condition) -> Any:
        if missing := [str(key) for key in condition.keys if key not in self.records]:
            raise RevcError(f"a gate depends on `{missing[0]}`, which is not measured before it")
        if isinstance(condition, cirq.KeyCondition):
            return self.records[condition.key][condition.index].any(axis=1)
        verdicts = []
        for repetition in range(self.repetitions):
            store = cirq.ClassicalDataDictionaryStore()
            for key in condition.keys:
                for record in self.records[key]:
                    store.record_measurement(
                        key, record[repetition].tolist(), cirq.LineQubit.range(record.shape[1])
                    )
            verdicts.append(condition.resolve(store))
        return np.array(verdicts)

    def _multiply(self, matrix: Any, rows: list[int], active: Any) -> None:
        size, places = len(matrix), np.arange(len(rows))[::-1, None]
        # Lanes that are not active see the identity, which is stacked beside the matrix.
        images = np.concatenate([np.eye(size), matrix.T])[
            (self.bits[rows] << places).sum(axis=0) + size * active
        ]
        old, new = np.nonzero(np.abs(images) > NEGLIGIBLE)
        self.lanes.amplitude = self.lanes.amplitude[old] * images[old, new]
        has_split = len(old) > len(active)
        if has_split:
            if len(old) > MOST_LANES:
                raise RevcError(
                    f"the state has over {MOST_LANES:,} amplitudes", hint="use `cirq.Simulator`"
                )
            self.lanes.origin, self.bits = self.lanes.origin[old], self.bits.take(old, axis=1)
        self.bits[rows] = new >> places & 1
        if has_split:
            varying = self.bits[self.bits.any(axis=1)]
            self.bits = self.bits.take(
                self.lanes.merge(grouped([new, *varying.view(np.uint8)])), axis=1
            )

    def _measure(self, rows: list[int]) -> Any:
        """Collapse each repetition, and return its outcomes."""
        origin, weights = self.lanes.origin, np.abs(self.lanes.amplitude) ** 2
        running = np.cumsum(weights)  # lanes stay sorted by origin, and each origin's sum to 1
        first, last = (np.searchsorted(origin, np.arange(self.repetitions) + i) for i in (0, 1))
        drawn = np.searchsorted(
            running, np.arange(self.repetitions) + self.random.random(self.repetitions)
        )
        outcomes = self.bits[rows][:, drawn.clip(first, last - 1)]
        staying = np.flatnonzero((self.bits[rows] == outcomes[:, origin]).all(axis=0))
        norms = np.sqrt(np.bincount(origin[staying], weights[staying]))
        self.lanes = Lanes(origin[staying], self.lanes.amplitude[staying] / norms[origin[staying]])
        self.bits = self.bits.take(staying, axis=1)
        return outcomes.T
