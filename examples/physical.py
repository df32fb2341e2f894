"""What breaking secp256k1 takes on a surface code, by Qualtran's models. It runs for about a minute."""

from pathlib import Path

from qualtran.surface_code import AlgorithmSummary, PhysicalCostModel

import revc

SOURCE = Path(__file__).with_name("secp256k1.rev")
MOST_FAILURES = 0.1


def estimate(circuit: revc.Circuit) -> str:
    """In Gidney and Fowler's model, at the least code distance at which most runs succeed."""
    summary = AlgorithmSummary.from_bloq(circuit.to_qualtran())
    for distance in range(7, 52, 2):
        model = PhysicalCostModel.make_gidney_fowler(distance)
        if (error := model.error(summary)) < MOST_FAILURES:
            return (
                f"distance {distance}: {model.n_phys_qubits(summary):,} physical qubits, "
                f"{model.duration_hr(summary):.2g} hours, failing {error:.0%} of the time"
            )
    raise ValueError("no code distance is enough")


if __name__ == "__main__":
    attack = revc.compile(SOURCE, entry="attack", measure=True, qubits=2600)
    print(attack, estimate(attack), sep="\n")
