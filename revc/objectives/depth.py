"""The least Toffoli depth."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from revc.objectives.objective import Figures, Objective


@dataclass(frozen=True)
class LeastDepth(Objective):
    enough: int = 0
    """Any depth up to this is as good as another, and the Toffolis then decide."""
    minds_time = minimises_depth = True

    @property
    def time_allowed(self) -> int:
        return self.enough

    def allowances_for(self, best: Figures, rivals: Sequence[Figures]) -> tuple[float, float]:
        as_cheap = [rival.toffoli_depth for rival in rivals if rival.toffoli <= best.toffoli]
        end = min([depth for depth in as_cheap if depth > self.enough], default=inf)
        return best.toffoli_depth if best.toffoli_depth <= self.enough else 0, end

    def rank(self, figures: Figures) -> tuple[float, ...]:
        return max(figures.toffoli_depth, self.enough), figures.toffoli, figures.qubits
