"""The game as a SAT formula that grows one time step at a time.

This is Meuli et al.'s encoding, with Quist and Laarman's ghosts, and with weights and slides.
"""

from __future__ import annotations

import math
from typing import Self

import numpy as np
from pysat.card import CardEnc, EncType
from pysat.solvers import Solver

from revc.planning.game.rules import Game, Kind, Plan, State
from revc.planning.game.timelines import to_plan
from revc.planning.meter import Meter
from revc.solver import off_the_main_thread, solve_within

FINEST_BOUND = 256
"""Weights are scaled, rounding up, until the bound on their sum is at most this."""
PROPAGATIONS_AT_ONCE = 2_000_000
PROPAGATIONS_PER_VARIABLE = 30
"""About what it takes to write a variable's clauses."""


class Unrolling:
    def __init__(
        self,
        game: Game,
        pebbles: int,
        ghosts: int,
        one_at_a_time: bool = False,
        ends: tuple[list[State], list[State]] | None = None,
    ) -> None:
        """`ends` has each node's first and last state, if it is not the whole game."""
        start, self.end = ends or ([State.EMPTY] * len(game), [State(kept) for kept in game.kept])
        self.game, self.pebbles, self.ghosts = game, pebbles, ghosts
        self.one_at_a_time = one_at_a_time
        self.solver = Solver(name="glucose4")
        self.false, self.top = 1, 2
        self.solver.append_formula([[-self.false], [self.top]])
        self.pebbled = [[self.top if state is State.PEBBLED else self.false for state in start]]
        self.ghosted = [[self.top if state is State.GHOSTED else self.false for state in start]]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.solver.delete()

    @property
    def spent(self) -> int:
        """In propagations, which is the effort that does not depend on the machine."""
        propagations: int = self.solver.accum_stats().get("propagations", 0)
        return propagations + PROPAGATIONS_PER_VARIABLE * self.top

    @property
    def steps(self) -> int:
        return len(self.pebbled) - 1

    def _variable(self) -> int:
        self.top += 1
        return self.top

    def extend(self) -> None:
        game, add = self.game, self.solver.add_clause
        p, s = self.pebbled[-1], self.ghosted[-1]
        next_p = [self._variable() for _ in p]
        next_s = [
            self._variable() if self.ghosts and k is Kind.VALUE else self.false for k in game.kind
        ]
        changes = []
        for v in range(len(game)):
            moves = self._variable()  # true for a change that has conditions
            add([p[v], -next_p[v], moves])
            add(
                [
                    -p[v],
                    next_p[v],
                    next_s[v],
                    moves if game.kind[v] is not Kind.BARRIER else self.false,
                ]
            )
            for holds in (p, next_p):
                for w in game.needs[v]:
                    add([-moves, holds[w]])
                for w in game.blockers[v]:
                    add([-moves, -holds[w]])
            add([-next_p[v], -next_s[v]])
            add([s[v], -next_s[v], p[v]])
            add([-s[v], next_s[v], next_p[v]])
            if self.one_at_a_time:
                changes.append(self._variable())
                add([p[v], -next_p[v], changes[-1]])
                add([-p[v], next_p[v], changes[-1]])
        self._at_most(changes, 1)
        self._at_most([x for x in next_s if x != self.false], self.ghosts)
        self._limit_weight(next_p)
        self.pebbled.append(next_p)
        self.ghosted.append(next_s)

    def _limit_weight(self, pebbled: list[int]) -> None:
        weights = self.game.weight
        bound = self.pebbles - sum(w for w in weights if w < 0)
        unit = math.gcd(*weights) or 1
        if any(abs(w) > unit for w in weights):
            unit *= -(-bound // unit // FINEST_BOUND) or 1
        # A negative weight is a positive one on the node not being done.
        pairs = zip(pebbled, weights, strict=True)
        self._at_most(
            [x if w > 0 else -x for x, w in pairs for _ in range(-(-abs(w) // unit))], bound // unit
        )

    def _at_most(self, literals: list[int], bound: int) -> None:
        if bound < 1:
            self.solver.append_formula([[-x] for x in literals])
        elif bound < len(literals):
            kind = EncType.seqcounter if bound * len(literals) < 2000 else EncType.kmtotalizer
            clauses = off_the_main_thread(
                lambda: CardEnc.atmost(literals, bound, self.top, encoding=kind)
            )
            self.top = max(self.top, clauses.nv)
            self.solver.append_formula(clauses.clauses)

    def solve(self, propagations: int, meter: Meter) -> bool | None:
        """Whether the game can end after the steps so far, or None if the propagations ran out."""
        end = [
            x if state is wanted else -x
            for wanted, row in ((State.PEBBLED, self.pebbled), (State.GHOSTED, self.ghosted))
            for x, state in zip(row[-1], self.end, strict=True)
        ]
        until = self.spent + propagations
        answer: bool | None = None
        while answer is None and self.spent < until:
            meter.check()
            self.solver.prop_budget(min(PROPAGATIONS_AT_ONCE, until - self.spent))
            answer = solve_within(self.solver, end, meter.seconds_left)
        return answer

    def plan(self) -> Plan:
        model = np.zeros(self.top + 1, bool)
        found = np.array(self.solver.get_model())
        model[found[found > 0]] = True
        states = model[self.pebbled] * State.PEBBLED + model[self.ghosted] * State.GHOSTED
        return to_plan(self.game, states.T, self.ghosts)
