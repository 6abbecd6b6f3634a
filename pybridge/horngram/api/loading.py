"""From a file or a text to a grammar."""

import os
from pathlib import Path
from typing import Any, TypedDict, Unpack

from horngram.api.grammar import Grammar
from horngram.core.bounds.budget import Budget
from horngram.core.errors import UsageError
from horngram.core.text.source import Source
from horngram.formalisms.base import Options
from horngram.formalisms.shared import writing
from horngram.runtime.arguments import FileName, NltkGrammar
from horngram.runtime.bundled import locate
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.stages import FileStages, Stages

_FILES = ("lexicon", "lemmas", "morph", "frames", "hierarchy")
_SWITCHES = ("unbinarize", "allow_prolog")


class Keywords(TypedDict, total=False):
    start: str | None
    lexicon: FileName | None
    lemmas: FileName | None
    morph: FileName | None
    bare_leaves: str | None
    rank: int | None
    engine: str | None
    linearization: str | None
    unbinarize: bool | None
    allow_prolog: bool | None
    frames: FileName | None
    hierarchy: FileName | None


def load(
    grammar: FileName | NltkGrammar,
    *,
    timeout: float | None = None,
    lazy: bool = False,
    **options: Unpack[Keywords],
) -> Grammar:
    """Loads a file, whose format its text tells; a bundled grammar; or an object of NLTK's.

    >>> load("copy").recognize("a b a b")
    True

    The options are the command line's: `start`; `lexicon` and `unbinarize` for disco-dop and
    rparse; `lemmas`, `morph`, `frames`, `hierarchy` and `bare_leaves` for XMG; `rank` for a
    TT-MCTAG; `linearization` for a logical grammar or an ACG; `engine`; and `allow_prolog`, which
    lets the grammar run its own Prolog code.

    `timeout` is the seconds that reading and compiling may take.
    A `lazy` grammar is compiled only when a call needs that, which `check` and `convert` do not.
    """
    if not isinstance(grammar, str | os.PathLike):
        return loads(grammar, timeout=timeout, lazy=lazy, **options)
    path, chosen = locate(os.fspath(grammar)), as_options(options)
    return Budget(timeout).run(lambda: _prepared(FileStages(path, chosen), lazy))


def loads(
    text: str | NltkGrammar,
    notation: str | None = None,
    *,
    timeout: float | None = None,
    lazy: bool = False,
    **options: Unpack[Keywords],
) -> Grammar:
    """As `load`, for a text. `notation` is a format or its extension, such as "rcg" or "fcfg".

    >>> loads("S(a X b) -> S(X). S(ε).").recognize("a a b b")
    True
    """
    if not isinstance(text, str):
        from horngram.formats.nltk.objects import grammar_text

        text, notation = grammar_text(text)
    stages = Stages(Source.of_text("<text>", text), as_options(options), notation)
    return Budget(timeout).run(_prepared, stages, lazy)


def _prepared(stages: Stages, lazy: bool) -> Grammar:
    loaded = LoadedGrammar(stages)
    _ = loaded.model if lazy else loaded.parser
    return Grammar(loaded)


def as_options(keywords: Keywords) -> Options:
    given: dict[str, Any] = dict(keywords)
    if unknown := given.keys() - Keywords.__annotations__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")

    given |= {name: Path(given[name]) if given.get(name) else None for name in _FILES}
    given |= {name: given.get(name) or None for name in _SWITCHES}
    return Options(**given)


def quote(text: str) -> str:
    """Any string as a word or a name in Horngram's notations.

    Only a carriage return, a NUL and a byte-order mark are refused: no grammar's text has those.

    >>> horngram.loads(f"S({horngram.quote('New York')}).").recognize(["New York"])
    True
    """
    if not isinstance(text, str):
        raise UsageError(f"only a string can be quoted, not {text!r}")
    if lost := {"\r", "\0", "\ufeff"}.intersection(text):
        raise UsageError(f"a grammar's text cannot hold {min(lost)!r}, which is in {text!r}")
    return writing.string(text)
