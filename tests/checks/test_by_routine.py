"""Checks and proofs that go routine by routine."""

from dataclasses import replace
from functools import cache

import pytest

import revc
from revc.checks.routines import trial
from revc.checks.routines.calls import callees_in
from revc.circuit.block import Block, Use
from revc.circuit.gates import Gate
from revc.limits import Limits
from revc.loading.load import load_program
from revc.pipeline.build import Request, build
from revc.planning.resources import Resources
from revc.search.library import RoutineLibrary
from revc.synthesis import routines

PROGRAMS = {
    "an out parameter, run backwards": """
        procedure square(a: u6, out s: u6) s += a * a end
        procedure main(a, b: u6)
          local t: u6 = 0
          call square(a, t); b += t; uncall square(a, t)
          delocal t = 0
        end""",
    "a delocal that only the caller makes true": """
        procedure spend(t: u16, a: u16) local u: u16 = 0; u <=> t; delocal u = a + 12345 end
        procedure main(a, b: u16)
          local t: u16 = a + 12345
          b ^= t; call spend(t, a)
          delocal t = 0
        end""",
    "a register that is zero for a while": """
        procedure pour(t: u6, out u: u6) u ^= t; t -= u; assert t == 0 end
        procedure reduce(a, m: u6, c: bit) c ^= a >= m; if c then a -= m fi end
        procedure main(a, b: u6, c: bit)
          local u: u6 = 0
          call pour(a, u); call reduce(b, u, c); uncall pour(a, u)
          delocal u = 0
        end""",
    "preconditions, under a condition": """
        import modular
        procedure main(x, y: u8, c: bit)
          assert x < 101 && y < 101
          if c then call modular.add(x, y, 101) fi
          call modular.add(y, x, 101)
        end""",
    "an operand's range": """
        procedure step(a: u8, k: u8) a += k < 21 ? k * k : 1; a ^= k end
        procedure main(a: u8, b: u4) call step(a, b + 5); call step(a, b + 5) end""",
    "a function with temporaries": """
        function f(a, b: u5) -> u5 let t = u5(a * b); return t * t + a end
        procedure main(a, b, c: u5) c += f(a, b); a ^= f(b, c) end""",
    "a long loop": """
        procedure mix(a, b: u8) a += b; b <<<= 3; b ^= a end
        procedure main(a, b: u8) for _ in range(2 ** 70) do call mix(a, b) end; a += 1 end""",
    "a value that the passes share": """
        procedure main(a, b: u6) for _ in range(10 ** 9) do a += b * b; a <<<= 1 end end""",
    "tables": """
        procedure look(a: u6, i: u3, const k)
          let table = [(e * e + k) % 61 for e in range(8)]
          a += table[i]
        end
        procedure main(a: u6, i: u3) call look(a, i, 3); call look(a, i, 7); call look(a, i, 9) end""",
    "superposition": """
        procedure turn(a: u2, b: u2) apply h(a); b += a; apply t(b[0]) end
        procedure main(a, b: u2)
          for _ in range(10 ** 9) do call turn(a, b); a += b; uncall turn(a, b) end
        end""",
    "a wide superposition": """
        procedure turn(a, b: u20) apply h(a); b += a; if b[0] then apply h(a[:3]) fi end
        procedure main(a, b: u20) call turn(a, b); a += b; uncall turn(a, b) end""",
}
ROUNDS = """
    procedure add(a, b: u12) a += b end
    procedure mix(a, b: u12, k: u12) call add(a, b); b <<<= 5; b ^= a & (a >>> 1); b += k end
    procedure main(a, b: u12, c: bit)
      call mix(a, b, 1); a ^= b >> 3
      if c then call mix(b, a, 2) fi
      uncall mix(a, b, 3)
    end"""


@pytest.fixture(autouse=True)
def few_inputs(monkeypatch):
    monkeypatch.setattr(trial, "INPUTS", 64)
    monkeypatch.setattr("revc.checks.verify.SAMPLES", 64)


def compiled(source, measure=False, is_large=True, conditionals="control"):
    """With every call a node, and one gate more than is simulated."""
    program = load_program(source, None, {}, None, Limits(), conditionals, "none")
    request = Request(measure=measure)
    emitted = build(program, request, Resources())
    if is_large:
        limits = Limits(simulated=min(10**6, emitted.layout.top.block.size - 1))
        program = replace(program, limits=limits)
    return revc.Circuit(program, emitted, 0)


def with_gate(emitted, gate, *wires):
    """One more gate at the end."""
    layout = emitted.layout
    block, places = layout.top
    row = (gate, *[places.index(wire + 1) for wire in wires], 0, 0)[:4]
    block = Block([*block.items(), (*row, 0)], block.measuring, block.clean, block.borrowed)
    return replace(emitted, layout=replace(layout, top=Use(block, places)))


def damage(monkeypatch, name, is_backward, *gate):
    compile_routine = RoutineLibrary.compile_routine

    @cache
    def faulty(self, routine, backward, *more):
        emitted = compile_routine(self, routine, backward, *more)
        is_meant = (routine.name, backward) == (name, is_backward)
        return with_gate(emitted, *gate) if is_meant else emitted

    monkeypatch.setattr(RoutineLibrary, "compile_routine", faulty)


def called_in(circuit):
    return {(c.routine.name, c.backward) for c in callees_in(circuit._layout.top.block)}


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("name", PROGRAMS)
def test_a_right_program_passes(name, measure):
    verification = compiled(PROGRAMS[name], measure).verify()
    assert verification.method == "by routine"
    assert verification.routines >= 1
    assert f"verified {verification.routines} routine" in str(verification)


@pytest.mark.parametrize("gate", [Gate.X, Gate.Z])
@pytest.mark.parametrize("name", PROGRAMS)
def test_a_gate_too_many_in_any_routine_is_caught(name, gate, monkeypatch):
    called = called_in(compiled(PROGRAMS[name]))
    assert called
    for routine, backward in called:
        with monkeypatch.context() as patch:
            damage(patch, routine, backward, gate, 0)
            with pytest.raises(revc.VerificationError):
                compiled(PROGRAMS[name]).verify()


@pytest.mark.parametrize(
    "name", ["preconditions, under a condition", "a long loop", "tables", "a wide superposition"]
)
def test_a_fault_between_the_calls_is_caught(name):
    circuit = compiled(PROGRAMS[name])
    assert not any("`main`" in part for part in circuit.verify().unchecked)
    faulty = revc.Circuit(circuit._program, with_gate(circuit._emitted, Gate.Z, 0), 0)
    with pytest.raises(revc.VerificationError, match="phase is wrong"):
        faulty.verify()


def test_the_h_gates_of_a_swapped_conditional_are_not_taken_for_the_sources():
    source = """
        procedure mix(a, b: u2) a += b; b ^= a end
        procedure main(a, b: u2, c: bit) call mix(a, b); if c then a += b fi; call mix(a, b) end"""
    circuit = compiled(source, conditionals="swap")
    assert circuit._layout.top.block.counts[Gate.H]
    assert circuit.verify().unchecked[0] == "`main` outside its calls, as it is too long"


def test_a_pass_too_few_is_caught(monkeypatch):
    repeated = routines._repeated
    monkeypatch.setattr(routines, "_repeated", lambda b, w, n: repeated(b, w, max(1, n - 1)))
    with pytest.raises(revc.RevcError, match="does not repeat"):
        compiled(PROGRAMS["a long loop"]).verify()


def test_an_assertion_that_fails_in_a_call_is_reported():
    source = PROGRAMS["preconditions, under a condition"].replace("y < 101", "y < 201")
    with pytest.raises(revc.VerificationError, match="this assertion fails"):
        compiled(source).verify()


def test_an_assertion_about_all_passes_does_not_reject_a_shortened_loop():
    source = """
        procedure bump(t: u40, a: u4) t += 1; a += 3 end
        procedure main(a: u4)
          local t: u40 = 0
          for _ in range(10 ** 9) do call bump(t, a) end
          delocal t = 10 ** 9
        end"""
    gap, _ = compiled(source).verify().unchecked
    assert gap.startswith("`main` outside its calls, as no input was found")


def test_the_verdict_names_what_was_left_out(command, saved):
    path = saved("""
        procedure oracle(k: u40)
          k[:20] += k[20:]; k[20:] ^= k[:20]; phase k == 5; k[20:] ^= k[:20]; k[:20] -= k[20:]
        end
        procedure main(out k: u40)
          for _ in range(2 ** 64) do apply h(k); call oracle(k) end
        end""")
    status, verdict, _ = command("verify", path)
    assert status == 0
    assert "not checked: interference in wide superpositions" in verdict
    assert "not checked: long loops beyond their first passes" in verdict
    status, _, message = command("run", path)
    assert status == 1
    assert "at most 120,000,000 are simulated" in message
    assert "too large" in command("verify", path, "--prove")[2]


@pytest.mark.parametrize("measure", [False, True])
def test_a_proof_is_cut_at_the_calls(measure, monkeypatch):
    monkeypatch.setattr("revc.checks.proof.prove.find_inputs", None)  # only needed if cuts fail
    assert compiled(ROUNDS, measure, is_large=False).verify(prove=True).method == "proved"


@pytest.mark.parametrize("gate", [(Gate.X, 0), (Gate.CZ, 0, 1), (Gate.SWAP, 0, 1)])
def test_a_wrong_routine_is_not_proved(gate, monkeypatch):
    for routine, backward in called_in(compiled(ROUNDS)):
        with monkeypatch.context() as patch:
            damage(patch, routine, backward, *gate)
            with pytest.raises(revc.VerificationError):
                compiled(ROUNDS, is_large=False).verify(prove=True)


def test_a_fault_on_one_input_of_one_call_is_not_proved(monkeypatch):
    rare = ROUNDS.replace("b += k end", "b += k; phase concat(a, b) == 0xbadbad && k == 1 end")
    right, wrong = (compiled(source, is_large=False) for source in (ROUNDS, rare))
    # The wrong circuit then claims to call the very procedures of the right source.
    monkeypatch.setattr("revc.checks.proof.cuts.procedure_of", lambda r: procedures.get(r.name))
    procedures = {
        c.routine.name: c.routine.source.syntax for c in callees_in(right._layout.top.block)
    }
    with pytest.raises(revc.VerificationError, match="phase is wrong"):
        revc.Circuit(right._program, wrong._emitted, 0).verify(prove=True)


@pytest.mark.parametrize("name", ["tables", "a function with temporaries", "an operand's range"])
def test_other_nodes_are_proved_by_their_gates(name):
    assert compiled(PROGRAMS[name], True, is_large=False).verify(prove=True).method == "proved"


def test_several_rounds_of_sha256_are_proved():
    source = "import sha256\nprocedure main(s: u32[8], w: u32[16]) call sha256.rounds(s, w, 6) end"
    assert compiled(source, True, is_large=False).verify(prove=True).method == "proved"


def test_sha256_keeps_the_calls_that_its_proof_needs():
    circuit = revc.compile("sha256", entry="rounds", measure=True)
    assert ("round", False) in called_in(circuit)
