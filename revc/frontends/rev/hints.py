"""Turning a parser's complaint into a message that names the likely cause."""

import re
import unicodedata

from lark import Lark, UnexpectedInput, UnexpectedToken

from revc.errors import RevcError, Source, Span

PASTED = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("×·∗", "*"),
    **{"≠": "!=", "≤": "<=", "≥": ">=", "÷": "/", "⊕": "^", "∧": "&", "∨": "|", "¬": "!"},
    **{"→": "->", "⋙": ">>>", "⋘": "<<<", "（": "(", "）": ")", "，": ",", "；": ";"},
}
HABITS = [
    (r"[{}]", "blocks have no braces: `procedure … end`, `if … then … fi`, `for … do … end`"),
    (r"#", "comments start with `//`"),
    (r"[\"'“”‘’]", "there are no quotes or strings; a module is imported as `import name`"),
    (r"def\b|void\b|fn\b", "a routine starts with `procedure` or `function`"),
    (r"const\b", "`const` goes at the top level or before a parameter; in a routine write `let`"),
    (r"and\b", "write `&&` for `and`"),
    (r"or\b", "write `||` for `or`"),
]
EARLIER_HABITS = [
    (r"/\*(?![\s\S]*\*/)", "this comment is never closed with `*/`"),
    (r"\+\+|--", "write `x += 1` or `x -= 1`"),
    (r"(\*\*|/|%|&|\||(?<!<)<<|(?<!>)>>)=", "write it out, like `x = x & y`"),
    (r"\bnot\s", "write `!` for `not`"),
    (r"\belif\b", "write `else if … then … fi fi`"),
]
DESCRIPTIONS = {"NAME": "a name", "NUMBER": "a number", "_SEP": "a new line", "$END": "the end"}
CLOSERS = ["THEN", "DO", "MAX", "FI", "UNTIL", "END", "RPAR", "RSQB"]


def explain(error: UnexpectedInput, source: Source, parser: Lark) -> RevcError:
    expected: set[str] = set()
    if isinstance(error, UnexpectedToken):
        token, expected = error.token, set(error.accepts or error.expected)
        if token.type == "$END" or not token:
            start, found = len(source.text.rstrip()), "end of file"
        else:
            start, found = token.start_pos or 0, "end of line" if token == "\n" else f"`{token}`"
        span = Span(source, start, start + len(token))
    else:
        start = error.pos_in_stream or 0
        span = Span(source, start, start + 1)
        found = _describe_character(span.text)
    return RevcError(f"unexpected {found}", span, _cause(span, expected) or _list(expected, parser))


def _describe_character(character: str) -> str:
    if character.isascii() and character.isprintable():
        return f"`{character}`"
    name = unicodedata.name(character, "control character").lower()
    return f"character U+{ord(character):04X} ({name})"


def _cause(span: Span, expected: set[str]) -> str | None:
    if span.text in PASTED:
        return f"`{span.text}` is typeset text; type `{PASTED[span.text]}`"
    rest = span.source.text[span.start :]
    for pattern, hint in HABITS:
        if re.match(pattern, rest):
            return hint
    line_start = span.start - span.column + 1
    for pattern, hint in EARLIER_HABITS:
        found = re.compile(pattern).search(span.source.text, line_start)
        if found and found.start() <= span.start:
            return hint
    if span.text == "!" and "NUMBER" in expected:
        return "join conditions with `&&` and `||`, or put the negation in brackets: `(!b)`"
    if span.text == "=" and "PLUS" in expected:
        return "write `==` to compare"
    if span.text == ":" and expected & {"THEN", "DO"}:
        return f"write `{'then' if 'THEN' in expected else 'do'}` in place of the colon"
    return None


def _list(expected: set[str], parser: Lark) -> str:
    def describe(terminal: str) -> str:
        return DESCRIPTIONS.get(terminal) or f"`{parser.get_terminal(terminal).pattern.value}`"

    if not expected:
        return "remove it, or put it in a comment"
    if len(expected) > 6:
        closers = [terminal for terminal in CLOSERS if terminal in expected]
        if "NUMBER" in expected:
            rest = "a statement" if "IF" in expected else "an expression"
        else:
            rest = "an operator" if "PLUS" in expected else "an update such as `+=`"
        return "expected " + " or ".join([*map(describe, closers), rest])
    return "expected " + " or ".join(sorted(map(describe, expected)))
