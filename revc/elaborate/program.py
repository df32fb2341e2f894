"""A whole program: which of its calls are inlined, and trying again where a choice does not work."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from revc.circuit.registers import Register
from revc.elaborate.calls import call_function
from revc.elaborate.context import Elaboration, Outlining
from revc.elaborate.entry import elaborate_entry
from revc.elaborate.guesser import guesser
from revc.elaborate.network import Effort, TooLargeToInline
from revc.elaborate.statements import run_block
from revc.errors import RevcError, Span
from revc.limits import Limits
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Call, LazyLookup
from revc.mdd.paths import Tangled
from revc.mdd.routine import unrolled_size
from revc.planning.results import check_erasable
from revc.syntax import tree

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


def elaborate(
    module: tree.Module,
    routine: tree.Routine,
    defines: Mapping[str, Any],
    limits: Limits,
    swaps_conditionals: bool = False,
    inlining: str = "auto",
) -> tuple[list[Diagram], list[Register]]:
    """One or two diagrams of the same computation. If one has every call inlined, it is the last."""
    constants = defined_constants(module, defines)
    common = Elaboration(
        Effort(limits), Effort(limits), run_block, call_function, constants, dict(constants)
    )
    common.guesser = guesser(constants, limits)

    def attempt(
        outlining: Outlining | None, allowance: int | None = None
    ) -> tuple[Diagram, list[Register]]:
        """A branch that cannot be swapped gets controls, and a call that cannot be a node is inlined."""
        declined: frozenset[Span] = frozenset()
        while True:
            shared = common.restarted(Effort(limits, allowance=allowance))
            shared = replace(
                shared, outlining=outlining, swaps=swaps_conditionals, declined=declined
            )
            try:
                diagram, registers = elaborate_entry(shared, module, routine, defines)
                if shared.swapped or shared.outlined:
                    check_erasable(diagram)
                return diagram, registers
            except RevcError as error:
                suspects = shared.swapped | (
                    shared.outlined if isinstance(error, Tangled) else set()
                )
                if not suspects:
                    raise
                declined |= suspects & {error.span} or suspects

    if inlining != "auto":
        diagram, registers = attempt(INLINING[inlining])
        return [diagram], registers
    try:
        diagram, registers = attempt(None, SMALL_EFFORT)
        return [diagram], registers
    except TooLargeToInline:
        diagram, registers = attempt(INLINING[inlining])
    has_nodes = any(isinstance(node.operation, Call | LazyLookup) for node in diagram.nodes)
    if has_nodes and unrolled_size(diagram.nodes) <= MEDIUM_SIZE:
        return [diagram, attempt(None)[0]], registers
    return [diagram], registers
