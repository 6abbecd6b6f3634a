"""What the commands and the workbench need besides the names that `horngram` exports.

They import nothing from below the API, so this, pictures.py and goals/shell.py are all that a
change down there has to keep working. None of it is public.
"""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from horngram.api import diagnosis, holes
from horngram.api.batches import in_order
from horngram.api.bundled import SUITE_SUFFIX, bundled_grammars, locate, summary
from horngram.api.forest import Forest
from horngram.api.grammar import Grammar
from horngram.api.holes import Reading
from horngram.api.loading import Keywords, as_options
from horngram.api.stages import Stages
from horngram.core.bounds.budget import Budget
from horngram.core.bounds.huge_numbers import digits
from horngram.core.bounds.memory import own_the_process
from horngram.core.bounds.sizes import TOO_DEEP
from horngram.core.errors import GrammarError, HorngramError, UsageError
from horngram.core.text.source import Excerpt, Files, Source
from horngram.core.text.wording import suggestion
from horngram.diagnosis.report import Examination
from horngram.engine.workers import Worker
from horngram.formalisms import capabilities
from horngram.formalisms.base import ENGINES, Rejected
from horngram.formats.corpus import Unreadable, sentences, treebank, whole_input
from horngram.formats.sets import read_sets
from horngram.formats.suite import read_suite
from horngram.formats.treebank import Sentence
from horngram.render.differences import difference
from horngram.render.results import FORMATS, Result, as_json, details, headline

__all__ = [
    "ENGINES",
    "FORMATS",
    "SUITE_SUFFIX",
    "TOO_DEEP",
    "Budget",
    "Excerpt",
    "Files",
    "Keywords",
    "Reading",
    "Result",
    "Sentence",
    "Unreadable",
    "Worker",
    "abilities",
    "as_json",
    "bundled_grammars",
    "compile_grammar",
    "completed_sentences",
    "details",
    "difference",
    "digits",
    "examined",
    "files_read",
    "has_arcs",
    "headline",
    "in_order",
    "lacks_any",
    "linearizations",
    "load_draft",
    "locate",
    "own_the_process",
    "prepare_realization",
    "read_sets",
    "read_suite",
    "require_complete",
    "semantics_in",
    "sentences",
    "suggestion",
    "summary",
    "treebank",
    "whole_input",
    "why_rejected",
    "with_advice",
    "word_readings",
]


def examined(grammar: Grammar) -> Examination:
    return diagnosis.examined(grammar._model)


def has_arcs(grammar: Grammar) -> bool:
    return isinstance(grammar._model, capabilities.HasArcs)


def abilities(grammar: Grammar) -> list[str]:
    """What the workbench offers for it, besides what every grammar can do."""
    model = grammar._model
    has = {
        "trees": isinstance(model, capabilities.HasElementaryTrees),
        "realize": isinstance(model, capabilities.Realizes) and model.has_semantics,
        "translate": len(linearizations(grammar)) > 1,
    }
    return [name for name in has if has[name]]


def linearizations(grammar: Grammar) -> list[str]:
    model = grammar._model
    return model.linearizations if isinstance(model, capabilities.Linearizes) else []


def lacks_any(grammar: Grammar, words: Sequence[str]) -> bool:
    return any(word not in grammar._model.vocabulary for word in words)


def require_complete(grammar: Grammar) -> None:
    """So that a batch reports a missing lexicon once, and not for each sentence."""
    grammar._model.require_complete()


def compile_grammar(grammar: Grammar) -> None:
    """Without starting an engine."""
    _ = grammar._complete_model, grammar._compiled


def prepare_realization(grammar: Grammar) -> None:
    """So that the first input of a batch is not charged for what all of them share."""
    capabilities.offered(grammar._model, capabilities.Realizes).prepare_realization()


def why_rejected(grammar: Grammar, words: Sequence[str], budget: Budget) -> str | None:
    """For a sentence that `best` found no parse of."""
    return Forest(words, Rejected(), budget, grammar).message


def completed_sentences(grammar: Grammar, pattern: str, timeout: float | None) -> Iterator[str]:
    return Budget(timeout).each(lambda: holes.sentences(grammar, holes.pattern_of(pattern)))


def word_readings(grammar: Grammar, words: Sequence[str], timeout: float | None) -> list[Reading]:
    return Budget(timeout).run(lambda: list(holes.readings(grammar, words)))


def with_advice(grammar: Grammar, error: HorngramError) -> HorngramError:
    return grammar._advised(error)


def semantics_in(
    name: str,
) -> list[tuple[str, Excerpt, list[str], tuple[tuple[str, str], ...], tuple[str, ...]]]:
    """The title, semantics, references, constraints and directives of each case in a file."""
    from horngram.formats.xmg.geni import read_cases

    return list(read_cases(whole_input(name)))


def files_read(path: Path, keywords: Keywords) -> frozenset[Path]:
    """The files that a grammar needs, as far as a faulty one tells."""
    files, options = Files(), as_options(keywords)
    with contextlib.suppress(GrammarError):
        _ = Stages(files.read(path), options, files=files).model
    named = (own.absolute() for own in vars(options).values() if isinstance(own, Path))
    return frozenset([*files.digests, *named])


def load_draft(name: str, text: str, keywords: Keywords, readable: frozenset[Path]) -> Grammar:
    """The grammar in the file `name` if it had this text. It may open only `readable` files."""
    stages = Stages(Source.of_text(name, text), as_options(keywords), files=_NamedFiles(readable))
    _ = stages.compiled
    return Grammar(stages)


class _NamedFiles(Files):
    def __init__(self, readable: frozenset[Path]) -> None:
        super().__init__()
        self._readable = readable

    def read(self, path: Path) -> Source:
        if path.absolute() not in self._readable:
            raise UsageError("this grammar needs another file; name both to `horngram serve`")
        return super().read(path)
