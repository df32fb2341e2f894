"""Every way in which the search rewrites a diagram. What a recipe makes of it is a form."""

from __future__ import annotations

from collections.abc import Callable
from enum import Flag, auto
from functools import partial
from typing import NamedTuple

from revc.mdd.diagram import Diagram
from revc.mdd.rewrites.arithmetic.compare_by_subtracting import compare_by_subtracting
from revc.mdd.rewrites.arithmetic.decode_once import decode_once
from revc.mdd.rewrites.arithmetic.gather_sums import gather_sums
from revc.mdd.rewrites.arithmetic.keep_columns import keep_columns
from revc.mdd.rewrites.arithmetic.keep_difference import keep_difference
from revc.mdd.rewrites.arithmetic.keep_rows import keep_rows
from revc.mdd.rewrites.arithmetic.share_carries import share_carries
from revc.mdd.rewrites.arithmetic.share_choices import share_choices
from revc.mdd.rewrites.arithmetic.share_lookups import share_lookups
from revc.mdd.rewrites.depth.copy_shared_operands import copy_shared_operands
from revc.mdd.rewrites.logic.conjunctions import count_failures, widen_phases, widen_tests
from revc.mdd.rewrites.logic.factor_clauses import factor_clauses
from revc.mdd.rewrites.logic.regroup_ands import regroup_ands
from revc.mdd.rewrites.logic.unshare_ands import unshare_ands
from revc.mdd.rewrites.space.bit_by_bit import bit_by_bit
from revc.mdd.rewrites.space.copy_out_survivors import copy_out_survivors
from revc.mdd.rewrites.space.erase_at_once import erase_at_once
from revc.mdd.rewrites.space.fold_temporaries import fold_temporaries
from revc.mdd.rewrites.space.open_calls import open_calls
from revc.mdd.rewrites.space.out_of_place import out_of_place
from revc.mdd.rewrites.space.tabulate import tabulate
from revc.mdd.rewrites.space.take_over_operands import take_over_operands
from revc.mdd.rewrites.space.xor_in_place import xor_in_place
from revc.mdd.rewrites.xors.rewrite import ands_in_fewer_layers, ands_in_layers, xors_without_wires
from revc.minimising.diagrams import with_fewer_ands
from revc.planning.game.of_diagram import game_on
from revc.planning.game.order import last_uses
from revc.search.tuning import MODEST_DIAGRAM, SMALL_CIRCUIT


class Rewrite(NamedTuple):
    apply: Callable[[Diagram], Diagram]
    """Returns the same diagram if it has nothing to do."""
    may_trap: bool = False
    """It is left out where it would leave a temporary that cannot be erased."""
    measuring: bool | None = None
    """It serves only circuits that measure, or only those that do not."""
    is_needed: bool = False
    """The recipe does not apply where this has nothing to do."""


class Use(Flag):
    DEFAULT = auto()
    """Tried even with no budget."""
    BUDGET = auto()
    DEPTH = auto()
    """Also written for the least depth."""
    IN_PLACE = auto()
    """Also tried on the diagram whose variables are changed in place."""


class Recipe(NamedTuple):
    name: str
    rewrites: list[Rewrite]
    use: Use = Use.BUDGET
    applies: Callable[[Diagram, Use], bool] = lambda *_: True
    """A cheap test that spares the time of rewriting."""

    @property
    def is_slow(self) -> bool:
        """It searches by itself, so that a short time limit is better spent on the others first."""
        return FEWER_ANDS in self.rewrites or FEWER_LAYERS in self.rewrites


def _is_quick_by_default(diagram: Diagram, use: Use) -> bool:
    return use is not Use.DEFAULT or len(diagram.nodes) <= MODEST_DIAGRAM


def _may_save_toffolis(diagram: Diagram, use: Use) -> bool:
    """A form made for depth seldom does, so only a small diagram has it priced for a budget."""
    return use is Use.DEPTH or _bits(diagram) <= SMALL_CIRCUIT


def _bits(diagram: Diagram) -> int:
    return sum(len(node.result) for node in diagram.nodes)


def _as_tables(name: str, lookups: bool) -> Recipe:
    rewrites = [_needed(partial(tabulate, lookups=lookups), True), FOLDED]
    return Recipe(name, rewrites, applies=lambda diagram, _: _bits(diagram) <= MODEST_DIAGRAM)


def _for_depth(name: str, *rewrites: Rewrite) -> Recipe:
    return Recipe(name, [LONG_SUMS, *rewrites], Use.BUDGET | Use.DEPTH, _may_save_toffolis)


def _xor_in_place(diagram: Diagram) -> Diagram:
    return xor_in_place(diagram, last_uses(game_on(diagram)))


def _needed(apply: Callable[[Diagram], Diagram], may_trap: bool = False) -> Rewrite:
    return Rewrite(apply, may_trap, is_needed=True)


def _if_erasable(apply: Callable[[Diagram], Diagram], measuring: bool | None = None) -> Rewrite:
    return Rewrite(apply, True, measuring)


USUAL = [
    Rewrite(compare_by_subtracting, measuring=True),
    Rewrite(unshare_ands, measuring=False),
    Rewrite(_xor_in_place),
]
IDIOMS = [
    *map(_if_erasable, (gather_sums, share_choices, share_lookups, decode_once, widen_phases)),
    *(_if_erasable(keep, measuring=True) for keep in (keep_rows, keep_columns, keep_difference)),
    *(_if_erasable(partial(share_carries, measures=m), measuring=m) for m in (False, True)),
]
XORS = Rewrite(xors_without_wires)
FEWER_ANDS = _needed(with_fewer_ands, may_trap=True)
OPENED, ERASED, FOLDED = Rewrite(open_calls), Rewrite(erase_at_once), Rewrite(fold_temporaries)
BITS = [OPENED, ERASED, _needed(bit_by_bit)]
SCAFFOLDS_FIRST = _needed(partial(take_over_operands, scaffolds_first=True), True)
TAKEOVERS = {
    "in place": _needed(take_over_operands, True),
    "in place on results": _needed(partial(take_over_operands, into_results=True), True),
    "in place, scaffolds first": SCAFFOLDS_FIRST,
}
LONG_SUMS = _if_erasable(partial(gather_sums, wide_too=True))
FEWER_LAYERS = _needed(ands_in_fewer_layers, True)
LAYERS, COPIES = _if_erasable(ands_in_layers), _if_erasable(copy_shared_operands)
ALWAYS, LEAN = Use.DEFAULT | Use.BUDGET, Use.BUDGET | Use.IN_PLACE

RECIPES = [
    Recipe("usual", USUAL, ALWAYS | Use.IN_PLACE),
    Recipe("idioms", [*IDIOMS, *USUAL], ALWAYS),
    Recipe("idioms, XORs without wires", [*IDIOMS, XORS, *USUAL], ALWAYS),
    Recipe("XORs without wires", [XORS, *USUAL], ALWAYS | Use.IN_PLACE),
    *(
        Recipe(name, [way, *USUAL], ALWAYS, _is_quick_by_default)
        for name, way in list(TAKEOVERS.items())[:2]
    ),
    Recipe("fewer ANDs", [FEWER_ANDS, *USUAL], ALWAYS),
    Recipe("fewer ANDs, XORs without wires", [FEWER_ANDS, XORS, *USUAL], ALWAYS),
    Recipe("clauses factored", [_needed(factor_clauses, True), *USUAL], ALWAYS),
    Recipe("as written", [], LEAN),
    Recipe("carries kept", [Rewrite(compare_by_subtracting)], LEAN),
    Recipe("calls erase at once", [OPENED, _needed(erase_at_once), *USUAL]),
    Recipe(
        "early calls erase at once",
        [OPENED, _needed(partial(erase_at_once, share=0.5)), XORS, *USUAL],
    ),
    Recipe("on copies", [OPENED, ERASED, Rewrite(out_of_place), Rewrite(copy_out_survivors)], LEAN),
    Recipe("bit by bit", BITS),
    Recipe("ANDs regrouped", [*BITS, Rewrite(regroup_ands)]),
    Recipe("folded", [FOLDED], LEAN),
    Recipe("wide tests", [_needed(widen_tests, True)]),
    Recipe("failures counted", [_needed(count_failures, True)]),
    *(
        Recipe(f"{name}, lean calls", [ERASED, way, *USUAL], LEAN)
        for name, way in TAKEOVERS.items()
    ),
    *(Recipe(f"{name}, folded", [ERASED, way, FOLDED], LEAN) for name, way in TAKEOVERS.items()),
    Recipe("in place, wide phases", [ERASED, SCAFFOLDS_FIRST, _needed(widen_phases), FOLDED], LEAN),
    Recipe("fewer ANDs, as made", [FEWER_ANDS]),
    _as_tables("tables as products", lookups=False),
    _as_tables("tables as lookups", lookups=True),
    _for_depth("long sums"),
    _for_depth("balanced tests", _needed(partial(widen_tests, fewest=5), True)),
    _for_depth("layers", LAYERS),
    _for_depth("layers on copies", LAYERS, COPIES),
    _for_depth("shorter chains", FEWER_LAYERS),
    _for_depth("fewer layers", FEWER_LAYERS, LAYERS),
    _for_depth("fewer layers on copies", FEWER_LAYERS, LAYERS, COPIES),
]
"""Of two forms that cost the same, the earlier is taken."""
