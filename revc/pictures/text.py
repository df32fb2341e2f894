"""The diagram as text, with each routine that it calls listed once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from revc.circuit.cost import in_digits
from revc.elaborate.sharing.outlines import Outline
from revc.elaborate.state.values import Place, Value
from revc.lists import leaves
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Call, core_of
from revc.mdd.routine import Routine
from revc.mdd.view import Registers, to_networkx


def as_text(name: str, diagram: Diagram, registers: Registers) -> str:
    titles: dict[Routine, str] = {}
    taken = Counter([name])
    diagrams = [(name, diagram, registers)]
    for _, caller, _ in diagrams:  # which grows meanwhile
        for node in caller.nodes:
            if isinstance(call := core_of(node.operation), Call) and call.routine not in titles:
                routine = call.routine
                taken[routine.name] += 1
                number = f" #{taken[routine.name]}" * (taken[routine.name] > 1)
                titles[routine] = routine.name + number
                diagrams.append((titles[routine], routine.diagram, _wires_of(routine)))
    return "\n".join("".join(_listing(*each, titles)) for each in diagrams)


def _wires_of(routine: Routine) -> Registers:
    """Each wire, under the name that the source has for it."""
    names: dict[int, str] = {}
    if isinstance(outline := routine.source, Outline):
        for name, binding in outline.names.items():
            for leaf in leaves(binding.item) if binding.kind != "const" else ():
                if isinstance(leaf, Place):
                    names.update({outline.first[slot] >> 1: name for slot in leaf.slots})
                elif isinstance(leaf, Value):
                    names.update({literal >> 1: name for literal in leaf.bits})
    names[0] = "(new)"
    return [(names.get(literal >> 1, "(given)"), 1) for literal in routine.diagram.inputs]


def _listing(
    title: str, diagram: Diagram, registers: Registers, titles: dict[Routine, str]
) -> Iterator[str]:
    graph = to_networkx(diagram, registers)
    widths: Counter[str] = Counter()
    for name, size in registers:
        widths[name] += size
    yield _printable(f"{title}: {', '.join(f'{name}[{n}]' for name, n in widths.items())}")
    for position, node in enumerate(diagram.nodes):
        label, notes = graph.nodes[position]["label"], []
        if isinstance(call := core_of(node.operation), Call):
            verb = "uncall" if call.backward != node.backward else "call"
            times = f" × {in_digits(call.times)}" * (call.times > 1)
            label = f"{verb} {titles[call.routine]}{times}"
        for verb, wanted in ("changes", True), ("reads", False):
            sources = [
                source if isinstance(source, str) else f"%{source}"
                for source, _, mutates in graph.in_edges(position, data="mutates")
                if mutates == wanted
            ]
            notes += [f"{verb} {' '.join(sources)}"] * bool(sources)
        notes += ["temporary"] * (not graph.nodes[position]["kept"])
        notes += [f"line {node.origin.span.line}"] if node.origin.span else []
        yield _printable(f"  {f'%{position}':<4} {label:<24}  {'; '.join(notes)}")


def _printable(line: str) -> str:
    return "".join(c if c.isprintable() else " " for c in line).rstrip() + "\n"
