"""From a text to a compiled grammar. Each stage is done when it is first needed, and once."""

import logging
import time
from dataclasses import replace
from itertools import product, starmap
from pathlib import Path

from horngram.core.lazy import cached_property
from horngram.core.text.source import Files, Source
from horngram.engine import cache
from horngram.engine.installation import has_prolog
from horngram.formalisms.base import AnyCompiled, AnyModel, Compiled, Options
from horngram.formalisms.capabilities import Linearizes, Restarts, offered
from horngram.formats.detection import read_grammar

_WORTH_CACHING_SECONDS = 0.1


class Stages:
    """For a text, or for a grammar that is `given` as compiled."""

    path: Path | None = None

    def __init__(
        self,
        source: Source | None,
        options: Options,
        notation: str | None = None,
        files: Files | None = None,
        given: AnyCompiled | None = None,
    ) -> None:
        self.options = options
        self.notation = notation
        self.files = files or Files()
        if source is not None:
            self.source = source
        if given is not None:
            self.model, self.compiled = given.model, given

    @cached_property
    def model(self) -> AnyModel:
        return _announced(self._read())

    @cached_property
    def compiled(self) -> AnyCompiled:
        return compile_model(self.model, self.options)

    def edited(self) -> "Stages | None":
        """The same again, if one of its files has changed."""
        return None

    def started(self, start: str) -> "Stages":
        return Stages(self.source, replace(self.options, start=start), self.notation, self.files)

    def detached(self) -> "Stages":
        """Just what another process needs."""
        source = Source(self.source.name, self.source.text, self.source.extension)
        return Stages(
            source, self.options, self.notation, self.files.without(self.path), self.compiled
        )

    def _read(self) -> AnyModel:
        return read_grammar(self.source, self.options, self.files, self.notation)


class FileStages(Stages):
    """For a file, which is cached if it is slow to compile."""

    def __init__(self, path: Path, options: Options, files: Files | None = None) -> None:
        super().__init__(None, options, files=files)
        self.path: Path = path
        self.files.data(path)
        self._absolute_path = self.files.absolute(path)
        self._seconds = 0.0

    @cached_property
    def source(self) -> Source:  # type: ignore[override]
        """A cached grammar is spared the decoding."""
        return self.files.read(self.path)

    @cached_property
    def model(self) -> AnyModel:
        if self._cached is not None:
            return _announced(self._as_asked(self._cached.model))
        began = time.perf_counter()
        model = self._read()
        self._seconds = time.perf_counter() - began
        return _announced(model)

    @cached_property
    def compiled(self) -> AnyCompiled:
        model = self.model
        if self._cached is not None:
            return Compiled(model, self._cached.program)
        began, compiled = time.perf_counter(), compile_model(model, self.options)
        if (
            self.path.is_file()
            and self._seconds + time.perf_counter() - began > _WORTH_CACHING_SECONDS
        ):
            key = self._key(isinstance(model, Restarts), len(self.files.contents) > 1)
            cache.store(key, self.files.digests(), compiled)
        return compiled

    def started(self, start: str) -> Stages:
        return FileStages(self.path, replace(self.options, start=start), self.files)

    def edited(self) -> Stages | None:
        _ = self.compiled
        is_current = Files().match(self.files.digests()) or not self._absolute_path.is_file()
        return None if is_current else FileStages(self._absolute_path, self.options)

    @cached_property
    def _cached(self) -> AnyCompiled | None:
        keys = starmap(self._key, product((False, True), repeat=2)) if self.path.is_file() else ()
        found = next(filter(None, (cache.fetch(key, self.files) for key in keys)), None)
        return found if isinstance(found, Compiled) else None

    def _key(self, for_any_start: bool, has_other_files: bool) -> str:
        """Places name the other files by way of the main one's path, as it was given."""
        start = self.options.start
        start = None if for_any_start and "[" not in (start or "") else start
        options = replace(self.options, start=start, linearization=None)
        path = f"{self._absolute_path} {self.path if has_other_files else ''}"
        return f"{path} {has_prolog()} {options.cache_key(self.files)} {for_any_start}"

    def _as_asked(self, model: AnyModel) -> AnyModel:
        """An entry may have been stored for another start symbol or linearization."""
        if isinstance(model, Restarts) and "[" not in (self.options.start or ""):
            model = model.started(self.options.start)
        if self.options.linearization is not None:
            offered(model, Linearizes)
        return model.viewed(self.options.linearization) if isinstance(model, Linearizes) else model


def compile_model(model: AnyModel, options: Options) -> AnyCompiled:
    return Compiled(model, model.compile(options.engine or "auto"))


def _announced(model: AnyModel) -> AnyModel:
    for notice in model.notices:
        logging.getLogger("horngram").warning(notice)
    return model
