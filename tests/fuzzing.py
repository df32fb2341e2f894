"""One trial of each kind of fuzzing. The tests run a slice, and this script runs as many as asked.

python tests/fuzzing.py programs 0 100000
python tests/fuzzing.py mutants 0 100000
"""

import contextlib
import random
import re
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

from checks import assert_cost_is_cirqs, assert_right_in_cirq
from programs import generate

import revc
from revc.planning.annealer import rounds
from revc.planning.planners import sat

TESTS = Path(__file__).parent
SEEDS = [
    *sorted((TESTS / "netlists").iterdir()),
    *sorted((TESTS.parent / "examples").glob("*.[rj]*")),
]
BINARY_AIGER = (
    b"aig 10 3 0 2 7\n18\n21\n" + bytes([4, 2, 5, 2, 1, 2, 2, 6, 3, 6, 1, 2, 5, 6]) + b"i0 a\n"
)
FRAGMENTS = [
    *"0 1 -1 65 99999999999999999999 0.5 pi [] [1,2] ( ) [ ] , : ; . = += <=> ** << / % ~ ! ? \\ # - é \0".split(),  # noqa: SIM905
    *"let var local delocal if fi else end return uncall out const range(3) concat() min u0 i1 uint(n) main".split(),  # noqa: SIM905
    *(
        "\n",
        "\r",
        " ",
        "AND",
        "LUT",
        ".names",
        "INPUT(a)",
        "len(",
        "width(",
        "sum(",
        "sqrt(2)",
        "v1[:]",
    ),
]
SLOW_SECONDS = 60


def random_options(generator):
    options = {
        "measure": generator.random() < 0.5,
        "planner": generator.choice(["auto", "eager", "bennett"]),
    }
    if generator.random() < 0.2:
        planners = ["eager", "bennett", *["incremental", "auto"] * 3, "anneal", "sat", "spooky"]
        options |= {
            "planner": generator.choice(planners),
            "qubits": generator.choice(["min", generator.randint(6, 40)]),
        }
    return options


@contextlib.contextmanager
def brief_searches():
    """A short search makes as good a plan to check as a long one."""
    usual = rounds.WORK, sat.PROPAGATIONS, sat.LARGEST_FORMULA
    rounds.WORK, sat.PROPAGATIONS, sat.LARGEST_FORMULA = 2e6, 100_000, 3000
    try:
        yield
    finally:
        rounds.WORK, sat.PROPAGATIONS, sat.LARGEST_FORMULA = usual


def _checked(circuit):
    try:
        return circuit.verify()
    except revc.RevcError as error:
        if "nothing was checked" not in error.message:
            raise
    return None


def try_program(generator):
    """Holds the interpreter, the simulator, the cost, the prover and Cirq against each other."""
    quantum = generator.random() < 0.2
    source = generate(generator, generator.choice([2, 3, 3, 4]), quantum)
    options = random_options(generator)
    try:
        with brief_searches():
            circuit = revc.compile(source, **options)
    except revc.RevcError:
        return "refused"
    try:
        if not _checked(circuit):
            return "refused"
        if isinstance(options.get("qubits"), int):
            assert circuit.cost.qubits <= options["qubits"]
        if circuit.cost.gates < 1000 and generator.random() < 0.25:
            assert_cost_is_cirqs(circuit)
            if circuit.cost.qubits <= 10 and circuit.cost.gates < 200:
                assert_right_in_cirq(circuit)
            if not quantum and sum(r.size for r in circuit._layout.registers if not r.out) <= 16:
                assert circuit.verify(prove=True).method == "proved"
    except Exception as error:
        error.add_note(f"{options}\n{source}")
        raise
    return "agreed"


def mutated(generator, data):
    tokens = re.findall(rb"\w+|\s+|.", data, re.S)
    for _ in range(generator.choice([1, 1, 1, 2, 4])):
        at = generator.randrange(len(tokens))
        alike = [t for t in tokens if t.isalnum() == tokens[at].isalnum() and not t.isspace()]
        tokens[at] = generator.choice(
            [
                b"",
                tokens[at] * 2,
                *generator.choices(alike or [b""], k=3),
                generator.choice(FRAGMENTS).encode(),
                generator.choice(FRAGMENTS).encode() + b" " + tokens[at],
                bytes([generator.randrange(256)]),
            ]
        )
    return b"".join(
        tokens[: generator.randrange(len(tokens))] if generator.random() < 0.03 else tokens
    )


def try_mutant(generator):
    """A damaged file must give a right circuit or a diagnostic."""
    if generator.random() < 0.55:
        suffix, data = ".rev", generate(generator, 3, quantum=True).encode()
    else:
        seed = generator.choice([*SEEDS, None])
        suffix, data = (seed.suffix, seed.read_bytes()) if seed else (".aig", BINARY_AIGER)
    data = mutated(generator, data)
    defines = {
        name: 3
        for name in ("n", "number")
        if f"({name})".encode() in data or f"const {name})".encode() in data
    }
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, f"mutant{suffix}")).write_bytes(data)
        try:
            circuit = revc.compile(path, defines=defines if suffix == ".rev" else {})
            circuit.export()
            if sum(register.size for register in circuit._layout.registers) <= 14:
                circuit.verify()
        except Exception as error:
            is_wrong = isinstance(error, revc.VerificationError) and error.span is None
            if isinstance(error, revc.RevcError) and not is_wrong and str(error):
                return "refused"
            error.add_note(data.decode(errors="replace"))
            raise
    return "compiled"


def main(kind, first, end):
    def too_slow(*_):
        raise TimeoutError

    signal.signal(signal.SIGALRM, too_slow)
    outcomes = Counter()
    for seed in range(int(first), int(end)):
        signal.alarm(SLOW_SECONDS)
        try:
            outcomes[
                {"programs": try_program, "mutants": try_mutant}[kind](random.Random(seed))
            ] += 1
        except Exception:
            outcomes["failed"] += 1
            print(f"=== seed {seed}\n{traceback.format_exc(limit=-3)}", flush=True)
    print(dict(outcomes))
    return outcomes["failed"] > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
