"""Functions that are written with new values, and run on the wires of the old ones."""

import random

import pytest

import revc
from revc.mdd.rewrites.space.take_over_operands import take_over_operands

ARX = """
function mixed(key, block: u8[2]) -> u8[2]
  var x = block[0]; var y = block[1]; var k = key
  for i in range(6) do
    x = u8((x >>> 3) + y) ^ k[0]
    y = (y <<< 2) ^ x
    k[1] = u8((k[1] >>> 3) + k[0]) ^ i
    k[0] = (k[0] <<< 2) ^ k[1]
  end
  return [x, y]
end
procedure oracle(key: u8[2])
  phase concat(mixed(key, [3, 200])) == 0x1234
end
"""
CHAIN = """
function main(a, b: u8) -> u8
  let c = u8(a + b)
  let d = u8((c >>> 1) + b)
  let e = u8((d >>> 3) + a)
  return u8((e >>> 2) + b)
end
"""
BOXES = """
const BOX = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
function main(key, block: u8) -> u8
  var state = block
  for _ in range(6) do
    state = state ^ key
    state = concat(u4(BOX[state[:4]]), u4(BOX[state[4:]])) <<< 1
  end
  return state
end
"""
STEPS = [
    "{x} = u3(({x} >>> {r}) + {y})",
    "{x} = u3({y} - {x}) ^ {z}",
    "{x} = ({x} <<< {r}) ^ {y}",
    "{x} = {x} ^ ({y} & ~{z})",
    "{x} = u3({x} + {y} * {z})",
    "{x} = {x} ^ ({x} >> {r})",
    "{x} = u3({x} * 3 + {r})",
    "{x} = [5, 0, 3, 1, 7, 6, 2, 4][{x}]",
    "{x} = {x} & {y}",
    "{x} = u3({y} + {z})",
    "{x}, {y} = {y}, {x} ^ u3({y} + {z})",
    "{x} += {y}",
    "let t{i} = u3({x} + {y}); {x} = t{i} ^ (t{i} >> {r})",
    "let t{i} = {x} ^ {y}; {x} = t{i} <<< {r}; {z} += t{i}",
    "{x} = u3({x} + 5)",
    "let t{i} = {x} & {y}; {z} = {z} ^ t{i}; {x} = {x} ^ {z}; {y} = t{i} ^ {y}",
    "if {z}[0] then {x} = u3({x} + {y}) fi",
    "if {x}[0] then {x} = {x} ^ {y} fi",
]
USES = [
    "r ^= f(a, b)",
    "r += f(a, a)",
    "a += f(b, 5); b ^= f(a, r)",
    "phase f(a, b) == r",
    "if a[0] then r -= f(a, b) fi",
    "let t = f(a, b); a += 1; r += t",
    "call p(a, b, r); b += 1; uncall p(b, a, r)",
    "if f(a, b) > 3 then r += a fi",
]


def random_mixer(seed):
    rng = random.Random(seed)
    steps = [
        rng.choice(STEPS).format(**dict(zip("xyz", rng.sample("xyz", 3), strict=True)), r=r, i=i)
        for i, r in enumerate(rng.choices([1, 2], k=rng.randint(2, 7)))
    ]
    start = rng.choice(["0", "6", "a", "a ^ b", "u3(a + b)"])
    return f"""
        function f(a, b: u3) -> u3
          var x = a; var y = b; var z: u3 = {start}
          {"; ".join(steps)}
          return {rng.choice(["x", "x ^ y", "u3(x + y + z)", "y & z"])}
        end
        procedure p(a, b, r: u3) r += f(a, b) end
        procedure main(a, b, r: u3) {rng.choice(USES)} end"""


def check_mixer(seed):
    rng, source = random.Random(seed), random_mixer(seed)
    options = {"measure": rng.random() < 0.5, "routines": rng.random() < 0.3}
    options["entry"] = rng.choice(["main", "main", "f"])
    plain = revc.compile(source, **options)
    assert plain.verify().method == "exhaustive"
    smallest = revc.compile(source, qubits="min", planner="incremental", **options)
    assert smallest.verify().method == "exhaustive"


def test_an_oracle_borrows_its_key_and_gives_it_back():
    roomy = revc.compile(ARX, entry="oracle")
    tight = revc.compile(ARX, entry="oracle", qubits=40, planner="incremental")
    assert tight.cost.qubits <= 40 < roomy.cost.qubits
    assert tight.cost.toffoli <= 2 * 11 * 14 + 40
    assert tight.verify().method == "exhaustive"


def test_a_chain_of_lets_takes_only_the_wires_of_its_result():
    circuit = revc.compile(CHAIN)
    assert circuit.cost.qubits <= 25
    assert circuit.cost.toffoli <= 4 * 14
    assert circuit.verify().method == "exhaustive"


def test_a_value_that_is_read_later_is_not_taken_over():
    source = "function main(a, b: u4) -> u4 let c = a & b; return u4(c + a) & c end"
    [diagram] = revc.compile(source)._program.diagrams
    assert take_over_operands(diagram, into_results=True).nodes[0].consumes == frozenset()
    assert revc.compile(source).verify().method == "exhaustive"


def test_a_budget_moves_a_var_through_its_table_in_place():
    circuit = revc.compile(BOXES, qubits=28)
    assert circuit.cost.qubits <= 28
    assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize("seed", range(25))
def test_random_mixers(seed):
    check_mixer(seed)


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(
    ("source", "qubits"),
    [
        ("procedure main(x: u12) phase x % 7 == 3 end", 13),
        ("function main(x: u12) -> u4 return x % 11 end", 17),
        ("procedure main(c: bit, x, y: u6) if c then x -= y / 5 fi end", 15),
        ("function main(a, b: u6) -> u6 return a * b % 61 end", 31),
        ("procedure main(x: u8, y: u4) y += concat(u2(1), ~x) % 13 end", 15),
    ],
)
def test_a_division_borrows_its_dividend(source, qubits, measure):
    circuit = revc.compile(source, qubits=qubits, measure=measure)
    assert circuit.verify().method == "exhaustive"
