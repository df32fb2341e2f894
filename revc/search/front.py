"""Circuits that the search has found, and the questions that are put to them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import inf
from operator import le
from typing import NamedTuple

from revc.planning.game.rules import Plan
from revc.search.forms import Form
from revc.synthesis.emitted import Emitted

SPREAD_OUT = -1
Pace = int | tuple[int, ...]
"""The Toffoli depth that each move may take, or the time by which each must end.

Under `SPREAD_OUT` the moves keep their constructions, and only get ancillas that need no waiting.
"""


@dataclass(frozen=True, eq=False)
class Candidate:
    """All that it takes to write a circuit."""

    form: Form
    planner: str
    plan: Plan
    room: int | None = None
    """The qubits that it is written for."""
    pace: Pace | None = None
    price: int | None = None
    """Its Toffolis, where they are known without writing it."""

    @cached_property
    def circuit(self) -> Emitted:
        return self.form.job.write(self)

    @property
    def toffoli(self) -> int:
        return self.circuit.layout.top.block.toffoli if self.price is None else self.price

    @property
    def qubits(self) -> int:
        return self.circuit.layout.qubits

    @property
    def depth(self) -> int:
        return self.circuit.cost.toffoli_depth

    def fits(self, qubits: int | None) -> bool:
        return qubits is None or (self.room or inf) <= qubits or self.qubits <= qubits


class Question(NamedTuple):
    """The fewest Toffolis within some qubits and a Toffoli depth, or else at the least depth."""

    qubits: int | None = None
    depth: int | None = None

    def rank(self, candidate: Candidate) -> tuple[int, ...]:
        if self.depth is None:
            return (candidate.toffoli,)
        return max(candidate.depth, self.depth), candidate.toffoli, candidate.qubits


class Front:
    def __init__(self, candidates: Iterable[Candidate] = ()) -> None:
        self.candidates = list(candidates)
        """In the order they were found. Of two that are as good, the earlier is taken."""

    def best(self, question: Question) -> Candidate | None:
        fitting = (c for c in self.candidates if c.fits(question.qubits))
        return min(fitting, key=question.rank, default=None)

    def narrowest(self) -> Candidate:
        return min(self.candidates, key=lambda c: (c.room or c.qubits, c.toffoli))

    def unbeaten(self, minds_depth: bool) -> list[Candidate]:
        """Those that no other is as good as in every figure, by rising qubits."""
        kept: dict[tuple[int, ...], Candidate] = {}
        rows = [((c.qubits, c.toffoli, minds_depth and c.depth), c) for c in self.candidates]
        for figures, candidate in sorted(rows, key=lambda row: row[0]):
            if not any(all(map(le, other, figures)) for other in kept):
                kept[figures] = candidate
        return list(kept.values())
