"""What may be read and changed at a point of a program.

One rule keeps temporaries from being trapped: while one is in use, the registers that it came
from, its *roots*, do not change. Assertions hold because what they speak of is *pinned*.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

from generator.draft import Draft


class Effects(IntEnum):
    """What a statement may do besides changing values. Each allows those before it."""

    NONE = 0
    PHASE = 1
    GATES = 2
    HADAMARD = 3


@dataclass(frozen=True)
class Variable:
    name: str
    kind: str
    """`register`, `out`, `var`, `value`, or `input` for a register that never folds to a constant."""
    width: int = 0
    """Zero if none is declared, or if it is not known here."""
    signed: bool = False
    length: int = 0
    roots: frozenset = frozenset()

    @property
    def type(self):
        return f"{'i' if self.signed else 'u'}{self.width}" + f"[{self.length}]" * bool(self.length)

    def as_register(self, kind="register", **changes):
        changed = replace(self, kind=kind, **changes)
        return replace(changed, roots=frozenset([changed.name]))


def roots_of(variables):
    return frozenset().union(*(variable.roots for variable in variables))


def new_variable(draft, kind, widest=3, arrays=False, roots=frozenset()):
    length = draft.pick([2, 2, 3]) if arrays and draft.chance(0.15) else 0
    width = draft.between(1, 4 // length) if length else draft.pick([1, 2, widest, 2, 3])
    return Variable(draft.name("v"), kind, width, draft.chance(0.2), length, roots)


@dataclass(frozen=True)
class Scope:
    draft: Draft
    readable: tuple = ()
    writable: tuple = ()
    effects: Effects = Effects.NONE
    only_temporaries: bool = False
    """Nothing lasting changes here, as in a function, so a `local` is a temporary too."""
    may_assign: bool = True
    facts: tuple = ()
    """Conditions that hold here, each with the variables that it reads."""
    tables: tuple = ()
    """The names of `const` parameters that are lists."""

    def but(self, **changes):
        return Scope(**vars(self) | changes)

    def reading(self, variables):
        return self.but(readable=tuple(variables))

    def adding(self, variable, writable=False):
        return self.but(
            readable=(*self.readable, variable), writable=self.writable + (variable,) * writable
        )

    def without(self, variables):
        return self.but(
            readable=tuple(v for v in self.readable if v not in variables),
            writable=tuple(v for v in self.writable if v not in variables),
        )

    def at_most(self, effects):
        return self.but(effects=min(self.effects, effects))

    def knowing(self, condition, reads):
        return self.pinning(reads).but(facts=(*self.facts, (condition, reads)))

    def _writing(self, allowed):
        if self.draft.takes_a_risk():
            return self
        return self.but(writable=tuple(filter(allowed, self.writable)))

    def holding(self, reads):
        """While a temporary made from these is in use."""
        roots = roots_of(reads)
        return self._writing(lambda v: v.name not in roots)

    def pinning(self, reads):
        """While these must keep their values."""
        roots = roots_of(reads)
        return self._writing(lambda v: v.name not in roots and v not in reads)

    def under(self, reads):
        """Under a condition on these, which becomes part of each `var` that changes."""
        roots = roots_of(reads)
        return self._writing(lambda v: roots <= v.roots if v.kind == "var" else v.name not in roots)

    def serving(self, target):
        """For statements whose work all flows into a target. A `var` takes in no new roots."""
        if target.kind != "var":
            return self
        return self.but(
            readable=tuple(v for v in self.readable if v.roots <= target.roots),
            writable=tuple(v for v in self.writable if v.kind == "var" and v.roots == target.roots),
            effects=Effects.NONE,
            only_temporaries=True,
        )

    def feeding(self, *targets):
        """For the operands of an update."""
        return self.serving(targets[0]).without(targets)

    def partners(self, target):
        """The variables that may trade bits with a target."""
        if self.draft.takes_a_risk():
            return [v for v in self.writable if v != target]
        return [v for v in self.feeding(target).writable if v.kind == target.kind]

    def target(self):
        return self.draft.pick(self.writable) if self.writable else None

    def sources(self, target=None):
        """A variable or two to read, which leave something to change."""
        target = target or self.target()
        options = (self.feeding(target) if target else self).readable
        return tuple(
            self.draft.random.sample(options, min(len(options), self.draft.pick([1, 1, 2])))
        )

    def new_local(self, **shape):
        local = replace(new_variable(self.draft, "register"), **shape)
        return local if self.only_temporaries else local.as_register()
