"""Tells a grammar's format from its text, and hands it to the reader of that format."""

import importlib
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import cast

from horngram.core.errors import GrammarError, UsageError
from horngram.core.text.patterns import WordPattern
from horngram.core.text.source import Files, Source
from horngram.core.text.wording import quoted, suggestion
from horngram.formalisms.base import AnyModel, Options
from horngram.formalisms.capabilities import HidesBinarization, TakesRootFeatures, offered
from horngram.formalisms.format import Format
from horngram.formalisms.rcg.braces import masked
from horngram.formats.expansion.signs import NOTATIONS, declares, is_plain, without_declarations
from horngram.formats.foreign import refuse_foreign
from horngram.formats.registry import FORMATS

_FORMATS = {known.name: known for known in FORMATS}
_BY_EXTENSION = {extension: known.name for known in FORMATS for extension in known.extensions}
_LINES_CONSIDERED = 20
_COLUMNS_CONSIDERED = 4000
_OPENING_CONSIDERED = 20_000
_BLOCK_COMMENTS = re.compile(r"\A(?:\s*\(\*(?:(?!\(\*|\*\)).|\(\*.*?\*\))*+\*\))++", re.S)


def read_grammar(
    source: Source, options: Options, files: Files, hint: str | None = None
) -> AnyModel:
    """`hint` is a format, or an extension, which decides only where the text does not."""
    if hint is not None and hint.lstrip(".") not in (known := [*_FORMATS, *_BY_EXTENSION]):
        raise UsageError(f"there is no notation called {hint}{suggestion(hint, known)}")
    chosen, extension = format_of(source, hint), _extension(source, hint)
    is_announced = _BY_EXTENSION.get(extension, extension) == "dcg" and (
        hint or "-->" in source.text
    )
    if chosen.name == "dcg" and not is_announced:
        # Other notations have its arrow too, and a file that one of them reads stays theirs.
        try:
            other = _FORMATS[_detect(source, extension, with_dcg=False)]
            return _read_as(other, source, options, files, hint)
        except (GrammarError, UsageError):
            if extension == "rcg":
                raise
    return _read_as(chosen, source, options, files, hint)


def _read_as(
    chosen: Format, source: Source, options: Options, files: Files, hint: str | None
) -> AnyModel:
    source, name = Source(source.name, source.text, _extension(source, hint)), chosen.name
    for option, value in vars(options).items():
        if value is not None and option not in (
            "start",
            "engine",
            "unbinarize",
            "allow_prolog",
            *chosen.options,
        ):
            flag = "from" if option == "linearization" else option.replace("_", "-")
            raise UsageError(f"{source.name} is read as {name}, which takes no --{flag}")
    if not is_plain(source.text, name):
        from horngram.formats.expansion.expander import expanded

        source = expanded(source, name, files)
    module, _, function = chosen.reader.partition(":")
    reader = getattr(importlib.import_module(f"horngram.{module}"), function)
    reads_files = chosen.reads_files or not {"lexicon", "lemmas", "allow_prolog"}.isdisjoint(
        chosen.options
    )

    def read(start: str | None) -> AnyModel:
        own = replace(options, start=start)
        return cast(AnyModel, reader(source, own, files) if reads_files else reader(source, own))

    try:
        model = _started(read, options.start)
    except GrammarError:
        refuse_foreign(source)
        raise
    if options.unbinarize:
        model = cast(AnyModel, offered(model, HidesBinarization).unbinarized())
    if source.patterns:
        model.patterns = tuple(_with_known_word(model, *pattern) for pattern in source.patterns)
    return model


def _with_known_word(model: AnyModel, pattern: WordPattern, file: str, line: int) -> WordPattern:
    """A logical grammar knows its words only once it is compiled."""
    if model.vocabulary and pattern.example not in model.vocabulary:
        word = quoted(pattern.example) + suggestion(pattern.example, model.vocabulary)
        raise GrammarError(f"no rule has this pattern's word {word}", file, line)
    return pattern


def _started(read: Callable[[str | None], AnyModel], start: str | None) -> AnyModel:
    """What follows a bracket is features, unless a symbol has that very name."""
    try:
        return read(start)
    except (GrammarError, UsageError):
        name, bracket, rest = (start or "").partition("[")
        if not bracket:
            raise
    from horngram.formalisms.shared.notation import read_features

    model = offered(read(name.strip() or None), TakesRootFeatures)
    return model.with_root(read_features(Source("--start", bracket + rest)))


def format_of(source: Source, hint: str | None) -> Format:
    is_named = hint in _FORMATS and hint != "rcg"
    return _FORMATS[hint if hint and is_named else _detect(source, _extension(source, hint))]


def _extension(source: Source, hint: str | None) -> str:
    return (hint or Path(source.name.removesuffix(".gz")).suffix).lstrip(".").lower()


def _detect(source: Source, extension: str, with_dcg: bool = True) -> str:
    """The first rules vote, so that a slip in one of them is reported by the right reader."""
    opening = _BLOCK_COMMENTS.sub("", source.text[:_OPENING_CONSIDERED]).lstrip()
    if certain := next(
        (f for f in FORMATS if f.is_certain and re.match(f.signature, opening, re.M)), None
    ):
        return certain.name
    expected = _BY_EXTENSION.get(extension, extension)
    expected = expected if with_dcg or expected != "dcg" else ""
    if expected == "dcg":  # Its facts and clauses would vote for other formats.
        return expected
    if declares(source.text):
        text, extensions = without_declarations(source.text)
        named = (_BY_EXTENSION.get(other, other) for other in (extension, *extensions))
        if notation := next((name for name in named if name in NOTATIONS), None):
            return notation
        source = Source(source.name, text)
    votes = dict.fromkeys(_FORMATS, 0.0)
    votes[expected if expected in votes else "rcg"] += 0.5
    considered = 0
    for _, line in source.lines():
        line = line.strip()[:_COLUMNS_CONSIDERED]
        if line[0] in "#%" and not line.startswith("#start "):
            continue
        fitting = (n for n, f in _FORMATS.items() if re.match(f.signature, line))
        if name := next((n for n in fitting if with_dcg or n != "dcg"), None):
            votes[name] += 1
        considered += 1
        if considered == _LINES_CONSIDERED:
            break
    name = max(votes, key=votes.__getitem__)
    if name == "rcg" and extension != "rcg":
        if votes["dcg"]:
            return "dcg"
        # The two notations look alike, and in .rcg the operators are ordinary words.
        unquoted = re.sub(
            r'"(?:[^"\\\n]|\\.)*"|%.*|=\s*<(?:[-=]>|[^>\n])*>', "", masked(source.text)
        )
        return "cg" if extension == "cg" or re.search(r"[&⊗⊙λ\\]", unquoted) else name
    return name
