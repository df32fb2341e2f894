"""The sparse states of several repetitions of a Cirq circuit, side by side."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import cirq
import numpy as np

from revc.errors import RevcError
from revc.lanes import MOST_LANES, NEGLIGIBLE, Lanes, grouped
from revc.simulation.cirq_steps import SMALL_MATRIX, Act

FLIPS = (cirq.X, cirq.CNOT, cirq.TOFFOLI)


class TooManyAmplitudes(RevcError):
    """Raised before the state is changed."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            f"the state has over {MOST_LANES:,} amplitudes", hint="use `cirq.Simulator`"
        )


@dataclass
class Shots:
    """The lanes of one origin are the state vector of one shot. They stay sorted by origin."""

    numbers: Any
    """Which repetition each shot is."""
    lanes: Lanes
    bits: Any
    """A row for each qubit, and a column for each lane."""
    row: dict[cirq.Qid, int]
    records: dict[cirq.MeasurementKey, list[Any]]
    random: np.random.Generator

    @staticmethod
    def one(qubits: list[cirq.Qid], random: np.random.Generator) -> Shots:
        row, bits = {qubit: i for i, qubit in enumerate(qubits)}, np.zeros((len(qubits), 1), bool)
        return Shots(np.arange(1), Lanes.separate(1), bits, row, {}, random)

    def repeated(self, numbers: Any) -> Shots:
        """Copies of a single shot that has measured nothing."""
        origin = np.arange(len(numbers)).repeat(len(self.lanes.origin))
        lanes = Lanes(origin, np.tile(self.lanes.amplitude, len(numbers)))
        bits = np.tile(self.bits, len(numbers))
        return replace(self, numbers=numbers, lanes=lanes, bits=bits, records={})

    def only(self, chosen: Any) -> Shots:
        kept = chosen[self.lanes.origin]
        return replace(
            self,
            numbers=self.numbers[chosen],
            lanes=Lanes((chosen.cumsum() - 1)[self.lanes.origin[kept]], self.lanes.amplitude[kept]),
            bits=self.bits.compress(kept, axis=1),
            records={key: [r[chosen] for r in rows] for key, rows in self.records.items()},
        )

    def apply(self, act: Act) -> None:
        gate, rows = act.operation.gate, [self.row[qubit] for qubit in act.operation.qubits]
        active = np.ones(len(self.lanes.origin), bool)
        for qubit, value in act.controls:
            active &= self.bits[self.row[qubit]] == value
        for condition in act.conditions:
            active &= self.holds(condition)[self.lanes.origin]
        if isinstance(gate, cirq.MeasurementGate):
            outcomes = self._draw(rows)
            self._keep((self.bits[rows] == outcomes[:, self.lanes.origin]).all(axis=0))
            record = outcomes.T ^ np.array(gate.full_invert_mask())
            self.records.setdefault(gate.mkey, []).append(record.astype(np.int8))
        elif isinstance(gate, cirq.ResetChannel):
            agrees = (self.bits[rows] == self._draw(rows)[:, self.lanes.origin]).all(axis=0)
            self.bits[rows] &= ~active
            self._keep(agrees | ~active)
        elif gate in FLIPS:
            self.bits[rows[-1]] ^= active & self.bits[rows[:-1]].all(axis=0)
        elif isinstance(gate, cirq.ArithmeticGate):
            self._calculate(gate, rows, np.flatnonzero(active))
        elif len(rows) <= SMALL_MATRIX:
            self._multiply(cirq.unitary(act.operation), rows, active)
        else:
            self._apply_densely(act.operation, rows, active)

    def holds(self, condition: cirq.Condition) -> Any:
        """For each shot."""
        if missing := [str(key) for key in condition.keys if key not in self.records]:
            raise RevcError(f"a gate depends on `{missing[0]}`, which is not measured before it")
        if isinstance(condition, cirq.KeyCondition):
            return self.records[condition.key][condition.index].any(axis=1)
        verdicts = []
        for shot in range(len(self.numbers)):
            store = cirq.ClassicalDataDictionaryStore()
            for key in condition.keys:
                for record in self.records[key]:
                    store.record_measurement(
                        key, record[shot].tolist(), cirq.LineQubit.range(record.shape[1])
                    )
            verdicts.append(bool(condition.resolve(store)))
        return np.array(verdicts)

    def _calculate(self, gate: cirq.ArithmeticGate, rows: list[int], lanes: Any) -> None:
        """Asks the gate only about the values that occur, so it may have any width."""
        place = np.ix_(rows, lanes)
        values, which = np.unique(self.bits[place].T, axis=0, return_inverse=True)
        results = np.array([_calculated(gate, bits) for bits in values.tolist()], bool)
        self.bits[place] = results.reshape(values.shape)[which.ravel()].T

    def _multiply(self, matrix: Any, rows: list[int], active: Any) -> None:
        size = len(matrix)
        # Lanes that are not active see the identity, which is stacked beside the matrix.
        images = np.concatenate([np.eye(size), matrix.T])[self._read(rows) + size * active]
        old, new = np.nonzero(np.abs(images) > NEGLIGIBLE)
        if len(old) > MOST_LANES:
            raise TooManyAmplitudes
        self.lanes.amplitude = self.lanes.amplitude[old] * images[old, new]
        has_split = len(old) > len(active)
        if has_split:
            self.lanes.origin, self.bits = self.lanes.origin[old], self.bits.take(old, axis=1)
        self._write(rows, new)
        if has_split:
            varying = self.bits[self.bits.any(axis=1)]
            self.bits = self.bits.take(
                self.lanes.merge(grouped([new, *varying.view(np.uint8)])), axis=1
            )

    def _apply_densely(self, operation: cirq.Operation, rows: list[int], active: Any) -> None:
        """Lanes that agree outside the gate's qubits make one full vector, which Cirq acts on."""
        at_once = MOST_LANES >> len(rows)
        if not at_once:
            raise TooManyAmplitudes
        others = np.delete(self.bits, rows, axis=0).view(np.uint8)
        _, first, vector = np.unique(grouped([self.lanes.origin, *others]), True, True)
        index, parts = self._read(rows), []
        for start in range(0, len(first), at_once):
            members, here = first[start : start + at_once], vector // at_once == start // at_once
            vectors = np.zeros((len(members), 1 << len(rows)), complex)
            vectors[vector[here] - start, index[here]] = self.lanes.amplitude[here]
            tensor = vectors[active[members]].reshape(-1, *[2] * len(rows))
            if len(tensor):
                args = cirq.ApplyUnitaryArgs(tensor, np.empty_like(tensor), range(1, tensor.ndim))
                vectors[active[members]] = cirq.apply_unitary(operation, args).reshape(
                    len(tensor), -1
                )
            old, new = np.nonzero(np.abs(vectors) > NEGLIGIBLE)
            parts.append((members[old], new, vectors[old, new]))
            if sum(len(part[0]) for part in parts) > MOST_LANES:
                raise TooManyAmplitudes
        old, new, amplitude = map(np.concatenate, zip(*parts, strict=True))
        self.lanes, self.bits = (
            Lanes(self.lanes.origin[old], amplitude),
            self.bits.take(old, axis=1),
        )
        self._write(rows, new)

    def _read(self, rows: list[int]) -> Any:
        """Each lane's number on some qubits, of which the first is the highest, as in Cirq."""
        return (self.bits[rows] << np.arange(len(rows))[::-1, None]).sum(axis=0)

    def _write(self, rows: list[int], numbers: Any) -> None:
        self.bits[rows] = numbers >> np.arange(len(rows))[::-1, None] & 1

    def _draw(self, rows: list[int]) -> Any:
        """An outcome for each shot."""
        shots = np.arange(len(self.numbers))
        running = np.cumsum(np.abs(self.lanes.amplitude) ** 2)  # each shot's lanes add 1
        first, last = (np.searchsorted(self.lanes.origin, shots + i) for i in (0, 1))
        drawn = np.searchsorted(running, shots + self.random.random(len(shots)))
        return self.bits[rows][:, drawn.clip(first, last - 1)]

    def _keep(self, staying: Any) -> None:
        origin, amplitude = self.lanes.origin[staying], self.lanes.amplitude[staying]
        norms = np.sqrt(np.bincount(origin, np.abs(amplitude) ** 2))
        self.lanes = Lanes(origin, amplitude / norms[origin])
        self.bits = self.bits.compress(staying, axis=1)


def _calculated(gate: cirq.ArithmeticGate, bits: list[bool]) -> list[int]:
    """By Cirq's rules: results wrap around, and registers that get none keep their values."""
    registers, rest = gate.registers(), iter(bits)
    before = [
        r if isinstance(r, int) else cirq.big_endian_bits_to_int(next(rest) for _ in r)
        for r in registers
    ]
    result = gate.apply(*before)
    after = [result] if isinstance(result, int | np.integer) else list(result)
    found = []
    for register, number in zip(registers, after + before[len(after) :], strict=True):
        if not isinstance(register, int):
            found += [int(number) >> i & 1 for i in reversed(range(len(register)))]
        elif number != register:
            raise RevcError(f"{gate} changes its constant {register} to {number}")
    return found
