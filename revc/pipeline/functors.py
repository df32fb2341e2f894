"""A program's adjoint and its controlled form, each as a circuit of its own."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from revc.checks.running import admitted, on_basis_state, require_simulable
from revc.circuit.block import Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.parts import Form, inverse_name
from revc.circuit.registers import Contents, Register, unused_name
from revc.errors import RevcError
from revc.loading.program import LoadedProgram
from revc.mdd.bits import FALSE
from revc.mdd.diagram import Diagram, Node, Origin
from revc.mdd.draft import Draft
from revc.mdd.operations import Logic
from revc.mdd.rewrites.cleanup.simplify import simplify
from revc.pipeline.build import Request, build
from revc.planning.inversion import replay_backwards
from revc.planning.meter import Meter
from revc.planning.resources import Resources
from revc.reports.call_graph import in_parts
from revc.synthesis.emitted import Emitted


class Forms:
    """Each is compiled when it is first asked for, as the circuit itself was."""

    def __init__(
        self,
        program: LoadedProgram,
        emitted: Emitted,
        request: Request,
        seed: int,
        time_limit: float | None,
    ) -> None:
        self._program, self._request, self._seed = program, request, seed
        self._time_limit, self.limits = time_limit, program.limits
        with self.limits.stack():
            self._layouts = {Form(): in_parts(emitted, program.name)}
        self._programs = {False: program}
        """By whether it is controlled."""

    def layout(self, form: Form) -> Layout:
        if form not in self._layouts:
            with self.limits.stack():
                self._layouts[form] = self._compiled(form)
        return self._layouts[form]

    def run(
        self, layout: Layout, given: Mapping[str, Contents], form: Form | None
    ) -> tuple[dict[str, Contents], complex]:
        """The values and the phase. A part of a circuit has no form, and no assertions to meet."""
        require_simulable(layout, self.limits)
        if form and not form.is_adjoint:
            self._admit(given, form)
        values, phase = on_basis_state(layout, given, self._seed)
        if form and form.is_adjoint:
            # Measuring hides a wrong output, so only running forwards again shows one.
            inputs = {r.name: values[r.name] for r in layout.registers if not r.out}
            forwards = form._replace(is_adjoint=False)
            if self.run(self.layout(forwards), inputs, forwards)[0] != given:
                hint = "the adjoint only takes values that the circuit can give"
                raise RevcError(f"no input of `{self._program.name}` leads to {given}", hint=hint)
        return values, phase

    def _admit(self, given: Mapping[str, Contents], form: Form) -> None:
        own = dict(given)
        if not form.is_controlled or own.pop(_control_of(self._program).name):
            admitted(self.layout(Form()), self._program.reference, [own])

    def _compiled(self, form: Form) -> Layout:
        if not form.is_adjoint:
            self._programs[True] = program = _controlled(self._program)
            return self._built(program, more_qubits=1)
        forwards = self.layout(form._replace(is_adjoint=False))
        block, wires = forwards.top
        if not block.counts[Gate.MEASURE]:
            return replace(forwards, top=Use(block.inverse, wires))
        return self._built(_adjoint(self._programs[form.is_controlled]), form.is_controlled)

    def _built(self, program: LoadedProgram, more_qubits: int) -> Layout:
        """A budget or a depth that this form cannot meet gives way to the least that it can."""
        request = nearest = self._request
        if request.qubits not in (None, "min"):
            request = replace(request, qubits=int(request.qubits or 0) + more_qubits)
            nearest = replace(nearest, qubits="min")
        if request.depth is not None:
            nearest = replace(nearest, depth=None, objective="depth")
        try:
            emitted = build(program, request, Resources(self._seed, Meter(self._time_limit)))
        except RevcError:
            if nearest == request:
                raise
            emitted = build(program, nearest, Resources(self._seed, Meter(self._time_limit)))
        return in_parts(emitted, program.name)


def _adjoint(program: LoadedProgram) -> LoadedProgram:
    def backwards(diagram: Diagram) -> Diagram:
        draft, last = Draft(diagram.new_bits), diagram.new_bits(len(diagram.outputs))
        return simplify(draft.diagram(last, replay_backwards(draft.add, diagram, last)))

    return replace(
        program,
        name=inverse_name(program.name),
        diagrams=list(map(backwards, program.diagrams)),
        lean_diagrams=lambda: list(map(backwards, program.lean_diagrams())),
    )


def _control_of(program: LoadedProgram) -> Register:
    return Register(unused_name("ctrl", [register.name for register in program.registers]), 1)


def _controlled(program: LoadedProgram) -> LoadedProgram:
    if program.under_control:
        diagrams, _, lean = program.under_control()
    else:
        diagrams, lean = list(map(_with_controlled_results, program.diagrams)), list
    return replace(
        program,
        name=f"C[{program.name}]",
        diagrams=diagrams,
        registers=[_control_of(program), *program.registers],
        lean_diagrams=lean,
    )


def _with_controlled_results(diagram: Diagram) -> Diagram:
    """For hardware, which only fills `out` registers: they get a copy where the control is set."""
    places = [place for place, x in enumerate(diagram.inputs) if x == FALSE]
    control, copy = diagram.new_bits(1), diagram.new_bits(len(places))
    results = tuple([diagram.outputs[place] for place in places])
    both = Logic((((results,), (control * len(places),)),))
    copying = [Node(both, (FALSE,) * len(places), copy, Origin())] if places else []
    copied = dict(zip(places, copy, strict=True))
    outputs = tuple([copied.get(place, x) for place, x in enumerate(diagram.outputs)])
    nodes = diagram.nodes + copying
    return simplify(Diagram(control + diagram.inputs, control + outputs, nodes, diagram.new_bits))
