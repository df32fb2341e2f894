"""Cirq circuits."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import cast

import cirq
import numpy as np

from revc.angles import Angle
from revc.backends.cirq_ccz import conditioned_ccz
from revc.backends.definitions import FIRST_KIND, Definitions
from revc.backends.names import all_registers
from revc.circuit.angle_table import AngleTable
from revc.circuit.flat import Layout, as_tuples
from revc.circuit.gates import ANGLED, Gate
from revc.circuit.schedule import Clock
from revc.limits import collector_paused

CONTROL, MEASURE, P, GLOBAL_PHASE = map(int, (Gate.CONTROL, Gate.MEASURE, *ANGLED))
GATES: dict[int, cirq.Gate] = {
    Gate.X: cirq.X,
    Gate.CX: cirq.CNOT,
    **dict.fromkeys((Gate.CCX, Gate.AND, Gate.UNAND), cirq.TOFFOLI),
    Gate.SWAP: cirq.SWAP,
    Gate.CSWAP: cirq.FREDKIN,
    Gate.Z: cirq.Z,
    Gate.CZ: cirq.CZ,
    Gate.CCZ: cirq.CCZ,
    Gate.H: cirq.H,
    Gate.S: cirq.S,
    Gate.SDG: cirq.S**-1,
    Gate.T: cirq.T,
    Gate.TDG: cirq.T**-1,
}


def qubits_of(layout: Layout) -> dict[str, list[cirq.Qid]]:
    """Each register's qubits, least significant first, and then the ancillas'."""
    sizes = all_registers(layout)
    return {name: [cirq.NamedQubit(f"{name}[{i}]") for i in range(n)] for name, n in sizes}


@collector_paused()
def to_cirq(
    layout: Layout, qubits: list[cirq.Qid], definitions: Definitions = (), keys: str = "m"
) -> cirq.Circuit:
    routines: list[cirq.CircuitOperation] = []
    for _, body, times in definitions:
        formal: list[cirq.Qid] = [*cirq.LineQubit.range(body.qubits)]
        circuit = _laid_out(body, formal, routines, keys)
        if times == 1:
            routines.append(cirq.CircuitOperation(circuit.freeze(), use_repetition_ids=False))
        else:
            [once] = circuit.all_operations()
            routines.append(cast(cirq.CircuitOperation, once).replace(repetitions=times))
    return _laid_out(layout, qubits, routines, keys)


def _laid_out(
    layout: Layout, qubits: list[cirq.Qid], routines: list[cirq.CircuitOperation], keys: str
) -> cirq.Circuit:
    """Lays the moments out itself, which is much faster than letting Cirq place each gate."""
    clock, maker = Clock(layout, len(routines)), _Maker(qubits, routines, layout.angles, keys)
    times, operations = [np.zeros(0, int)], []
    with cirq.with_debug(False):
        for rows in layout.chunks():
            # Measuring out is three operations, and a `CONTROL` or a global phase none.
            counts = 1 + 2 * (rows[:, 0] == MEASURE) - np.isin(rows[:, 0], (CONTROL, GLOBAL_PHASE))
            offsets = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
            times.append(np.repeat(clock.advance(rows), counts) + offsets)
            operations += maker.operations(as_tuples(rows))
        time = np.concatenate(times)
        ordered = list(map(operations.__getitem__, np.argsort(time, kind="stable").tolist()))
        ends = np.cumsum(np.bincount(time)).tolist()
        moments = [cirq.Moment.from_ops(*ordered[a:b]) for a, b in pairwise([0, *ends])]
        if maker.phase:
            phase = cirq.global_phase_operation(np.exp(1j * maker.phase.radians))
            moments[:1] = [cirq.Moment(phase, *moments[:1])]
        return cirq.Circuit.from_moments(*moments)


class _Maker:
    def __init__(
        self,
        qubits: list[cirq.Qid],
        routines: list[cirq.CircuitOperation],
        angles: AngleTable,
        keys: str,
    ) -> None:
        self.qubits, self.routines, self.angles, self.keys = qubits, routines, angles, keys
        self.phase = Angle()
        """The global one so far."""
        self.made: dict[tuple[int, ...], cirq.Operation] = {}
        self.controls: list[cirq.Qid] = []

    def operations(self, rows: Iterable[tuple[int, ...]]) -> list[cirq.Operation]:
        found, made, qubits = [], self.made, self.qubits
        for row in rows:
            if not self.controls and (operation := made.get(row)) is not None:
                found.append(operation)
                continue
            kind, a, b, c, bit = row
            if kind == GLOBAL_PHASE:
                self.phase += self.angles[bit]
                continue
            on = (
                (qubits[a],)
                if b < 0
                else (qubits[a], qubits[b])
                if c < 0
                else (qubits[a], qubits[b], qubits[c])
            )
            if kind == CONTROL:
                self.controls += on
            elif kind == MEASURE:
                found += [
                    cirq.H(*on),
                    cirq.MeasurementGate(1, f"{self.keys}{bit}").on(*on),
                    cirq.reset(*on),
                ]
            elif kind >= FIRST_KIND:
                routine, given = self.routines[kind - FIRST_KIND], [*self.controls, *on]
                places = {q: given[cast(cirq.LineQubit, q).x] for q in routine.qubits}
                found.append(routine.replace(qubit_map=places))
                self.controls = []
            elif kind == P:
                turn = cirq.ZPowGate(exponent=float(2 * self.angles[bit].in_turns(20))).on(*on)
                found.append(turn.controlled_by(*self.controls))
                self.controls = []
            elif self.controls:
                found.append(GATES[kind].on(*on).controlled_by(*self.controls))
                self.controls = []
            elif bit >= 0 and kind == Gate.CCZ:
                found.append(conditioned_ccz(on, f"{self.keys}{bit}"))
            elif bit >= 0:
                found.append(GATES[kind].on(*on).with_classical_controls(f"{self.keys}{bit}"))
            else:
                found.append(made.setdefault(row, cirq.GateOperation(GATES[kind], on)))
        return found
