"""Shor's algorithm factors 15 and 21. All of the circuit but its measurement comes from revc."""

from collections import Counter
from fractions import Fraction
from math import gcd

import cirq

import revc

FIND_PERIOD = """
import fourier
import modular

procedure main(out exponent: uint(2 * n), out power: uint(n), const base, const modulus)
  apply h(exponent)
  call modular.power(exponent, power, base, modulus, 2)
  uncall fourier.transform(exponent)
end
"""


def periods(base: int, modulus: int) -> Counter[int]:
    """How often each period is read off a sample, by continued fractions."""
    n = modulus.bit_length()
    circuit = revc.compile(FIND_PERIOD, defines={"n": n, "base": base, "modulus": modulus})
    print(f"{modulus}: {circuit.cost.qubits} qubits, {circuit.cost.toffoli} Toffolis")
    reading = cirq.measure(*reversed(circuit.registers["exponent"]), key="exponent")
    result = revc.Sampler(seed=0).run(circuit.to_cirq() + reading, repetitions=40)
    samples = result.histogram(key="exponent").elements()
    return Counter(Fraction(k, 4**n).limit_denominator(modulus).denominator for k in samples)


def factors(modulus: int, base: int = 2) -> list[int]:
    for period, _ in periods(base, modulus).most_common():
        root = pow(base, period // 2, modulus)
        if period % 2 == 0 and root * root % modulus == 1 and root not in (1, modulus - 1):
            return sorted(gcd(root + sign, modulus) for sign in (-1, 1))
    raise ValueError(f"no sample gave a factor; try another base than {base}")


if __name__ == "__main__":
    for number in (15, 21):
        print(f"{number} = {' × '.join(map(str, factors(number)))}")
