"""What breaking secp256k1 takes on a surface code, by Qualtran's models. It runs for about a minute."""

from qualtran.surface_code import AlgorithmSummary, PhysicalCostModel

import revc

ATTACK = """
import curves
const C = curves.SECP256K1
// Twice the generator. Any other public key costs the same.
const KEY = [
  0xc6047f9441ed7d6d3045406e95c07cd85c778e4b8cef3ca7abac09b95c709ee5,
  0x1ae168fea63dc339a3c58419466ceaeef7f632653266d0e1236431a950cfe52a,
]
procedure main(e, f: u256, out x, y: u256)
  call curves.double_product(e, f, x, y, C[0], C[1], C[2], KEY[0], KEY[1])
end
"""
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
    attack = revc.compile(ATTACK, measure=True, qubits=2600)
    print(attack, estimate(attack), sep="\n")
