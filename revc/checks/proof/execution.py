"""Running a circuit on symbolic bits, cut at the plan's moves.

A move's block comes with a claim of what it does. That is proved once, gate by gate on free inputs,
and then stands in for the gates wherever the block is used. A claim that cannot be proved, or does
not apply, costs only time: the gates are run instead. So nothing the compiler says is trusted.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from revc.checks.proof.semantics import Reader, meaning
from revc.checks.proof.symbolic_bits import BitAlgebra, SymbolicBit, Unknown
from revc.checks.proof.symbolic_numbers import SymbolicWord, Symbols
from revc.circuit.block import Block, Use
from revc.circuit.gates import ANGLED, EIGHTHS, SIGNS, Gate
from revc.mdd.operations import Call, Claim, LazyLookup

CutAt = Callable[[Block, SymbolicWord], SymbolicWord | None]
"""What a call's block is proved to make of its wires, if anything is."""


class _Fork(NamedTuple):
    outcome: int
    first: int
    """The number of the first measurement inside."""
    skipped: list[SymbolicBit]
    """The wires where the outcome is 0."""


class Execution:
    def __init__(
        self,
        domain: Symbols,
        wires: list[SymbolicBit],
        lemmas: dict[Block, bool] | None,
        cut_at: CutAt = lambda *_: None,
    ) -> None:
        """Wires count from 1. With `lemmas` None, claims are ignored."""
        self.domain, self.algebra, self.lemmas = domain, domain.algebra, lemmas
        self.wires, self._cut_at = [1, *wires], cut_at
        self.eighths: SymbolicWord = (0, 0, 0)
        self.owed: dict[int, SymbolicBit] = defaultdict(int)
        """For each measurement, the sign that its outcome 1 leaves."""
        self.misuses: list[SymbolicBit] = []
        """Where a gate that counts on a zero does not get one."""
        self._measurements = 0
        self._fork: _Fork | None = None
        self._closed: set[int] = set()
        """The measurements inside forks that have ended."""
        self._sources: dict[SymbolicWord, SymbolicWord] = {}
        """For each result, what its target held before."""

    def run(self, block: Block, wires: Sequence[int]) -> None:
        for item in block.items():
            if not isinstance(item, Use):
                kind, a, b, c, back = item
                self._row(Gate(kind), [wires[wire] for wire in (a, b, c) if wire], back)
                continue
            self._join()
            self.algebra.check_time()
            inner = [wires[wire] for wire in item.wires]
            if not self._by_claim(item.block, inner):
                self.run(item.block, inner)
        self._join()

    def turn(self, where: SymbolicBit, eighths: int) -> None:
        self.eighths = self.domain.added(
            self.eighths, tuple(where * (eighths >> i & 1) for i in range(3))
        )

    def leaves_no_trace(self) -> bool:
        """No phase is left, whatever was measured, and each gate got the zeros that it counts on."""
        faults = [*self.misuses, *self.owed.values(), *self.eighths]
        return all(self.algebra.equal(fault, 0) for fault in faults)

    def _row(self, gate: Gate, on: list[int], back: int) -> None:
        """Gates that depend on one outcome are run as if it were 1, and must restore every wire."""
        if gate in ANGLED:
            raise Unknown("proofs cover only the angles that are multiples of π/4")
        outcome, fork = self._measurements - back, self._fork
        if fork and (gate is Gate.MEASURE or (gate in SIGNS and back and outcome >= fork.first)):
            self.misuses.append(self.algebra.all_of(fork.skipped[w] for w in on))
        elif not (fork and back and outcome == fork.outcome):
            self._join()
            if back and outcome in self._closed:
                raise Unknown("a fix-up comes after the gates that its measurement was among")
            if back and gate not in SIGNS:
                self._fork = _Fork(outcome, self._measurements, list(self.wires))
        if back and gate in SIGNS:
            self.owed[outcome] ^= self.algebra.all_of(self.wires[w] for w in on)
        elif back and gate in EIGHTHS:
            raise Unknown("proofs do not cover rotations that depend on a measurement")
        else:
            self._gate(gate, on)

    def _join(self) -> None:
        if fork := self._fork:
            pairs = zip(self.wires, fork.skipped, strict=True)
            self.misuses += [self.algebra.xor(*pair) for pair in pairs if pair[0] != pair[1]]
            self._closed.update(range(fork.first, self._measurements))
            self.wires[:], self._fork = fork.skipped, None

    def _gate(self, gate: Gate, on: list[int]) -> None:
        wires, algebra = self.wires, self.algebra
        if gate in (Gate.H, Gate.CONTROL):
            raise Unknown(
                "proofs cover neither `h` nor gates with several controls that are kept whole"
            )
        elif gate in (*EIGHTHS, SIGNS, Gate.CZ, Gate.CCZ):
            self.turn(algebra.all_of(wires[w] for w in on), EIGHTHS.get(gate, 4))
        elif gate in (Gate.SWAP, Gate.CSWAP):
            differing = algebra.all_of(
                [wires[on[-1]] ^ wires[on[-2]], *(wires[w] for w in on[:-2])]
            )
            wires[on[-1]] ^= differing
            wires[on[-2]] ^= differing
        else:
            before = wires[on[-1]]
            if gate is not Gate.MEASURE:
                wires[on[-1]] = algebra.xor(before, algebra.all_of(wires[w] for w in on[:-1]))
            if gate in (Gate.AND, Gate.UNAND):
                self.misuses.append(before if gate is Gate.AND else wires[on[-1]])
            elif gate in (Gate.MEASURE, Gate.UNAND_BY_MEASURING):
                self.owed[self._measurements], wires[on[-1]] = wires[on[-1]], 0
                self._measurements += 1

    def _by_claim(self, block: Block, wires: list[int]) -> bool:
        claim = block.claim
        if self.lemmas is None or not isinstance(claim, Claim):
            return False
        if isinstance(claim.operation, Call):
            return self._by_cut(block, wires[1:])
        if isinstance(claim.operation, LazyLookup):  # its claim does not say what the entries are
            return False
        if block not in self.lemmas:
            self.lemmas[block] = _holds(block, claim, len(wires) - 1, self.algebra.deadline)
        if not self.lemmas[block] or not all(
            self.algebra.equal(self.wires[wires[w]], 0) for w in block.clean
        ):
            return False

        def read(literal: int) -> SymbolicBit:
            return (self.wires[wires[literal >> 1]] if literal > 1 else 0) ^ literal & 1

        now = tuple(map(read, claim.target))
        source = self._undone(claim, read, now) if claim.backward else now
        source = tuple(0 if claim.zeros >> i & 1 else bit for i, bit in enumerate(source))
        result, sign = meaning(self.domain, claim.operation, read, source) or ((), 0)
        start, end = (result, source) if claim.backward else (source, result)
        if not all(map(self.algebra.equal, now, start)):
            return False
        for literal, bit in zip(claim.target, end, strict=True):
            self.wires[wires[literal >> 1]] = bit
        self._sources[result] = source
        self.turn(sign, 4)
        self._measurements += block.measurements
        return True

    def _by_cut(self, block: Block, wires: list[int]) -> bool:
        if (after := self._cut_at(block, tuple([self.wires[w] for w in wires]))) is None:
            return False
        for wire, bit in zip(wires, after, strict=True):
            self.wires[wire] = bit
        self._measurements += block.measurements
        return True

    def _undone(self, claim: Claim, read: Reader, result: SymbolicWord) -> SymbolicWord:
        """A guess at the source that gave a result. The caller checks it."""
        if claim.zeros.bit_count() == len(result):
            return result
        if result in self._sources:
            return self._sources[result]
        inverse = claim.operation.inverse()
        return (
            result
            if inverse is None
            else (meaning(self.domain, inverse, read, result) or (result,))[0]
        )


def _holds(block: Block, claim: Claim, width: int, deadline: float) -> bool:
    zeros = {*block.clean, *(x >> 1 for i, x in enumerate(claim.target) if claim.zeros >> i & 1)}
    with BitAlgebra(width - len(zeros), deadline) as algebra:
        domain, free = Symbols(algebra), iter(algebra.inputs)
        before = [0 if wire in zeros else next(free) for wire in range(1, width + 1)]

        def read(literal: int) -> SymbolicBit:
            return (before[(literal >> 1) - 1] if literal > 1 else 0) ^ literal & 1

        meant = meaning(domain, claim.operation, read, tuple(map(read, claim.target)))
        if meant is None:
            return False
        after = list(before)
        for literal, bit in zip(claim.target, meant[0], strict=True):
            after[(literal >> 1) - 1] = bit
        start, end = (after, before) if claim.backward else (before, after)
        execution = Execution(domain, start, None)
        execution.run(block, range(width + 1))
        execution.turn(meant[1], 4)
        return all(map(algebra.equal, execution.wires[1:], end)) and execution.leaves_no_trace()
