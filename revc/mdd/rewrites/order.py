"""Every rewrite in the order that it runs: those for all diagrams, and the variants for budgets."""

from collections.abc import Callable, Iterator
from functools import partial

from revc.mdd.diagram import Diagram
from revc.mdd.rewrites.bit_by_bit import bit_by_bit
from revc.mdd.rewrites.compare_by_subtracting import compare_by_subtracting
from revc.mdd.rewrites.copy_out_survivors import copy_out_survivors
from revc.mdd.rewrites.copy_shared_operands import copy_shared_operands
from revc.mdd.rewrites.erase_at_once import erase_at_once
from revc.mdd.rewrites.fold_temporaries import fold_temporaries
from revc.mdd.rewrites.fuse_into_readers import fuse_into_readers
from revc.mdd.rewrites.give_back_early import give_back_early
from revc.mdd.rewrites.idioms.conjunctions import count_failures, widen_phases, widen_tests
from revc.mdd.rewrites.idioms.decode_once import decode_once
from revc.mdd.rewrites.idioms.gather_sums import gather_sums
from revc.mdd.rewrites.idioms.keep_columns import keep_columns
from revc.mdd.rewrites.idioms.keep_difference import keep_difference
from revc.mdd.rewrites.idioms.keep_rows import keep_rows
from revc.mdd.rewrites.idioms.share_carries import share_carries
from revc.mdd.rewrites.idioms.share_choices import share_choices
from revc.mdd.rewrites.idioms.share_lookups import share_lookups
from revc.mdd.rewrites.merge_neighbours import merge_neighbours
from revc.mdd.rewrites.merge_turns import merge_turns
from revc.mdd.rewrites.open_calls import open_calls
from revc.mdd.rewrites.out_of_place import out_of_place
from revc.mdd.rewrites.prune import prune
from revc.mdd.rewrites.regroup_ands import regroup_ands
from revc.mdd.rewrites.skip_copies import skip_copies
from revc.mdd.rewrites.take_over_operands import take_over_operands
from revc.mdd.rewrites.term_by_term import term_by_term
from revc.mdd.rewrites.unshare_ands import unshare_ands
from revc.mdd.rewrites.use_before_changing import use_before_changing
from revc.mdd.rewrites.xor_in_place import xor_in_place
from revc.mdd.rewrites.xors.rewrite import ands_in_fewer_layers, ands_in_layers, xors_without_wires

ErasureTimes = Callable[[Diagram], list[int]]
"""When each temporary is erased, which takes a planner to say."""
IsErasable = Callable[[Diagram], bool]
Rewrite = Callable[[Diagram], Diagram]
MOST_NODES_TAKEN_OVER = 5000
WAYS_TO_TAKE_OVER: tuple[Rewrite, ...] = (
    take_over_operands,
    partial(take_over_operands, into_results=True),
)
LEANEST_TAKEOVER = partial(take_over_operands, scaffolds_first=True)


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


def usual_form(diagram: Diagram, measures: bool, times: ErasureTimes) -> Diagram:
    """What is planned when there is no budget."""
    diagram = compare_by_subtracting(diagram) if measures else unshare_ands(diagram)
    return xor_in_place(diagram, times(diagram))


def idiomatic(diagram: Diagram, measures: bool, is_erasable: IsErasable) -> Diagram:
    """With everyday expressions at their known cost, which may take more qubits."""
    rewrites: list[Rewrite] = [gather_sums, share_choices, share_lookups, decode_once, widen_phases]
    rewrites += [keep_rows, keep_columns, keep_difference] * measures
    rewrites.append(partial(share_carries, measures=measures))
    for rewrite in rewrites:
        if (form := rewrite(diagram)) is not diagram and is_erasable(form):
            diagram = prune(form)
    return diagram


def rival_forms(diagram: Diagram, measures: bool, is_erasable: IsErasable) -> Iterator[Diagram]:
    """With no budget, one of these is taken if it has fewer Toffolis, or as many on fewer qubits."""
    if (known := idiomatic(diagram, measures, is_erasable)) is not diagram:
        yield known
        if (leaner := xors_without_wires(known)) is not known:
            yield leaner
    if (leaner := xors_without_wires(diagram)) is not diagram:
        yield leaner
    if len(diagram.nodes) <= MOST_NODES_TAKEN_OVER:
        yield from takeovers(diagram, is_erasable)


def shallow_forms(diagram: Diagram, is_erasable: IsErasable) -> Iterator[Diagram]:
    """The forms that may have the least depth."""
    if (gathered := gather_sums(diagram, wide_too=True)) is not diagram and is_erasable(gathered):
        diagram = prune(gathered)
    yield diagram
    if (balanced := widen_tests(diagram, fewest=5)) is not diagram and is_erasable(balanced):
        yield balanced
    yield from _layered_forms(diagram, is_erasable)
    if (flatter := ands_in_fewer_layers(diagram)) is not diagram and is_erasable(flatter):
        yield flatter
        yield from _layered_forms(flatter, is_erasable)


def _layered_forms(diagram: Diagram, is_erasable: IsErasable) -> Iterator[Diagram]:
    for rewrite in ands_in_layers, copy_shared_operands:
        if (form := rewrite(diagram)) is not diagram and is_erasable(form):
            yield (diagram := form)


def roomy_variants(diagram: Diagram, measures: bool, times: ErasureTimes) -> Iterator[Diagram]:
    """The forms that may take the fewest Toffolis when qubits are plenty."""
    yield usual_form(diagram, measures, times)
    yield diagram
    if (leaner := xors_without_wires(diagram)) is not diagram:
        yield usual_form(leaner, measures, times)
    if not measures:
        yield compare_by_subtracting(diagram)


def lean_variants(diagram: Diagram, measures: bool, times: ErasureTimes) -> Iterator[Diagram]:
    """The forms that pay Toffolis for qubits, or give a planner more places to cut."""
    opened = open_calls(diagram)
    lean = erase_at_once(opened)
    if lean is not diagram:
        yield usual_form(lean, measures, times)
        for share in (0.5, 0.75):
            yield usual_form(xors_without_wires(erase_at_once(opened, share)), measures, times)
    yield copy_out_survivors(out_of_place(lean))
    if (split := bit_by_bit(lean)) is not lean:
        yield split
        yield regroup_ands(split)
    yield fold_temporaries(diagram)


def idiomatic_variants(
    diagram: Diagram, measures: bool, times: ErasureTimes, is_erasable: IsErasable
) -> Iterator[Diagram]:
    if (known := idiomatic(diagram, measures, is_erasable)) is not diagram:
        yield usual_form(known, measures, times)
    if (wide := widen_tests(diagram)) is not diagram and is_erasable(wide):
        yield wide
    if (counted := count_failures(diagram)) is not diagram and is_erasable(counted):
        yield counted


def takeovers(diagram: Diagram, is_erasable: IsErasable, *more_ways: Rewrite) -> list[Diagram]:
    """The forms that compute values on the wires of their operands."""
    forms = (way(diagram) for way in (*WAYS_TO_TAKE_OVER, *more_ways))
    distinct = {tuple(form.nodes): form for form in forms if form is not diagram}
    return [prune(form) for form in distinct.values() if is_erasable(form)]


def in_place_variants(
    diagram: Diagram, measures: bool, times: ErasureTimes, is_erasable: IsErasable
) -> Iterator[Diagram]:
    for form in takeovers(erase_at_once(diagram), is_erasable, LEANEST_TAKEOVER):
        forms = [usual_form(form, measures, times), fold_temporaries(form)]
        if (wide := widen_phases(form)) is not form:
            forms.append(fold_temporaries(wide))
        yield from filter(is_erasable, forms)
