"""An AND of ORs, or an OR of ANDs, is factored by the bits that its clauses share."""

import random

import pytest
from forcing import forcing
from fuzzing import reporting
from judging import compiled

import revc
from revc.mdd.rewrites.logic.factor_clauses import factor_clauses

USES = [
    "phase {0}",
    "y[0] ^= {0}",
    "y ^= concat(bit({0}), bit({1}))",
    "phase ({0}) && ({1})",
    "phase {0} by 0.3",
    "if {0} then y += 1 else phase {1} fi",
    "if {0} then apply h(y[1]) fi",
    "let t = {0}; x += 1; phase t && {1}",
    "let t = {0}; y[0] ^= t; phase t && {1}",
    "local t: bit = {0}; y += t; delocal t = {0}",
    "local t: bit = 0; t ^= {0}; phase t && {1}; t ^= {0}; delocal t = 0",
]


def formula(generator, bits, clauses, sizes=(3,), dual=False, others=()):
    inner, outer = (" && ", " || ") if dual else (" || ", " && ")
    atoms = [*(f"x[{i}]" for i in range(bits)), *others]

    def clause():
        chosen = generator.choices(atoms, k=generator.choice(sizes))
        return inner.join(generator.choice(["", "!"]) + atom for atom in chosen)

    return outer.join(f"({clause()})" for _ in range(clauses))


def try_clauses(generator):
    """Whether the program was factored."""
    others = ["(x[0] ^ x[1])", "(x < 37)", "(x[2] && x[3])", "(x[:3] == 5)", "c", "1"]
    parts = [
        formula(
            generator,
            generator.randint(3, 7),
            generator.randint(4, 14),
            generator.choice([(3,), (2, 3, 4), (1, 3, 4, 5, 6)]),
            generator.random() < 0.4,
            generator.sample(others, generator.randint(0, 2)),
        )
        for _ in range(2)
    ]
    source = f"""
        procedure f(x: u7, y: u2, c: bit) {generator.choice(USES).format(*parts)} end
        procedure main(x: u7, y: u2, c, d: bit)
          if {generator.choice(["1", "d"])} then {generator.choice(["call", "uncall"])} f(x, y, c) fi
        end"""
    inlining, options = generator.choice(["all", "none"]), {"measure": generator.random() < 0.5}
    if generator.random() < 0.15:
        options |= {"qubits": "min", "planner": "incremental"}
    with reporting(inlining, options, source), forcing(factor_clauses) as made:
        compiled(source, inlining, **options).verify()
    return bool(made)


def test_generated_clauses():
    assert sum(try_clauses(random.Random(seed)) for seed in range(60)) >= 30


@pytest.mark.parametrize(
    ("clause", "join", "ands"),
    [
        ("(x[0] || x[{i}] || y[{i}])", " && ", 8),
        ("x[{i}] && x[0] && y[{i}]", " || ", 8),
        ("({sign}x[0] || x[{i}] || y[{i}])", " && ", 7),
    ],
)
def test_a_shared_bit_is_taken_out(clause, join, ands):
    test = join.join(clause.format(i=i, sign="!" * (i % 2)) for i in range(1, 5))
    with forcing(factor_clauses):
        circuit = revc.compile(f"function main(x, y: u5) -> bit return {test} end", measure=True)
    assert circuit.cost.toffoli == ands
    circuit.verify()


def test_clauses_that_share_nothing_are_left_alone():
    test = " && ".join(f"(x[{i}] || y[{i}])" for i in range(5))
    with forcing(factor_clauses) as made:
        revc.compile(f"procedure main(x, y: u5) phase {test} end")
    assert not made


def test_it_serves_with_no_budget():
    source = f"procedure main(x: u12) phase {formula(random.Random(1), 12, 24)} end"
    with forcing(factor_clauses):
        factored = revc.compile(source)
    assert revc.compile(source).cost.toffoli <= factored.cost.toffoli <= 2 * 2 * 24


def test_checkpoints_cut_a_long_formula_at_twice_its_cost():
    source = f"procedure main(x: u40) phase {formula(random.Random(2), 40, 120)} end"
    with forcing(factor_clauses):
        roomy, cut = (revc.compile(source, qubits=q, planner="incremental") for q in (400, 90))
    assert cut.cost.qubits <= 90 < roomy.cost.qubits / 2
    assert cut.cost.toffoli <= 2 * roomy.cost.toffoli
    cut.verify()
