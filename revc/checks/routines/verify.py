"""Each distinct routine once, and then the calls."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from revc.checks.inputs import choose_inputs
from revc.checks.routines.calls import Abridgement, Callee, callees_in, wires_under_h
from revc.checks.routines.inputs import find_inputs
from revc.checks.routines.sources import RoutineSource
from revc.checks.routines.stand_ins import Infeasible, RunWithStandIns, has_many_tables, moves_in
from revc.checks.states import interpret
from revc.checks.verdicts import Verification, VerificationError
from revc.checks.verify import check, compare, expected_of, require_some
from revc.circuit.block import Block, Row, Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.errors import RevcError, plural
from revc.limits import Limits
from revc.mdd.routine import Routine
from revc.reference.machine import Domain
from revc.reference.outcome import Outcome, Reference

INPUTS = 1024
INPUTS_WITH_STAND_INS = 16
MOST_MOVES = 300_000
"""For the interpreter, in a routine that is checked with stand-ins."""
MOST_SOLVED_GATES = 200_000
MOST_AMPLITUDES = 1 << 16


def verify_by_routine(
    name: str, layout: Layout, lowered: Layout, reference: Reference, seed: int, limits: Limits
) -> Verification:
    """`lowered` is the circuit in the gate set that was asked for, where no calls can be seen."""
    checker, gaps = _Checker(seed, limits.simulated), dict[Callee | None, str]()
    callees = callees_in(layout.top.block)
    circuits: dict[tuple[Routine, bool], list[Callee]] = defaultdict(list)
    for callee in callees:
        circuits[callee.routine, callee.backward].append(callee)

    @contextmanager
    def checking(callee: Callee | None) -> Iterator[None]:
        title = callee.routine.name if callee else name
        try:
            yield
        except Infeasible as reason:
            gaps[callee] = f"`{title}` outside its calls, as {reason}"
        except VerificationError as error:
            if callee:
                way = ", run backwards" * callee.backward
                error.message = f"in `{title}`{way}: {error.message}"
            raise

    for callee in callees:
        with checking(callee):
            checker.routine(callee, circuits[callee.routine, not callee.backward])
    with checking(None):
        checker.entry_point(layout, reference)

    gaps = {callee: gap for callee, gap in gaps.items() if callee not in checker.covered}
    routines = {None, *(callee.routine for callee in callees)}
    checked = len(routines - {callee and callee.routine for callee in gaps})
    unchecked = list(dict.fromkeys(gaps.values()))
    if not checker.inputs:
        hint = "check a smaller size, or simulate more gates with `--limit simulated=N`"
        raise RevcError(f"nothing was checked: not {'; nor '.join(unchecked)}", hint=hint)
    if checker.has_abridged:
        unchecked.append("long loops beyond their first passes, and assertions in and after them")
    if layout.top.block.is_bounded:
        unchecked.append("the gates of tables with the entries of all but a routine's first calls")
    if lowered is not layout:
        unchecked.append("the lowering to Clifford+T")
    return Verification("by routine", checker.inputs, 0, checked, tuple(unchecked))


class _Checker:
    def __init__(self, seed: int, most_gates: int) -> None:
        self.seed, self.most_gates = seed, most_gates
        self.inputs = 0
        self.covered: set[Callee] = set()
        """Those whose gates were run in a check that passed, be it a caller's."""
        self.has_abridged = False

    def entry_point(self, layout: Layout, reference: Reference) -> None:
        trial = _Trial(layout, self.most_gates)
        if trial.abridgement.is_shorter:
            lenient = partial(_assuming_assertions, reference)
            self._run(trial, lenient, *trial.find_inputs(lenient, self.seed))
            return
        inputs = choose_inputs(layout.registers, reference, self.seed)
        require_some(inputs)
        batch = inputs.batches[0]
        picked = np.unique(
            np.linspace(0, len(batch[0]) - 1 if batch else 0, trial.wanted, dtype=int)
        )
        self._run(trial, reference, [column[picked] for column in batch], len(picked))

    def routine(self, callee: Callee, opposites: list[Callee]) -> None:
        source = RoutineSource(callee.routine)
        if not source.has_own_inputs:
            raise Infeasible("it needs values that its caller works out")
        if source.is_function and opposites:
            layout = _computed_and_erased(source, *sorted([callee, opposites[0]], key=_is_backward))
        elif None in source.wires or (source.is_function and callee.backward):
            raise Infeasible("it holds temporaries that only its caller erases")
        else:
            layout = _alone(RoutineSource(callee.routine, callee.backward), callee)
        trial = _Trial(layout, self.most_gates)
        inputs, count = trial.find_inputs(source, self.seed)
        if callee.backward and not source.is_function:
            # What a run forwards ends with is sure to meet the preconditions of one backwards.
            ends, _ = interpret(trial.shortened(source), inputs, count)
            source = RoutineSource(callee.routine, backward=True)
            inputs, count = trial.admitted(
                source, [end[:count] for end in ends.columns[:-1]], count
            )
        self._run(trial, source, inputs, count)

    def _run(self, trial: _Trial, reference: Reference, inputs: list[Any], count: int) -> None:
        layout, reference = trial.layout, trial.shortened(reference)
        if trial.is_whole:
            check(layout, reference, inputs, count, self.seed)
            self.covered.update(callees_in(layout.top.block))
        else:
            expected = expected_of(layout.registers, reference, inputs, count)
            run = RunWithStandIns(layout, trial.abridgement, self.most_gates)
            compare(layout.registers, inputs, expected, run(inputs, count, self.seed))
            self.covered.update(run.simulated)
        self.inputs += count
        self.has_abridged |= trial.abridgement.is_shorter


class _Trial:
    """How much of a circuit can be simulated, and on how many inputs."""

    def __init__(self, layout: Layout, most_gates: int) -> None:
        self.abridgement = Abridgement(layout.top.block)
        block = self.abridgement.block
        self.layout = Layout(layout.registers, layout.qubits, Use(block, layout.top.wires))
        splits = wires_under_h(block)
        if 1 << splits > MOST_AMPLITUDES:
            raise Infeasible(f"it applies `h` to {plural(splits, 'qubit')}")
        takes_stand_ins = not splits and moves_in(block) <= MOST_MOVES
        if block.size > most_gates and not takes_stand_ins:
            raise Infeasible("it is too long")
        self.is_whole = block.size <= most_gates and not (
            takes_stand_ins and has_many_tables(block)
        )
        self.wanted = min(INPUTS, MOST_AMPLITUDES >> splits)
        if not self.is_whole:
            self.wanted, self.abridgement.reads_lazily = INPUTS_WITH_STAND_INS, True

    def shortened(self, reference: Reference) -> Reference:
        return partial(reference, shortcuts=self.abridgement)

    def find_inputs(self, reference: Reference, seed: int) -> tuple[list[Any], int]:
        block = self.layout.top.block
        may_solve = self.is_whole and block.size <= MOST_SOLVED_GATES and not block.counts[Gate.H]
        registers = self.layout.registers
        if isinstance(reference, RoutineSource):
            registers = reference.registers
        return _some(
            *find_inputs(registers, self.shortened(reference), self.wanted, seed, may_solve)
        )

    def admitted(
        self, reference: Reference, inputs: list[Any], count: int
    ) -> tuple[list[Any], int]:
        holds = np.ones(count, bool)
        for _, origins in interpret(self.shortened(reference), inputs, count)[1]:
            holds[origins] = False
        return _some([column[holds] for column in inputs], int(holds.sum()))


def _some(inputs: list[Any], count: int) -> tuple[list[Any], int]:
    if not count:
        raise Infeasible("no input was found on which its assertions hold")
    return inputs, count


def _assuming_assertions(
    reference: Reference, domain: Domain, inputs: list[Any], _: bool = False, **options: Any
) -> Outcome:
    """With passes left out, an assertion may fail that holds in the real program."""
    outcome = reference(domain, inputs, **options)
    return outcome._replace(failures=[f._replace(is_precondition=True) for f in outcome.failures])


def _is_backward(callee: Callee) -> bool:
    return callee.backward


def _use(callee: Callee, wires: list[int], first_ancilla: int) -> Use:
    ancillas = range(first_ancilla, first_ancilla + len(callee.places))
    at = [0, *wires, *ancillas]
    return Use(callee.block, [at[place] for place in callee.places])


def _layout(source: RoutineSource, items: list[Row | Use], measuring: bool) -> Layout:
    uses = [item for item in items if isinstance(item, Use)]
    qubits = max(len(source.start), *(max(use.wires) for use in uses))
    return Layout(source.registers, qubits, Use(Block(items, measuring), range(qubits + 1)))


def _alone(source: RoutineSource, callee: Callee) -> Layout:
    wires = [position + 1 for position in source.wires if position is not None]
    return _layout(source, [_use(callee, wires, len(source.start) + 1)], callee.block.measuring)


def _computed_and_erased(source: RoutineSource, forward: Callee, backward: Callee) -> Layout:
    """A function's result is copied out and erased, which must clear its temporaries too."""
    wires, free = [], len(source.start) + 1
    copies: list[Row] = []
    for position in source.wires:
        if position is not None and source.start[position]:
            wires.append(position + 1)
            continue
        wires.append(free)
        copies += [] if position is None else [(Gate.CX, free, position + 1, 0, 0)]
        free += 1
    items: list[Row | Use] = [_use(forward, wires, free), *copies, _use(backward, wires, free)]
    return _layout(source, items, forward.block.measuring)
