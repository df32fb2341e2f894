"""A circuit as a Qualtran `Bloq`. Importing this loads Qualtran."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import qualtran
from qualtran.bloqs.mcmt.specialized_ctrl import get_ctrl_system_1bit_cv_from_bloqs
from qualtran.resource_counting import QubitCount

from revc.backends.qualtran_gates import bloq_for, register_for
from revc.backends.qualtran_wiring import Wiring
from revc.circuit.block import Block, Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.parts import Applied, CircuitPart, Form, Survey
from revc.circuit.registers import Contents, Register
from revc.limits import Limits

NO_PHASE = 1e-12
"""A phase this close to 1 is rounding."""
Outcome = tuple[dict[str, Contents], complex]


class Forms(Protocol):
    """Compiles and simulates. The outermost block of each layout is a `CircuitPart`."""

    limits: Limits

    def layout(self, form: Form) -> Layout: ...

    def run(self, layout: Layout, given: Mapping[str, Contents], form: Form | None) -> Outcome: ...


class Routine(qualtran.Bloq):  # type: ignore[misc]
    """A node of the call tree. Its one register has all the wires that it works on."""

    _form: Form | None = None

    def __init__(self, layout: Layout, forms: Forms, survey: Survey) -> None:
        assert isinstance(layout.top.block, CircuitPart)
        self._layout, self._forms, self._survey = layout, forms, survey
        self._part, self._qubits = layout.top.block, layout.qubits
        self._last_run: tuple[dict[str, Contents], Outcome] | None = None

    @cached_property
    def signature(self) -> Any:
        is_adjoint = bool(self._form and self._form.is_adjoint)
        return qualtran.Signature([register_for(r, is_adjoint) for r in self._layout.registers])

    def decompose_bloq(self) -> Any:
        limits, wiring = self._forms.limits, Wiring(self.signature)
        with limits.stack():
            size = sum(counts.total() for counts in self._survey.tally(self._part))
            limits.check("gates", size, f"`{self}` has {size:,} gates and calls of its own")
            for item in self._survey.level(*self._layout.top):
                if isinstance(item, Applied):
                    wiring.gate(item)
                else:
                    part, (_, *wires) = item
                    wiring.call(self._routine(part, len(wires)), wires, part.measurements)
        return wiring.finish()

    def build_call_graph(self, ssa: object) -> Counter[Any]:
        with self._forms.limits.stack():
            gates, calls = self._survey.tally(self._part)
        callees = Counter[Any]({self._routine(*call): times for call, times in calls.items()})
        for kind, times in gates.items():
            callees[bloq_for(kind)] += times
        return callees

    def _routine(self, part: Block, width: int) -> Routine:
        registers = [Register("wires", 1, shape=(width,))] if width else []
        top = Use(part, range(width + 1))
        layout = replace(self._layout, registers=registers, qubits=width, top=top)
        return Routine(layout, self._forms, self._survey)

    def my_static_costs(self, cost_key: object) -> Any:
        return self._qubits if isinstance(cost_key, QubitCount) else NotImplemented

    def adjoint(self) -> Any:
        if self._part.counts[Gate.MEASURE]:
            raise NotImplementedError(
                f"`{self}` measures, so it has no adjoint of its own; take that of the whole bloq"
            )
        return self._routine(self._part.inverse, self._layout.qubits)

    def on_classical_vals(self, /, **given: Any) -> dict[str, Any]:
        values, _ = self._run(given)
        return {r.name: _for_qualtran(values[r.name], r) for r in self.signature.rights()}

    def basis_state_phase(self, /, **given: Any) -> complex | None:
        """None for no phase, as `call_classically` refuses any other answer."""
        _, phase = self._run(given)
        return None if abs(phase - 1) < NO_PHASE else phase

    def _run(self, given: Mapping[str, Any]) -> Outcome:
        """Qualtran asks for the values and then for the phase, which one run gives."""
        lists = {name: np.asarray(value).tolist() for name, value in given.items()}
        last = self._last_run
        if last is None or last[0] != lists:
            last = self._last_run = lists, self._forms.run(self._layout, lists, self._form)
        return last[1]

    @cached_property
    def _shape(self) -> tuple[object, ...]:
        """All that tells bloqs apart, but for the entries of large tables."""
        with self._forms.limits.stack():
            gates = self._survey.shape(self._part)
        name = None if self._form else self._part.name
        return name, tuple(self.signature), self._qubits, tuple(self._layout.top.wires), gates

    @cached_property
    def _digest(self) -> bytes:
        with self._forms.limits.stack():
            return self._survey.digest(self._part)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Routine) or self._shape != other._shape:
            return False
        return self._part is other._part or self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._shape)

    def __repr__(self) -> str:
        return self._part.name

    __str__ = __repr__


class CircuitBloq(Routine):
    """An `out` register only leaves it, and only enters its adjoint. Its ancillas are its own."""

    _form: Form

    def __init__(self, forms: Forms, form: Form, for_gate_set: int) -> None:
        """`for_gate_set` is how many more qubits the circuit takes in the gates asked for."""
        layout = forms.layout(form)
        super().__init__(layout, forms, Survey(layout.angles))
        self._form, self._for_gate_set = form, for_gate_set
        self._qubits += for_gate_set

    def adjoint(self) -> CircuitBloq:
        return self._as(self._form._replace(is_adjoint=not self._form.is_adjoint))

    def get_ctrl_system(self, ctrl_spec: Any) -> Any:
        """Qualtran brings further controls, and those on 0, down to the one that revc compiles."""
        if ctrl_spec != qualtran.CtrlSpec():
            return super().get_ctrl_system(ctrl_spec)
        controlled = self._as(self._form._replace(is_controlled=True))
        return get_ctrl_system_1bit_cv_from_bloqs(
            self,
            ctrl_spec,
            current_ctrl_bit=1 if self._form.is_controlled else None,
            bloq_with_ctrl=controlled,
            ctrl_reg_name=controlled.signature[0].name,
        )

    def _as(self, form: Form) -> CircuitBloq:
        return self if form == self._form else CircuitBloq(self._forms, form, self._for_gate_set)


def _for_qualtran(contents: Contents, register: Any) -> Any:
    if not register.shape:
        return contents
    return np.array(contents, np.int64 if register.bitsize < 64 else object)
