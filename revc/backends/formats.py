"""The formats that a circuit can be written in."""

from collections.abc import Callable, Iterator
from pathlib import Path

from revc.backends.definitions import Definitions
from revc.backends.kickmix import kickmix
from revc.backends.qasm import qasm2, qasm3
from revc.backends.reversible import qc, real
from revc.circuit.flat import Layout
from revc.errors import UsageError


def _cirq_json(layout: Layout, definitions: Definitions) -> Iterator[str]:
    import cirq

    from revc.backends.cirq_circuit import qubits_of, to_cirq

    qubits = [qubit for register in qubits_of(layout).values() for qubit in register]
    yield f"{cirq.to_json(to_cirq(layout, qubits, definitions), indent=None)}\n"


Writer = Callable[[Layout, Definitions], Iterator[str]]
WRITERS: dict[str, Writer] = {
    "qasm3": qasm3,
    "qasm2": qasm2,
    "cirq-json": _cirq_json,
    "qc": lambda layout, _: qc(layout),
    "real": lambda layout, _: real(layout),
    "kickmix": lambda layout, _: kickmix(layout),
}
WITHOUT_ROUTINES = ("qc", "real", "kickmix")
SUFFIXES = {
    ".qasm2": "qasm2",
    ".json": "cirq-json",
    ".qc": "qc",
    ".real": "real",
    ".kmx": "kickmix",
}


def writer(name: str | None, path: Path | None, routines: bool) -> Writer:
    name = name or SUFFIXES.get(path.suffix.lower() if path else "", "qasm3")
    if name not in WRITERS:
        raise UsageError(f"there is no format `{name}`", hint=f"use {', '.join(WRITERS)}")
    if routines and name in WITHOUT_ROUTINES:
        hint = "leave out `--routines`, or use `--format qasm3`"
        raise UsageError(f"the {name} format has no routines", hint=hint)
    return WRITERS[name]
