"""A whole program: which of its calls are inlined, and trying again where a choice does not work."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from revc.circuit.registers import Register
from revc.elaborate.assignment.misses import Overruled, make_void
from revc.elaborate.beginning import new_elaboration
from revc.elaborate.entry import elaborate_entry
from revc.elaborate.guesser import guesser
from revc.elaborate.sharing.outlines import data_in
from revc.elaborate.state.context import Elaboration, Outlining
from revc.elaborate.state.network import Effort, TooLargeToInline
from revc.errors import RevcError, Span
from revc.frontends.rev import tree
from revc.frontends.rev.guesses import Guesser
from revc.limits import Limits
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Call, LazyLookup
from revc.mdd.paths import Tangled
from revc.mdd.routine import unrolled_size
from revc.planning.results import check_erasable

SMALL_EFFORT = 2000
"""Up to this much, a program is only ever inlined."""
MEDIUM_SIZE = 5000
"""Up to so many nodes once unrolled, it is inlined too, since folding across calls may be cheaper."""
INLINING = {
    "auto": Outlining(),
    "all": None,
    "large": Outlining(),
    "routines": Outlining(procedure=0, function=0),
    "none": Outlining(procedure=0, function=0, passes=2, table=0),
}
"""`large` never inlines a large call. `all` and `none` are the extremes, which tests compare."""


def defined_constants(module: tree.Module, defines: Mapping[str, Any]) -> dict[tree.Constant, Any]:
    return {c: defines[name] for name, c in module.constants.items() if name in defines}


class Elaborated(NamedTuple):
    diagrams: list[Diagram]
    """One or two of the same computation. If one has every call inlined, it is the last."""
    registers: list[Register]
    lean_diagrams: Callable[[], list[Diagram]] = list
    """Those that change a `var` in place wherever they can. Only a budget asks for them."""


class _Attempt(NamedTuple):
    diagram: Diagram
    registers: list[Register]
    has_lean_form: bool
    """Some assignment is in place under `vars_in_place`, or may be if that was not tried."""


def elaborate(
    module: tree.Module,
    routine: tree.Routine,
    defines: Mapping[str, Any],
    limits: Limits,
    swaps_conditionals: bool = False,
    inlining: str = "auto",
    is_controlled: bool = False,
    guesses: Guesser | None = None,
) -> Elaborated:
    """`guesses` learns what the reference has to be told."""
    constants = defined_constants(module, defines)
    guesses = guesses or guesser(constants, limits)
    while True:
        common = replace(new_elaboration(limits, constants), guesser=guesses)
        try:
            return _elaborate(
                common, module, routine, defines, swaps_conditionals, inlining, is_controlled
            )
        except Overruled as error:
            make_void(guesses, error.miss)


def _elaborate(
    common: Elaboration,
    module: tree.Module,
    routine: tree.Routine,
    defines: Mapping[str, Any],
    swaps_conditionals: bool,
    inlining: str,
    is_controlled: bool,
) -> Elaborated:
    limits = common.effort.limits

    def attempt(
        outlining: Outlining | None, allowance: int | None = None, vars_in_place: bool = False
    ) -> _Attempt:
        """A branch that cannot be swapped gets controls, and a call that cannot be a node is inlined."""
        declined: frozenset[Span] = frozenset()
        while True:
            shared = replace(
                common.restarted(Effort(limits, allowance=allowance)),
                outlining=outlining,
                swaps=swaps_conditionals,
                vars_in_place=vars_in_place,
                declined=declined,
            )
            try:
                diagram, registers = elaborate_entry(
                    shared, module, routine, defines, is_controlled
                )
                if shared.swapped or shared.outlined or shared.trusted:
                    check_erasable(diagram)
                return _Attempt(diagram, registers, any(shared.reassigned.values()))
            except RevcError as error:
                suspects = (
                    shared.swapped
                    | shared.trusted
                    | (shared.outlined if isinstance(error, Tangled) else set())
                )
                if not suspects:
                    raise
                declined |= suspects & {error.span} or suspects

    def lean_diagrams() -> list[Diagram]:
        # A table that is read later is elaborated again, and must then take the same turns.
        if has_lean_form and not data_in(diagram):
            with limits.stack(), suppress(RevcError):
                lean, _, differs = attempt(INLINING[inlining], vars_in_place=True)
                if differs and not data_in(lean):
                    check_erasable(lean)
                    return [lean]
        return []

    if inlining != "auto":
        diagram, registers, has_lean_form = attempt(INLINING[inlining])
        return Elaborated([diagram], registers, cache(lean_diagrams))
    try:
        diagram, registers, has_lean_form = attempt(None, SMALL_EFFORT)
    except TooLargeToInline:
        diagram, registers, has_lean_form = attempt(INLINING[inlining])
    has_nodes = any(isinstance(node.operation, Call | LazyLookup) for node in diagram.nodes)
    inlined = (
        [attempt(None).diagram] if has_nodes and unrolled_size(diagram.nodes) <= MEDIUM_SIZE else []
    )
    return Elaborated([diagram, *inlined], registers, cache(lean_diagrams))
