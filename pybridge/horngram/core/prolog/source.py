"""Takes Prolog text apart into its tokens and clauses, and keeps its layout and comments."""

import re
from collections.abc import Callable, Iterator

QUOTED = (
    r"""0'(?:\\.|''|.)|'(?:[^'\\]|\\[0-7x][0-9a-fA-F]*\\|\\[\s\S])*'|"""
    r""""(?:[^"\\]|\\[0-7x][0-9a-fA-F]*\\|\\[\s\S])*"|`(?:[^`\\]|\\.)*`|%.*|/\*[\s\S]*?\*/"""
)
_TOKEN = re.compile(rf"{QUOTED}|[0-9]+'\w+|_\{{|\w+|[-+*/\\^<>=~:.?@#&$]+|\S")


def tokens(text: str) -> list[str]:
    """Without the comments. The `_{` that opens a dict is one token."""
    return [token for token in _TOKEN.findall(text) if not token.startswith(("%", "/*"))]


def is_variable(token: str) -> bool:
    return (token[0].isupper() or token[0] == "_") and token != "_{"


def with_tokens(text: str, replacement: Callable[[str], str]) -> str:
    return _TOKEN.sub(lambda token: replacement(token[0]), text)


def clause_texts(text: str) -> Iterator[str]:
    """Each has the layout and comments before it, and together they are the text."""
    done = 0
    for token in _TOKEN.finditer(text):
        if token[0] == "." and text[token.end() : token.end() + 1] in ("", *" \t\r\n%"):
            yield text[done : token.end()]
            done = token.end()
    yield text[done:]
