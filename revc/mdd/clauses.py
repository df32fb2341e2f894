"""ANDs and XORs as clauses for a SAT solver (Tseitin, 1968)."""

from collections.abc import Sequence
from typing import Any

from revc.mdd.bits import Literal
from revc.mdd.xag import Xag


def gate_clauses(is_and: bool, y: int, a: int, b: int) -> list[list[int]]:
    """That `y` is the AND, or else the XOR, of `a` and `b`."""
    if is_and:
        return [[-y, a], [-y, b], [y, -a, -b]]
    return [[-y, a, b], [-y, -a, -b], [y, -a, b], [y, a, -b]]


class Encoding:
    """Of a graph that may grow. The solver is told only of the gates that are asked about."""

    def __init__(self, xag: Xag, solver: Any) -> None:
        self.xag, self.solver = xag, solver
        self.variables, self.inputs = {0: 1}, dict[int, int]()
        solver.add_clause([-1])

    def literals(self, literals: Sequence[Literal]) -> list[int]:
        """The solver's, for these of the graph."""
        variables, gates, pending = self.variables, [], [x >> 1 for x in literals]
        for node in pending:
            if node not in variables:
                variables[node] = len(variables) + 1
                if gate := self.xag.gates.get(node):
                    pending += gate.left >> 1, gate.right >> 1
                    gates.append((variables[node], gate))
                else:
                    self.inputs[node] = variables[node]
        for y, (is_and, left, right) in gates:
            self.solver.append_formula(gate_clauses(is_and, y, self._of(left), self._of(right)))
        return list(map(self._of, literals))

    def example(self) -> dict[int, bool]:
        """The inputs in the solver's last model, by their nodes. Any others do not matter."""
        model = self.solver.get_model()
        return {node: v <= len(model) and model[v - 1] > 0 for node, v in self.inputs.items()}

    def _of(self, literal: Literal) -> int:
        return -self.variables[literal >> 1] if literal & 1 else self.variables[literal >> 1]
