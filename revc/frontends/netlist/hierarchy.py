"""Models that use other models, and flattening them into one netlist."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from revc.errors import RevcError, Span, did_you_mean
from revc.frontends.netlist.model import LogicGate, Netlist, Port
from revc.limits import Limits

LITERALS_PER_GATE = 32
"""A large table counts as several gates towards the size limit."""


class Instance(NamedTuple):
    model: str
    connections: dict[str, str]
    """The outer signal at each port."""
    span: Span


@dataclass
class Model:
    name: str
    inputs: list[Port] = field(default_factory=list)
    outputs: list[Port] = field(default_factory=list)
    gates: list[LogicGate] = field(default_factory=list)
    instances: list[Instance] = field(default_factory=list)

    def used(self) -> set[str]:
        """The signals that its gates read, or that its instances are connected to."""
        return {
            *(signal for gate in self.gates for signal in gate.inputs),
            *(signal for instance in self.instances for signal in instance.connections.values()),
        }


def flatten(top: Model, models: dict[str, Model], limits: Limits) -> Netlist:
    """The signal `s` inside the second instance of `adder` is named `adder#2/s`."""
    _check_size(models, limits)
    _check_connections(models)
    netlist = Netlist(limits, top.inputs, top.outputs)
    copies: Counter[str] = Counter()
    pending: list[tuple[Model, str, dict[str, str]]] = [(top, "", {})]
    while pending:
        model, prefix, outer = pending.pop()
        for gate in model.gates:
            name, *inputs = (outer.get(s, prefix + s) for s in (gate.name, *gate.inputs))
            netlist.add(gate._replace(name=name, inputs=tuple(inputs)))
        for name, connections, _ in model.instances:
            copies[name] += 1
            ports = {port: outer.get(s, prefix + s) for port, s in connections.items()}
            pending.append((models[name], f"{name}#{copies[name]}/", ports))
    return netlist


def _check_size(models: dict[str, Model], limits: Limits) -> None:
    """Counts before copying, since a few lines can double the size at every level."""
    sizes: dict[str, int] = {}
    for model in _innermost_first(models):
        size = 0
        for name, connections, span in model.instances:
            size += 1 + len(connections) // LITERALS_PER_GATE + sizes[name]
            limits.check("size", size, "the submodules expand to too many gates", span)
        sizes[model.name] = size + sum(
            1 + len(gate.inputs) * len(gate.cubes or "-") // LITERALS_PER_GATE
            for gate in model.gates
        )


def _innermost_first(models: dict[str, Model]) -> list[Model]:
    parts = {name: [part.model for part in model.instances] for name, model in models.items()}
    try:
        return [models[name] for name in TopologicalSorter(parts).static_order()]
    except CycleError as cycle:
        inner, outer = cycle.args[1][:2]
        span = next(part.span for part in models[outer].instances if part.model == inner)
        hint = "a model cannot use itself, directly or through others"
        raise RevcError(f"the model `{inner}` contains itself", span, hint) from None


def _check_connections(models: dict[str, Model]) -> None:
    ports = {name: {port.name for port in m.inputs + m.outputs} for name, m in models.items()}
    needed = {name: m.used() & {port.name for port in m.inputs} for name, m in models.items()}
    for name, connections, span in (part for m in models.values() for part in m.instances):
        for port in sorted(connections.keys() - ports[name]):
            hint = did_you_mean(port, ports[name], "see its `.inputs` and `.outputs`")
            raise RevcError(f"`{name}` has no port `{port}`", span, hint)
        for port in sorted(needed[name] - connections.keys()):
            hint = f"connect it, or tie it low with `{port}=$false`"
            raise RevcError(f"the input `{port}` of `{name}` is not connected", span, hint)
