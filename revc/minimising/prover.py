"""Asking a SAT solver about a growing graph, for a counted amount of work."""

from __future__ import annotations

from pysat.solvers import Minisat22

from revc.mdd.bits import Bits, Literal
from revc.mdd.clauses import Encoding
from revc.mdd.xag import Xag

CONFLICTS = 100
WORK_PER_QUESTION, WORK_PER_PROPAGATION, WORK_PER_GATE, WORK_PER_VARIABLE = 30_000, 100, 5000, 30


class Undecided(Exception):
    pass


class Prover:
    def __init__(self, xag: Xag) -> None:
        self.xag, self.work = xag, 0
        self._restart()

    def _restart(self) -> None:
        self._encoding = Encoding(self.xag, Minisat22())
        self._propagations = self._examples = 0

    def difference(self, one: Literal, other: Literal, given: Bits) -> dict[int, bool] | None:
        """Inputs on which they differ though all of `given` hold, or None if there are none."""
        example = self._example_of((one, other ^ 1, *given))
        return self._example_of((one ^ 1, other, *given)) if example is None else example

    def _example_of(self, literals: Bits) -> dict[int, bool] | None:
        # Each example costs as much as there are gates in the solver, needed or not.
        if self._examples > 100 and len(self._encoding.variables) > 1000:
            self._restart()
        encoding, solver = self._encoding, self._encoding.solver
        gates = len(encoding.variables) - len(encoding.inputs)
        assumptions = encoding.literals(literals)
        self.work += WORK_PER_GATE * (len(encoding.variables) - len(encoding.inputs) - gates)
        solver.conf_budget(CONFLICTS)
        # Expecting an interrupt keeps PySAT's hands off Ctrl-C.
        answer = solver.solve_limited(assumptions, expect_interrupt=True)
        before, self._propagations = self._propagations, solver.accum_stats()["propagations"]
        self.work += WORK_PER_QUESTION + WORK_PER_PROPAGATION * (self._propagations - before)
        if answer is None:
            raise Undecided
        if not answer:
            return None
        self._examples += 1
        self.work += WORK_PER_VARIABLE * len(encoding.variables)
        return encoding.example()
