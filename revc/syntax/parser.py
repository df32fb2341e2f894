"""Running a Lark grammar over a source."""

import os
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput
from lark.lark import PostLex

from revc.errors import Source, Span
from revc.limits import Limits
from revc.syntax.hints import explain

OPERATOR_ENDINGS = tuple("+-*/%&^|<>=?:,")


class Lines(PostLex):
    """Drops the line ends that end no statement: those in brackets or after an operator."""

    always_accept = ("_SEP",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        depth = 0
        last = None
        for token in stream:
            if token == "\n" and (depth or (last and last.endswith(OPERATOR_ENDINGS))):
                continue
            depth += (token in ("(", "[")) - (token in (")", "]"))
            last = token
            yield token
        if last is not None and last.type != "_SEP":
            yield Token("_SEP", "", last.end_pos, end_pos=last.end_pos)


class FirstLine(PostLex):
    """In the Janus dialect only the line that declares the variables needs an end."""

    always_accept = ("_SEP",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        started = ended = False
        for token in stream:
            if token.type != "_SEP":
                started = True
                yield token
            elif started and not ended:
                ended = True
                yield token


def parse_with(grammar: str, builder: object, source: Source, limits: Limits) -> Any:
    """Parse, then fold the parse tree through the builder's methods, named after the rules."""
    parser = _parser(grammar)
    try:
        parsed = parser.parse(source.text)
    except UnexpectedInput as error:
        raise explain(error, source, parser) from None

    def fold(tree: Any, depth: int) -> Any:
        if not isinstance(tree, Tree):
            return tree
        if depth > limits.nesting:
            parts = (part for inner in tree.iter_subtrees_topdown() for part in inner.children)
            where = next((span_of(source, p) for p in parts if isinstance(p, Token)), None)
            raise limits.exceeded("nesting", "this nests too deeply", where)
        rule: Callable[..., Any] = getattr(builder, tree.data)
        return rule(*[fold(child, depth + 1) for child in tree.children])

    return fold(parsed, 0)


def span_of(source: Source, token: Token) -> Span:
    return Span(source, token.start_pos or 0, token.end_pos or 0)


@cache
def _parser(grammar: str) -> Lark:
    return Lark(
        Path(__file__).with_name(f"{grammar}.lark").read_text(encoding="utf-8"),
        parser="lalr",
        postlex=Lines() if grammar == "rev" else FirstLine(),
        cache=_table_cache(grammar),
    )


def _table_cache(grammar: str) -> str | bool:
    """Where Lark keeps its tables. They are pickled, so never in the shared temporary folder."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "revc"
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return False
    return str(folder / f"{grammar}.tables") if os.access(folder, os.W_OK) else False
