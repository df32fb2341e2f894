"""Names for registers in formats that are choosier than revc."""

import re
import unicodedata

from revc.circuit.flat import Layout
from revc.circuit.registers import unused_name

RESERVED = frozenset(
    """
    p x y z h s sdg t tdg sx sxdg rx ry rz rxx rzz cx cy cz cp crx cry crz ch swap ccx cswap cu CX
    phase cphase id u u0 u1 u2 u3 U cu1 cu3 csx c3x c3sqrtx c4x rccx rc3x gphase
    OPENQASM include defcalgrammar def cal defcal gate extern box let break continue if else end
    return for while in switch case default pragma input output const readonly mutable qreg qubit
    creg bool bit int uint float angle complex array void duration stretch inv pow ctrl negctrl dim
    durationof delay reset measure barrier opaque true false pi tau euler im dt ns us ms sizeof nop
    sin cos tan arcsin arccos arctan asin acos atan exp ln log sqrt ceiling floor mod popcount rotl
    rotr real imag
    """.split()  # noqa: SIM905
)


def ancilla_register(layout: Layout) -> list[tuple[str, int]]:
    """The name and the size of the ancillas, if there are any."""
    count = layout.qubits - sum(register.size for register in layout.registers)
    name = unused_name("ancilla", [register.name for register in layout.registers])
    return [(name, count)] if count else []


def all_registers(layout: Layout) -> list[tuple[str, int]]:
    """Each register's name and size, then the ancillas'."""
    return [(r.name, r.size) for r in layout.registers] + ancilla_register(layout)


def declared(layout: Layout, lower_case_start: bool = False) -> list[tuple[str, int]]:
    """All registers, under names that any format takes."""
    registers = all_registers(layout)
    taken = set(RESERVED) | {name for name, _ in registers}
    result = []
    for name, size in registers:
        legal = _ascii(name)
        if lower_case_start and not legal[0].islower():
            legal = f"q_{legal}"
        if legal != name or name in RESERVED:
            legal = unused_name(legal, taken)
            taken.add(legal)
        result.append((legal, size))
    return result


def alphanumeric(layout: Layout) -> list[tuple[str, int]]:
    """All registers, under names that stay apart when a bit's number is put straight after them.

    Feynman takes only letters and digits, and PyZX finds `BEGIN` and `END` even inside a name.
    """
    sizes: dict[str, int] = {}
    for name, size in all_registers(layout):
        legal = re.sub("BEGIN|END", lambda m: m[0].lower(), _ascii(name).replace("_", ""))
        if not legal[:1].isalpha():
            legal = f"q{legal}"
        while legal[-1].isdigit() or legal in sizes:
            legal += "q"
        sizes[legal] = size
    return list(sizes.items())


def gate_name(name: str, taken: set[str]) -> str:
    """A new name for an OpenQASM gate, which is added to those taken."""
    stem = legal = re.sub("_+", "_", _ascii(name)).strip("_").lower()
    if not re.match("[a-z]", stem) or re.fullmatch(r"[mq]_*\d*", stem):  # those of bits and wires
        stem = legal = f"routine_{stem}"
    number = 1
    while legal in taken or legal in RESERVED:
        number += 1
        legal = f"{stem}_{number}"
    taken.add(legal)
    return legal


def _ascii(name: str) -> str:
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
    )
    legal = re.sub(
        r"[^A-Za-z0-9_]", lambda m: "_" if m[0].isascii() else f"u{ord(m[0]):04x}", letters
    )
    return legal if re.match(r"[A-Za-z_]", legal) else f"q_{legal}"


def wire_names(registers: list[tuple[str, int]], pattern: str) -> list[str]:
    return [pattern.format(name, i) for name, size in registers for i in range(size)]
