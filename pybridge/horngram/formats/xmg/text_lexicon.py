"""The text lexicons of XMG, TuLiPA and GenI: lemmas in .lex, word forms in .mph."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from horngram.core.findings import Place
from horngram.core.grammar.features import NO_FEATURES, ClashError, Struct
from horngram.core.text.source import Files, Source
from horngram.formalisms.tag.grammar import Entry, Equation, Literal
from horngram.formats.scanner import Scanner
from horngram.formats.xmg.brackets import (
    SEPARATOR,
    SYMBOL,
    bracketed_features,
    read_value,
    without_comments,
)
from horngram.formats.xmg.geni import Macro, read_macros

_FIELD = re.compile(r"\*([A-Z]+)\s*:")
_KNOWN_FIELDS = (
    "ENTRY",
    "CAT",
    "SEM",
    "ACC",
    "FAM",
    "FILTERS",
    "EX",
    "EQUATIONS",
    "COANCHORS",
    "LAM",
)
_INCLUDE = re.compile(r"include\s+(\S+)")
_WORD = re.compile(r"[^\s\[]\S*")
_LEMMA = re.compile(r"[^\s\[]+")
_OLD_ARGUMENTS = re.compile(r"<[^>]*>")
_COANCHOR = re.compile(r"(\S+?)\s*->\s*(\S+?)(?:/[^\s/]*)?(?=\s|$)")


class Lemma(NamedTuple):
    entry: Entry
    place: Place


class Form(NamedTuple):
    word: str
    lemma: str
    category: str
    features: Struct = NO_FEATURES
    place: Place | None = None


def read_forms(source: Source) -> Iterator[Form]:
    """Not line by line: real files have two entries on one."""
    scanner = without_comments(source)
    if scanner.done():
        raise source.error(0, "there are no word forms here")
    while not scanner.done():
        at = scanner.at
        word = scanner.expect(_WORD, "a word form")[0]
        lemma = scanner.expect(_LEMMA, "its lemma")[0]
        features = dict(bracketed_features(scanner, "morph ").features)
        category = features.pop("pos", None) or features.pop("cat", None)
        if not isinstance(category, str):
            raise source.error(at, f"{word} needs its category, as in [pos = v]")
        yield Form(
            word,
            lemma,
            category,
            Struct(tuple(features.items())),
            Place(source.line_at(at), source.name),
        )


def read_lemmas(source: Source, files: Files) -> Iterator[Lemma]:
    scanner = without_comments(source)
    macros: dict[str, Macro] = {}
    while included := scanner.match(_INCLUDE):
        # Parsing needs no macros, and lexicons are often passed around without them.
        if files.has(path := Path(source.name).parent / included[1]):
            macros |= read_macros(files.read(path))
    marks = list(_FIELD.finditer(scanner.source.text, scanner.at))
    if not marks or marks[0].start() != scanner.at or marks[0][1] != "ENTRY":
        raise scanner.expected("*ENTRY:")
    records: list[dict[str, Scanner]] = []
    for mark, end in zip(marks, [*(m.start() for m in marks[1:]), len(source.text)], strict=True):
        if mark[1] == "ENTRY":
            records.append({})
        if mark[1] not in _KNOWN_FIELDS or mark[1] in records[-1]:
            fault = "is given twice" if mark[1] in _KNOWN_FIELDS else "is no field of a lexicon"
            raise source.error(mark.start(), f"*{mark[1]} {fault}")
        records[-1][mark[1]] = Scanner(scanner.source, mark.end(), end)
    for fields in records:
        line = source.line_at(fields["ENTRY"].at)
        yield Lemma(_entry(fields, macros), Place(line, source.name))


def _entry(fields: dict[str, Scanner], macros: dict[str, Macro]) -> Entry:
    first = fields["ENTRY"]
    start = first.at

    def required(key: str) -> str:
        field = fields.get(key)
        text = field and field.source.text[field.at : field.end].strip()
        if not text or "\n" in text:
            raise first.source.error(field.at if field else start, f"expected one line in *{key}:")
        return text

    nothing = Scanner(first.source, 0, 0)

    def optional(key: str) -> Scanner:
        return fields.get(key, nothing)

    name, filters = required("ENTRY"), optional("FILTERS")
    wanted = NO_FEATURES if filters.done() else bracketed_features(filters)
    filters.finish()
    arguments: list[Struct] = []
    semantics: tuple[Literal, ...] | None = None
    classes = list(_classes(optional("SEM")))
    for number, (kind, given) in enumerate(classes):
        try:
            given, literals = (
                macros[kind].expanded(given, f"{number} ") if kind in macros else (given, None)
            )
        except ClashError as clash:
            raise first.source.error(start, f"the arguments do not fit {kind}: {clash}") from None
        arguments.append(given)
        semantics = semantics if literals is None else (*(semantics or ()), *literals)
    return Entry(
        name,
        name,
        required("CAT"),
        required("FAM"),
        filter=wanted,
        equations=tuple(_equations(optional("EQUATIONS"))),
        coanchors=tuple(_coanchors(optional("COANCHORS"))),
        semantic_arguments=tuple(arguments),
        semantics=semantics,
        semantic_class=classes[0][0] if classes else "",
    )


def _classes(scanner: Scanner) -> Iterator[tuple[str, Struct]]:
    while not scanner.done():
        name = scanner.expect(SYMBOL, "the name of a semantic class")[0]
        scanner.match(_OLD_ARGUMENTS)
        yield name, bracketed_features(scanner) if scanner.peek("[") else NO_FEATURES
        scanner.match(SEPARATOR)


def _equations(scanner: Scanner) -> Iterator[Equation]:
    while not scanner.done():
        node = scanner.expect(SYMBOL, "the name of a node")[0]
        scanner.require("->")
        path = scanner.expect(SYMBOL, "a feature")[0]
        side, _, name = path.partition(".") if re.match(r"(top|bot)\.", path) else ("bot", "", path)
        scanner.require("=")
        yield Equation(node, side, Struct(((name, read_value(scanner, "")),)))
        scanner.match(SEPARATOR)


def _coanchors(scanner: Scanner) -> Iterator[tuple[str, str]]:
    words: dict[str, str] = {}
    while not scanner.done():
        node, word = scanner.expect(_COANCHOR, "a coanchor such as Prep -> for/prep").groups()
        words.setdefault(node, word)
    return iter(words.items())
