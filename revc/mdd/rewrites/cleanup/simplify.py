"""The rewrites that every diagram gets, in the order that they run."""

from revc.mdd.diagram import Diagram
from revc.mdd.rewrites.cleanup.fuse_into_readers import fuse_into_readers
from revc.mdd.rewrites.cleanup.give_back_early import give_back_early
from revc.mdd.rewrites.cleanup.merge_neighbours import merge_neighbours
from revc.mdd.rewrites.cleanup.merge_turns import merge_turns
from revc.mdd.rewrites.cleanup.prune import prune
from revc.mdd.rewrites.cleanup.skip_copies import skip_copies
from revc.mdd.rewrites.cleanup.term_by_term import term_by_term
from revc.mdd.rewrites.cleanup.use_before_changing import use_before_changing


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
