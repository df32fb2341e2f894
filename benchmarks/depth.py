"""Toffoli depths, and Q#'s lookahead adder beside revc's.

pip install '.[peers]' && python benchmarks/depth.py
"""

from qdk import qsharp

import revc

ADD = "procedure add(a, b: u64) a += b end"
LOOKAHEAD = """operation Add(): Unit {
    use (a, b) = (Qubit[64], Qubit[64]);
    let adder = Std.Arithmetic.LookAheadDKRSAddLE;
    Std.Arithmetic.IncByLEUsingAddLE(adder, adder, b, a);
    ResetAll(a + b);
}"""
JOBS = [
    ("add", ADD, {}),
    ("add", ADD, {"measure": True, "qubits": 249}),
    ("add", ADD, {"measure": True}),
    ("compare", "function less(a, b: u64) -> bit return a < b end", {"measure": True}),
    ("multiply", "function multiply(a, b: u32) -> u64 return a * b end", {"measure": True}),
    ("SHA-256", "sha256", {"entry": "rounds", "measure": True, "qubits": 1600}),
    ("AES-128", "aes", {"entry": "encrypt", "measure": True}),
]

if __name__ == "__main__":
    qsharp.eval(LOOKAHEAD)
    counts = qsharp.logical_counts("Add()")
    print(f"{'add, in Q#':<12}{counts['numQubits']:>6,} /{counts['cczCount']:>7,}")
    for job, source, options in JOBS:
        cost = revc.compile(source, objective="depth", cache=False, **options).cost
        depths = f"depth {cost.toffoli_depth:>5,}, reaction depth {cost.reaction_depth:>5,}"
        print(f"{job:<12}{cost.qubits:>6,} /{cost.toffoli:>7,}  {depths}  {options}", flush=True)
