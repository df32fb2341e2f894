"""Qubits and Toffolis for the jobs on which other tools and papers have figures.

python benchmarks/circuits.py [small | ciphers | shor | attacks]
"""

import random
import sys
import time
from pathlib import Path

import revc

ADD = "procedure add(a, b: u32) a += b end"
MULTIPLY = "function multiply(a, b: u32) -> u64 return a * b end"
MULTIPLY_LOW = "function multiply(a, b: u32) -> u32 return a * b end"
DIVIDE = "function divide(a, b: u32) -> (u32, u32) return a / b, a % b end"
LOOKUP = f"function read(i: u8) -> u8 return {random.Random(0).sample(range(256), 256)}[i] end"
MODULAR = {"n": 32, "m": 32, "base": 7, "modulus": 2**32 - 5}
SMALL = [
    ("add", ADD, {}),
    ("add", ADD, {"measure": True}),
    ("multiply", MULTIPLY, {}),
    ("multiply", MULTIPLY, {"measure": True}),
    ("multiply modulo 2³²", MULTIPLY_LOW, {"measure": True}),
    ("divide", DIVIDE, {"measure": True}),
    ("lookup, 256 × 8", LOOKUP, {"measure": True, "qubits": 23}),
    ("lookup, 256 × 8", LOOKUP, {"measure": True}),
    ("SHA-256 round", "sha256", {"entry": "round", "qubits": "min"}),
    ("SHA-256 round", "sha256", {"entry": "round", "measure": True}),
    ("SHA-256 round", "sha256", {"entry": "round", "measure": True, "qubits": 352}),
    ("SHA-256, 64 rounds", "sha256", {"entry": "rounds", "qubits": "min"}),
    ("modular power", "modular", {"entry": "power", "measure": True, "defines": MODULAR}),
    ("QONG step", "qong", {"entry": "step", "qubits": "min"}),
]

EXAMPLES = Path(__file__).parent.parent / "examples"
MIX_COLUMN = """
function doubled(x: u8) -> u8 return u8(x << 1) ^ (x[7] ? 0x1b : 0) end
procedure main(c: u8[4])
  c = [doubled(c[i] ^ c[(i + 1) % 4]) ^ c[(i + 1) % 4] ^ c[(i + 2) % 4] ^ c[(i + 3) % 4] for i in range(4)]
end"""
FIELD = {"n": 163, "modulus": 1 << 163 | 0xC9}
CIPHERS = [
    ("AES-128", "aes", {"entry": "encrypt_in_place", "measure": True}),
    ("Keccak-f[1600]", "keccak", {"entry": "permute", "measure": True}),
    ("Ascon", "ascon", {"entry": "permute"}),
    ("PRESENT-80", EXAMPLES / "ciphers/present.rev", {}),
    (
        "SPECK oracle",
        EXAMPLES / "ciphers/speck.rev",
        {"entry": "oracle", "measure": True, "qubits": 254},
    ),
    ("SHA-256 from the text", EXAMPLES / "ciphers/sha256_text.rev", {"measure": True}),
    ("GF(2¹⁶³)", "binary_field", {"entry": "multiply", "defines": FIELD}),
    ("MixColumns", MIX_COLUMN, {}),
    ("AES-128 key search", EXAMPLES / "key_search.rev", {"measure": True}),
]

ON_SECP256K1 = EXAMPLES / "secp256k1.rev"
RSA = {"n": 2048, "m": 3072, "base": 65537, "modulus": 2**2047 + 3**1200}
SHOR = [
    ("secp256k1 addition", ON_SECP256K1, {"entry": "add", "measure": measure, "qubits": qubits})
    for measure in (True, False)
    for qubits in (1375, 1485, 1609, 1748, 2083)
]
ATTACKS = [
    ("secp256k1 attack", ON_SECP256K1, {"entry": "attack", "measure": True}),
    ("secp256k1 attack", ON_SECP256K1, {"entry": "attack", "measure": True, "qubits": 2600}),
    ("RSA-2048 attack", "modular", {"entry": "power", "measure": True, "defines": RSA}),
]
GROUPS = {"small": SMALL, "ciphers": CIPHERS, "shor": SHOR, "attacks": ATTACKS}

if __name__ == "__main__":
    for group in sys.argv[1:] or GROUPS:
        for job, source, options in GROUPS[group]:
            start = time.process_time()
            cost = revc.compile(source, cache=False, **options).cost
            shown = {name: options[name] for name in ("measure", "qubits") if name in options}
            figures = f"{cost.qubits:>6,} /{cost.toffoli:>8,}  {cost.cnot:>9,} CNOTs"
            print(
                f"{job:<22}{figures}{time.process_time() - start:6.1f} s  {shown or ''}", flush=True
            )
