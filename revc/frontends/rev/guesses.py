"""How the reference asks the compiler what some statements started from.

The reference confirms a guess by running forwards, so a wrong one cannot pass a check.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from revc.errors import Span
from revc.frontends.rev import tree


class Operand(NamedTuple):
    kind: str
    """`parameter` for one whose old value is wanted, `var` for another that changes, or `let`."""
    bits: tuple[int | None, ...]
    """None for each bit that differs between inputs."""
    signed: bool
    has_width: bool


class Unrounded(NamedTuple):
    """A compile-time number that need not be whole."""

    exact: Any


Names = tuple[tuple[str, Any], ...]
"""Each stands for an integer, one of the above, or a plain tuple of such."""
Inverse = Callable[[list[Any], Any], list[Any]]
"""From the operands' unknown bits at the end, and the value of a set bit, to those at the start."""
Miss = tuple[Span, tuple[bool, ...]]
"""An assignment's first target, and for each of its targets whether the index is out of range."""


class Guesser(NamedTuple):
    inverse: Callable[[tuple[tree.Statement, ...], tree.Module, Names], Inverse | None]
    does_nothing: dict[Miss, bool]
    """Whether the other targets stay as they are too, as assigning them would lose information.

    This is no guess. The reference takes it on trust, as it does that an assignment is a bijection.
    """
