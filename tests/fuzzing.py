"""One trial of each kind of fuzzing. The tests run a slice, and this script runs as many as asked.

python tests/fuzzing.py programs 0 100000

The other kinds are bijections, cramped, depth, tangles, nodes, mutants, inlined, written-out, reordered,
guarded and known.
"""

import contextlib
import gc
import random
import re
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from functools import partial
from pathlib import Path

from generator import REWRITES, generate
from generator.bijections import wide_assignments
from generator.cramped import cramped_program
from generator.tangles import tangled_program
from judging import assert_cost_is_cirqs, assert_right_in_cirq, compiled
from sameness import assert_same_action, assert_same_where_guard_holds, assert_same_where_known

import revc
from revc.checks import verify
from revc.mdd.operations import Call
from revc.planning.annealer import rounds
from revc.planning.planners import exhaustive, sat

TESTS = Path(__file__).parent
EXAMPLES = TESTS.parent / "examples"
SEEDS = [
    *sorted((TESTS / "frontends/netlists").iterdir()),
    *sorted(set(EXAMPLES.glob("*.[rj]*")) - {EXAMPLES / "key_search.rev"}),  # which is slow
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
PROGRESS_EVERY = 2000
SEARCHING = ["eager", "bennett", *["incremental", "auto"] * 3, "anneal", "sat", "spooky"]
BRIEF = [
    (rounds, "WORK", 2e4),
    (sat, "PROPAGATIONS", 30_000),
    (sat, "LARGEST_FORMULA", 3000),
    (exhaustive, "MOST_POSITIONS", 5000),
    (verify, "SAMPLES", 64),
]


def random_options(generator, budgets):
    options = {
        "measure": generator.random() < 0.4,
        "planner": generator.choice(["auto", "eager", "bennett"]),
        "conditionals": "swap" if generator.random() < 0.1 else "control",
    }
    if generator.random() < budgets:
        options |= {
            "planner": generator.choice(SEARCHING),
            "qubits": generator.choice(["min", generator.randint(6, 24)]),
        }
    return options


@contextlib.contextmanager
def brief_searches():
    """A short search makes as good a plan to check as a long one. And across so many programs, a
    few sets of measurement outcomes for each do as well as dozens.
    """
    usual = [getattr(module, name) for module, name, _ in BRIEF]
    for module, name, value in BRIEF:
        setattr(module, name, value)
    try:
        yield
    finally:
        for (module, name, _), value in zip(BRIEF, usual, strict=True):
            setattr(module, name, value)


@contextlib.contextmanager
def reporting(*details):
    """Adds to a failure what it takes to repeat it."""
    try:
        with brief_searches(), warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:
        error.add_note("\n".join(map(str, details)))
        raise


def blames_the_circuit(error):
    return isinstance(error, revc.VerificationError) and error.span is None


def try_program(generator, extras=0.02):
    """Holds the interpreter against the simulator. A share `extras` of the trials search within a
    budget, and as many go to Cirq and the prover.
    """
    quantum = generator.random() < 0.12
    [standing] = generator.choices(["valid", "doubtful", "broken"], [94, 5, 1])
    source = generate(generator, standing, quantum=quantum).source
    options = random_options(generator, extras)
    budget = options.get("qubits")
    inlining = "none" if generator.random() < 0.2 else "auto"
    with reporting(standing, inlining, options, source):
        try:
            circuit = compiled(source, inlining, **options)
        except revc.RevcError as error:
            if standing != "valid" and error.span:
                return f"{standing} and refused"
            if isinstance(budget, int) and error.message.startswith("no plan within"):
                return "over budget"
            raise
        assert standing != "broken", "this should have been refused"
        try:
            circuit.verify()
        except revc.RevcError as error:
            if standing == "doubtful" and not blames_the_circuit(error):
                return "doubtful and refused"
            raise
        if isinstance(budget, int):
            assert circuit.cost.qubits <= budget
        if generator.random() < extras and circuit.cost.gates < 300:
            assert_cost_is_cirqs(circuit)
            if circuit.cost.qubits <= 10 and circuit.cost.gates < 100:
                assert_right_in_cirq(circuit)
            if not quantum and options["conditionals"] == "control":
                assert circuit.verify(prove=True).method == "proved"
    return "agreed"


def try_cramped(generator):
    source, registers = cramped_program(generator)
    options = {
        "qubits": registers + generator.choice([0, 1, 2, 3, 4, 6, 8, 12, 20, 40]),
        "measure": generator.random() < 0.5,
        "planner": "incremental",
    }
    inlining = generator.choice(["auto", "none"])
    with reporting(inlining, options, source):
        try:
            circuit = compiled(source, inlining, **options)
        except revc.RevcError as error:
            if error.message.startswith("no plan within"):
                return "over budget"
            raise
        assert circuit.cost.qubits <= options["qubits"]
        circuit.verify()
    return "agreed"


def any_program(generator):
    return generate(generator, quantum=generator.random() < 0.1).source


def try_depth(generator, program=any_program):
    """Neither spare qubits nor the depth objective may lose what they are meant to gain."""
    source = program(generator)
    options, inlining = (
        {"measure": generator.random() < 0.6},
        generator.choice(["auto", "auto", "none"]),
    )
    with reporting(inlining, options, source):
        usual = compiled(source, inlining, **options)
        if generator.random() < 0.3:
            options["qubits"] = usual.cost.qubits + generator.randint(1, 12)
            plain, usual = usual, compiled(source, inlining, **options)
            assert usual.cost.toffoli <= plain.cost.toffoli
        fast = compiled(source, inlining, objective="depth", **options)
        least, most = fast.cost.toffoli_depth, usual.cost.toffoli_depth
        assert least <= most
        between = compiled(source, inlining, depth=(least + most) // 2, **options)
        assert between.cost.toffoli_depth <= (least + most) // 2
        for circuit in (usual, fast, between) if least < most else (usual,):
            if "qubits" in options:
                assert circuit.cost.qubits <= options["qubits"]
            circuit.verify()
    return "shallower" if least < most else "agreed"


def try_bijection(generator):
    """On a place too wide for a table, so that the assignment has to be taken apart."""
    source = wide_assignments(generator)
    options, inlining = {"measure": generator.random() < 0.4}, generator.choice(["auto", "none"])
    with reporting(inlining, options, source):
        compiled(source, inlining, **options).verify()
    return "agreed"


def try_rewrite(rewrite, generator):
    """Holds two circuits against each other, whose sources differ but mean the same."""
    while True:
        program = generate(generator, quantum=generator.random() < 0.2, total=True)
        sources = program.source, program.rewritten(rewrite)
        if sources[0] != sources[1]:
            break
    options = [random_options(generator, budgets=0) for _ in sources]
    with reporting(options[0], sources[0], options[1], sources[1]):
        circuits = [revc.compile(s, **o) for s, o in zip(sources, options, strict=True)]
        if rewrite == "known":
            name, value = re.search(r"assert concat\((\w+)\) == (\d+)\n", sources[1]).groups()
            assert_same_where_known(*circuits, name, int(value))
            circuits[1].verify()
        elif rewrite == "guarded":
            assert_same_where_guard_holds(*circuits)
        else:
            assert_same_action(*circuits)
    return "agreed"


def try_inlining(generator):
    """Holds a circuit with every call inlined against one with none."""
    while True:
        source = generate(generator, quantum=generator.random() < 0.2, total=True).source
        if re.search(r"call |for |function ", source):
            break
    options = random_options(generator, budgets=0.05)
    options["qubits"] = options.get("qubits") and "min"
    with reporting(options, source):
        circuits = [compiled(source, inlining, **options) for inlining in ("all", "none")]
        assert_same_action(*circuits)
        for circuit in circuits:
            if circuit.cost.gates < 300:
                assert_cost_is_cirqs(circuit)
    has_calls = any(isinstance(n.operation, Call) for n in circuits[1]._emitted.diagram.nodes)
    return "agreed with calls" if has_calls else "agreed"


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
        suffix, data = ".rev", generate(generator, quantum=True).source.encode()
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
            if isinstance(error, revc.RevcError) and not blames_the_circuit(error) and str(error):
                return "refused"
            error.add_note(data.decode(errors="replace"))
            raise
    return "compiled"


TRIALS = {
    "programs": try_program,
    "bijections": try_bijection,
    "cramped": try_cramped,
    "depth": try_depth,
    "tangles": partial(try_depth, program=tangled_program),
    "nodes": try_inlining,
    "mutants": try_mutant,
} | {rewrite: partial(try_rewrite, rewrite) for rewrite in REWRITES}


def main(kind, first, end):
    def too_slow(*_):
        raise TimeoutError

    signal.signal(signal.SIGPROF, too_slow)
    gc.freeze()  # or each collection walks all of Cirq
    trial, outcomes, start = TRIALS[kind], Counter(), time.process_time()
    for seed in range(int(first), int(end)):
        signal.setitimer(signal.ITIMER_PROF, SLOW_SECONDS)
        try:
            outcomes[trial(random.Random(seed))] += 1
        except Exception:
            outcomes["failed"] += 1
            print(f"=== seed {seed}\n{traceback.format_exc(limit=-3)}", flush=True)
        if outcomes.total() % PROGRESS_EVERY == 0 or seed == int(end) - 1:
            mean = 1000 * (time.process_time() - start) / outcomes.total()
            print(f"to seed {seed}: {dict(outcomes)}, {mean:.1f} ms each", flush=True)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return outcomes["failed"] > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
