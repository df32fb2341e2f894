"""DIMACS CNF, and files of kinds that revc does not read."""

import random

import pytest
from fuzzing import mutated

import revc

FORMULA = "c a comment\np  cnf 4  3 \n 1 -2 0 2\nc between\n3 0\r\n-4 -1 -1 0\n%\n0\n\n"


def holds(x):
    a, b, c, d = (x >> i & 1 for i in range(4))
    return (a or not b) and (b or c) and not (d and a)


@pytest.fixture
def compile_cnf(tmp_path):
    def compile_it(text, name="formula.cnf", **options):
        (path := tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return revc.compile(path, **options)

    return compile_it


@pytest.mark.parametrize(
    "text", [FORMULA, FORMULA.replace("%\n", ""), FORMULA.partition(" 0\n%")[0]]
)
def test_a_formula_is_a_bit_or_a_phase(compile_cnf, text):
    circuit, oracle = compile_cnf(text), compile_cnf(text, oracle=True, measure=True)
    for x in range(16):
        assert circuit.run(x=x) == {"x": x, "result": holds(x)}
        assert oracle.evolve([({"x": x}, 1)]) == [({"x": x}, -1 if holds(x) else 1)]


@pytest.mark.parametrize(("text", "result"), [("p cnf 2 0", 1), ("p cnf 2 2\n1 -1 0 0", 0)])
def test_no_clause_and_an_empty_one(compile_cnf, text, result):
    assert compile_cnf(text).run(x=1)["result"] == result


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 0", "1:1: .*header"),
        ("p wcnf 2 1\n1 2 0", "header"),
        ("p cnf 2 1\n1 3 0", "2:3: .*number 3"),
        ("p cnf 2 1\nx1 2 0", "2:1: .*not a literal"),
        ("p cnf 2 2\n1 2 0", "declares 2 clauses, and there are 1"),
    ],
)
def test_mistakes_name_their_place(compile_cnf, text, message):
    with pytest.raises(revc.RevcError, match=message):
        compile_cnf(text)


def test_mutants_give_a_circuit_or_a_diagnostic(compile_cnf):
    compiled = 0
    for seed in range(300):
        try:
            circuit = compile_cnf(mutated(random.Random(seed), FORMULA.encode()))
        except revc.RevcError as error:
            assert error.hint
        else:
            compiled += circuit.verify().inputs > 0
    assert compiled > 20


def test_another_kind_of_file_is_told_the_kinds(compile_cnf):
    with pytest.raises(revc.RevcError, match=r"revc reads .*\.blif.*\.v.*\.cnf"):
        compile_cnf("entity gate is port (a: in bit);", "gate.vhd")
    assert compile_cnf("procedure main(a: bit) a ^= 1 end", "source.anything").run()["a"] == 1
    with pytest.raises(revc.RevcError, match="`--oracle` is for"):
        revc.compile("procedure main(a: bit) a ^= 1 end", oracle=True)
