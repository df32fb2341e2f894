"""A CCZ on the condition of a measurement, in a form that survives Cirq's `to_qasm()`.

Cirq writes a CCZ as `h`, `ccx`, `h`, and puts the condition on the first line only. Spelling it out
in the circuit would add gates and depth, so this stays one operation, equal to Cirq's own.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import cirq

CCZ = cirq.CCZ**-1
"""The same gate. Where Cirq rebuilds the operation, as from JSON, it then fails to write it as
OpenQASM, and does not write it wrongly."""


def conditioned_ccz(qubits: Sequence[cirq.Qid], key: str) -> cirq.Operation:
    return ClassicallyControlledOperation(CCZ.on(*qubits), [key])


class ClassicallyControlledOperation(cirq.ClassicallyControlledOperation):
    """It has the name of Cirq's class so that its JSON loads without revc."""

    @classmethod
    def _json_namespace_(cls) -> str:
        return ""

    def _qasm_(self, args: cirq.QasmArgs) -> str:
        turn = cirq.H(self.qubits[-1])
        flip = cirq.TOFFOLI(*self.qubits).with_classical_controls(*self.classical_controls)
        return "".join(cirq.qasm(operation, args=args) for operation in (turn, flip, turn))

    def with_qubits(self, *qubits: cirq.Qid) -> Any:
        return _kept(super().with_qubits(*qubits))

    def _with_measurement_key_mapping_(self, key_map: Mapping[str, str]) -> Any:
        return _kept(super()._with_measurement_key_mapping_(key_map))

    def _with_key_path_prefix_(self, prefix: tuple[str, ...]) -> Any:
        return _kept(super()._with_key_path_prefix_(prefix))

    def _with_rescoped_keys_(
        self, path: tuple[str, ...], bindable_keys: frozenset[cirq.MeasurementKey]
    ) -> Any:
        return _kept(super()._with_rescoped_keys_(path, bindable_keys))


def _kept(rebuilt: cirq.Operation) -> cirq.Operation:
    conditions = list(rebuilt.classical_controls)
    return ClassicallyControlledOperation(rebuilt.without_classical_controls(), conditions)
