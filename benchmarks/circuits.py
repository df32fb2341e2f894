"""Qubits and Toffolis for the jobs on which other tools and papers have figures.

python benchmarks/circuits.py
"""

import random

import revc

ADD = "procedure add(a, b: u32) a += b end"
MULTIPLY = "function multiply(a, b: u32) -> u64 return a * b end"
MULTIPLY_LOW = "function multiply(a, b: u32) -> u32 return a * b end"
DIVIDE = "function divide(a, b: u32) -> (u32, u32) return a / b, a % b end"
LOOKUP = f"function read(i: u8) -> u8 return {random.Random(0).sample(range(256), 256)}[i] end"
MODULAR = {"n": 32, "m": 32, "base": 7, "modulus": 2**32 - 5}
JOBS = [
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

if __name__ == "__main__":
    for job, source, options in JOBS:
        cost = revc.compile(source, **options).cost
        shown = {name: options[name] for name in ("measure", "qubits") if name in options}
        print(f"{job:<22}{cost.qubits:>6,} /{cost.toffoli:>8,}  {shown or ''}", flush=True)
