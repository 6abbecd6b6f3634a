"""From a file or a text to a grammar that is ready to parse."""

import logging
import os
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, Unpack

from horngram.api.bundled import locate
from horngram.api.grammar import Grammar
from horngram.core.bounds.budget import Budget
from horngram.core.text.source import Files, Source
from horngram.engine import cache
from horngram.engine.installation import has_prolog
from horngram.formalisms.base import Compiled, Model, Options
from horngram.formats.detection import read_grammar

FileName: TypeAlias = str | os.PathLike[str]

_WORTH_CACHING_SECONDS = 0.25


class _Keywords(TypedDict, total=False):
    start: str | None
    lexicon: FileName | None
    lemmas: FileName | None
    morph: FileName | None
    bare_leaves: str | None
    rank: int | None
    engine: str | None
    linearization: str | None


def load(
    grammar: FileName, *, timeout: float | None = None, **options: Unpack[_Keywords]
) -> Grammar:
    """Loads the grammar in a file, whose format its text tells, or a bundled one by name.

    The options are the command line's: `start`; `lexicon` for disco-dop and rparse; `lemmas`,
    `morph` and `bare_leaves` for XMG; `rank` for a TT-MCTAG; `linearization` for a logical
    grammar or an ACG; `engine`. `timeout` is the seconds that reading and compiling may take.
    """
    return Budget(timeout).run(lambda: Grammar(compiled_file(grammar, _options(options))))


def loads(
    text: str,
    notation: str | None = None,
    *,
    timeout: float | None = None,
    **options: Unpack[_Keywords],
) -> Grammar:
    """As `load`, for a text. `notation` is a format or its extension, such as "rcg" or "fcfg"."""
    source, chosen = Source.of_text("<text>", text), _options(options)

    def loaded() -> Grammar:
        model = read_grammar(source, chosen, Files(), notation)
        return Grammar(compile_model(_announced(model), chosen))

    with cache.collector_paused():
        return Budget(timeout).run(loaded)


def read_file(grammar: FileName, options: Options, files: Files | None = None) -> Model:
    """Reads without compiling, and so without Prolog."""
    files = files or Files()
    with cache.collector_paused():
        return _announced(read_grammar(files.read(locate(os.fspath(grammar))), options, files))


def compiled_file(grammar: FileName, options: Options) -> Compiled:
    model, program = _compiled_file(grammar, replace(options, linearization=None))
    return Compiled(model.viewed(options.linearization), program)


def _compiled_file(grammar: FileName, options: Options) -> Compiled:
    path = locate(os.fspath(grammar))
    key = f"{path.absolute()} {has_prolog()} {options.cache_key()}"
    key_for_any_start = (
        f"{path.absolute()} {has_prolog()} {replace(options, start=None).cache_key()} any"
    )
    cacheable = path.is_file()
    compiled: Compiled | None = (
        cacheable and (cache.fetch(key) or cache.fetch(key_for_any_start))
    ) or None
    if compiled is not None:
        return compiled._replace(model=_announced(compiled.model.started(options.start)))
    began, files = time.perf_counter(), Files()
    with cache.collector_paused():
        compiled = compile_model(read_file(path, options, files), options)
        if cacheable and time.perf_counter() - began > _WORTH_CACHING_SECONDS:
            cache.store(
                key_for_any_start if compiled.model.any_start else key, files.digests, compiled
            )
    return compiled


def compile_model(model: Model, options: Options) -> Compiled:
    return Compiled(model, model.compile(options.engine or "auto"))


def _announced(model: Model) -> Model:
    for notice in model.notices:
        logging.getLogger("horngram").warning(notice)
    return model


def _options(keywords: Mapping[str, Any]) -> Options:
    if unknown := keywords.keys() - _Keywords.__annotations__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    files = {k: Path(keywords[k]) for k in ("lexicon", "lemmas", "morph") if keywords.get(k)}
    return Options(**{**keywords, **files})
