"""From a file or a text to a grammar that is ready to parse."""

import os
import time
from pathlib import Path
from typing import TypeAlias

from horngram.api.bundled import locate
from horngram.api.grammar import Grammar
from horngram.core.source import Files, Source
from horngram.engine import cache
from horngram.formalisms.base import Model, Options
from horngram.formalisms.compiled import Compiled, compile_model
from horngram.formats.detection import read_grammar

FileName: TypeAlias = str | os.PathLike[str]

_WORTH_CACHING_SECONDS = 0.25


def load(
    grammar: FileName, *, start: str | None = None, lexicon: FileName | None = None
) -> Grammar:
    """Loads the grammar in a file, whose format its text tells, or a bundled one by name.

    `start` overrides the start symbol. `lexicon` names the word list of a disco-dop or rparse
    grammar, if it is not the .lex file beside it.
    """
    return Grammar(compiled_file(grammar, Options(start, _path(lexicon))))


def loads(
    text: str,
    notation: str | None = None,
    *,
    start: str | None = None,
    lexicon: FileName | None = None,
) -> Grammar:
    """As `load`, for a text. `notation` is a format or its extension, such as "rcg" or "fcfg"."""
    source = Source.of_text("<text>", text)
    with cache.collector_paused():
        model = read_grammar(source, Options(start, _path(lexicon)), Files(), notation)
        return Grammar(compile_model(model))


def read_file(grammar: FileName, options: Options, files: Files | None = None) -> Model:
    """Reads without compiling, and so without Prolog."""
    files = files or Files()
    with cache.collector_paused():
        return read_grammar(files.read(locate(os.fspath(grammar))), options, files)


def compiled_file(grammar: FileName, options: Options) -> Compiled:
    path = locate(os.fspath(grammar))
    key = f"{path.absolute()} {options.cache_key()}"
    compiled: Compiled | None = cache.fetch(key) if path.is_file() else None
    if compiled is None:
        began, files = time.perf_counter(), Files()
        with cache.collector_paused():
            compiled = compile_model(read_file(path, options, files))
            if time.perf_counter() - began > _WORTH_CACHING_SECONDS and path.is_file():
                cache.store(key, files.digests, compiled)
    return compiled


def _path(name: FileName | None) -> Path | None:
    return None if name is None else Path(name)
