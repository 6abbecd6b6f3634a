"""Reads sentences as they arrive, so that a corpus of any size takes no memory."""

import contextlib
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TypeVar

from horngram.core.bounds.sizes import LONGEST_LINE_CHARACTERS
from horngram.core.errors import GrammarError, UsageError
from horngram.core.text.source import (
    BROKEN_GZIP,
    Source,
    decode,
    marked_encoding,
    read_whole,
    unpacked,
)
from horngram.core.tree import Tree
from horngram.core.treebank import Node
from horngram.formats.brackets import is_bracketed, read_trees
from horngram.formats.treebank import Sentence, is_token_line, read_sentences

Item = TypeVar("Item")


class Unreadable(list[str]):
    """The words of a line that is no text, as far as they can be shown."""

    def __init__(self, words: Sequence[str], error: GrammarError) -> None:
        super().__init__(words)
        self.error = error


class _BadLine(str):
    error: GrammarError


def sentences(given: Sequence[str], input_name: str | None) -> Iterator[list[str]]:
    """Those on the command line, then the input's. Fails at once if there can be none."""
    if not given and input_name is None:
        if sys.stdin is None or sys.stdin.isatty():
            raise UsageError("give a sentence in quotes, or --input FILE")
        input_name = "-"
    stream = None if input_name is None else _open(input_name)
    return _all(given, _called(input_name), stream)


def treebank(name: str) -> Iterator[Sentence]:
    return read_sentences(_called(name), _whole_lines(name))


class Treebank:
    """In brackets or in CoNLL-U. Without `on_error`, the first faulty tree is raised."""

    def __init__(
        self,
        name: str,
        on_error: Callable[[GrammarError], object] | None,
        on_tree: Callable[[], object] = lambda: None,
    ) -> None:
        self._name, self._on_error, self._on_tree = _called(name), on_error, on_tree
        first, self._lines = _peeked(_whole_lines(name), ("#", "%"))
        self.is_bracketed = is_bracketed(first)

    def trees(self) -> Iterator[Tree]:
        return self._sound(read_trees(Source(self._name, "".join(self._lines))))

    def dependencies(self) -> Iterator[list[Node]]:
        def nodes(sentence: Sentence) -> list[Node] | GrammarError:
            try:
                return sentence.nodes()
            except GrammarError as error:
                return error

        return self._sound(map(nodes, read_sentences(self._name, self._lines)))

    def _sound(self, items: Iterable[Item | GrammarError]) -> Iterator[Item]:
        is_empty = True
        for item in items:
            if not isinstance(item, GrammarError):
                is_empty = False
                yield item
                self._on_tree()
            elif self._on_error is None:
                raise item
            else:
                self._on_error(item)
        if is_empty:
            raise GrammarError("has no sound tree", self._name)


def _whole_lines(name: str) -> Iterator[str]:
    with _open(name) as stream:
        yield from map(_whole, _lines(_called(name), stream))


def whole_input(name: str) -> Source:
    with _open(name) as stream:
        return decode(_called(name), read_whole(_called(name), unpacked(stream)))


def _called(name: str | None) -> str:
    return "<standard input>" if name == "-" else name or ""


def _open(name: str) -> io.BufferedReader:
    try:
        return open(0, "rb", closefd=False) if name == "-" else Path(name).open("rb")
    except OSError as error:
        raise GrammarError(f"cannot be read: {error.strerror}", name) from None


def _all(given: Sequence[str], name: str, stream: io.BufferedReader | None) -> Iterator[list[str]]:
    with stream or contextlib.nullcontext():
        for sentence in given:
            yield decode("the command line", os.fsencode(sentence)).text.split()
        if stream is not None:
            yield from _read(name, _lines(name, stream))


def _read(name: str, lines: Iterator[str]) -> Iterator[list[str]]:
    """The first line that is no comment tells CoNLL-U from plain text."""
    first, lines = _peeked(lines, ("#",))
    if is_token_line(first):
        return read_sentences(name, map(_whole, lines))
    return filter(None, map(_words, lines))


def _peeked(lines: Iterator[str], comments: tuple[str, ...]) -> tuple[str, Iterator[str]]:
    """The first line that is no comment, or else the last; and all the lines again."""
    opening, line = [], ""
    for line in lines:
        opening.append(line)
        if line.strip() and not line.startswith(comments):
            break
    return line, chain(opening, lines)


def _words(line: str) -> list[str]:
    return Unreadable(line.split(), line.error) if isinstance(line, _BadLine) else line.split()


def _whole(line: str) -> str:
    if isinstance(line, _BadLine):
        raise line.error
    return line


def _lines(name: str, stream: io.BufferedReader) -> Iterator[str]:
    """Without a mark, each line is decoded by itself: corpora are often files joined together."""
    number = 0
    try:
        encoding = marked_encoding((stream := unpacked(stream)).peek(4096))
        text = io.TextIOWrapper(stream, encoding or "latin-1")
        while line := text.readline(LONGEST_LINE_CHARACTERS + 1):
            number += 1
            if len(line) > LONGEST_LINE_CHARACTERS:
                raise GrammarError(f"a line may have {LONGEST_LINE_CHARACTERS:,} characters")
            yield _decoded(name, number, line.encode("utf-8" if encoding else "latin-1"))
    except UnicodeDecodeError as error:
        raise GrammarError(f"is not valid {error.encoding}", name, number + 1) from None
    except BROKEN_GZIP as error:
        raise GrammarError(f"cannot be unpacked: {error}", name, number + 1) from None
    except GrammarError as error:
        raise GrammarError(error.message, name, number) from None


def _decoded(name: str, number: int, data: bytes) -> str:
    try:
        return decode(name, data).text
    except GrammarError as error:
        line = _BadLine(data.decode("utf-8", "replace").replace("\0", "\ufffd"))
        line.error = GrammarError(error.message, name, number)
        return line
