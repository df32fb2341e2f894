"""Running a Lark grammar over a source."""

import io
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import lark
from lark import Lark, Token, Tree, UnexpectedInput
from lark.lark import PostLex

from revc.cache import user_folder
from revc.errors import RevcError, Source, Span
from revc.files import write_whole
from revc.frontends.rev.hints import explain
from revc.limits import Limits

OPERATOR_ENDINGS = tuple("+-*/%&^|<>=?:,")
_PARSING = threading.Lock()
"""A Lark parser finishes building itself as it is used."""


class Lines(PostLex):
    """Drops the line ends that end no statement: those in brackets or after an operator."""

    always_accept = ("_SEP",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        depth = 0
        last = None
        for token in stream:
            text = token.value  # comparing tokens themselves is slow
            if text == "\n" and (depth or (last and last.endswith(OPERATOR_ENDINGS))):
                continue
            depth += (text in ("(", "[")) - (text in (")", "]"))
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
    with _PARSING:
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
    """Lark's own cache is written in place, where two processes would mix their tables."""
    text = Path(__file__).with_name(f"{grammar}.lark").read_text(encoding="utf-8")
    name = f"{grammar}-{zlib.crc32(text.encode()):08x}-{lark.__version__}.tables"
    with suppress(Exception), (user_folder() / name).open("rb") as file:  # missing or damaged
        return Lark.load(file)
    parser = Lark(text, parser="lalr", postlex=Lines() if grammar == "rev" else FirstLine())
    tables = io.BytesIO()
    parser.save(tables)
    # The tables are pickled, so they never go in the shared temporary folder.
    with suppress(OSError, RuntimeError, RevcError):  # there may be no home, or a read-only one
        user_folder().mkdir(parents=True, exist_ok=True)
        write_whole(user_folder() / name, [tables.getvalue()])
    return parser
