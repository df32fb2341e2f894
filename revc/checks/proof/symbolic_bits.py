"""Boolean functions as XORs of atoms, and a SAT solver for what that does not settle.

A symbolic bit is an integer: bit 0 is the constant, and each other bit an atom, which is an input or the
AND of two symbolic bits. XOR is Python's `^`, so a gate and its undoing cancel with no solver at all.
"""

from __future__ import annotations

import random
import time
from collections.abc import Iterable
from typing import Self

from pysat.solvers import Solver

from revc.checks.proof.decisions import Decisions
from revc.mdd.algebra import variables
from revc.mdd.bits import weigh
from revc.mdd.clauses import gate_clauses
from revc.solver import solve_within

SymbolicBit = int
SAMPLES = 512
TABULATED_INPUTS = 16
"""Up to here the samples are all inputs, so that they decide every question."""
CONFLICTS_AT_ONCE = 20_000
CONFLICTS_BEFORE_DECISIONS = 1000
MOST_ATOMS = 120_000


class Unknown(Exception):
    """There is no answer, for the reason given."""


class BitAlgebra:
    def __init__(self, inputs: int, deadline: float, is_abstract: bool = False) -> None:
        """In an abstract one, some values of the free bits may never come about."""
        self.deadline, self.is_abstract = deadline, is_abstract
        self.inputs = [2 << i for i in range(inputs)]
        self.is_tabulated = inputs <= TABULATED_INPUTS
        lanes = 1 << inputs if self.is_tabulated else SAMPLES
        self._admitted = ones = (1 << lanes) - 1
        """The samples that meet the assumptions."""
        self._generator = generator = random.Random(0)
        self._samples = [ones] + [
            ones // ((1 << (1 << i)) + 1) << (1 << i)
            if self.is_tabulated
            else generator.getrandbits(lanes)
            for i in range(inputs)
        ]
        self._operands: dict[int, tuple[SymbolicBit, SymbolicBit]] = {}
        self._decisions = Decisions(self._operands)
        self._products: dict[tuple[SymbolicBit, SymbolicBit], SymbolicBit] = {}
        self._made_of: dict[SymbolicBit, tuple[SymbolicBit, SymbolicBit]] = {}
        self._by_sample: dict[int, SymbolicBit] = {}
        self._solver = Solver(name="glucose4")
        self._literals: dict[SymbolicBit, int] = {
            bit: i for i, bit in enumerate([0, *self.inputs], 1)
        }
        self._solver.add_clause([-1])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.delete()

    def unknown(self) -> SymbolicBit:
        """One more free bit, which no witness names."""
        assert self.is_abstract and not self.is_tabulated
        bit = 1 << self._new_atom(self._generator.getrandbits(SAMPLES))
        self._literals[bit] = len(self._literals) + 1
        return bit

    def _new_atom(self, sample: int) -> int:
        if len(self._samples) > MOST_ATOMS:
            raise Unknown("the circuit is too large")
        self.check_time()
        self._samples.append(sample)
        return len(self._samples) - 1

    def xor(self, a: SymbolicBit, b: SymbolicBit) -> SymbolicBit:
        """`a ^ b`, noting the two for the solver, which is poor at regrouping long XORs."""
        if a > 1 and b > 1 and a ^ b > 1:
            self._made_of.setdefault((a ^ b) & ~1, (a & ~1, b & ~1))
        return a ^ b

    def both(
        self, a: SymbolicBit, b: SymbolicBit, only_if_known: bool = False
    ) -> SymbolicBit | None:
        """The AND of two symbolic bits. Any two of `a`, `b` and `a ^ b` give the same atom, which makes a
        majority the same bit however it is computed.
        """
        linear = (b if a & 1 else 0) ^ (a & ~1 if b & 1 else 0)
        a, b = sorted((a & ~1, b & ~1))
        if a in (0, b):
            return linear ^ a
        if self.xor(a, b) < b:
            linear ^= a
            a, b = sorted((a, a ^ b))
        if (a, b) not in self._products:
            if only_if_known:
                return None
            atom = self._new_atom(self.sample(a) & self.sample(b))
            self._operands[atom], self._products[a, b] = (a, b), 1 << atom
        return self.xor(linear, self._products[a, b])

    def all_of(self, bits: Iterable[SymbolicBit]) -> SymbolicBit:
        product = 1
        for bit in bits:
            product = self.both(product, bit) or 0
        return product

    def select(
        self, condition: SymbolicBit, then: SymbolicBit, otherwise: SymbolicBit
    ) -> SymbolicBit:
        return self.xor(otherwise, self.all_of([condition, self.xor(then, otherwise)]))

    def sample(self, bit: SymbolicBit) -> int:
        total = 0
        for atom in variables(bit):
            total ^= self._samples[atom]
        return total

    def check_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise Unknown("the time ran out")

    def assume(self, bit: SymbolicBit) -> None:
        self._admitted &= self.sample(bit)
        if not self.is_tabulated:
            self._solver.add_clause([self._literal(bit)])

    def witness(self, bit: SymbolicBit, conflicts: int | None = None) -> list[int] | None:
        """Inputs that make a bit true, or None if there are none."""
        if not bit:
            return None
        if lanes := self.sample(bit) & self._admitted:
            lane = next(variables(lanes))
            return [self._samples[i + 1] >> lane & 1 for i in range(len(self.inputs))]
        if self.is_tabulated:
            return None
        if self._decisions.has_helped and self._decisions.is_false(bit):
            return None
        literal = self._literal(bit)
        try:
            found = self._solve([literal], conflicts or CONFLICTS_BEFORE_DECISIONS)
        except Unknown:
            if conflicts:
                raise
            found = None if self._decisions.is_false(bit) else self._solve([literal], None)
        if found is None:
            self._solver.add_clause([-literal])
        return found

    def exclude(self, inputs: int) -> None:
        """Rule out one value of all the inputs, for `completed`."""
        self._solver.add_clause(
            [-self._input_is(i, inputs >> i & 1) for i in range(len(self.inputs))]
        )

    def completed(self, values: dict[int, int], conflicts: int | None) -> int | None:
        """All the inputs as one number, given some of them, so that the assumptions hold."""
        assert not self.is_tabulated
        found = self._solve([self._input_is(*pair) for pair in values.items()], conflicts)
        return None if found is None else weigh(found)

    def _input_is(self, position: int, value: int) -> int:
        return self._literals[self.inputs[position]] * (1 if value else -1)

    def _solve(self, literals: list[int], conflicts: int | None) -> list[int] | None:
        answer = None
        while answer is None:
            self.check_time()
            self._solver.conf_budget(conflicts or CONFLICTS_AT_ONCE)
            answer = solve_within(self._solver, literals, self.deadline - time.monotonic())
            if answer is None and conflicts:
                raise Unknown("the solver gave up")
        if not answer:
            return None
        true = set(self._solver.get_model())
        return [int(self._literals[bit] in true) for bit in self.inputs]

    def is_surely_false(self, bit: SymbolicBit, conflicts: int = 2000) -> bool:
        try:
            return self.witness(bit, conflicts) is None
        except Unknown:
            self.check_time()
            return False

    def equal(self, a: SymbolicBit, b: SymbolicBit) -> bool:
        """Proves two symbolic bits equal, and teaches the solver that they are, or finds that they differ."""
        if self.witness(a ^ b) is not None:
            return False
        if a != b and not self.is_tabulated:
            x, y = self._literal(a), self._literal(b)
            self._solver.append_formula([[x, -y], [-x, y]])
        return True

    def simplest(self, bit: SymbolicBit) -> SymbolicBit:
        """The first bit seen for the same function, where that is quick to prove."""
        earlier = self._by_sample.setdefault(self.sample(bit), bit)
        return earlier if earlier == bit or self.is_surely_false(bit ^ earlier, 200) else bit

    def _literal(self, bit: SymbolicBit) -> int:
        """Tseitin's encoding, of just what is asked about."""
        pending, related = [bit & ~1], []
        while pending:
            top = pending[-1]
            parts = () if top in self._literals else self._parts(top)
            if missing := [part for part in parts if part not in self._literals]:
                pending += missing
                continue
            pending.pop()
            if parts:
                self._literals[top] = len(self._literals) + 1
                self._relate(top, *parts, is_and=top.bit_count() == 1)
                if top in self._made_of:
                    related.append(top)
                    pending += self._made_of[top]
        for top in related:
            self._relate(top, *self._made_of[top], is_and=False)
        return self._literals[bit & ~1] * (-1 if bit & 1 else 1)

    def _relate(
        self, result: SymbolicBit, left: SymbolicBit, right: SymbolicBit, is_and: bool
    ) -> None:
        z, x, y = (self._literals[bit] for bit in (result, left, right))
        self._solver.append_formula(gate_clauses(is_and, z, x, y))

    def _parts(self, bit: SymbolicBit) -> tuple[SymbolicBit, SymbolicBit]:
        """Inputs are split from gates, and then the latest atom off, so that carries share parts."""
        if bit.bit_count() == 1:
            return self._operands[bit.bit_length() - 1]
        inputs = bit & (2 << len(self.inputs)) - 1
        part = inputs if inputs not in (0, bit) else 1 << bit.bit_length() - 1
        return part, bit ^ part
