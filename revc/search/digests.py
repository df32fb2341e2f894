"""A hash of all in a diagram that its plans depend on."""

from __future__ import annotations

import io
import pickle
from collections.abc import Iterable
from hashlib import sha256
from typing import Any

from revc.mdd.diagram import Diagram
from revc.mdd.routine import Routine


class Digests:
    def __init__(self) -> None:
        self._of_routines: dict[Routine, str] = {}

    def of(self, diagrams: Iterable[Diagram]) -> str:
        """Names, lines and the entries of large tables are left out, as they change no plan."""
        written = io.BytesIO()
        pickler = _Canonical(written, self)
        for diagram in diagrams:
            nodes = [(n.operation, n.source, n.result, n.copies, n.backward) for n in diagram.nodes]
            pickler.dump((diagram.inputs, diagram.outputs, nodes))
        return sha256(written.getbuffer()).hexdigest()

    def of_routine(self, routine: Routine) -> str:
        if routine not in self._of_routines:
            shape = f"{routine.scratch} {len(routine.data)} "
            self._of_routines[routine] = shape + self.of([routine.diagram])
        return self._of_routines[routine]


class _Canonical(pickle.Pickler):
    """Only for hashing. What it writes is never loaded."""

    def __init__(self, file: io.BytesIO, digests: Digests) -> None:
        super().__init__(file)
        self._digests = digests
        self.fast = True  # or equal values differ by whether they are the same object

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Routine):
            return str, (self._digests.of_routine(value),)
        is_data = callable(value) and getattr(value, "__module__", None) != "copyreg"
        return (str, ("data",)) if is_data and not isinstance(value, type) else NotImplemented
