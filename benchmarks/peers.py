"""revc beside Q#, SyReC, Qualtran, kickmix and Cirq, on the same work in one run.

pip install '.[peers]' && python benchmarks/peers.py
"""

import random
import tempfile
from pathlib import Path

import cirq
import kickmix
from measuring import process, processor_seconds, seconds
from mqt import syrec
from qdk import qsharp

import revc
from revc.checks.verdicts import SAMPLES
from revc.circuit.flat import Layout
from revc.lanes import Lanes
from revc.simulation.simulator import Simulator

EXAMPLES = Path(__file__).parent.parent / "examples"
MULTIPLY = "function multiply(a, b: uint(n)) -> uint(2 * n) return a * b end"
QSHARP = """
operation Multiply(n : Int) : Unit {
    use (a, b, product) = (Qubit[n], Qubit[n], Qubit[2 * n]);
    for i in 0..n - 1 {
        Controlled Std.Arithmetic.RippleCarryTTKIncByLE([a[i]], (b, product[i..i + n]));
    }
}
"""
QUALTRAN = """
from qualtran import QUInt
from qualtran.bloqs.arithmetic import Add
from qualtran.resource_counting import QECGatesCost, get_cost_value
get_cost_value(Add(QUInt(16)), QECGatesCost())
"""


def sha256_in_syrec() -> str:
    """The same rounds as stdlib/sha256.rev, with arbitrary round constants."""

    def mixed(word: str, *turns: int, shift: int = 0) -> str:
        parts = [f"(({word} >> {k}) | ({word} << {32 - k}))" for k in turns]
        parts += [f"({word} >> {shift})"] * bool(shift)
        return f"(({parts[0]} ^ {parts[1]}) ^ {parts[2]})"

    lines = []
    for i in range(64):
        a, b, c, d, e, f, g, h = (f"s[{(j - i) % 8}]" for j in range(8))
        if i >= 16:
            early, late = f"w{(i - 15) % 16}", f"w{(i - 2) % 16}"
            terms = [
                mixed(early, 7, 18, shift=3),
                mixed(late, 17, 19, shift=10),
                f"w{(i - 7) % 16}",
            ]
            lines += [f"w{i % 16} += {term}" for term in terms]
        terms = [
            mixed(e, 6, 11, 25),
            f"(({e} & {f}) ^ (~{e} & {g}))",
            str(random.Random(i).getrandbits(32)),
        ]
        lines += [f"{h} += {term}" for term in [*terms, f"w{i % 16}"]] + [f"{d} += {h}"]
        lines += [
            f"{h} += {mixed(a, 2, 13, 22)}",
            f"{h} += ((({a} & {b}) ^ ({a} & {c})) ^ ({b} & {c}))",
        ]
    words = ", ".join(f"inout w{i}(32)" for i in range(16))
    return f"module main(inout s[8](32), {words})\n" + ";\n".join(lines)


def build_in_syrec(text: str) -> object:
    program, circuit = syrec.Program(), syrec.AnnotatableQuantumComputation()
    if (error := program.read_from_string(text)) or not syrec.cost_aware_synthesis(
        circuit, program
    ):
        raise RuntimeError(error)
    return circuit


def show(work: str, ours: float, peer: str, theirs: float) -> None:
    print(
        f"{work:<34} revc {ours:7.3f} s   {peer:<9}{theirs:7.3f} s   {theirs / ours:8.2f} times as fast",
        flush=True,
    )


def multiplier_in_kickmix(n: int) -> kickmix.Circuit:
    builder = kickmix.CircuitBuilder()
    a, b = (builder.create_quantum_register(n, name=name) for name in "ab")
    product = builder.create_quantum_register(2 * n, name="product")
    for i in range(n):
        builder.iadd(b, target=product[i : i + n + 1], control=a[i])
    return builder.finish_circuit()


def simulate_beside_kickmix(layout: Layout, copy: kickmix.Circuit, inputs: int) -> None:
    """Each side starts and ends with an integer for each wire. kickmix has one thread."""
    given = sum(register.size for register in layout.registers if not register.out)
    wires = [random.getrandbits(inputs) * (wire < given) for wire in range(layout.qubits)]
    qubits = kickmix.array([kickmix.q(wire) for wire in range(layout.qubits)])

    def ours(threads: int | None = 1) -> tuple[list[int], int]:
        simulator = Simulator(wires, Lanes.separate(inputs))
        simulator.run_compiled(layout, threads)
        return simulator.wires[:-1], simulator.sign

    def theirs() -> tuple[list[int], int]:
        simulator = kickmix.Simulator(inputs)
        simulator.write_across_shots(qubits, wires)
        simulator.do(copy)
        signs = simulator.read_phase_flipped_across_shots(out=int)
        return simulator.read_across_shots(qubits, out=int), signs

    assert ours() == ours(None) == theirs()
    work = f"simulate it on {inputs:,} inputs"
    show(work, processor_seconds(ours), "kickmix", processor_seconds(theirs))
    if inputs > SAMPLES:
        show(
            "  with threads, by the clock", seconds(lambda: ours(None)), "kickmix", seconds(theirs)
        )


def beside_kickmix() -> None:
    def build() -> revc.Circuit:
        return revc.compile(MULTIPLY, defines={"n": 256}, measure=True)

    theirs = processor_seconds(lambda: multiplier_in_kickmix(256))
    show("build a 256-bit multiplier", processor_seconds(build), "kickmix", theirs)
    toffolis = multiplier_in_kickmix(256).operation_statistics().num_toffoli_like
    print(f"{'  its Toffolis':<34} revc {build().cost.toffoli:9,}   kickmix  {toffolis:9,}")
    layout, copy = build()._layout, kickmix.Circuit(build().export("kickmix"))
    for inputs in (256, SAMPLES, 8 * SAMPLES):
        simulate_beside_kickmix(layout, copy, inputs)


def main() -> None:
    small = process("-m", "revc", "cost", EXAMPLES / "fibonacci.rev", runs=7)[0]
    show("cost a small program, process", small, "Qualtran", process("-c", QUALTRAN)[0])

    def product(n: int) -> revc.Circuit:
        return revc.compile(MULTIPLY, defines={"n": n})

    qsharp.init(target_profile=qsharp.TargetProfile.Base)
    qsharp.eval(QSHARP)
    theirs = seconds(lambda: str(qsharp.compile("Multiply(256)")), 1)
    show("write a 256-bit multiplier", seconds(lambda: product(256).export()), "Q#", theirs)
    qsharp.init()
    qsharp.eval(QSHARP)
    theirs = seconds(lambda: qsharp.logical_counts("Multiply(512)"), 2)
    show("count a 512-bit multiplier", seconds(lambda: product(512).cost.toffoli), "Q#", theirs)

    text = sha256_in_syrec()
    theirs = seconds(lambda: build_in_syrec(text))
    show(
        "build 64 SHA-256 rounds",
        seconds(lambda: revc.compile("sha256", entry="rounds"), 5),
        "SyReC",
        theirs,
    )
    with tempfile.TemporaryDirectory() as folder:
        took, memory = process(
            "-m", "revc", "compile", "sha256", "--entry", "rounds", "-o", f"{folder}/out.qasm"
        )
    print(f"{'  from source to file, process':<34} revc {took:7.3f} s, {memory:.0f} MB")

    peer, layout, lanes = build_in_syrec(text), revc.compile("sha256", entry="rounds")._layout, 4096
    state = [syrec.NBitValuesContainer(peer.num_qubits) for _ in range(2)]
    theirs = seconds(lambda: syrec.simple_simulation(state[0], peer, state[1])) / peer.num_ops
    wires = [random.getrandbits(lanes) * (wire < 768) for wire in range(layout.qubits)]
    ours = seconds(lambda: Simulator(wires, Lanes.separate(lanes)).run_compiled(layout, 1))
    show(
        "simulate 10⁹ gates × inputs",
        ours / layout.top.block.size / lanes * 1e9,
        "SyReC",
        theirs * 1e9,
    )

    beside_kickmix()

    large = product(320)
    operations = list(large.to_cirq().all_operations())
    theirs = seconds(lambda: cirq.Circuit(operations), 1)
    show(f"a Cirq circuit of {len(operations):,} gates", seconds(large.to_cirq, 2), "Cirq", theirs)


if __name__ == "__main__":
    main()
