"""How time, memory and the circuits themselves grow.

python benchmarks/scaling.py
"""

import random
import tempfile
from pathlib import Path

from measuring import process

import revc
from revc.planning.game.of_diagram import game_on
from revc.planning.planners.incremental import incremental
from revc.planning.resources import Resources
from revc.planning.search import Search
from revc.reports.formula import exponent


def random_netlist(gates: int) -> str:
    generator = random.Random(0)
    signals = [f"x{i}" for i in range(64)]
    lines = [f"INPUT({name})" for name in signals]
    for number in range(gates):
        # Each gate reads the one before, so that none is dead.
        other = generator.choice(signals[-200:-1])
        lines.append(
            f"g{number} = {generator.choice(['AND', 'XOR', 'XOR', 'NOR'])}({signals[-1]}, {other})"
        )
        signals.append(f"g{number}")
    return "\n".join([*lines, *(f"OUTPUT({name})" for name in signals[-8:])])


LOOPS = """
procedure mix(a, b: u32) a += b; b ^= a & (a >>> 7) end
procedure alike(a, b: u32, const passes) for _ in range(passes) do call mix(a, b) end end
procedure unlike(a, b: u32, const passes) for i in range(passes) do a += i; call mix(a, b) end end
"""


def tenfold(what: str, small: list[object], large: list[object], command: str = "compile") -> None:
    """Whole processes, and what they take beyond one that has nothing to compile."""
    idle = process("-m", "revc", command, "gray", "--entry", "encode", "-D", "n=1")
    a, b = (process("-m", "revc", command, *words, runs=2) for words in (small, large))
    time, memory = (b[i] / a[i] for i in (0, 1))
    print(f"`{command}`, ten times {what}: {time:.1f} times the time and {memory:.1f} the memory;")
    shown = [f"{seconds:.2f} s, {megabytes:.0f} MB" for seconds, megabytes in (a, b, idle)]
    print("  {} and {}, of which start-up is {}".format(*shown), flush=True)


def loops() -> None:
    small, large = (["sha256", "--entry", "rounds", "-D", f"count={n}"] for n in (640, 6400))
    for command in ("compile", "cost"):
        tenfold("640 SHA-256 rounds", small, large, command)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "loops.rev")
        path.write_text(LOOPS)
        for entry, passes in ("unlike", 500), ("alike", 10**9):
            few, many = ([path, "--entry", entry, "-D", f"passes={passes * k}"] for k in (1, 10))
            tenfold(f"{passes:,} passes that are {entry}", few, many, "cost")


def against_bennett(module: str, n: int) -> None:
    bennett = revc.compile(module, defines={"n": n}, planner="bennett").cost
    half = revc.compile(module, defines={"n": n}, qubits=bennett.qubits // 2).cost
    print(
        f"{module} at n={n}: Bennett {bennett.qubits:,} / {bennett.toffoli:,}; {half.qubits:,} / {half.toffoli:,}"
    )


def karatsuba_growth() -> None:
    """Bennett's plan, and the cut of the recursion tree that needs the fewest qubits."""
    toffolis, qubits, cut = {}, {}, {}
    for n in (128, 256, 512, 1024):
        bennett = revc.compile("karatsuba", defines={"n": n}, planner="bennett")
        search = Search(game_on(bennett._program.diagrams[-1]), None, 0, Resources())
        incremental(search)
        # The two inputs are not in the game, and the adders get one qubit to work with.
        lean = revc.compile(
            "karatsuba", defines={"n": n}, planner="incremental", qubits=2 * n + search.peak + 1
        ).cost
        toffolis[n], qubits[n], cut[n] = bennett.cost.toffoli, bennett.cost.qubits, lean.qubits
        print(
            f"  n={n}: Bennett {qubits[n]:,} / {toffolis[n]:,}; cut {lean.qubits:,} / {lean.toffoli:,}",
            flush=True,
        )
    slopes = [exponent(counts) for counts in (toffolis, qubits, cut)]
    print(
        "exponents: Toffolis {:.3f}, Bennett's qubits {:.3f}, the cut's qubits {:.3f}".format(
            *slopes
        )
    )


def main() -> None:
    loops()
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{gates}.bench") for gates in (10_000, 100_000)]
        for path in paths:
            path.write_text(random_netlist(int(path.stem)))
        tenfold("a netlist's gates", [paths[0]], [paths[1]])
    took, memory = process("-m", "revc", "cost", "karatsuba", "-D", "n=1024", runs=2)
    print(f"revc cost karatsuba -D n=1024: {took:.1f} s, {memory:.0f} MB")
    against_bennett("karatsuba", 1024)
    against_bennett("cordic", 64)
    karatsuba_growth()


if __name__ == "__main__":
    main()
