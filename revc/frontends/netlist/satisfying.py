"""Asking a SAT solver about a netlist's outputs."""

from collections.abc import Iterator

from pysat.solvers import Solver

from revc.frontends.netlist.lowering import to_xag
from revc.frontends.netlist.model import Netlist
from revc.mdd.clauses import Encoding
from revc.solver import solve_within

SECONDS = 30


def can_be_true(netlist: Netlist) -> Iterator[bool]:
    """For each output. It is False only if that is proved in time."""
    xag, outputs = to_xag(netlist)
    with Solver(name="glucose4") as solver:
        for output in Encoding(xag, solver).literals(outputs):
            yield solve_within(solver, [output], SECONDS) is not False
