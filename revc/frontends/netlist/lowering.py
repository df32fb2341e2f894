"""From a netlist to a diagram, and to the graph that the pebble game is played on."""

from __future__ import annotations

from functools import reduce

from revc.frontends.netlist.model import LogicGate, Netlist
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.diagram import Allocator, Diagram, Node, Origin
from revc.mdd.operations import Logic
from revc.mdd.rewrites.cleanup.adopt_results import adopt_results
from revc.mdd.xag import Xag, quadratic_form
from revc.minimising.majorities import with_majorities
from revc.minimising.nodes import as_nodes
from revc.minimising.search import minimised

LARGEST_TABLE = 8


def to_graph(netlist: Netlist) -> tuple[list[str], list[list[int]], set[int]]:
    """The file's own gates: their names, each one's operands, and the roots."""
    names = [g.name for g in netlist.gates.values() if g.inputs and not g.is_alias]
    number = {name: position for position, name in enumerate(names)}
    needs = [[number[s] for s in netlist.gates[name].inputs if s in number] for name in names]
    drivers = [netlist.gates.get(port.signal) for port in netlist.outputs]
    roots = [gate.inputs[0] if gate.is_alias else gate.name for gate in drivers if gate]
    return names, needs, {number[name] for name in roots if name in number}


def to_diagram(netlist: Netlist) -> Diagram:
    return _with_own_outputs(_diagram(*minimised(*to_xag(netlist))))


def in_its_own_shape(netlist: Netlist) -> Diagram:
    """It has more ANDs, but they may fit into fewer qubits."""
    xag, outputs = to_xag(netlist)
    for _ in range(2):  # majorities only stand out once the XORs that share their gates are gone
        xag, outputs = with_majorities(xag, outputs)
    return _with_own_outputs(_diagram(xag, outputs))


def to_xag(netlist: Netlist) -> tuple[Xag, list[Literal]]:
    registers = netlist.registers()
    inputs = [signal for register, signals in registers if not register.out for signal in signals]
    xag = Xag(len(inputs))
    literals = {signal: 2 * node for node, signal in enumerate(inputs, 1)}
    for gate in netlist.gates.values():
        xag.note = Origin(gate.span, gate.name)
        literals[gate.name] = _add_gate(xag, gate, [literals[signal] for signal in gate.inputs])
    return xag, [literals[s] for register, signals in registers if register.out for s in signals]


def _add_gate(xag: Xag, gate: LogicGate, inputs: list[Literal]) -> Literal:
    if gate.cubes is None:
        return xag.parity(inputs) ^ gate.inverted
    if len(gate.cubes) > 1 and len(inputs) <= LARGEST_TABLE:
        rows = range(1 << len(inputs))
        columns = [sum((row >> i & 1) << row for row in rows) for i in range(len(inputs))]
        table = gate.evaluate(columns, (1 << len(rows)) - 1)
        is_table = all("-" not in cube for cube in gate.cubes)
        if is_table or quadratic_form(table, len(inputs)):
            return xag.function(table, inputs)
    none = TRUE
    for cube in gate.cubes:
        literals = [
            x ^ (wanted == "0") for x, wanted in zip(inputs, cube, strict=True) if wanted != "-"
        ]
        none = xag.both(none, reduce(xag.both, literals, TRUE) ^ 1)
    return none ^ 1 ^ gate.inverted


def _diagram(xag: Xag, outputs: list[Literal]) -> Diagram:
    nodes, new_bits = as_nodes(xag, outputs), Allocator()
    new_bits(xag.size)
    zeros: Bits = (FALSE,) * len(outputs)
    copy = Node(Logic.copy(tuple(outputs)), zeros, new_bits(len(outputs)), Origin())
    inputs = tuple(range(2, 2 * xag.inputs + 2, 2))
    return Diagram(inputs + zeros, inputs + copy.result, [*nodes, copy], new_bits)


def _with_own_outputs(diagram: Diagram) -> Diagram:
    """A step of its own, so that a large graph has been freed by then."""
    return adopt_results(diagram, paths=False)
