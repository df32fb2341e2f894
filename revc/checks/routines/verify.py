"""Each distinct routine once, and then the calls."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from revc.checks.inputs import choose_inputs
from revc.checks.routines.calls import Callee, callees_in, sampled_calls
from revc.checks.routines.layouts import alone, computed_and_erased
from revc.checks.routines.sources import RoutineSource
from revc.checks.routines.stand_ins import Infeasible, RunWithStandIns
from revc.checks.routines.trial import Trial
from revc.checks.states import interpret
from revc.checks.verdicts import Verification, VerificationError
from revc.checks.verify import check, compare, expected_of, require_some, verify
from revc.circuit.angle_table import AngleTable
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.elaborate.sharing.outlines import Filling
from revc.errors import RevcError
from revc.limits import Limits
from revc.mdd.routine import Routine
from revc.reference.machine import Domain
from revc.reference.outcome import Outcome, Reference


def verify_by_routine(
    name: str, layout: Layout, lowered: Layout, reference: Reference, seed: int, limits: Limits
) -> Verification:
    """`lowered` is the circuit in the gate set that was asked for, where no calls can be seen."""
    callees = callees_in(layout.top.block)
    if not callees:  # then it is no larger than what the compiler has just gone through
        return verify(lowered, reference, seed, layout.top.block.counts[Gate.H])
    swaps = bool(RoutineSource(callees[0].routine).outline.shared.swapped)
    checker, gaps = (
        _Checker(seed, limits.simulated, swaps, layout.angles),
        dict[Callee | None, str](),
    )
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
    for callee, call in sampled_calls(layout.top.block, seed):
        with checking(callee), suppress(Infeasible):
            checker.routine(callee, circuits[callee.routine, not callee.backward], call)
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
        unchecked.append("long loops beyond their first passes")
    if checker.has_flipped:
        unchecked.append("interference in wide superpositions, where one branch was followed")
    if not checker.has_tested_assertions:
        unchecked.append("that the assertions hold, which was assumed")
    if layout.top.block.is_bounded:
        unchecked.append("the entries of tables, beyond a sample of each routine's calls")
    if lowered is not layout:
        unchecked.append("the lowering to Clifford+T")
    return Verification("by routine", checker.inputs, 0, checked, tuple(unchecked))


class _Checker:
    def __init__(self, seed: int, most_gates: int, swaps: bool, angles: AngleTable) -> None:
        self.seed, self.most_gates, self.swaps, self.angles = seed, most_gates, swaps, angles
        self.inputs = 0
        self.covered: set[Callee] = set()
        """Those whose gates were run in a check that passed, be it a caller's."""
        self.has_abridged = self.has_flipped = self.has_tested_assertions = False

    def entry_point(self, layout: Layout, reference: Reference) -> None:
        trial = Trial(layout, self.most_gates, self.swaps)
        if trial.alters_values:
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
        self.has_tested_assertions = True

    def routine(self, callee: Callee, opposites: list[Callee], call: Filling | None = None) -> None:
        """With the tables of `call`, or else of the call that it was compiled for."""
        source_of = partial(RoutineSource, callee.routine, call=call.outline if call else None)
        source = source_of()
        if call:
            callee, opposites = callee.filled(call), [c.filled(call) for c in opposites[:1]]
        if not source.has_own_inputs:
            raise Infeasible("it needs values that its caller works out")
        if source.is_function and opposites:
            layout = computed_and_erased(source, *sorted([callee, opposites[0]], key=_is_backward))
        elif None in source.wires or (source.is_function and callee.backward):
            raise Infeasible("it holds temporaries that only its caller erases")
        else:
            layout = alone(source_of(callee.backward), callee)
        trial = Trial(replace(layout, angles=self.angles), self.most_gates, self.swaps)
        inputs, count = trial.find_inputs(source, self.seed)
        if callee.backward and not source.is_function:
            # What a run forwards ends with is sure to meet the preconditions of one backwards.
            ends, _ = interpret(trial.shortened(source), inputs, count)
            source = source_of(backward=True)
            inputs, count = trial.admitted(
                source, [end[:count] for end in ends.columns[:-1]], count
            )
        self._run(trial, source, inputs, count)

    def _run(self, trial: Trial, reference: Reference, inputs: list[Any], count: int) -> None:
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
        self.has_flipped |= trial.abridgement.flips_for_h


def _assuming_assertions(
    reference: Reference, domain: Domain, inputs: list[Any], _: bool = False, **options: Any
) -> Outcome:
    outcome = reference(domain, inputs, **options)
    return outcome._replace(failures=[f._replace(is_precondition=True) for f in outcome.failures])


def _is_backward(callee: Callee) -> bool:
    return callee.backward
