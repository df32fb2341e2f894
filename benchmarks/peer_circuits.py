"""The peers' own counts for the small jobs of circuits.py, at 32 bits.

pip install '.[peers]' && python benchmarks/peer_circuits.py
"""

import random

import numpy as np
from peers import QSHARP, build_in_syrec
from qdk import qsharp
from qualtran import QUInt
from qualtran.bloqs.arithmetic import Add
from qualtran.bloqs.cryptography.rsa import ModExp
from qualtran.bloqs.data_loading.qrom import QROM
from qualtran.resource_counting import QECGatesCost, QubitCount, get_cost_value

ADD = "{ use (a, b) = (Qubit[32], Qubit[32]); Std.Arithmetic.RippleCarryTTKIncByLE(a, b); }"
DIVIDE = "module main(in a(32), in b(32), out q(32)) q ^= (a / b)"
ROUND = """module main(inout s[8](32), in k(32), in w(32))
  s[7] += ((((s[4] >> 6) | (s[4] << 26)) ^ ((s[4] >> 11) | (s[4] << 21))) ^ ((s[4] >> 25) | (s[4] << 7)));
  s[7] += ((s[4] & s[5]) ^ (~s[4] & s[6])); s[7] += k; s[7] += w; s[3] += s[7];
  s[7] += ((((s[0] >> 2) | (s[0] << 30)) ^ ((s[0] >> 13) | (s[0] << 19))) ^ ((s[0] >> 22) | (s[0] << 10)));
  s[7] += (((s[0] & s[1]) ^ (s[0] & s[2])) ^ (s[1] & s[2]))"""


def in_qsharp(expression: str) -> tuple[int, int]:
    counts = qsharp.logical_counts(expression)
    return counts["numQubits"], counts["cczCount"] + counts["ccixCount"]


def in_qualtran(bloq: object) -> tuple[int, int]:
    toffolis = get_cost_value(bloq, QECGatesCost()).total_t_and_ccz_count()["n_ccz"]
    return get_cost_value(bloq, QubitCount()), toffolis


def in_syrec(text: str) -> tuple[int, int]:
    """An X with k controls counts 2k - 3, and a swap as an X with one more. Ancillas stay dirty."""
    circuit = build_in_syrec(text)
    controls = (len(gate.controls) + len(gate.targets) - 1 for gate in circuit)
    return circuit.num_qubits, sum(2 * k - 3 for k in controls if k > 1)


def main() -> None:
    qsharp.init()
    qsharp.eval(QSHARP)
    table = np.array(random.Random(0).sample(range(256), 256))
    power = ModExp(base=7, mod=2**32 - 5, exp_bitsize=32, x_bitsize=32)
    for job, peer, (qubits, toffolis) in [
        ("add", "Q#", in_qsharp(ADD)),
        ("add", "Qualtran", in_qualtran(Add(QUInt(32)))),
        ("multiply", "Q#", in_qsharp("Multiply(32)")),
        ("divide", "SyReC", in_syrec(DIVIDE)),
        ("SHA-256 round", "SyReC", in_syrec(ROUND)),
        ("lookup, 256 × 8", "Qualtran", in_qualtran(QROM.build_from_data(table))),
        ("modular power", "Qualtran", in_qualtran(power)),
    ]:
        print(f"{job:<18}{peer:<10}{qubits:>6,} /{toffolis:>8,}")


if __name__ == "__main__":
    main()
