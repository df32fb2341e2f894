"""DIMACS CNF, as a `.rev` routine, so that it gets the circuits that the same clauses would there."""

from __future__ import annotations

import re
from collections.abc import Iterator

from revc.errors import RevcError, Source, Span, plural
from revc.limits import Limits

HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,12})\s+([0-9]{1,12})")
LITERAL = re.compile(r"[-+]?[0-9]{1,12}")
FORM = "write `p cnf VARIABLES CLAUSES`, and then each clause as numbers that end in 0"


def as_source(source: Source, is_oracle: bool, limits: Limits) -> Source:
    variables, clauses = read_dimacs(source, limits)
    written = [
        " || ".join(f"{'!' * (x < 0)}x[{abs(x) - 1}]" for x in clause) or "0" for clause in clauses
    ]
    test = " &&\n".join(f"({clause})" for clause in written) or "1"
    start = (
        "procedure main(x: uint({})) phase"
        if is_oracle
        else "function main(x: uint({})) -> bit return"
    )
    return Source(f"<the clauses of {source.name}>", f"{start.format(variables)} {test} end")


def read_dimacs(source: Source, limits: Limits) -> tuple[int, list[list[int]]]:
    lines = _lines(source)
    header = next(lines, None)
    if header is None or not (counts := HEADER.fullmatch(header.text)):
        raise RevcError(f"{source.name} does not start with a CNF header", header, FORM)
    variables, declared = map(int, counts.groups())
    if not variables:
        raise RevcError("the formula has no variables", header, FORM)
    limits.check("width", variables, "there are too many variables", header)
    clauses: list[list[int]] = [[]]
    for line in lines:
        for word in re.finditer(r"\S+", line.text):
            span = Span(source, line.start + word.start(), line.start + word.end())
            if not LITERAL.fullmatch(word[0]):
                raise RevcError(f"`{word[0][:20]}` is not a literal", span, FORM)
            if abs(literal := int(word[0])) > variables:
                message = f"the header declares {plural(variables, 'variable')}, and this is number {abs(literal)}"
                raise RevcError(message, span, "correct the header")
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
    # The last clause may lack its 0, and some files end with one too many.
    clauses = clauses if clauses[-1] else clauses[:-1]
    clauses = clauses[:-1] if clauses[declared:] == [[]] else clauses
    if len(clauses) != declared:
        message = (
            f"the header declares {plural(declared, 'clause')}, and there are {len(clauses):,}"
        )
        raise RevcError(message, header, "check that the file is whole, or correct the header")
    return variables, clauses


def _lines(source: Source) -> Iterator[Span]:
    """Those that are no comments, up to the `%` with which SATLIB ends."""
    for line in re.finditer(r"\S(.*\S)?", source.text):
        if line[0].startswith("%"):
            return
        if not line[0].startswith("c"):
            yield Span(source, *line.span())
