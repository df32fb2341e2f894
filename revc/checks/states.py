"""Results for a batch of inputs, from the circuit and from its source."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from revc.checks.verdicts import Component
from revc.circuit.flat import Layout
from revc.circuit.registers import Contents, Register, wires_of
from revc.lanes import Lanes, grouped, to_wires
from revc.reference.arrays import Arrays
from revc.reference.machine import Failure
from revc.reference.outcome import Reference
from revc.simulation.simulator import Simulator


@dataclass
class States:
    lanes: Lanes
    columns: list[Any]
    """Each register's number in each lane."""

    def of(self, origin: int, registers: list[Register]) -> list[Component]:
        return [
            (named(registers, self.columns, lane), complex(self.lanes.amplitude[lane]))
            for lane in np.flatnonzero(self.lanes.origin == origin).tolist()
        ]


def named(registers: list[Register], columns: list[Any], lane: int) -> dict[str, Contents]:
    return {
        r.name: r.unpack(int(column[lane])) for r, column in zip(registers, columns, strict=False)
    }


def simulate(
    layout: Layout, inputs: list[Any], lanes: Lanes, seed: int = 0, opposite: bool = False
) -> States:
    """After the registers comes a column that is 1 where an ancilla is left dirty."""
    sizes = [register.size for register in layout.registers]
    wires = [w for column, size in zip(inputs, sizes, strict=True) for w in to_wires(column, size)]
    simulator = Simulator(wires + [0] * (layout.qubits - len(wires)), lanes, seed, opposite)
    simulator.run_circuit(layout)
    columns = simulator.read(wires_of(layout.registers))
    return States(simulator.lanes, [*columns, simulator.dirty(len(wires)).astype(np.int64)])


def interpret(
    reference: Reference, inputs: list[Any], count: int, only_preamble: bool = False
) -> tuple[States, list[tuple[Failure, Any]]]:
    """Also returns each broken assertion with the inputs that break it."""
    domain = Arrays(count)
    outcome = reference(domain, inputs, only_preamble)
    lanes = domain.lanes
    lanes.turn(domain.spread(outcome.eighths).astype(float))
    broken = [
        (f, lanes.origin[domain.spread(f.where.number).astype(bool)]) for f in outcome.failures
    ]
    columns = [*map(domain.spread, outcome.registers), np.zeros(len(lanes.origin), np.int64)]
    return States(lanes, columns), broken


def differing(first: States, second: States, tolerance: float = 1e-8) -> Any:
    """The inputs whose two results are not the same state, phase included."""
    a, b = first.lanes, second.lanes
    pairs = list(zip(first.columns, second.columns, strict=True))
    if np.array_equal(a.origin, b.origin) and np.all(np.diff(a.origin) > 0):
        wrong = np.abs(a.amplitude - b.amplitude) > tolerance
        for x, y in pairs:
            wrong |= x != y
        return a.origin[wrong]
    both = Lanes(np.concatenate([a.origin, b.origin]), np.concatenate([a.amplitude, -b.amplitude]))
    both.merge(grouped(map(np.concatenate, pairs)))
    return np.unique(both.origin[np.abs(both.amplitude) > tolerance])
