"""The variables' current bits, and the in-place updates on them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from revc.elaborate import arithmetic, logic
from revc.elaborate.network import Network
from revc.elaborate.values import Item, Place, Type, Value
from revc.errors import RevcError, Span
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, is_constant, numbers
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Exchange, Hadamard, Logic, Operation, Sign, Sum, Term, Turn

EIGHTHS = {"z": 4, "s": 2, "sdg": 6, "t": 1, "tdg": 7}


class Memory:
    """A slot is one bit of a variable. It holds a literal, which updates replace."""

    def __init__(self, net: Network) -> None:
        self.net = net
        self.guards: list[Literal] = [TRUE]
        """For each run-time condition that is open, whether it and all around it hold."""
        self.watched: list[Place] | None = None
        """While not None, collects the places that are read."""
        self._swap_with_var: Span | None = None
        self._literals: list[Literal] = []
        self._owned: list[bool] = []
        """A `var` is a view of its value until it is first changed in place."""
        self._depth: list[int] = []
        """The guards under which the variable was declared. They need not control its updates."""

    @property
    def guard(self) -> Literal:
        return self.guards[-1]

    @contextmanager
    def under(self, condition: Literal, implies_guard: bool = False) -> Iterator[None]:
        both = condition if implies_guard else logic.all_of(self.net, [self.guard, condition])
        self.guards.append(both)
        try:
            yield
        finally:
            self.guards.pop()

    def allocate(self, declared: Type, bits: Bits, *, temporary: bool) -> Place:
        first = len(self._literals)
        self._literals += bits
        self._owned += [not temporary] * declared.width
        self._depth += [len(self.guards) if temporary else 0] * declared.width
        return Place(tuple(range(first, first + declared.width)), declared.signed)

    def depth(self, place: Place) -> int:
        return min(map(self._depth.__getitem__, place.slots), default=0)

    def set_depth(self, place: Place, depth: int) -> None:
        for slot in place.slots:
            self._depth[slot] = depth

    def is_temporary(self, place: Place) -> bool:
        return self.depth(place) > 0

    def control(self, place: Place) -> Literal:
        return TRUE if self.depth(place) >= len(self.guards) else self.guard

    def bits(self, place: Place) -> Bits:
        return tuple(map(self._literals.__getitem__, place.slots))

    def word(self, place: Place) -> Word:
        return Word(self.bits(place), place.signed)

    def load(self, item: Item) -> Item:
        if isinstance(item, Place):
            if self.watched is not None:
                self.watched.append(item)
            return Value.of(self.word(item), item.type)
        if isinstance(item, list):
            return [x if type(x) is int else self.load(x) for x in item]
        return item

    def store(self, place: Place, bits: Bits, owned: bool = True) -> None:
        for slot, literal in zip(place.slots, bits, strict=True):
            self._literals[slot] = literal
            self._owned[slot] = owned

    def claim(self, place: Place) -> Bits:
        """The place's bits, on wires that are its alone."""
        viewed = [
            slot for slot in place.slots if not self._owned[slot] and self._literals[slot] > TRUE
        ]
        if viewed:
            view = Place(tuple(viewed))
            self.store(view, self.net.run(Logic.copy(self.bits(view)), (FALSE,) * len(viewed)))
        return self.bits(place)

    def change(self, place: Place, operation: Operation) -> None:
        self.store(place, self.net.run(operation, self.claim(place)))

    def assign(self, place: Place, value: Value) -> None:
        new = value.resized(len(place.slots))
        chosen = logic.select_words(self.net, self.control(place), new, self.bits(place))
        self.store(place, chosen, owned=False)

    def xor(self, place: Place, value: Value) -> None:
        width = len(place.slots)
        word = logic.and_words(self.net, value.resized(width), (self.control(place),) * width)
        changing = [i for i, literal in enumerate(word) if literal > TRUE]
        for slot, literal in zip(place.slots, word, strict=True):
            self._literals[slot] ^= literal == TRUE
        if changing:
            part = Place(tuple([place.slots[i] for i in changing]))
            self.change(part, Logic.copy(tuple([word[i] for i in changing])))

    def add(self, place: Place, value: Value, subtract: bool) -> None:
        control = self.control(place)
        word = value.word.cut(len(place.slots))
        if control == FALSE or not any(word.bits):
            return
        current = self.bits(place)
        if is_constant(current) and control == TRUE:
            total = arithmetic.add(self.net, [(Value.of(Word(current)), False), (value, subtract)])
            self.store(place, (FALSE,) * len(current))
            self.xor(place, total)
            return
        untouched = word.low_zeros()
        word = Word(word.bits[untouched:], word.signed)
        term = Term((word,), int(subtract), _controls(control))
        self.change(Place(place.slots[untouched:]), Sum((term,)))

    def swap(self, left: Place, right: Place) -> None:
        both = Place(left.slots + right.slots)
        control = self.control(both)
        if control > TRUE:
            self.change(both, Exchange((control,)))
        elif control:
            if not self.is_temporary(both):
                self.claim(both)
                self.note_mixing(both)
            for column in (self._literals, self._owned):
                for a, b in zip(left.slots, right.slots, strict=True):
                    column[a], column[b] = column[b], column[a]  # type: ignore[call-overload]

    def note_mixing(self, place: Place) -> None:
        """Remember a statement that may move bits between a `var` and a register."""
        if not self.is_temporary(place) and any(self._depth[slot] for slot in place.slots):
            self._swap_with_var = self.net.origin.span

    def diagram(self, first: Bits, registers: Place) -> Diagram:
        """All that has happened to some registers since they held their first bits."""
        diagram = self.net.diagram(first, self.claim(registers))
        if numbers([first]) - numbers([diagram.outputs]) - diagram.consumer.keys():
            message = "this leaves a parameter's value in a `var`, which cannot be erased"
            hint = (
                "swap it back, or declare it with `local` and state its last value with `delocal`"
            )
            raise RevcError(message, self._swap_with_var, hint)
        return diagram

    def rotate(self, place: Place, amount: Value, leftwards: bool) -> None:
        for condition, places in arithmetic.rotation_stages(amount, len(place.slots), leftwards):
            if condition == TRUE:
                self._rotate_right(place.slots, places)
            else:
                with self.under(condition):
                    self._rotate_right(place.slots, places)

    def _rotate_right(self, slots: tuple[int, ...], places: int) -> None:
        """Two reflections, which takes the fewest swaps."""
        width = len(slots)
        for axis in (places - 1, -1) if places else ():
            pairs = [(i, (axis - i) % width) for i in range(width) if i < (axis - i) % width]
            if pairs:
                left, right = zip(*pairs, strict=True)
                self.swap(
                    Place(tuple(slots[i] for i in left)), Place(tuple(slots[i] for i in right))
                )

    def erase(self, place: Place, value: Value) -> None:
        """Give back the wires of a `local` that is asserted to hold a value."""
        width = len(place.slots)
        word = logic.and_words(self.net, value.resized(width), (self.guard,) * width)
        pairs = [(held, x) for held, x in zip(self.bits(place), word, strict=True) if held > TRUE]
        target = tuple([held ^ (x == TRUE) for held, x in pairs])
        expected = tuple([x if x > TRUE else FALSE for _, x in pairs])
        # Bits asserted to be constant go apart, so that the rest can match how it was made.
        for constant in (True, False):
            part = [i for i, x in enumerate(expected) if (x == FALSE) == constant]
            if part:
                operation = Logic(()) if constant else Logic.copy(tuple(expected[i] for i in part))
                held = tuple([target[i] for i in part])
                self.net.run(operation, held, ending=(FALSE,) * len(part), backward=True)

    def phase(self, condition: Literal) -> None:
        holds = logic.all_of(self.net, [self.guard, condition])
        if holds != FALSE:
            self.net.run(Sign(((((holds,),),),)), ())

    def apply(self, gate: str, place: Place) -> None:
        if self.guard == FALSE:
            return
        controls = _controls(self.guard)
        if gate == "h":
            self.change(place, Hadamard(controls))
        elif gate in EIGHTHS:
            for literal in self.bits(place):
                self.net.run(Turn((*controls, literal), EIGHTHS[gate]), ())
        else:
            if gate == "y":  # Y = iXZ
                self.apply("z", place)
                self.net.run(Turn(controls, 2 * len(place.slots) % 8), ())
            self.xor(place, Value.constant(-1))


def _controls(guard: Literal) -> Bits:
    return () if guard == TRUE else (guard,)
