"""NLTK's dependency grammars: a head in quotes, and the words that may depend on it.

Each word is its own category, and may be the root. The rules are written in Horngram's notation,
each on the line that it came from.
"""

import re

from horngram.core.text.source import Source
from horngram.formalisms.base import AnyModel, Options
from horngram.formalisms.dependency.reader import read_dependency
from horngram.formalisms.shared import writing
from horngram.formats.nltk.categories import TERMINAL
from horngram.formats.scanner import Scanner

_ARROW = re.compile(r"[-=]+>")


def read_dependencies(source: Source, options: Options) -> AnyModel:
    lines: list[list[str]] = [[] for _ in source.text.split("\n")]
    written: set[str] = set()
    for offset, line in source.lines():
        if line.lstrip().startswith("#"):
            continue
        scanner = Scanner(source, offset, offset + len(line))
        words = [_word(scanner)]
        scanner.expect(_ARROW, '"->"')
        while not scanner.done():
            words += [] if scanner.accept("|") else [_word(scanner)]
        head, *others = names = list(map(writing.name, words))
        statements = [
            text for name in names for text in (f"root {name}.", f"words {name}: {name}.")
        ]
        statements += (f"{head} -dep-> {d} {side}." for d in others for side in ("before", "after"))
        lines[source.line_at(offset) - 1] = [
            s for s in dict.fromkeys(statements) if s not in written
        ]
        written.update(statements)
    return read_dependency(Source(source.name, "\n".join(map(" ".join, lines))), options)


def _word(scanner: Scanner) -> str:
    at, word = scanner.at, scanner.expect(TERMINAL, "a word in quotes")
    if not (text := word[1] or word[2]):
        raise scanner.source.error(at, "a word cannot be empty")
    return text
