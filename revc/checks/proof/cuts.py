"""Cutting a proof at the calls of procedures.

The interpreter gives each call's results new names, and notes them with its arguments. A block
that gets just such bits is proved, on free inputs, to leave just such bits. So the rest of the
proof never looks inside a call. The compiler's word only decides where this is tried.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from revc.checks.proof.execution import Execution
from revc.checks.proof.symbolic_bits import BitAlgebra, Unknown
from revc.checks.proof.symbolic_numbers import SymbolicWord, Symbols, bits_of
from revc.checks.proof.terms import Terms
from revc.checks.routines.calls import callees_in
from revc.checks.routines.sources import procedure_of
from revc.circuit.block import Block
from revc.frontends.rev import tree
from revc.lists import leaves
from revc.mdd.bits import Bits, Literal
from revc.mdd.operations import claimed_call
from revc.reference.excerpt import Excerpt
from revc.reference.expressions import Evaluator
from revc.reference.items import listed
from revc.reference.machine import Cell, Held, Int, Machine, Place
from revc.reference.shortcuts import Shortcuts

CANDIDATES = 3


class Argument(NamedTuple):
    bits: tuple[int, ...]
    signed: bool
    is_changed: bool


@dataclass(frozen=True)
class Listed:
    items: tuple[Any, ...]


class Signature(NamedTuple):
    """A call, with literals for its arguments' bits, numbered from the start."""

    procedure: tree.Routine
    backwards: bool
    names: tuple[tuple[str, Any], ...]
    condition: int


@dataclass
class Proofs:
    """What is proved once, and used wherever it applies."""

    procedures: set[tree.Routine | None]
    """Those at which to cut."""
    resources: ExitStack
    moves: dict[Block, bool] = field(default_factory=dict)
    lemmas: dict[Signature, Lemma] = field(default_factory=dict)


def procedures_in(block: Block) -> set[tree.Routine | None]:
    return {procedure_of(callee.routine) for callee in callees_in(block)} - {None}


@dataclass
class Cut:
    """One call that the interpreter made."""

    procedure: tree.Routine
    lemma: Lemma
    terms: Terms
    """Its arguments and results, numbered as the lemma's are."""
    uses: int = 0


class Cuts(Shortcuts):
    """The calls in one algebra."""

    def __init__(self, algebra: BitAlgebra, proofs: Proofs) -> None:
        self._algebra, self._proofs = algebra, proofs
        self._cuts: list[Cut] = []
        self._results: dict[Signature, list[SymbolicWord]] = {}
        """By calls with their arguments' own bits."""

    def stand_in(self, interpreter: Evaluator, routine: tree.Routine, backwards: bool) -> bool:
        machine: Any = interpreter.machine
        parts = list(leaves(list(machine.frame.names.values())))
        if self._algebra.is_tabulated or routine not in self._proofs.procedures:
            return False
        if any(isinstance(part, Cell) for part in parts):
            return False
        call = _signature(machine, routine, backwards, int)
        results = self._results.get(call) or self._cut(interpreter, routine, backwards)
        if results is None:
            return False
        places = [part for part in parts if isinstance(part, Place)]
        before = list(map(_bits, places))
        for place, word in zip(places, results, strict=True):
            for cell, offset, width in place.pieces:
                Place(((cell, offset, width),)).put(machine.domain.number(word[:width]))
                word = word[width:]
        self._results[call] = results
        self._results[_signature(machine, routine, not backwards, int)] = before
        return True

    def _cut(
        self, interpreter: Evaluator, routine: tree.Routine, backwards: bool
    ) -> list[SymbolicWord] | None:
        machine, terms, lemmas = interpreter.machine, Terms(self._algebra), self._proofs.lemmas
        signature = _signature(machine, routine, backwards, terms.add)
        if signature not in lemmas:
            algebra = BitAlgebra(len(terms) - 1, self._algebra.deadline, is_abstract=True)
            self._proofs.resources.enter_context(algebra)
            excerpt = Excerpt(
                routine, machine.frame.module, interpreter.defined, interpreter.guesser
            )
            lemmas[signature] = Lemma(excerpt, signature, algebra, self._proofs)
        lemma = lemmas[signature]
        if not lemma.is_pure:
            return None
        while len(terms) < len(lemma.terms):
            terms.add(self._algebra.unknown())
        self._cuts.append(Cut(routine, lemma, terms))
        return [tuple([terms[x] for x in word]) for word in lemma.results]

    def after(self, block: Block, before: SymbolicWord) -> SymbolicWord | None:
        """What a block makes of its wires, if it can be proved to be one of the calls."""
        call = claimed_call(block.claim)
        procedure = call and procedure_of(call.routine)
        cuts = sorted((c for c in self._cuts if c.procedure is procedure), key=lambda c: c.uses)
        fitting = (cut for cut in cuts if all(cut.terms.find(bit) is not None for bit in before))
        candidates = list(islice(fitting, CANDIDATES))
        for cut in candidates or cuts[:1]:
            start = _all_found(cut.terms, before)
            if start is not None and (end := cut.lemma.after(block, start)) is not None:
                cut.uses += 1
                return tuple([cut.terms[x] for x in end])
        if any(not cut.uses for cut in candidates):  # its gates could never give the new names
            raise Unknown("a call differs from its procedure")
        return None


class Lemma:
    """A procedure, interpreted on free inputs, and the blocks that were held against it."""

    def __init__(
        self, excerpt: Excerpt, signature: Signature, algebra: BitAlgebra, proofs: Proofs
    ) -> None:
        self._domain, self._cuts, self._moves = (
            Symbols(algebra),
            Cuts(algebra, proofs),
            proofs.moves,
        )
        self._proved: dict[tuple[Block, Bits], Bits | None] = {}
        self.terms = Terms(algebra, algebra.inputs)
        machine = Machine(self._domain, excerpt.home, self._cuts)
        names = {name: self._free(machine, item) for name, item in signature.names}
        holds = self._domain.number((self.terms[signature.condition],))
        excerpt.run(machine, names, holds, signature.backwards)
        self.is_pure = not machine.failures and not any(bits_of(machine.eighths.number, 3))
        """It has no phase, and no assertion of it can fail. Only then is a proof cut at it."""
        places = [part for part in leaves(list(names.values())) if isinstance(part, Place)]
        self.results = [tuple(map(self.terms.add, _bits(place))) for place in places]

    def _free(self, machine: Machine, item: Any) -> Any:
        if isinstance(item, Listed):
            return listed([self._free(machine, part) for part in item.items])
        if not isinstance(item, Argument):
            return item
        bits = tuple([self.terms[x] for x in item.bits])
        value = Int(self._domain.number(bits, item.signed), len(bits), item.signed)
        return machine.variable(value, is_state=True) if item.is_changed else value

    def after(self, block: Block, start: Bits) -> Bits | None:
        if (block, start) not in self._proved:
            wires = [self.terms[x] for x in start]
            execution = Execution(self._domain, wires, self._moves, self._cuts.after)
            execution.run(block, range(len(wires) + 1))
            is_clean = execution.leaves_no_trace()
            ends = tuple(execution.wires[1:])
            self._proved[block, start] = _all_found(self.terms, ends) if is_clean else None
        return self._proved[block, start]


def _all_found(terms: Terms, bits: SymbolicWord) -> Bits | None:
    literals = []
    for bit in bits:
        if (literal := terms.find_equal(bit)) is None:
            return None
        literals.append(literal)
    return tuple(literals)


def _bits(item: Place | Held) -> SymbolicWord:
    held = Place(item.pieces).read() if isinstance(item, Place) else item.cell.number
    return bits_of(held, item.width)


def _signature(
    machine: Machine, routine: tree.Routine, backwards: bool, name_of: Callable[[int], Literal]
) -> Signature:
    def frozen(item: Any) -> Any:
        if isinstance(item, list):
            return Listed(tuple(map(frozen, item)))
        if isinstance(item, Place | Held):
            return Argument(tuple(map(name_of, _bits(item))), item.signed, isinstance(item, Place))
        return item

    names = tuple([(name, frozen(item)) for name, item in machine.frame.names.items()])
    return Signature(routine, backwards, names, name_of(bits_of(machine.active.number, 1)[0]))
