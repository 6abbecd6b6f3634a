"""A grammar from the page's text, which may open only the files that the command line's does."""

from contextlib import suppress
from pathlib import Path

from horngram import Grammar, GrammarError, UsageError
from horngram.api.loading import Keywords, as_options
from horngram.core.text.source import Files, Source
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.stages import Stages


def files_read(path: Path, keywords: Keywords) -> frozenset[Path]:
    """The files that a grammar needs, as far as a faulty one tells."""
    files, options = Files(), as_options(keywords)
    with suppress(GrammarError):
        _ = Stages(files.read(path), options, files=files).model
    named = (value.absolute() for value in vars(options).values() if isinstance(value, Path))
    return frozenset([*files.contents, *named])


def load_draft(name: str, text: str, keywords: Keywords, readable: frozenset[Path]) -> Grammar:
    """The grammar in the file `name` if it had this text."""
    stages = Stages(Source.of_text(name, text), as_options(keywords), files=_NamedFiles(readable))
    _ = stages.compiled
    return Grammar(LoadedGrammar(stages))


class _NamedFiles(Files):
    def __init__(self, readable: frozenset[Path]) -> None:
        super().__init__()
        self._readable = readable

    def included(self, path: Path) -> Source:
        self._require(path)  # First, so that the page does not learn which files exist.
        return super().included(path)

    def data(self, path: Path) -> bytes:
        self._require(path)
        return super().data(path)

    def _require(self, path: Path) -> None:
        if path.absolute() not in self._readable:
            raise UsageError(
                "this grammar needs another file; name both to `horngram serve`,"
                " or save the grammar with its include and start that again"
            )
