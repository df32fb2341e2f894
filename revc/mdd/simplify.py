"""The rewrites that every diagram gets."""

from revc.mdd.diagram import Diagram
from revc.mdd.fuse import fuse
from revc.mdd.prune import prune
from revc.mdd.reorder import use_before_changing
from revc.mdd.updates import merge_neighbours, skip_copies, term_by_term


def simplify(diagram: Diagram) -> Diagram:
    for rewrite in (
        prune,
        use_before_changing,
        skip_copies,
        fuse,
        term_by_term,
        merge_neighbours,
        prune,
    ):
        diagram = rewrite(diagram)
    return diagram
