"""Copying operands, so that the gates which read them can run side by side."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from revc.mdd.bits import TRUE, Bits
from revc.mdd.formulas import Factors
from revc.synthesis.builder import Builder
from revc.synthesis.logic.controls import as_one_control, xor_parity


@contextmanager
def apart(b: Builder, products: Sequence[Factors]) -> Iterator[list[Factors]]:
    """The same products, with no wire in two of them, as far as the spare qubits go.

    Their operands must be as they were when it ends.
    """
    owners: dict[int, int] = {}
    clashes = []
    for i, factors in enumerate(products):
        for j, parity in enumerate(factors):
            wires = [x >> 1 for x in parity if x > TRUE]
            if all(owners.get(wire, i) == i for wire in wires):
                owners.update(dict.fromkeys(wires, i))
            else:
                clashes.append((i, j))
    del clashes[b.spare :]
    separate = [list(factors) for factors in products]
    b.expect(*[tuple(parity) for factors in products for parity in factors])
    with b.ancillas(len(clashes)) as copies:
        gates = b.record(_copy, b, [tuple(separate[i][j]) for i, j in clashes], copies)
        for (i, j), copy in zip(clashes, copies, strict=True):
            separate[i][j] = (copy,)
        yield list(separate)
        b.undo(gates)


@contextmanager
def distinct(b: Builder, word: Bits, busy: Bits = ()) -> Iterator[Bits]:
    """A word whose bits are each alone on a wire, and on none of `busy`. Constants stay."""
    uses = Counter([x >> 1 for x in busy])
    repeated = []
    for position, literal in enumerate(word):
        if literal > TRUE and uses[literal >> 1]:
            repeated.append(position)
        uses[literal >> 1] += 1
    b.expect(word)
    with b.ancillas(len(repeated)) as copies:
        gates = b.record(_copy, b, [(word[position],) for position in repeated], copies)
        moved = dict(zip(repeated, copies, strict=True))
        yield tuple([moved.get(position, x) for position, x in enumerate(word)])
        b.undo(gates)


def _copy(b: Builder, parities: Sequence[Bits], wires: Bits) -> None:
    """Copies of one value double in each layer."""
    copies: dict[Bits, list[int]] = defaultdict(list)
    for parity, wire in zip(parities, wires, strict=True):
        made = copies[parity]
        older = len(made) - (1 << len(made).bit_length() >> 1)
        xor_parity(b, (made[older],) if made else parity, wire)
        made.append(wire)


@contextmanager
def control_for_each(b: Builder, controls: Bits, count: int) -> Iterator[list[Bits]]:
    """The controls for so many gates: as one if that helps, and copied where time matters."""
    with as_one_control(b, controls) as few:
        if not b.minds_time or len(few) != 1:
            yield [few] * count
            return
        with apart(b, [[few]] * min(count, b.spare // 2 + 1)) as copies:
            yield [tuple(copies[i % len(copies)][0]) for i in range(count)]
