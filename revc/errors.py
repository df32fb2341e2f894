"""Diagnostics: what went wrong, where, and what to try."""

from __future__ import annotations

import difflib
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

EXCERPT_WIDTH = 160


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    text: str = field(repr=False)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]

    def line(self, number: int) -> str:
        return self.text[self.line_starts[number - 1] : self.line_starts[number] - 1]


class Span(NamedTuple):
    """A range of a source, as character offsets."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.line_starts[self.line - 1] + 1

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def to(self, other: Span) -> Span:
        return Span(self.source, self.start, other.end)

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The source line, with carets under the span."""
        skipped = max(0, self.column - EXCERPT_WIDTH // 2) if self.column > EXCERPT_WIDTH else 0
        line = self.source.line(self.line)[skipped : skipped + EXCERPT_WIDTH]
        line = "".join(c if c.isprintable() else " " for c in line)
        indent = self.column - 1 - skipped
        carets = "^" * max(1, min(self.end - self.start, len(line) - indent))
        return f"{self.line:>5} | {line}".rstrip() + f"\n{'':>5} | {' ' * indent}{carets}"


class RevcError(Exception):
    """A mistake in a program, a netlist or a request. `str()` gives the full diagnostic."""

    def __init__(
        self,
        message: str,
        span: Span | None = None,
        hint: str | None = None,
        notes: Iterable[tuple[str, Span]] = (),
    ) -> None:
        super().__init__(message)
        self.message = message
        self.span = span
        self.hint = hint
        self.notes = tuple(notes)

    def __str__(self) -> str:
        if self.span:
            lines = [f"{self.span}: error: {self.message}", self.span.excerpt()]
        else:
            lines = [f"error: {self.message}"]
        for note, span in self.notes:
            lines += [f"{span}: note: {note}", span.excerpt()]
        if self.hint:
            lines.append(f"hint: {self.hint}")
        return "\n".join(lines)


class UsageError(RevcError):
    """The request is wrong, whatever the program says."""


def did_you_mean(name: str, known: Iterable[str], otherwise: str) -> str:
    close = difflib.get_close_matches(name, sorted(known), n=1)
    return f"did you mean `{close[0]}`?" if close else otherwise


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
