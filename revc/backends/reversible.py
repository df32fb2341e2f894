"""The `.qc` format of T-par and its kin, and RevLib's `.real`."""

from collections.abc import Iterable, Iterator

from revc.backends.names import alphanumeric, declared, wire_names
from revc.backends.text import spell
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.errors import RevcError

TOFFOLIS = (Gate.CCX, Gate.AND, Gate.UNAND)
QC = {
    Gate.X: "X",
    **dict.fromkeys((Gate.CX, *TOFFOLIS), "tof"),
    **dict.fromkeys((Gate.Z, Gate.CZ, Gate.CCZ), "Z"),
    **{Gate.H: "H", Gate.S: "S", Gate.SDG: "S*", Gate.T: "T", Gate.TDG: "T*"},
}
REAL = {
    Gate.X: "t1",
    Gate.CX: "t2",
    **dict.fromkeys(TOFFOLIS, "t3"),
    Gate.SWAP: "f2",
    Gate.CSWAP: "f3",
}
DESCRIPTIONS = {
    Gate.MEASURE: "measurements",
    Gate.UNAND_BY_MEASURING: "measurements",
    Gate.P: "rotations by angles",
    Gate.CONTROL: "a controlled H, S or T",
}


def check_expressible(layout: Layout, name: str, known: Iterable[Gate]) -> None:
    used = {Gate(kind) for kind, count in layout.top.block.counts.items() if count}
    if unknown := used.difference(known):
        what = next(
            (text for gate, text in DESCRIPTIONS.items() if gate in unknown), "phases or `h`"
        )
        raise RevcError(
            f"the {name} format cannot express {what}", hint="use `--format qasm3` or `cirq-json`"
        )


def _given(layout: Layout) -> list[bool]:
    """Which wires have a value on entry."""
    given = [not register.out for register in layout.registers for _ in range(register.size)]
    return given + [False] * (layout.qubits - len(given))


def qc(layout: Layout) -> Iterator[str]:
    def special(gate: Gate, on: list[str], bit: int) -> str:
        if gate is Gate.GLOBAL_PHASE:  # which this format leaves undefined
            return ""
        back = f"tof {on[-1]} {on[-2]}\n"
        return f"{back}tof {' '.join(on)}\n{back}"

    check_expressible(layout, ".qc", [*QC, Gate.SWAP, Gate.CSWAP, Gate.GLOBAL_PHASE])
    names, given = wire_names(alphanumeric(layout), "{}{}"), _given(layout)
    named = sum(register.size for register in layout.registers)
    inputs = [name for name, is_given in zip(names, given, strict=True) if is_given]
    yield f".v {' '.join(names)}\n.i {' '.join(inputs)}\n.o {' '.join(names[:named])}\n\nBEGIN\n"
    yield from spell(layout, names, QC, " ", "\n", special)
    yield "END\n"


def real(layout: Layout) -> Iterator[str]:
    check_expressible(layout, ".real", REAL)
    names, given = wire_names(declared(layout), "{}_{}"), _given(layout)
    yield f".version 1.0\n.numvars {len(names)}\n"
    yield "".join(f".{line} {' '.join(names)}\n" for line in ("variables", "inputs", "outputs"))
    yield f".constants {''.join('-' if is_given else '0' for is_given in given)}\n"
    yield f".garbage {'-' * len(names)}\n.begin\n"
    yield from spell(
        layout, names, REAL, " ", "\n", lambda gate, on, bit: f"{REAL[gate]} {' '.join(on)}\n"
    )
    yield ".end\n"
