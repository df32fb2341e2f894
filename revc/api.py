"""The Python interface."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, Literal, ParamSpec, TypeVar

from revc.backends.definitions import Definitions, factored
from revc.backends.formats import writer
from revc.cache import Cache
from revc.checks.verdicts import Component, Verification
from revc.circuit.approximation import approximated
from revc.circuit.cost import Cost, gates_in, in_digits
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.registers import ByRegister, Contents, named_bits
from revc.clock import polishing_within
from revc.errors import RevcError, UsageError
from revc.extras import extra
from revc.files import write_whole
from revc.limits import Limits
from revc.loading.load import load_program
from revc.loading.program import LoadedProgram
from revc.mdd.routine import unrolled_size
from revc.pipeline.build import Request, build, check_precision, in_gate_set
from revc.planning.meter import Meter
from revc.planning.resources import Resources
from revc.planning.workers import Workers
from revc.synthesis.emitted import Emitted

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import cirq

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def compile(
    source: str | os.PathLike[str],
    /,
    *,
    entry: str | None = None,
    defines: Mapping[str, Any] | None = None,
    width: int | None = None,
    planner: str = "auto",
    qubits: int | Literal["min"] | None = None,
    measure: bool = False,
    objective: Literal["toffoli", "depth"] = "toffoli",
    depth: int | None = None,
    gates: Literal["toffoli", "clifford+t"] = "toffoli",
    precision: float | None = None,
    conditionals: Literal["control", "swap"] = "control",
    routines: bool = False,
    oracle: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    executor: Executor | None = None,
    limits: Mapping[str, int] | None = None,
    cache: bool = True,
) -> Circuit:
    """Compile `.rev` text, a file (`.rev`, `.j`, a netlist, Verilog or DIMACS), or a library module.

    >>> adder = compile("procedure add(a, b: uint(n)) a += b end", defines={"n": 8})
    >>> adder.run(a=250, b=10)
    {'a': 4, 'b': 10}
    """
    request = Request(planner, qubits, measure, objective, depth, gates)
    check_precision(precision, gates)
    resources = Resources(seed, Meter(time_limit), Workers(executor), Cache.of_user(cache))
    raised, inlining = Limits.raised(limits or {}), "routines" if routines else "auto"
    with polishing_within(time_limit):
        program = load_program(
            source, entry, defines or {}, width, raised, conditionals, inlining, oracle
        )
    with raised.stack():
        emitted = build(program, request, resources)
        return Circuit(
            program, emitted, seed, gates, raised, routines, precision, request, time_limit
        )


def _with_stack(
    method: Callable[Concatenate[Circuit, _Arguments], _Result],
) -> Callable[Concatenate[Circuit, _Arguments], _Result]:
    """For a method that recurses as deeply as the program's calls nest."""

    @wraps(method)
    def run(self: Circuit, /, *args: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        with self._limits.stack():
            return method(self, *args, **options)

    return run


class Circuit:
    """A compiled circuit. `revc.compile` makes one."""

    def __init__(
        self,
        program: LoadedProgram,
        emitted: Emitted,
        seed: int,
        gates: str = "toffoli",
        limits: Limits | None = None,
        routines: bool = False,
        precision: float | None = None,
        request: Request | None = None,
        time_limit: float | None = None,
    ) -> None:
        self._program = program
        self._emitted = emitted
        self._exact = in_gate_set(emitted.layout, gates)
        """With its rotations as they are, which is what is simulated."""
        self._layout = self._exact if gates == "toffoli" else approximated(self._exact, precision)
        self._seed = seed
        self._request, self._time_limit = request or Request(), time_limit
        self._limits, self._routines = limits or Limits(), routines

    @cached_property
    def cost(self) -> Cost:
        return self._emitted.cost if self._layout is self._emitted.layout else Cost(self._layout)

    @cached_property
    def registers(self) -> dict[str, list[cirq.Qid]]:
        """Each register's Cirq qubits, least significant first."""
        qubits = {r.name: self._all_qubits[r.name] for r in self._layout.registers}
        bits = named_bits(self._layout.registers)
        return ByRegister(qubits, bits, _one_qubit) if bits else qubits

    @cached_property
    def qubits(self) -> list[cirq.Qid]:
        """All Cirq qubits: the registers in order, then the ancillas."""
        return [qubit for register in self._all_qubits.values() for qubit in register]

    @cached_property
    def ancillas(self) -> list[cirq.Qid]:
        """The Cirq qubits that are in no register. They start and end at zero."""
        return self.qubits[sum(register.size for register in self._layout.registers) :]

    @cached_property
    def _all_qubits(self) -> dict[str, list[cirq.Qid]]:
        from revc.backends.cirq_circuit import qubits_of

        return qubits_of(self._layout)

    def run(self, /, **inputs: Contents) -> dict[str, Contents]:
        """Simulate one input, and return every register. Inputs left out are zero."""
        [(values, _), *others] = self.evolve([(inputs, 1)])
        if others:
            raise RevcError("the result is a superposition", hint="use `evolve` in place of `run`")
        return values

    @_with_stack
    def evolve(self, state: Iterable[tuple[Mapping[str, Contents], complex]]) -> list[Component]:
        """Simulate a superposition, given and returned as register values with amplitudes."""
        from revc.checks.running import evolve, require_simulable

        require_simulable(self._exact, self._program.limits)
        return evolve(self._exact, self._program.reference, list(state), self._seed)

    @_with_stack
    def verify(self, *, prove: bool = False, time_limit: float | None = None) -> Verification:
        """Hold the circuit against its source, on inputs or with `prove` by a SAT proof.

        Raises `VerificationError` if they differ, and `RevcError` if a proof ends undecided.
        """
        if prove:
            from revc.checks.proof.prove import prove as proved

            return proved(self._exact, self._program.reference, time_limit)
        if self._exact.top.block.size > self._program.limits.simulated:
            from revc.checks.routines.verify import verify_by_routine

            name, reference = self._program.name, self._program.reference
            layouts = self._emitted.layout, self._exact
            return verify_by_routine(name, *layouts, reference, self._seed, self._program.limits)
        from revc.checks.verify import verify

        splits = self._emitted.layout.top.block.counts[Gate.H]
        nodes = unrolled_size(self._program.diagrams[0].nodes)
        return verify(self._exact, self._program.reference, self._seed, splits, nodes)

    def to_gate(self) -> cirq.Gate:
        """One gate, on as many qubits as `qubits` and in that order, to place, invert or control."""
        from revc.backends.cirq_gate import CircuitGate

        if self.cost.measurements:
            raise RevcError(
                "a circuit that measures is not a gate", hint="compile it without `measure`"
            )
        self._check_size([self._layout])
        return CircuitGate(self._layout, self._program.name)

    @_with_stack
    def to_cirq(self, keys: str = "m") -> cirq.Circuit:
        """Its measurements have the keys `keys` + 0, 1, …"""
        if not isinstance(keys, str) or ":" in keys:
            raise UsageError(
                f"`keys` cannot be {keys!r}", hint='give a prefix with no colon, like `"first"`'
            )
        from revc.backends.cirq_circuit import to_cirq

        layout, definitions = self._to_write()
        return to_cirq(layout, self.qubits, definitions, keys)

    @_with_stack
    def to_qiskit(self) -> Any:
        """A `QuantumCircuit` with the registers by name, and the ancillas in an `AncillaRegister`."""
        extra("qiskit", "qiskit", "`to_qiskit`")
        from revc.backends.qiskit_circuit import to_qiskit

        self._check_size([self._layout])
        return to_qiskit(self._layout, self._program.name)

    def to_qualtran(self) -> Any:
        """A `Bloq` that runs classically, and decomposes along the call tree."""
        extra("qualtran", "qualtran", "`to_qualtran`")
        from revc.backends.qualtran_bloq import CircuitBloq
        from revc.circuit.parts import Form
        from revc.pipeline.functors import Forms

        forms = Forms(self._program, self._emitted, self._request, self._seed, self._time_limit)
        return CircuitBloq(forms, Form(), self._layout.qubits - self._emitted.layout.qubits)

    @_with_stack
    def export(self, format: str = "qasm3") -> str:
        return "".join(self._text(format))

    @_with_stack
    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Replace a file, whole or not at all. The format follows its suffix unless given."""
        write_whole(Path(path), self._text(format, Path(path)))

    def _text(self, format: str | None, path: Path | None = None) -> Iterator[str]:
        return writer(format, path, self._routines)(*self._to_write())

    def _to_write(self) -> tuple[Layout, Definitions]:
        layout, definitions = factored(self._layout) if self._routines else (self._layout, ())
        self._check_size([layout, *(definition.body for definition in definitions)])
        return layout, definitions

    def _check_size(self, layouts: list[Layout]) -> None:
        most = self._limits.gates
        if sum(gates_in(layout.top.block) for layout in layouts) <= most:
            return
        costs = [Cost(layout) for layout in layouts]  # which read tables, if those are small
        if (gates := sum(cost.gates for cost in costs)) > most:
            bound = "up to " * any(cost._is_bound("gates") for cost in costs)
            error = self._limits.exceeded(
                "gates", f"there are {bound}{in_digits(gates)} gates to write"
            )
            shorter = "" if self._routines else ", and `--routines` writes unitary routines once"
            error.hint = f"`revc cost` counts them without writing them{shorter}; {error.hint}"
            raise error

    @_with_stack
    def _repr_html_(self) -> str:
        from revc.pictures.page import summary

        return summary(self._emitted, self._layout, self.cost)

    @_with_stack
    def __getstate__(self) -> tuple[str, bytes]:
        from revc.pickling import packed

        remade = {name for name, x in vars(Circuit).items() if isinstance(x, cached_property)}
        return packed({name: x for name, x in vars(self).items() if name not in remade})

    def __setstate__(self, state: tuple[str, bytes]) -> None:
        from revc.pickling import unpacked

        vars(self).update(unpacked(*state))

    def __repr__(self) -> str:
        toffoli = in_digits(self.cost.toffoli, "")
        return f"<revc.Circuit {self._program.name}: {self.cost.qubits} qubits, {toffoli} Toffolis>"


def _one_qubit(qubits: list[cirq.Qid], position: int) -> list[cirq.Qid]:
    return [qubits[position]]
