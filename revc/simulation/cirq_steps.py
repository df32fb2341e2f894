"""A Cirq circuit as a flat list of the few steps that the sampler can take."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import cirq

from revc.errors import RevcError

SMALL_MATRIX = 4
"""Qubits up to which a gate is always taken as a matrix."""
OWN_MATRIX = 8
"""Qubits up to which a gate's own matrix beats its decomposition, which may drop a global phase."""
Controls = tuple[tuple[cirq.Qid, int], ...]


class Act(NamedTuple):
    """A unitary, a measurement or a reset."""

    operation: cirq.Operation
    controls: Controls = ()
    conditions: frozenset[cirq.Condition] = frozenset()


class Repeat(NamedTuple):
    """Go back by some steps, unless a condition holds."""

    steps: int
    until: cirq.Condition


Step = Act | Repeat


def collapses(operation: cirq.Operation) -> bool:
    return isinstance(operation.gate, cirq.MeasurementGate | cirq.ResetChannel)


def steps_of(
    operation: cirq.Operation,
    controls: Controls = (),
    conditions: frozenset[cirq.Condition] = frozenset(),
) -> Iterator[Step]:
    conditions |= operation.classical_controls
    bare = operation.without_classical_controls().untagged
    is_noisy = isinstance(bare.gate, cirq.MeasurementGate) and bare.gate.confusion_map
    if is_noisy or any(qubit.dimension != 2 for qubit in bare.qubits):
        raise _refusal(bare)
    if isinstance(bare, cirq.GateOperation) and isinstance(gate := bare.gate, cirq.ControlledGate):
        wires, count = bare.qubits, gate.num_controls()
        bare = cirq.ControlledOperation(
            wires[:count], gate.sub_gate.on(*wires[count:]), gate.control_values
        )
    if isinstance(bare, cirq.ControlledOperation):
        for values in dict.fromkeys(bare.control_values.expand()):
            further = tuple(zip(bare.controls, values, strict=True))
            yield from steps_of(bare.sub_operation, controls + further, conditions)
    elif isinstance(bare, cirq.CircuitOperation) and bare.repeat_until:
        yield from _loop(bare, bare.repeat_until)
    elif collapses(bare) or _is_best_left_whole(bare):
        yield Act(bare, controls, conditions)
    elif (parts := cirq.decompose_once(bare, None)) is not None:
        for part in parts:
            yield from steps_of(part, controls, conditions)
    elif cirq.has_unitary(bare):
        yield Act(bare, controls, conditions)
    else:
        raise _refusal(bare)


def _is_best_left_whole(operation: cirq.Operation) -> bool:
    gate = operation.gate
    if isinstance(gate, cirq.ArithmeticGate | cirq.MatrixGate):
        return True
    has_own = hasattr(gate, "_unitary_") or hasattr(gate, "_apply_unitary_")
    fits = len(operation.qubits) <= (OWN_MATRIX if has_own else SMALL_MATRIX)
    return fits and not isinstance(operation, cirq.CircuitOperation) and cirq.has_unitary(operation)


def _loop(loop: cirq.CircuitOperation, until: cirq.Condition) -> Iterator[Step]:
    # Put on a last operation, the condition has its keys mapped and scoped along with the body's.
    probe = cirq.Moment(cirq.global_phase_operation(1).with_classical_controls(until))
    once = loop.replace(
        circuit=cirq.FrozenCircuit(*loop.circuit, probe), repeat_until=None, repetition_ids=None
    )
    *operations, last = once.mapped_circuit().all_operations()
    body = [step for operation in operations for step in steps_of(operation)]
    yield from body
    yield Repeat(len(body), *last.classical_controls)


def _refusal(operation: cirq.Operation) -> RevcError:
    hint = "it takes unitary gates, measurements and resets on qubits"
    if names := sorted(cirq.parameter_names(operation)):
        hint = f"give `{names[0]}` a value"
    return RevcError(f"revc's sampler cannot run {operation}", hint=hint)
