"""The rewrites that every diagram gets, in the order that they run."""

from revc.mdd.diagram import Diagram
from revc.mdd.rewrites.fuse_into_readers import fuse_into_readers
from revc.mdd.rewrites.give_back_early import give_back_early
from revc.mdd.rewrites.merge_neighbours import merge_neighbours
from revc.mdd.rewrites.merge_turns import merge_turns
from revc.mdd.rewrites.prune import prune
from revc.mdd.rewrites.skip_copies import skip_copies
from revc.mdd.rewrites.term_by_term import term_by_term
from revc.mdd.rewrites.use_before_changing import use_before_changing


def simplify(diagram: Diagram) -> Diagram:
    for rewrite in (
        merge_turns,
        prune,
        use_before_changing,
        skip_copies,
        fuse_into_readers,
        term_by_term,
        merge_neighbours,
        prune,
        give_back_early,
    ):
        diagram = rewrite(diagram)
    return diagram
