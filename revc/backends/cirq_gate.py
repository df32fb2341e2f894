"""A unitary circuit as one Cirq gate."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import cirq

from revc.backends.cirq_circuit import to_cirq
from revc.circuit.flat import Layout
from revc.limits import Limits


class CircuitGate(cirq.Gate):
    def __init__(self, layout: Layout, name: str, inverted: bool = False) -> None:
        self._layout, self._name, self._inverted = layout, name, inverted

    def _num_qubits_(self) -> int:
        return self._layout.qubits

    def _has_unitary_(self) -> bool:
        return True

    @Limits().stack()
    def _decompose_(self, qubits: Sequence[cirq.Qid]) -> cirq.OP_TREE:
        operations = list(to_cirq(self._layout, list(qubits)).all_operations())
        return cirq.inverse(operations) if self._inverted else operations

    def __pow__(self, exponent: Any) -> CircuitGate:
        if exponent not in (1, -1):
            return NotImplemented
        return CircuitGate(self._layout, self._name, self._inverted != (exponent == -1))

    @cached_property
    @Limits().stack()
    def _digest(self) -> bytes:
        """Of the gates, so that a copy is equal, in this process or another."""
        digest = hashlib.sha256()
        for rows in self._layout.chunks():
            angles = [self._layout.angles[field] for field in rows[rows[:, 4] < -1, 4]]
            digest.update(rows[:, :4].tobytes() + " ".join(map(str, angles)).encode())
        return digest.digest()

    def _key(self) -> tuple[int, bytes, bool]:
        return self._layout.qubits, self._digest, self._inverted

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CircuitGate) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"{self._name}**-1" if self._inverted else self._name
