"""The least Toffoli depth."""

from dataclasses import dataclass

from revc.objectives.objective import Figures, Objective


@dataclass(frozen=True)
class LeastDepth(Objective):
    enough: int = 0
    """Any depth up to this is as good as another, and the Toffolis then decide."""
    minds_time = minimises_depth = True

    @property
    def time_allowed(self) -> int:
        return self.enough

    def rank(self, figures: Figures) -> tuple[float, ...]:
        return max(figures.toffoli_depth, self.enough), figures.toffoli, figures.qubits
