"""What version 0.1.0 (commit 9b4d1d1) offers. It may grow, but nothing here may go or change."""

import argparse
import inspect
import json
import re
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
import sympy

import revc
from revc.errors import Source
from revc.frontends.rev.modules import STDLIB
from revc.frontends.rev.rev import parse_rev
from revc.limits import Limits

FIGURES = "qubits toffoli t_count cnot measurements gates depth toffoli_depth t_depth"
MEMBERS = {
    "Circuit": "cost registers qubits run evolve verify to_gate to_cirq export write _repr_html_",
    "Cost": f"{FIGURES} other as_dict",
    "RevcError": "message span hint notes",
    "Sampler": "run run_sweep run_batch sample",
    "Verification": "method inputs skipped",
    "VerificationError": "message span hint notes inputs",
}
SIGNATURES = {
    "compile": lambda source, /, *, entry=None, defines=None, width=None, planner="auto",
        qubits=None, measure=False, gates="toffoli", conditionals="control", seed=0,
        time_limit=None, executor=None, limits=None: ...,
    "Circuit.run": lambda self, /, **inputs: ...,
    "Circuit.evolve": lambda self, state: ...,
    "Circuit.verify": lambda self, *, prove=False, time_limit=None: ...,
    "Circuit.to_gate": lambda self: ...,
    "Circuit.to_cirq": lambda self: ...,
    "Circuit.export": lambda self, format="qasm3": ...,
    "Circuit.write": lambda self, path, format=None: ...,
    "Cost.as_dict": lambda self: ...,
    "RevcError": lambda message, span=None, hint=None, notes=(): ...,
    "Sampler": lambda seed=None: ...,
    "Sampler.run_sweep": lambda self, program, params, repetitions=1: ...,
    "Verification": lambda method, inputs, skipped=0: ...,
    "VerificationError": lambda problem, inputs, span=None, details="": ...,
}  # fmt: skip

# Each flag with the values that it takes, or with a sample of them. A star marks the default.
SEARCH = {
    "--planner": "*auto bennett eager incremental anneal sat spooky",
    "--seed": "*0 -1",
    "--time-limit": "0.5",
    "--jobs": "*1 2",
    "--scheduler": "ADDRESS",
    "--limit": "size=9",
}
SHARED = SEARCH | {
    "--entry": "main",
    "-D": "n=3",
    "--width": "3",
    "--qubits": "9 min",
    "--measure": "",
    "--gates": "*toffoli clifford+t",
    "--conditionals": "*control swap",
}
OUTPUT = {"-o": "OUT", "--output": "OUT"}
TABLE = {"--json": "", "--csv": ""}
FLAGS = {
    "compile": SHARED | OUTPUT | {"--format": "qasm3 qasm2 cirq-json qc real"},
    "cost": SHARED | TABLE | {"--by": "line procedure", "--formula": "n"},
    "run": SHARED | {"--backend": "*revc cirq", "--json": ""},
    "verify": SHARED | {"--prove": ""},
    "pareto": SHARED | OUTPUT | TABLE | {"--points": "*10"},
    "draw": SHARED | OUTPUT | {"--view": "*mdd plan circuit", "--format": "svg png dot"},
    "report": SHARED | OUTPUT | {"--points": "*6"},
    "pebble": SEARCH
    | {"--game": "reversible spooky", "--pebbles": "4", "--ghosts": "0 4", "--json": ""},
}
LIMITS = {
    "file": 64_000_000,
    "nesting": 500,
    "width": 65_536,
    "size": 2_000_000,
    "constant": 1_000_000,
}

PROGRAM = "procedure add(a, b: uint(n)) a += b end\nprocedure mix(a: bit) apply h(a) end"
ADD = "PROGRAM --entry add"
PEAK = "toffoli qubits peak[].value peak[].qubits peak[].from"
JSON_KEYS = {
    f"cost {ADD} -D n=2": f"{FIGURES} other",
    f"cost {ADD} -D n=2..3": " ".join(f"[].{key}" for key in ["n", *FIGURES.split()]),
    f"cost {ADD} -D n=2 --by line": f"{PEAK} parts[].line parts[].toffoli parts[].source",
    f"cost {ADD} -D n=2 --by procedure": (
        f"{PEAK} parts[].procedure parts[].toffoli parts[].with_calls"
    ),
    f"cost {ADD} --formula n": " ".join(
        f"{figure}.{key}"
        for figure in ("qubits", "toffoli", "t_count", "cnot", "measurements")
        for key in ("formula", "fitted", "checked", "exponent")
    ),
    f"run {ADD} -D n=2": "a b",
    "run PROGRAM --entry mix": "[].state.a [].amplitude",
    f"pareto {ADD} -D n=2": "[].qubits [].toffoli [].ghosts [].budget",
    "pebble NETLIST --planner eager": "pebbles ghosts moves",
}
CSV_COLUMNS = {
    f"cost {ADD} -D n=2": FIGURES.split(),
    f"cost {ADD} -D n=2..3": ["n", *FIGURES.split()],
    f"cost {ADD} -D n=2 --by line": ["line", "toffoli", "source"],
    f"cost {ADD} -D n=2 --by procedure": ["procedure", "toffoli", "with_calls"],
    f"cost {ADD} --formula n": ["figure", "formula", "fitted at", "checked at"],
    f"pareto {ADD} -D n=2": ["qubits", "toffoli", "ghosts", "budget"],
}

QONG = "x: uint(_N), y, left, right: uint(_M), r, d, left_down, left_up, right_down, right_up: bit"
ROUTINES = {
    "adders": [
        "procedure add(a, b: uint(n))",
        "procedure add_with_carry(a, b: uint(n), carry: bit)",
        "procedure add_if(control: bit, a, b: uint(n))",
    ],
    "aes": ["function sbox(x: u8) -> u8", "function encrypt(key, block: u8[16]) -> u8[16]"],
    "cordic": ["function sincos(theta: int(n)) -> (int(n), int(n))"],
    "division": ["procedure divide(x, divisor: uint(n), out quotient: uint(n))"],
    "gray": [
        "procedure encode(x: uint(n))",
        "procedure increment(x: uint(n))",
        "procedure first_zero(x: uint(n), out count: uint(bit_length(n)))",
    ],
    "integers": [
        "function sqrt(x: uint(n)) -> uint((n + 1) / 2)",
        "function popcount(x: uint(n)) -> uint(bit_length(n))",
    ],
    "karatsuba": ["function multiply(a, b: uint(n)) -> uint(2 * n)"],
    "modular": [
        "procedure add(x, y: uint(n), const modulus)",
        "function multiply(a, b: uint(n), const modulus) -> uint(n)",
        "procedure scale(x: uint(n), const factor, const modulus, const window = 5)",
        "procedure power(exponent: uint(m), out result: uint(n), const base, const modulus,"
        " const window = 4)",
    ],
    "qong": [f"procedure step({QONG})", f"procedure step_ai({QONG})"],
    "sha256": [
        "procedure round(a, b, c, d, e, f, g, h, k, w: u32)",
        "procedure rounds(s: u32[8], w: u32[16], const count = 64)",
        "procedure hash(block: u32[16], out digest: u32[8])",
    ],
}


def fractions_of_roots(degree, count):
    """How FIPS 180-4 defines SHA-256's constants."""
    primes = [sympy.prime(i + 1) for i in range(count)]
    return [int(sympy.integer_nthroot(p << 32 * degree, degree)[0]) % 2**32 for p in primes]


CONSTANTS = {
    "karatsuba.CUTOFF": 8,
    "qong.WIDTH": 32,
    "qong.HEIGHT": 7,
    "qong.GAP": 1,
    "qong.PADDLE": 2,
    "qong.OBSTACLES": [[9, 4, 0, 1], [13, 2, 1, 0], [18, 4, 0, 0], [22, 2, 1, 1]],
    "sha256.INITIAL": fractions_of_roots(2, 8),
    "sha256.K": fractions_of_roots(3, 64),
}


def test_python_names_and_members():
    import cirq

    circuit = revc.compile(PROGRAM, entry="mix")
    with pytest.raises(revc.RevcError) as refused:
        revc.compile(PROGRAM)
    with pytest.raises(revc.VerificationError) as failed:
        revc.compile("procedure p(a: bit) a ^= 1; assert a end").verify()
    made = [circuit, circuit.cost, refused.value, revc.Sampler(), circuit.verify(), failed.value]
    for (name, members), instance in zip(MEMBERS.items(), made, strict=True):
        assert isinstance(instance, getattr(revc, name))
        assert [member for member in members.split() if not hasattr(instance, member)] == []
    assert {"compile", *MEMBERS} <= set(revc.__all__)
    assert issubclass(revc.VerificationError, revc.RevcError)
    assert issubclass(revc.Sampler, cirq.Sampler)
    assert {*FIGURES.split(), "other"} <= set(circuit.cost.as_dict())


@pytest.mark.parametrize("name", SIGNATURES)
def test_python_arguments(name):
    released = inspect.signature(SIGNATURES[name]).parameters
    today = dict(inspect.signature(attrgetter(name)(revc)).parameters)
    in_order = [key for key, p in released.items() if p.kind <= p.POSITIONAL_OR_KEYWORD]
    assert list(today)[: len(in_order)] == in_order
    for key, parameter in released.items():
        assert today.pop(key).replace(annotation=parameter.empty) == parameter
    assert all(added.default is not added.empty for added in today.values())
    assert name != "Circuit.run" or not today, "a new argument would hide a register of its name"


@pytest.mark.parametrize("name", FLAGS)
def test_flags(command, name):
    assert command(name, "--help")[0] == 0
    parser = argparse.ArgumentParser(allow_abbrev=False)
    import_module(f"revc.cli.{name}").add_arguments(parser)
    for flag, values in FLAGS[name].items():
        for value in values.split() or [""]:
            given = parser.parse_args(["FILE", flag, *value.lstrip("*").split()])
            assert (given == parser.parse_args(["FILE"])) == value.startswith("*"), (flag, value)


def test_no_limit_is_lower():
    assert [name for name, least in LIMITS.items() if getattr(Limits(), name) < least] == []


@pytest.fixture
def printed(command, saved):
    files = {
        "PROGRAM": saved(PROGRAM),
        "NETLIST": Path(__file__).parents[1] / "frontends/netlists/adder.bench",
    }

    def run(words):
        status, output, message = command(*(files.get(word, word) for word in words.split()))
        assert status == 0, message
        return output

    return run


def keys_in(value, path=""):
    yield path.removeprefix(".")
    if isinstance(value, dict):
        for key, part in value.items():
            yield from keys_in(part, f"{path}.{key}")
    elif isinstance(value, list) and value:
        yield from keys_in(value[0], f"{path}[]")


@pytest.mark.parametrize("words", JSON_KEYS)
def test_json_keys(printed, words):
    assert set(JSON_KEYS[words].split()) <= set(keys_in(json.loads(printed(f"{words} --json"))))


def test_names_of_moves(printed):
    moves = json.loads(printed("pebble NETLIST --planner spooky --json"))["moves"]
    assert {move for move, _ in moves} == {"pebble", "unpebble", "ghost", "unghost"}


@pytest.mark.parametrize("words", CSV_COLUMNS)
def test_csv_columns_keep_their_places(printed, words):
    columns = printed(f"{words} --csv").splitlines()[0].split(",")
    assert columns[: len(CSV_COLUMNS[words])] == CSV_COLUMNS[words]


def signatures(text):
    """By routine: its kind, its results and its parameters, as written but for spaces."""

    def written(part):
        return part and re.sub(r"\s", "", part.span.text)

    def shape(kind):
        return kind and (kind.signed, written(kind.width), [written(n) for n in kind.lengths])

    return {
        name: (
            routine.is_function,
            [shape(result) for result in routine.results],
            [(p.name, p.out, shape(p.type), written(p.default)) for p in routine.parameters],
        )
        for name, routine in parse_rev(Source("library", text), Limits()).routines.items()
    }


@pytest.mark.parametrize("module", ROUTINES)
def test_library_signatures(module):
    today = signatures((STDLIB / f"{module}.rev").read_text(encoding="utf-8"))
    stubs = [f"{head}\n{'return 0' * ('->' in head)}\nend\n" for head in ROUTINES[module]]
    for name, (is_function, results, parameters) in signatures("".join(stubs)).items():
        *kind, now = today[name]
        assert (*kind, now[: len(parameters)]) == (is_function, results, parameters)
        assert all(default for *_, default in now[len(parameters) :])


@pytest.mark.parametrize("name", CONSTANTS)
def test_library_constants(name):
    values = np.array(CONSTANTS[name])
    claims = [f"len({name}{'[0]' * axis}) == {n}" for axis, n in enumerate(values.shape)]
    claims += [
        f"{name}{''.join(f'[{i}]' for i in at)} == {value}" for at, value in np.ndenumerate(values)
    ]
    source = (
        f"import {name.split('.')[0]}\nprocedure p(same: bit) same ^= {' && '.join(claims)} end"
    )
    assert revc.compile(source).run() == {"same": 1}
