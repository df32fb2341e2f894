"""Asking a SAT solver about a growing graph. It is told only of the gates that a question needs."""

from __future__ import annotations

from pysat.solvers import Minisat22

from revc.mdd.bits import Bits, Literal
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
        self._solver = Minisat22([[-1]])
        self._variables, self._inputs = {0: 1}, dict[int, int]()
        self._propagations = self._examples = 0

    def difference(self, one: Literal, other: Literal, given: Bits) -> dict[int, bool] | None:
        """Inputs on which they differ though all of `given` hold, or None if there are none."""
        example = self._example_of((one, other ^ 1, *given))
        return self._example_of((one ^ 1, other, *given)) if example is None else example

    def _example_of(self, literals: Bits) -> dict[int, bool] | None:
        # Each example costs as much as there are gates in the solver, needed or not.
        if self._examples > 100 and len(self._variables) > 1000:
            self._restart()
        self._load([literal >> 1 for literal in literals])
        self._solver.conf_budget(CONFLICTS)
        # Expecting an interrupt keeps PySAT's hands off Ctrl-C.
        answer = self._solver.solve_limited(list(map(self._of, literals)), expect_interrupt=True)
        before, self._propagations = self._propagations, self._solver.accum_stats()["propagations"]
        self.work += WORK_PER_QUESTION + WORK_PER_PROPAGATION * (self._propagations - before)
        if answer is None:
            raise Undecided
        if not answer:
            return None
        self._examples += 1
        self.work += WORK_PER_VARIABLE * len(self._variables)
        model = self._solver.get_model()
        return {node: v <= len(model) and model[v - 1] > 0 for node, v in self._inputs.items()}

    def _of(self, literal: Literal) -> int:
        return -self._variables[literal >> 1] if literal & 1 else self._variables[literal >> 1]

    def _load(self, pending: list[int]) -> None:
        variables, gates, clauses = self._variables, [], list[list[int]]()
        for node in pending:
            if node not in variables:
                variables[node] = len(variables) + 1
                if gate := self.xag.gates.get(node):
                    pending += gate.left >> 1, gate.right >> 1
                    gates.append((variables[node], gate))
                else:
                    self._inputs[node] = variables[node]
        for y, (is_and, left, right) in gates:
            a, b = self._of(left), self._of(right)
            if is_and:
                clauses += [-y, a], [-y, b], [y, -a, -b]
            else:
                clauses += [-y, a, b], [-y, -a, -b], [y, -a, b], [y, a, -b]
        self._solver.append_formula(clauses)
        self.work += WORK_PER_GATE * len(gates)
