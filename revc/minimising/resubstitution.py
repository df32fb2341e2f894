"""Writing a gate anew from the others in its window, where its value matters.

XORs are free, so this is linear algebra. With `L` standing for any XOR of other gates, it looks for
`L`, then `L ^ a & L`, and then `L ^ a & L ^ b & (L ^ a & L)`, for chosen factors `a` and `b`. A new form
that has as many ANDs is taken too, as it may open the way to a better one. The method extends Testa,
Soeken, Riener, Amarù and De Micheli's (DATE 2020).
"""

from typing import Any, NamedTuple

import numpy as np

from revc.minimising.table import (
    AND,
    KIND,
    LEFT,
    NOTE,
    RANK,
    RIGHT,
    SLOT,
    USES,
    WORK,
    XOR,
    XORS_PER_AND,
    Table,
    add,
    below,
    define,
    use,
    use_operands,
)
from revc.minimising.window import LEAVES, SIZE, WORDS, Window

MOST_TERMS = 62
FURTHEST = 63
ONE, A, B, AB = range(4)
"""What an XOR of terms is multiplied by."""
TERMS, CHOICES, ROWS = range(3)


class Algebra(NamedTuple):
    choices: Any
    """The slots that may be used, nearest first."""
    terms: Any
    """Those that are independent, after the constant."""
    counts: Any
    rows: Any
    """Each is a truth table, and then for each multiplier the terms that make it."""
    pivots: Any
    factors: Any
    """Each multiplier's truth table."""
    picked: Any
    """For `A` and `B`, the two slots that it is the XOR of."""
    distances: Any
    """For each slot, roughly how far it is from the target, and then the next slot that is as far."""
    scratch: Any
    rest: Any
    """What the rows leave of the target: by the terms alone, and by all rows."""


def empty(window: Window) -> Algebra:
    size, words = window.values.shape
    shapes = [
        size,
        64,
        3,
        (4 * 64, words + 4),
        (4 * 64, 2),
        (4, words),
        (4, 2),
        (size, 2),
        FURTHEST + 1,
        (2, words + 4),
    ]
    return Algebra(*[np.zeros(shape, np.int64) for shape in shapes])


def rewrite(table: Table, window: Window, algebra: Algebra, target: int, tries: int) -> None:
    """What only the target uses is let go meanwhile. Part of that may be held, to be used again."""
    nodes, members = table.nodes, window.members
    for slot in range(1, window.counts[SIZE]):
        window.readers[slot] = slot < window.counts[LEAVES]
    if below(table, 3) == 0:
        for slot in range(window.counts[LEAVES], nodes[target, SLOT]):
            window.readers[slot] = not window.follows[slot] and below(table, 4) == 0
    for slot in range(1, window.counts[SIZE]):
        if window.readers[slot]:
            use(table, members[slot], 1)
    use_operands(table, target, -1)
    ands, xors = int(nodes[target, KIND] == AND), int(nodes[target, KIND] == XOR)
    for slot in range(window.counts[LEAVES], window.counts[SIZE]):
        if nodes[members[slot], USES] == 0:
            ands += nodes[members[slot], KIND] == AND
            xors += nodes[members[slot], KIND] == XOR
    if _solve(table, window, algebra, target, ands, xors, tries):
        _replace(table, window, algebra, target)
    use_operands(table, target, 1)
    for slot in range(1, window.counts[SIZE]):
        if window.readers[slot]:
            use(table, members[slot], -1)


def copy(source: Any, target: Any) -> None:
    """Numba's own assignment may allocate."""
    for i in range(len(source)):
        target[i] = source[i]


def _solve(
    table: Table, window: Window, algebra: Algebra, target: int, ands: int, xors: int, tries: int
) -> bool:
    _choose_terms(table, window, algebra, target)
    words, linear, rest = window.counts[WORDS], algebra.counts[ROWS], algebra.rest
    for word in range(words + 4):
        rest[0, word] = (
            window.values[table.nodes[target, SLOT], word] & window.care[word]
            if word < words
            else 0
        )
    is_linear = _reduce(table, algebra, rest[0], 0, words) < 0
    copy(rest[0], rest[1])
    if is_linear:
        return _is_better(table, algebra, words, ands, xors)
    for attempt in range(tries * (1 if ands < 2 else 2) if ands and algebra.counts[CHOICES] else 0):
        is_pair = attempt >= tries
        algebra.counts[ROWS] = linear
        copy(rest[0], rest[1])
        _pick(table, window, algebra, A)
        if is_pair:
            _pick(table, window, algebra, B)
            for word in range(words):
                algebra.factors[AB, word] = algebra.factors[A, word] & algebra.factors[B, word]
        for step in range(3 if is_pair else 1):
            first = algebra.counts[ROWS]
            multiplier = (step + attempt % 2 * is_pair) % 3 + 1
            for term in range(algebra.counts[TERMS]):
                _insert(table, window, algebra, multiplier, term)
            if _reduce(table, algebra, rest[1], first, words) < 0:
                if _is_better(table, algebra, words, ands, xors):
                    return True
                break
    return False


def _choose_terms(table: Table, window: Window, algebra: Algebra, target: int) -> None:
    count = _nearest_first(table, window, algebra, target)
    algebra.counts[CHOICES], algebra.counts[TERMS], algebra.counts[ROWS] = count, 0, 0
    copy(window.care, algebra.factors[ONE])
    for choice in range(-1, min(count, 2 * MOST_TERMS)):
        term = algebra.counts[TERMS]
        algebra.terms[term] = algebra.choices[choice] if choice >= 0 else 0
        if term < MOST_TERMS and _insert(table, window, algebra, ONE, term):
            algebra.counts[TERMS] += 1


def _nearest_first(table: Table, window: Window, algebra: Algebra, target: int) -> int:
    """Lists the choices: operands of what was let go, then leaves, and then others, somewhat shuffled."""
    nodes, members, distances, firsts = (
        table.nodes,
        window.members,
        algebra.distances,
        algebra.scratch,
    )
    leaves, size, at, count = window.counts[LEAVES], window.counts[SIZE], nodes[target, SLOT], 0
    for slot in range(size):
        distances[slot, 0] = (
            4 + below(table, 8)
            if slot < leaves
            else 8 + below(table, min(FURTHEST - 8, 8 + abs(slot - at)))
        )
    for slot in range(leaves, size):
        if slot == at or nodes[members[slot], USES] == 0:
            for side in (LEFT, RIGHT):
                distances[nodes[nodes[members[slot], side] >> 1, SLOT], 0] = below(table, 6)
    firsts[:] = 0
    for slot in range(1, size):
        if nodes[members[slot], USES] and not window.follows[slot]:
            distances[slot, 1] = firsts[distances[slot, 0]]
            firsts[distances[slot, 0]] = slot
    for slot in firsts:
        while slot:
            algebra.choices[count] = slot
            count, slot = count + 1, distances[slot, 1]
    return count


def _pick(table: Table, window: Window, algebra: Algebra, multiplier: int) -> None:
    """A factor is a gate, or the XOR of two. Near ones are likelier."""
    count = algebra.counts[CHOICES]
    for side in range(2):
        reach = min(count, 3 << below(table, 5 - 2 * side))
        algebra.picked[multiplier, side] = (
            algebra.choices[below(table, reach)] if side == 0 or below(table, 3) == 0 else 0
        )
    first, second = algebra.picked[multiplier, 0], algebra.picked[multiplier, 1]
    for word in range(window.counts[WORDS]):
        algebra.factors[multiplier, word] = (
            window.values[first, word] ^ window.values[second, word]
        ) & window.care[word]


def _insert(table: Table, window: Window, algebra: Algebra, multiplier: int, term: int) -> bool:
    """Adds a row, if it is independent of those before."""
    words, at, slot = window.counts[WORDS], algebra.counts[ROWS], algebra.terms[term]
    row, negation = algebra.rows[at], -int(slot == 0)
    for word in range(words):
        row[word] = (window.values[slot, word] ^ negation) & algebra.factors[multiplier, word]
    for other in range(4):
        row[words + other] = int(other == multiplier) << term
    lowest = _reduce(table, algebra, row, 0, words)
    if lowest < 0:
        return False
    algebra.pivots[at, 0] = lowest
    algebra.pivots[at, 1] = row[lowest] & -row[lowest]
    algebra.counts[ROWS] += 1
    return True


def _reduce(table: Table, algebra: Algebra, vector: Any, first: int, words: int) -> int:
    """By the rows from `first` on. Returns a word that is not zero, or -1."""
    rows, pivots = algebra.rows, algebra.pivots
    for at in range(first, algebra.counts[ROWS]):
        if vector[pivots[at, 0]] & pivots[at, 1]:
            for word in range(words + 4):
                vector[word] ^= rows[at, word]
    table.counts[WORK] += 60 + (algebra.counts[ROWS] - first) * (3 + words // 8)
    for word in range(words):
        if vector[word]:
            return word
    return -1


def _is_better(table: Table, algebra: Algebra, words: int, ands: int, xors: int) -> bool:
    """XORs cost nothing, but a graph that is full of them is hard to improve, so they are rationed."""
    masks = algebra.rest[1, words : words + 4]
    is_shared = masks[AB] == masks[A]
    new_ands = (
        int(masks[A] != 0) + int(masks[B] | masks[AB] != 0) + int(masks[AB] != 0 and not is_shared)
    )
    new_xors = -1
    for multiplier in range(4 - is_shared):
        for term in range(1, algebra.counts[TERMS]):
            new_xors += masks[multiplier] >> term & 1
    for multiplier in (A, B):
        new_xors += masks[multiplier] | masks[AB] != 0 and algebra.picked[multiplier, 1] != 0
    if new_ands != ands:
        return bool(new_ands < ands and new_xors <= xors + table.counts[XORS_PER_AND])
    return bool(new_xors <= (xors + (below(table, 20) == 0) if ands else xors - 1))


def _replace(table: Table, window: Window, algebra: Algebra, target: int) -> None:
    """The new form is first held against the old one, on every row that matters."""
    nodes, words = table.nodes, window.counts[WORDS]
    masks, rank, note = algebra.rest[1, words : words + 4], nodes[target, RANK], nodes[target, NOTE]
    sums, factors, left = algebra.scratch[:4], algebra.scratch[4:8], algebra.rest[0]
    copy(window.values[nodes[target, SLOT]], left)
    for multiplier in range(4):
        sums[multiplier] = factors[multiplier] = 0
        for term in range(algebra.counts[TERMS]):
            if masks[multiplier] >> term & 1:
                slot = algebra.terms[term]
                sums[multiplier] = add(
                    table, XOR, sums[multiplier], 2 * window.members[slot] | (slot == 0), rank, note
                )
                for word in range(words):
                    left[word] ^= (window.values[slot, word] ^ -int(slot == 0)) & algebra.factors[
                        multiplier, word
                    ]
    for word in range(words):
        assert not left[word] & window.care[word]
    for multiplier in (A, B):
        if masks[multiplier] | masks[AB]:
            first, second = (
                window.members[algebra.picked[multiplier, 0]],
                window.members[algebra.picked[multiplier, 1]],
            )
            factors[multiplier] = add(table, XOR, 2 * first, 2 * second, rank, note)
    first = add(table, AND, factors[A], sums[A], rank, note)
    second = first if masks[AB] == masks[A] else add(table, AND, factors[A], sums[AB], rank, note)
    third = add(table, AND, factors[B], add(table, XOR, sums[B], second, rank, note), rank, note)
    define(table, target, XOR, add(table, XOR, sums[ONE], first, rank, note), third)
    for slot in range(window.counts[SIZE]):
        if not window.follows[slot]:
            nodes[window.members[slot], RANK] = min(nodes[window.members[slot], RANK], rank)
