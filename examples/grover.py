"""Grover's search in Cirq for two factors of a number, with the oracle of factors.rev.

python examples/grover.py [NUMBER]
"""

import argparse
import math
from collections import Counter
from pathlib import Path

import cirq

import revc


def search(number: int, repetitions: int = 20) -> Counter[tuple[int, int]]:
    """Looks for factors of equal width. Assumes two answers, as for two different primes."""
    width = (number.bit_length() + 1) // 2
    source = Path(__file__).with_name("factors.rev")
    oracle = revc.compile(source, defines={"n": width, "number": number}, measure=True)
    a, b = oracle.registers["a"], oracle.registers["b"]
    both = a + b
    turn = [cirq.H.on_each(both), cirq.X.on_each(both)]
    reflect = cirq.Circuit(turn, cirq.Z(both[0]).controlled_by(*both[1:]), turn[::-1])
    rounds = int(math.pi / 4 * math.sqrt(4**width / 2))
    circuit = cirq.Circuit(cirq.H.on_each(both))
    for number_of_round in range(rounds):
        circuit += oracle.to_cirq(keys=f"round{number_of_round}_") + reflect
    circuit.append([cirq.measure(*a[::-1], key="a"), cirq.measure(*b[::-1], key="b")])
    print(
        f"{rounds} rounds of an oracle of {oracle.cost.qubits} qubits and {oracle.cost.toffoli} Toffolis"
    )
    result = revc.Sampler(seed=1).run(circuit, repetitions=repetitions)
    found = [map(cirq.big_endian_bits_to_int, result.records[key][:, 0]) for key in "ab"]
    return Counter(zip(*found, strict=True))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("number", type=int, nargs="?", default=143)
    number = parser.parse_args().number
    for (a, b), times in search(number).most_common():
        print(f"{a} × {b} {'=' if a * b == number else '≠'} {number}: {times} times")
