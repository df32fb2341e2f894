"""Asking a SAT solver about a netlist's outputs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from pysat.solvers import Solver

from revc.frontends.netlist.model import Netlist
from revc.solver import solve_within

SECONDS = 30


def can_be_true(netlist: Netlist) -> Iterator[bool]:
    """For each output. It is False only if that is proved in time."""
    fresh = count(2)
    false = 1
    literals: dict[str, int] = defaultdict(lambda: next(fresh))
    with Solver(name="glucose4", bootstrap_with=[[-false]]) as solver:

        def all_of(terms: list[int]) -> int:
            result = next(fresh)
            solver.append_formula([[result, *(-x for x in terms)], *([-result, x] for x in terms)])
            return result

        for gate in netlist.gates.values():
            inputs, total = [literals[signal] for signal in gate.inputs], false
            if gate.cubes is None:
                for x in inputs:
                    total = all_of([-all_of([total, x]), -all_of([-total, -x])])
            for cube in gate.cubes or ():
                pairs = zip(inputs, cube, strict=True)
                term = all_of([x if wanted == "1" else -x for x, wanted in pairs if wanted != "-"])
                total = -all_of([-total, -term])
            literals[gate.name] = -total if gate.inverted else total
        for port in netlist.outputs:
            yield solve_within(solver, [literals[port.signal]], SECONDS) is not False
