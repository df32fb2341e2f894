"""ISCAS `.bench` files, with the `LUT` lines that ABC and mockturtle write."""

import re
import warnings

from revc.errors import RevcError, Source, Span, did_you_mean
from revc.frontends.netlist.model import LogicGate, Netlist, Port, lines, sequential
from revc.limits import Limits

SIGNAL = r"[^\s(),=]+"
PORT = re.compile(rf"(INPUT|OUTPUT)\s*\(\s*({SIGNAL})\s*\)", re.IGNORECASE)
GATE = re.compile(
    rf"({SIGNAL})\s*=\s*(\w+)(?:\s+((?:0x)?[0-9a-f]+))?\s*(?:\(([^()]*)\))?", re.IGNORECASE
)
LARGEST_TABLE = 16
# Each gate as the literal that all inputs have in its one cube (None for XOR), and its inversion.
SIMPLE = {
    "AND": ("1", False),
    "NAND": ("1", True),
    "NOR": ("0", False),
    "OR": ("0", True),
    "XOR": (None, False),
    "XNOR": (None, True),
    "BUF": (None, False),
    "BUFF": (None, False),
    "NOT": (None, True),
    "GND": (None, False),
    "VDD": (None, True),
}
ARITY = {"BUF": 1, "BUFF": 1, "NOT": 1, "GND": 0, "VDD": 0}


def read_bench(source: Source, limits: Limits) -> Netlist:
    netlist = Netlist(limits)
    for text, span in lines(source):
        if port := PORT.fullmatch(text):
            ports = netlist.inputs if port[1].upper() == "INPUT" else netlist.outputs
            ports.append(Port(port[2], port[2], span))
        elif gate := GATE.fullmatch(text):
            inputs = (
                tuple(name.strip() for name in gate[4].split(","))
                if (gate[4] or "").strip()
                else ()
            )
            netlist.add(_gate(gate[1], gate[2].upper(), gate[3], inputs, span))
        else:
            hint = "lines look like `INPUT(a)`, `OUTPUT(y)` or `y = AND(a, b)`"
            raise RevcError("this is not a line of a .bench file", span, hint)
    _tie_missing_outputs_low(netlist)
    only_output = {port.signal for port in netlist.outputs}.difference(
        *(gate.inputs for gate in netlist.gates.values())
    )
    for name, found in netlist.gates.items():
        netlist.gates[name] = found._replace(is_alias=found.is_alias and name in only_output)
    return netlist.finish(source.name)


def _tie_missing_outputs_low(netlist: Netlist) -> None:
    """Tools that name each output by a one-input LUT write none for an output that is 0."""
    defined = {*netlist.gates, *(port.signal for port in netlist.inputs)}
    missing = [port for port in netlist.outputs if port.signal not in defined]
    if any(gate.is_alias for gate in netlist.gates.values()):
        for port in {port.signal: port for port in missing}.values():
            warnings.warn(f"{port.span}: nothing drives `{port.name}`, so it is 0", stacklevel=2)
            netlist.add(LogicGate(port.signal, (), None, span=port.span))


def _gate(
    name: str, kind: str, table: str | None, inputs: tuple[str, ...], span: Span
) -> LogicGate:
    if kind in ("DFF", "LATCH", "DFFRSE"):
        raise sequential("a flip-flop", span)
    if kind == "LUT":
        rows = 1 << min(len(inputs), LARGEST_TABLE)
        if table is None or len(inputs) > LARGEST_TABLE or (bits := int(table, 16)) >> rows:
            hint = f"write `LUT 0x8 (a, b)`, with at most {LARGEST_TABLE} inputs"
            raise RevcError("this truth table does not go with these inputs", span, hint)
        cubes = [format(row | rows, "b")[:0:-1] for row in range(rows) if bits >> row & 1]
        return LogicGate(name, inputs, tuple(cubes), span=span, is_alias=len(inputs) == 1)
    if kind not in SIMPLE:
        hint = did_you_mean(kind, SIMPLE, f"the gates are {', '.join(SIMPLE)} and LUT")
        raise RevcError(f"there is no gate `{kind}`", span, hint)
    if table or len(inputs) != ARITY.get(kind, max(1, len(inputs))):
        raise RevcError(f"`{kind}` cannot take these inputs", span, "write it like `y = AND(a, b)`")
    literal, inverted = SIMPLE[kind]
    return LogicGate(name, inputs, (literal * len(inputs),) if literal else None, inverted, span)
