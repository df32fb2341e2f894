"""Qrisp's count for a 32-bit product. It pins packages of its own, so give it its own environment.

pip install qrisp && python benchmarks/peer_qrisp.py
"""

from qrisp import QuantumFloat, gidney_adder, q_int_mult

if __name__ == "__main__":
    product = q_int_mult(QuantumFloat(32), QuantumFloat(32), inpl_adder=gidney_adder)
    circuit = product.qs.compile(compile_mcm=True)
    gates = circuit.transpile().count_ops()
    ands = (gates["t"] + gates["t_dg"]) // 4
    print(f"multiply  Qrisp  {circuit.num_qubits():,} / {ands:,}")
