"""A Pygments lexer for `.rev`."""

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, bygroups, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, Text, Whitespace

KEYWORDS = (
    *("import", "const", "procedure", "function", "out", "let", "var", "local", "delocal"),
    *(
        "if",
        "then",
        "else",
        "fi",
        "for",
        "in",
        "do",
        "end",
        "while",
        "max",
        "from",
        "loop",
        "until",
    ),
    *("call", "uncall", "assert", "phase", "by", "apply", "return"),
)


class RevLexer(RegexLexer):  # type: ignore[misc]
    name = "revc"
    aliases: ClassVar = ["rev", "revc"]
    filenames: ClassVar = ["*.rev"]
    tokens: ClassVar[dict[str, Any]] = {
        "root": [
            (r"\s+", Whitespace),
            (r"//.*", Comment.Single),
            (r"/\*[\s\S]*?\*/", Comment.Multiline),
            (r"(procedure|function)(\s+)(\w+)", bygroups(Keyword, Whitespace, Name.Function)),
            (r"max(?=\()", Name),
            (words(KEYWORDS, suffix=r"\b"), Keyword),
            (r"(bit|u?int|[ui]\d+)\b", Keyword.Type),
            (r"\d\w*(\.\d\w*)?", Number),
            (r"\w+", Name),
            (r"[-+*/%&|^~!<>=?]+?", Operator),
            (r"[()\[\],;:.]", Punctuation),
            (r".", Text),
        ]
    }
