"""The ways in which a check of a large program may spare the interpreter some work."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from revc.frontends.rev import tree


class Shortcuts:
    """This one takes none."""

    reads_lazily = False
    """A table that a `let` names is only worked out where it is read. Not for use with `h`."""
    flips_for_h = False
    """An `h` flips its bit, which follows one of its two branches."""

    def skipped(self, loop: tree.For, count: int) -> range:
        """The passes to leave out."""
        return range(0)

    def stand_in(self, interpreter: Any, routine: tree.Routine, backwards: bool) -> bool:
        """Do a procedure's work on the present frame, or return False to have it interpreted."""
        return False


NONE = Shortcuts()


@dataclass(frozen=True)
class UnreadTable:
    length: int
    entry: Callable[[int], Any]

    @cached_property
    def entries(self) -> list[Any]:
        return [self.entry(position) for position in range(self.length)]

    def only_at(self, index: Any) -> list[Any]:
        """The entries that some input reads, and zeros for the rest."""
        wanted = set(np.ravel(index))
        return [self.entry(i) if i in wanted else 0 for i in range(self.length)]
