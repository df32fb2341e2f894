"""XORs take no wires, and neither do ANDs that only reach a result through XORs."""

import random
from collections import Counter

import pytest
from fuzzing import reporting
from judging import assert_cost_is_cirqs, assert_right_in_cirq, compiled

import revc
from revc.circuit.nesting import blocks_in
from revc.mdd.evaluation import run_diagram
from revc.mdd.operations import Quadratic
from revc.mdd.rewrites.xors.rewrite import xors_without_wires

KARATSUBA = """
function product(a, b: uint(n)) -> uint(2 * n - 1)
  if n == 1 then return a & b fi
  let h = n / 2
  let low, high = product(a[:h], b[:h]), product(a[h:], b[h:])
  let middle = product(a[:h] ^ a[h:], b[:h] ^ b[h:]) ^ low ^ high
  return low ^ (middle << h) ^ (high << n)
end
"""
ROUNDS = """
function rounds(s: u16[3]) -> u16[3]
  var x = s
  for r in range(count) do
    x[0] ^= x[2] ^ r
    x = [x[i] ^ (x[(i + 1) % 3] & ~x[(i + 2) % 3]) for i in range(3)]
    x[1] ^= x[0]
    x = [x[i] ^ (x[i] >>> i + 1) ^ (x[i] >>> 2 * i + 5) for i in range(3)]
  end
  return x
end
"""


def figures(circuit):
    return circuit.cost.qubits, circuit.cost.toffoli


def is_rewritten(circuit):
    claims = [block.claim for block in blocks_in(circuit._layout.top.block) if block.claim]
    return any(isinstance(claim.operation, Quadratic) for claim in claims)


@pytest.mark.parametrize("inlining", ["all", "none"])
@pytest.mark.parametrize("measure", [False, True])
def test_a_bilinear_formula_takes_its_rank_and_no_ancilla(inlining, measure):
    circuit = compiled(KARATSUBA, inlining, defines={"n": 8}, measure=measure)
    assert figures(circuit) == (8 + 8 + 15, 3**3)
    circuit.verify()


def test_its_circuit_is_proved_and_runs_in_cirq():
    circuit = revc.compile(
        """
        procedure main(a: bit[4], x, y: bit)
          let inner = (a[0] ^ a[1]) & a[2]
          let outer = (inner ^ a[0]) & (a[3] ^ a[1])
          x ^= outer ^ inner
          y ^= outer ^ a[1]
        end""",
        measure=True,
    )
    assert is_rewritten(circuit)
    assert circuit.verify(prove=True).method == "proved"
    assert_right_in_cirq(circuit)
    assert_cost_is_cirqs(circuit)


def test_the_s_box_holds_only_what_later_ands_need():
    circuit = revc.compile("aes", entry="sbox", measure=True)
    assert figures(circuit) == (16 + 4 + 5, 32)
    circuit.verify()


def test_rounds_take_a_wire_for_each_and_and_cnots_in_proportion():
    costs = []
    for count in (4, 8):
        circuit = revc.compile(f"const count = {count}\n{ROUNDS}", measure=True)
        assert figures(circuit) == (48 + 48 * count, 48 * count)
        circuit.verify()
        costs.append(circuit.cost.cnot)
    assert costs[1] < 2.5 * costs[0]


@pytest.mark.parametrize(("n", "is_sparse"), [(8, True), (120, False)])
def test_parities_that_grow_dense_keep_their_wires(n, is_sparse):
    source = """
        function running(x: bit[n]) -> bit[n]
          var y = x
          for i in range(1, n) do y[i] = y[i - 1] ^ x[i] end
          return [y[i] & x[n - 1 - i] for i in range(n)]
        end"""
    circuit = revc.compile(source, defines={"n": n})
    assert is_rewritten(circuit) == is_sparse
    circuit.verify()


def test_a_netlist_gets_the_same(tmp_path):
    path = tmp_path / "shared.bench"
    ports = [f"INPUT({x})" for x in "abcd"] + [f"OUTPUT({x})" for x in "xyz"]
    gates = ["s = XOR(a, b)", "p = AND(s, c)", "q = AND(s, d)", "r = AND(a, d)"]
    path.write_text("\n".join([*ports, *gates, "x = XOR(p, r)", "y = XOR(p, q)", "z = XOR(q, b)"]))
    circuit = revc.compile(path)
    assert figures(circuit) == (7, 3)
    circuit.verify()


def bitwise_program(generator):
    """Shared XORs and ANDs in a function and in procedures, with other operations among them."""
    pick, width = generator.choice, generator.randint(1, 3)

    def operand(names):
        name = pick(names[-4:] + names)
        return pick([name, name, name, f"~{name}", f"({name} <<< 1)"])

    def value(names, calls):
        a, b, c = (operand(names) for _ in range(3))
        usual = [f"{a} ^ {b}", f"{a} ^ {b} ^ {c}", f"{a} & {b}", f"({a} | {b}) ^ {c}"]
        rare = [f"{a} + {b}", f"{pick(names)}[0] ? {b} : {c}", f"{a} ^ 1"]
        return f"u{width}({pick(usual * 4 + rare + [f'{f}({a}, {b})' for f in calls] * 3)})"

    def body(given, calls, updates=()):
        names, lines = list(given), []
        for i in range(generator.randint(2, 8)):
            if names[-1] not in given and generator.random() < 0.25:
                changed = pick(names[len(given) :])
                lines.append(f"{changed} ^= {value([x for x in names if x != changed], calls)}")
            lines.append(f"var t{i} = {value(names, calls)}")
            names.append(f"t{i}")
            if updates and generator.random() < 0.4:
                lines.append(pick(updates).format(value(names, calls)))
        return "\n".join(lines), names[-3:]

    parts, kind = [], f"u{width}"
    for name, calls in (("f", ""), ("g", "f")):
        lines, last = body("ab", calls)
        result = f"{last[-1]} ^ ({last[-2]} <<< 1) ^ {last[0]}"
        parts.append(f"function {name}(a, b: {kind}) -> {kind}\n{lines}\nreturn {result}\nend")
    updates = ["x ^= {}", "y ^= {}", "x ^= {}", "y += {}", "phase {}[0]", "if y[0] then x ^= {} fi"]
    lines, last = body("ab", "fg", [*updates, "a <=> b", "a ^= x"][: pick([6, 6, 8])])
    ending = f"x ^= {last[-1]} ^ {last[-2]}\ny ^= {last[-1]} ^ {last[0]}"
    parts.append(f"procedure p(a, b, x, y: {kind})\n{lines}\n{ending}\nend")
    local = f"local t: {kind} = g(a, b); x ^= t; y += t; delocal t = g(a, b)"
    steps = ["call p(a, b, x, y)", "uncall p(a, b, x, y)", "uncall p(x, y, b, a)", local]
    steps += ["a ^= g(x, y)", "apply h(a[0])", "if a[0] then x ^= g(b, y) fi"]
    lines = "\n".join(generator.sample(steps, generator.randint(1, 3)))
    return "\n".join([*parts, f"procedure main(a, b, x, y: {kind})\n{lines}\nend"])


def try_bitwise_program(generator):
    source, inlining = bitwise_program(generator), generator.choice(["all", "none"])
    options = {"measure": generator.random() < 0.5}
    with reporting(inlining, options, source):
        try:
            usual = compiled(source, inlining, planner="eager", **options)
        except revc.RevcError as error:
            assert "cannot be erased" in error.message
            return "refused"
        circuit = compiled(source, inlining, **options)
        circuit.verify()
        assert figures(circuit)[::-1] <= figures(usual)[::-1]
        if generator.random() < 0.1:
            budget = generator.choice(["min", circuit.cost.qubits])
            fitted = compiled(source, inlining, qubits=budget, **options)
            fitted.verify()
            assert fitted.cost.qubits <= circuit.cost.qubits
    return "rewritten" if is_rewritten(circuit) else "usual"


def test_generated_programs_are_right_and_no_dearer():
    outcomes = Counter(try_bitwise_program(random.Random(seed)) for seed in range(25))
    assert outcomes["rewritten"] >= 8


def test_the_rewritten_diagram_evaluates_as_the_source_does():
    [diagram] = compiled(f"const count = 3\n{ROUNDS}", "all")._program.diagrams
    rewritten, generator = xors_without_wires(diagram), random.Random(0)
    lanes, ones = [generator.getrandbits(64) for _ in diagram.inputs], (1 << 64) - 1
    assert rewritten is not diagram
    assert run_diagram(rewritten, lanes, ones) == run_diagram(diagram, lanes, ones)
