"""A treebank in a file or a folder, read a tree at a time. A file's opening tells its format."""

import logging
import os
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, TypeAlias

from horngram.core.errors import GrammarError
from horngram.core.tree import Tree
from horngram.core.treebank import Node
from horngram.formats.corpus import called, whole_lines
from horngram.formats.treebank import is_plus, is_token_line, read_sentences
from horngram.formats.treebanks import markup, negra
from horngram.formats.treebanks.brackets import read_brackets

_Reader: TypeAlias = Callable[[str, Iterable[str]], Iterator[Any]]
_TREE_IN_MARKUP = re.compile(r"\s*\(\s*[^\s()]*\s*(?:\(|$)")
_LONGEST_OPENING = 50_000


class Treebank:
    """Without `on_error`, the first faulty tree is raised."""

    def __init__(
        self,
        name: str,
        on_error: Callable[[GrammarError], object] | None,
        on_tree: Callable[[], object] = lambda: None,
    ) -> None:
        self._name, self._on_error, self._on_tree = called(name), on_error, on_tree
        files = self._in_folder(name) if name != "-" and Path(name).is_dir() else self._alone(name)
        if (first := next(files, None)) is None:
            raise GrammarError("has no treebank in it", self._name)
        self.has_phrases = first[1] is not _read_dependencies
        self._files = chain([first], files)

    def trees(self) -> Iterator[Tree]:
        return self._sound()

    def dependencies(self) -> Iterator[list[Node]]:
        return self._sound()

    def _alone(self, name: str) -> Iterator[tuple[str, _Reader, Iterator[str]]]:
        reader, lines, is_markup = _recognised(whole_lines(name))
        if reader is None and is_markup:
            raise GrammarError("is markup, but neither TIGER XML nor Alpino XML", called(name))
        yield called(name), reader or _read_dependencies, lines

    def _in_folder(self, folder: str) -> Iterator[tuple[str, _Reader, Iterator[str]]]:
        for name in _file_names(folder):
            try:
                reader, lines, _ = _recognised(whole_lines(name))
            except GrammarError as error:
                self._report(error)
                continue
            if reader:
                yield name, reader, lines
            else:
                logging.getLogger("horngram").warning("%s is no treebank, and is left out", name)

    def _sound(self) -> Iterator[Any]:
        is_empty = True
        for name, reader, lines in self._files:
            if self.has_phrases == (reader is _read_dependencies):
                self._report(GrammarError("has another kind of tree than the files before", name))
                continue
            for item in reader(name, lines):
                if isinstance(item, GrammarError):
                    self._report(item)
                else:
                    is_empty = False
                    yield item
                    self._on_tree()
        if is_empty:
            raise GrammarError("has no sound tree", self._name)

    def _report(self, error: GrammarError) -> None:
        if self._on_error is None:
            raise error
        self._on_error(error)


def _file_names(top: str) -> Iterator[str]:
    """With 2.xml before 10.xml, and without hidden ones."""

    def shown(names: list[str]) -> list[str]:
        visible = (name for name in names if not name.startswith("."))
        return sorted(visible, key=lambda name: re.sub("[0-9]+", lambda n: n[0].zfill(20), name))

    for folder, folders, files in os.walk(top):
        folders[:] = shown(folders)
        yield from (str(path) for file in shown(files) if (path := Path(folder, file)).is_file())


def _recognised(lines: Iterator[str]) -> tuple[_Reader | None, Iterator[str], bool]:
    """The reader, all the lines again, and whether they begin with markup."""
    opening, is_markup = [], False
    reader: _Reader | None = None
    for line in lines:
        opening.append(line)
        text = line.lstrip()
        if is_markup := is_markup or text.startswith("<"):
            reader = read_brackets if _TREE_IN_MARKUP.match(line) else None
            reader = markup.read_tiger if markup.TIGER_SIGN.search(line) else reader
            reader = markup.read_alpino if markup.ALPINO_SIGN.search(line) else reader
        elif negra.SIGN.match(line):
            reader = negra.read_export
        elif text.startswith(("(", "*x*")):
            reader = read_brackets
        elif is_plus(line) or is_token_line(line):
            reader = _read_dependencies
        elif text and text[0] not in "#%":
            break
        if reader or len(opening) > _LONGEST_OPENING:
            break
    return reader, chain(opening, lines), is_markup


def _read_dependencies(file: str, lines: Iterable[str]) -> Iterator[list[Node] | GrammarError]:
    for sentence in read_sentences(file, lines):
        try:
            yield sentence.nodes()
        except GrammarError as error:
            yield error
