"""Following recipes, with the work that they have in common done once."""

from __future__ import annotations

from collections.abc import Callable

from revc.clock import stop_if_late
from revc.mdd.diagram import Diagram
from revc.mdd.rewrites.cleanup.prune import prune
from revc.planning.results import is_erasable
from revc.search.recipes import Recipe, Rewrite
from revc.search.tuning import HUGE_DIAGRAM


class Rewriter:
    def __init__(self, measuring: bool) -> None:
        self._measuring = measuring
        self._made: dict[tuple[Diagram, object], Diagram] = {}
        self._by_content: dict[object, Diagram] = {}
        self._erasable: dict[Diagram, bool] = {}

    def follow(self, recipe: Recipe, diagram: Diagram) -> Diagram | None:
        """None if it does not apply. Recipes that end in equal diagrams give the same object."""
        is_risky = False
        for rewrite in recipe.rewrites:
            if rewrite.measuring in (None, self._measuring):
                before, diagram = diagram, self._rewritten(diagram, rewrite)
                if rewrite.is_needed and diagram is before:
                    return None
                is_risky |= rewrite.may_trap and diagram is not before
        return diagram if not is_risky or self._is_erasable(diagram) else None

    def _rewritten(self, diagram: Diagram, rewrite: Rewrite) -> Diagram:
        if (key := (diagram, rewrite.apply)) not in self._made:
            stop_if_late()
            made = with_own_bits(rewrite.apply, diagram)
            if made is not diagram and rewrite.may_trap:
                if is_erasable(made):
                    made = prune(made)
                    self._erasable[made] = True
                else:
                    made = diagram
            if made is not diagram and len(made.nodes) <= HUGE_DIAGRAM:
                made = self._by_content.setdefault(_content(made), made)
            self._made[key] = made
        return self._made[key]

    def _is_erasable(self, diagram: Diagram) -> bool:
        if diagram not in self._erasable:
            self._erasable[diagram] = is_erasable(diagram)
        return self._erasable[diagram]


def with_own_bits(rewrite: Callable[[Diagram], Diagram], diagram: Diagram) -> Diagram:
    """New bits are numbered on from the diagram's last, whatever was rewritten before."""
    bits, taken = diagram.new_bits, diagram.new_bits.count
    bits.count = diagram.last_bit + 1
    try:
        return rewrite(diagram)
    finally:
        bits.count = max(bits.count, taken)


def _content(diagram: Diagram) -> object:
    nodes = [(n.operation, n.source, n.result, n.copies, n.backward) for n in diagram.nodes]
    return diagram.inputs, diagram.outputs, *nodes
