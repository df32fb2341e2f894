"""The usual objective: the fewest Toffolis."""

from revc.objectives.objective import Figures, Objective


class FewestToffolis(Objective):
    def rank(self, figures: Figures) -> tuple[float, ...]:
        return figures.toffoli, figures.qubits, figures.toffoli_mean


class FewestToffolisOfAll(FewestToffolis):
    """Among the constructions that are made for speed too, which are slower to build."""

    minimises_depth = True


class FewestToffolisSoonest(Objective):
    """For the qubits that a budget leaves over."""

    minds_time = True

    def rank(self, figures: Figures) -> tuple[float, ...]:
        return figures.toffoli, figures.toffoli_depth, figures.qubits


FEWEST_TOFFOLIS = FewestToffolis()
