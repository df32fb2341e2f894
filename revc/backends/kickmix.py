"""The text format of the `kickmix` package."""

from collections.abc import Iterator
from itertools import count

from revc.backends.names import all_registers
from revc.backends.reversible import check_expressible
from revc.backends.text import spell
from revc.circuit.flat import Layout
from revc.circuit.gates import BEYOND_SIGNS, EIGHTHS, NAMES, Gate

WITHOUT_MNEMONIC = (*BEYOND_SIGNS, Gate.MEASURE, Gate.CONTROL, Gate.UNAND_BY_MEASURING)
MNEMONICS = {gate: name.upper() for gate, name in NAMES.items() if gate not in WITHOUT_MNEMONIC}


def kickmix(layout: Layout) -> Iterator[str]:
    def special(gate: Gate, on: list[str], bit: int) -> str:
        if gate is Gate.MEASURE:
            return f"HMR {on[0]} b{bit}\n"
        if gate is Gate.GLOBAL_PHASE:  # which this format leaves undefined
            return ""
        if gate is Gate.P:
            return f"Z_POW {on[0]} {float(2 * layout.angles[bit].in_turns(20) % 2):.17f}\n"
        line = (
            f"{MNEMONICS[gate]} {' '.join(on)}"
            if gate in MNEMONICS
            else f"Z_POW {on[0]} {EIGHTHS[gate] / 4}"
        )
        return f"{line} if b{bit}\n" if bit >= 0 else f"{line}\n"

    check_expressible(layout, "kickmix", set(Gate) - {Gate.H, Gate.CONTROL})
    wires = count()
    for number, (name, size) in enumerate(all_registers(layout)):
        yield "".join(f"APPEND_TO_REGISTER q{next(wires)} r{number}\n" for _ in range(size))
        quotable = "".join(c if c.isprintable() and c not in '"\\#' else "_" for c in name)
        yield f'REGISTER r{number} "{quotable}"\n'
    yield from spell(
        layout, [f"q{wire}" for wire in range(layout.qubits)], MNEMONICS, " ", "\n", special
    )
