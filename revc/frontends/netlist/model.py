"""A netlist as its file has it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from revc.circuit.registers import Register
from revc.errors import RevcError, Source, Span, did_you_mean
from revc.frontends.netlist.buses import registers_of
from revc.limits import Limits


class LogicGate(NamedTuple):
    """The OR of some cubes, such as `1-0`, or with `cubes` None the XOR of the inputs."""

    name: str
    inputs: tuple[str, ...]
    cubes: tuple[str, ...] | None
    inverted: bool = False
    span: Span | None = None
    is_alias: bool = False
    """It only names or inverts an output, and so is no node of the pebble game."""

    def evaluate(self, values: list[Any], ones: Any) -> Any:
        total = ones ^ ones
        if self.cubes is None:
            for value in values:
                total = total ^ value
        for cube in self.cubes or ():
            term = ones
            for wanted, value in zip(cube, values, strict=True):
                if wanted != "-":
                    term = term & (value if wanted == "1" else value ^ ones)
            total = total | term
        return total ^ ones if self.inverted else total


class Port(NamedTuple):
    name: str
    signal: str
    span: Span | None = None


@dataclass
class Netlist:
    limits: Limits
    inputs: list[Port] = field(default_factory=list)
    outputs: list[Port] = field(default_factory=list)
    gates: dict[str, LogicGate] = field(default_factory=dict)
    """After `finish`, each comes after its inputs."""
    buses: list[tuple[Register, list[str]]] | None = None
    """The registers, where the file says what they are."""

    def add(self, gate: LogicGate) -> None:
        if gate.name in self.gates:
            raise _driven_twice(gate.name, gate.span)
        self.limits.check("size", len(self.gates) + 1, "there are too many gates", gate.span)
        self.gates[gate.name] = gate

    def finish(self, name: str) -> Netlist:
        """Check the connections, and sort the gates depth first from the outputs."""
        if not self.outputs:
            raise RevcError(f"{name} declares no outputs", hint="check that the file is whole")
        known: set[str] = set()
        for port in self.inputs:
            if port.signal in known or port.signal in self.gates:
                raise _driven_twice(port.signal, port.span)
            known.add(port.signal)
        ordered: dict[str, LogicGate] = {}
        roots = [(port.signal, port.span) for port in self.outputs]
        for signal, span in [*roots, *((name, None) for name in self.gates)]:
            if signal not in known:
                ordered.update((gate.name, gate) for gate in self._cone(signal, span, known))
        self.gates = ordered
        return self

    def _cone(self, root: str, span: Span | None, known: set[str]) -> Iterator[LogicGate]:
        path = {root: iter(self._driver(root, span).inputs)}
        while path:
            gate = self.gates[next(reversed(path))]
            signal = next((s for s in path[gate.name] if s not in known), None)
            if signal is None:
                known.add(path.popitem()[0])
                yield gate
            elif signal in path:
                loop = list(path)[list(path).index(signal) :]
                shown = " -> ".join([*loop[:8], *["…"] * (len(loop) > 8), signal])
                hint = "revc compiles combinational logic only"
                raise RevcError(f"the gates form a cycle: {shown}", gate.span, hint)
            else:
                path[signal] = iter(self._driver(signal, gate.span).inputs)

    def _driver(self, signal: str, span: Span | None) -> LogicGate:
        if signal not in self.gates:
            names = [*self.gates, *(port.signal for port in self.inputs)]
            hint = did_you_mean(signal, names[:2000], "define it, or declare it as an input")
            raise RevcError(f"nothing drives `{signal}`", span, hint)
        return self.gates[signal]

    def registers(self) -> list[tuple[Register, list[str]]]:
        """Each register with its signals. Ports `a[0]`, `a[1]`, … make one register `a`."""
        if self.buses is not None:
            return self.buses
        names = ([port.name for port in ports] for ports in (self.inputs, self.outputs))
        return [
            (register, [(self.outputs if register.out else self.inputs)[i].signal for i in bits])
            for register, bits in registers_of(*names)
        ]

    def evaluate(self, domain: Any, numbers: list[Any]) -> list[Any]:
        """Every register's last value, straight from the gates as written."""
        registers = self.registers()
        values: dict[str, Any] = {}
        for (register, signals), number in zip(registers, numbers, strict=True):
            if not register.out:
                values.update(zip(signals, domain.to_bits(number, register.size), strict=True))
        for gate in self.gates.values():
            values[gate.name] = gate.evaluate([values[s] for s in gate.inputs], domain.ones)
        return [domain.from_bits([values[s] for s in signals]) for _, signals in registers]


def _driven_twice(signal: str, span: Span | None) -> RevcError:
    return RevcError(f"`{signal}` is defined twice", span, "remove or rename one")


def sequential(what: str, span: Span | None) -> RevcError:
    hint = "revc compiles combinational logic only; make each latch an input and an output"
    return RevcError(f"this netlist has {what}", span, hint)


def lines(source: Source) -> Iterator[tuple[str, Span]]:
    """The lines that say something, with `#` comments dropped and `\\` continuations joined."""
    start, parts = None, []
    offset = 0
    for line in [*source.text.split("\n"), ""]:
        text = line.partition("#")[0].rstrip()
        if text and start is None:
            start = offset + len(text) - len(text.lstrip())
        parts.append(text.removesuffix("\\"))
        if not text.endswith("\\"):
            if start is not None and (joined := " ".join(parts).strip()):
                yield joined, Span(source, start, offset + len(text))
            start, parts = None, []
        offset += len(line) + 1
