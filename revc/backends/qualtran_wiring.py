"""Wiring one level of a circuit into a `CompositeBloq`. Importing this loads Qualtran."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice
from typing import Any

import numpy as np
import qualtran
from qualtran.bloqs.basic_gates import Discard

from revc.backends.qualtran_gates import bloq_for, fix_up
from revc.circuit.gates import Gate
from revc.circuit.parts import Applied


class Wiring:
    """The signature's registers take the first wires, counted from 1."""

    def __init__(self, signature: Any) -> None:
        self._signature = signature
        self._builder, given = qualtran.BloqBuilder.from_signature(signature)
        self._soquets: dict[int, Any] = {}
        """A wire that has none is zero."""
        self._outcomes: dict[int, Any] = {}
        self._measured = 0
        for register, index, wires in self._elements(qualtran.Side.LEFT):
            whole = given[register.name][index] if index else given[register.name]
            bits = [whole] if register.dtype == qualtran.QBit() else self._builder.split(whole)
            self._soquets.update(zip(wires, bits, strict=True))

    def gate(self, applied: Applied) -> None:
        bloq, wires, builder = bloq_for(applied.kind), applied.wires, self._builder
        if applied.kind.gate is Gate.MEASURE:
            self._outcomes[self._measured] = builder.add(bloq, q=self._take(wires[0]))
            self._measured += 1
        else:
            measurement = self._measured - applied.back if applied.back else None
            self._add(fix_up(bloq) if applied.back else bloq, wires, measurement)
            self._measured += applied.kind.gate is Gate.UNAND_BY_MEASURING

    def call(self, bloq: Any, wires: Sequence[int], measurements: int) -> None:
        self._add(bloq, wires, None)
        self._measured += measurements

    def finish(self) -> Any:
        builder = self._builder
        ends = {r.name: np.empty(r.shape, object) for r in self._signature.rights()}
        for register, index, wires in self._elements(qualtran.Side.RIGHT):
            bits = np.array([self._take(wire) for wire in wires])
            is_bit = register.dtype == qualtran.QBit()
            ends[register.name][index] = bits[0] if is_bit else builder.join(bits, register.dtype)
        for soquet in self._soquets.values():
            builder.free(soquet)
        for outcome in self._outcomes.values():
            builder.add(Discard(), c=outcome)
        return builder.finalize(**{name: end[()] for name, end in ends.items()})

    def _elements(self, side: Any) -> Iterator[tuple[Any, tuple[int, ...], list[int]]]:
        """Each number on one side, and its wires. Qualtran has the highest bit first."""
        wires = count(1)
        for register in self._signature:
            for index in register.all_idxs():
                own = list(islice(wires, register.bitsize))
                if register.side & side:
                    yield register, index, own[::-1]

    def _take(self, wire: int) -> Any:
        return self._soquets.pop(wire, None) or self._builder.allocate(dtype=qualtran.QBit())

    def _add(self, bloq: Any, wires: Iterable[int], measurement: int | None) -> None:
        """Its registers are bits or lists of bits, after an outcome if it depends on one."""
        registers, left, given = list(bloq.signature), iter(wires), {}
        if measurement is not None:
            condition = registers.pop(0).name
            given[condition] = self._outcomes[measurement]
        places = [(r, list(islice(left, r.total_bits()))) for r in registers]
        for register, own in places:
            if register.side & qualtran.Side.LEFT:
                bits = np.array([self._take(wire) for wire in own])
                given[register.name] = bits if register.shape else bits[0]
            elif own[0] in self._soquets:  # an AND brings its own target
                self._builder.free(self._soquets.pop(own[0]))
        made = self._builder.add_d(bloq, **given)
        for register, own in places:
            if register.side & qualtran.Side.RIGHT:
                self._soquets.update(zip(own, np.ravel(made[register.name]), strict=True))
        if measurement is not None:
            self._outcomes[measurement] = made[condition]
