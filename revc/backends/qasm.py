"""OpenQASM 3 and 2."""

from collections.abc import Iterator, Mapping
from itertools import chain

from revc.backends.definitions import Definitions
from revc.backends.names import declared, gate_name, wire_names
from revc.backends.text import Special, spell
from revc.circuit.flat import Layout
from revc.circuit.gates import ANGLED, NAMES, Gate
from revc.circuit.registers import unused_name
from revc.errors import RevcError

WITHOUT_MNEMONIC = (Gate.MEASURE, Gate.CONTROL, Gate.UNAND_BY_MEASURING, *ANGLED)
VERSION_3 = {g: name for g, name in NAMES.items() if g not in WITHOUT_MNEMONIC} | {
    Gate.CCZ: "ctrl @ cz"
}
# The first qelib1.inc, which every reader has, lacks swap and cswap.
VERSION_2: dict[Gate, str] = {
    g: n for g, n in VERSION_3.items() if g not in (Gate.CCZ, Gate.SWAP, Gate.CSWAP)
}
ANGLES = {Gate.S: "pi/2", Gate.SDG: "-pi/2", Gate.T: "pi/4", Gate.TDG: "-pi/4"}
DECLARED_AT_ONCE = 100_000


def qasm3(layout: Layout, definitions: Definitions = ()) -> Iterator[str]:
    registers = declared(layout)
    bits = unused_name("m", [name for name, _ in registers])

    def special(gate: Gate, on: list[str], bit: int) -> str:
        if gate is Gate.MEASURE:
            return f"h {on[0]};\n{bits}[{bit}] = measure {on[0]};\nreset {on[0]};\n"
        if gate is Gate.GLOBAL_PHASE:
            return f"gphase({layout.angles[bit]});\n"
        name = f"p({layout.angles[bit]})" if gate is Gate.P else VERSION_3[gate]
        if gate is Gate.P and len(on) <= 2:
            return f"{'c' * (len(on) - 1)}{name} {', '.join(on)};\n"
        if bit >= 0:
            return f"if ({bits}[{bit}]) {{ {name} {', '.join(on)}; }}\n"
        name = "ch" if gate is Gate.H and len(on) == 2 else f"ctrl({len(on) - 1}) @ {name}"
        return f"{name} {', '.join(on)};\n"

    yield 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
    yield "".join(f"qubit[{size}] {name};\n" for name, size in registers)
    if count := layout.top.block.measurements:
        yield f"bit[{count}] {bits};\n"
    yield from _statements(layout, definitions, registers, VERSION_3, special)


def qasm2(layout: Layout, definitions: Definitions = ()) -> Iterator[str]:
    """A condition tests a whole register here, so each measurement has its own."""
    bodies = [layout, *(definition.body for definition in definitions)]
    if wide := [name for body in bodies for name in body.controlled_gates() if name[1].isdigit()]:
        hint = "use `--format qasm3` or `cirq-json`, or allow one more qubit"
        raise RevcError(f"OpenQASM 2 cannot express the many-controlled `{wide[0]}`", hint=hint)
    registers = declared(layout, lower_case_start=True)
    prefix = _free_prefix("m", registers)

    def special(gate: Gate, on: list[str], bit: int) -> str:
        if gate is Gate.MEASURE:
            return f"h {on[0]};\nmeasure {on[0]} -> {prefix}{bit}[0];\nreset {on[0]};\n"
        if gate is Gate.GLOBAL_PHASE:  # which this version leaves undefined
            return ""
        if gate is Gate.P:
            return f"{'c' * (len(on) - 1)}u1({layout.angles[bit]}) {', '.join(on)};\n"
        condition = f"if ({prefix}{bit} == 1) " if bit >= 0 else ""
        return "".join(
            f"{condition}{name} {', '.join(wires)};\n" for name, wires in _in_qelib(gate, on)
        )

    yield 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
    yield "".join(f"qreg {name}[{size}];\n" for name, size in registers)
    bits = range(layout.top.block.measurements)
    for first in bits[::DECLARED_AT_ONCE]:
        yield "".join(f"creg {prefix}{bit}[1];\n" for bit in bits[first:][:DECLARED_AT_ONCE])
    yield from _statements(layout, definitions, registers, VERSION_2, special)


def _statements(
    layout: Layout,
    definitions: Definitions,
    registers: list[tuple[str, int]],
    mnemonics: Mapping[Gate, str],
    special: Special,
) -> Iterator[str]:
    taken = {name for name, _ in registers}
    prefix = _free_prefix("q", registers)
    names: list[str] = []
    for name, body, times in definitions:
        wires = wire_names([(prefix, body.qubits)], "{}{}")
        lines, listed = spell(body, wires, mnemonics, ", ", ";\n", special, names), ", ".join(wires)
        if times == 1:
            defined = gate_name(name, taken)
            yield from chain([f"gate {defined} {listed} {{\n"], lines, ["}\n"])
        else:
            once = last = "".join(lines)
            for digit in f"{times:b}"[1:]:  # each doubles the count so far, and may add one
                defined = gate_name(f"{name} repeated", taken)
                yield f"gate {defined} {listed} {{\n{last}{last}{once * int(digit)}}}\n"
                last = f"{defined} {listed};\n"
        names.append(defined)
    wires = wire_names(registers, "{}[{}]")
    yield from spell(layout, wires, mnemonics, ", ", ";\n", special, names)


def _free_prefix(prefix: str, registers: list[tuple[str, int]]) -> str:
    """No register is named like it with a number."""
    while any(name.startswith(prefix) and name[len(prefix) :].isdigit() for name, _ in registers):
        prefix += "_"
    return prefix


def _in_qelib(gate: Gate, on: list[str]) -> list[tuple[str, list[str]]]:
    if gate is Gate.CCZ:
        return [("h", on[2:]), ("ccx", on), ("h", on[2:])]
    if gate in (Gate.SWAP, Gate.CSWAP):
        back = ("cx", [on[-1], on[-2]])
        return [back, ("cx" if gate is Gate.SWAP else "ccx", on), back]
    if len(on) == 1 or gate not in (Gate.H, *ANGLES):
        return [(VERSION_2[gate], on)]
    return [("ch" if gate is Gate.H else f"cu1({ANGLES[gate]})", on)]
