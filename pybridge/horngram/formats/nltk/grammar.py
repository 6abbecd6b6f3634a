"""NLTK's .cfg, .pcfg and .fcfg."""

import re
from collections.abc import Iterator
from dataclasses import replace

from horngram.core.findings import Finding
from horngram.core.grammar.builder import RcgBuilder, WrittenRcg
from horngram.core.grammar.features import NO_FEATURES, Struct, Var
from horngram.core.grammar.rcg import Call, Clause, Symbol
from horngram.core.text.source import Source
from horngram.core.text.wording import listed
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.nltk.categories import TERMINAL, FeatureCategories, PlainCategories
from horngram.formats.nltk.model import FeatureModel
from horngram.formats.nltk.repeats import canonical, repeated_rules
from horngram.formats.scanner import Scanner, read_weight

_DIRECTIVE = re.compile(r"%\s*start\s+")
_ARROW = re.compile(r"-+>|→")
_PROBABILITY = re.compile(r"\[\s*([\d.][\d.eE+-]*)\s*\]")
_LINE_END = re.compile(r"#.*|\Z", re.S)
# Most of a large grammar. Once a head has been read, its other words are added in one step.
_LEXICAL_RULE = re.compile(
    r"""(\w+(?:\[[\w=, +-]*\])?) *-> *('[^'\n]+'|"[^"\n]+") *(?:\[(0\.[0-9]+|1(?:\.0)?)\])?\s*"""
)


def read_nltk(source: Source, options: Options) -> RcgModel:
    builder = RcgBuilder(source)
    unquoted = re.sub(r"""#.*|"[^"\n]*"|'[^'\n]*'""", "", source.text)
    featured = re.search(r"[\w-]\[\s*[^\d\s.]|/\?", unquoted) or source.extension == "fcfg"
    reader = FeatureCategories(slashes="/" in unquoted) if featured else PlainCategories()
    wanted: Struct | None = None
    heads: dict[str, tuple[str, Struct]] = {}
    first: tuple[str, Struct] | None = None
    for scanner in _statements(source):
        lexical = _LEXICAL_RULE.fullmatch(scanner.source.text, scanner.at, scanner.end)
        if lexical and lexical[1] in heads:
            name, own = heads[lexical[1]]
            weight = float(lexical[3]) if lexical[3] else None
            call = Call(name, ((lexical[2][1:-1],),), own)
            form = canonical([call]) if featured else None
            builder.add(Clause(call, (), (), (), weight), scanner.at, canonical=form)
        elif scanner.match(_DIRECTIVE):
            at = scanner.at
            name, wanted = reader.read(scanner)
            builder.declare_start(name, at)
            scanner.expect(_LINE_END, "the end of the line")
        else:
            head = _read_production(scanner, reader, builder)
            if lexical:
                heads[lexical[1]] = head
            first = first or head
    start = options.start
    if start is not None and featured:
        scanner = Scanner(Source("--start", start), 0, len(start))
        start, wanted = reader.read(scanner)
        scanner.finish()
    written = _with_weights_checked(builder.build(start, customary=()), source)
    start_features = first[1] if wanted is None and first else wanted or NO_FEATURES
    if featured and (repeats := repeated_rules(written.rcg.clauses)):
        written = written.without(repeats, "only repeats a more general rule, and counts once")
    if any(not isinstance(value, Var) for _, value in start_features.features):
        written = written.under_new_start([Call(written.rcg.entries[0], ((0,),), start_features)])
    return FeatureModel(written, reader.has_values) if featured else RcgModel(written)


def _with_weights_checked(written: WrittenRcg, source: Source) -> WrittenRcg:
    if not written.rcg.weighted:
        return written
    pairs = zip(written.rcg.clauses, written.places, strict=True)
    places = list(dict.fromkeys(place for clause, place in pairs if clause.weight is None))
    if not places:
        return written
    note = f"{listed(list(map(str, places)), 3)}: a probability is missing, and is taken to be 1"
    warnings = (*written.warnings, Finding("warning", note, places[0]))
    return replace(written, warnings=warnings, notices=(f"{source.name}: {note}",))


def _statements(source: Source) -> Iterator[Scanner]:
    """One for each line, where a line that ends in a backslash goes on."""
    joined = Source(source.name, re.sub(r"(?m)^(?!\s*#)(.*)\\([ \t]*)$", "\\1\x1c\\2", source.text))
    start = None
    for offset, line in joined.lines():
        start = offset if start is None else start
        if not line.rstrip(" \t").endswith("\x1c"):
            scanner = Scanner(joined, start, offset + len(line))
            start = None
            if not scanner.peek("#"):
                yield scanner
    if start is not None:
        yield Scanner(joined, start, len(joined.text))


def _read_production(
    scanner: Scanner, reader: PlainCategories, builder: RcgBuilder
) -> tuple[str, Struct]:
    at = scanner.at
    name, head_features = reader.read(scanner)
    scanner.expect(_ARROW, '"->"')
    while True:
        symbols: list[Symbol] = []
        body: list[Call] = []
        weight = None
        while not (ended := scanner.match(_LINE_END)) and not scanner.accept("|"):
            if terminal := scanner.match(TERMINAL):
                word = terminal[1] or terminal[2]
                symbols += [word] if word else []
            elif probability := scanner.match(_PROBABILITY):
                weight = read_weight(probability[1], scanner.source, probability.start())
                if weight > 1:
                    raise scanner.source.error(probability.start(), "a probability is at most 1")
            elif scanner.peek("'") or scanner.peek('"'):
                raise scanner.source.error(scanner.at, "this quotation mark is never closed")
            else:
                predicate, own = reader.read(scanner)
                symbols.append(len(body))
                body.append(Call(predicate, ((len(body),),), own))
        clause = Clause(Call(name, (tuple(symbols),), head_features), tuple(body), weight=weight)
        if reader.tags:
            builder.check_features(clause, at)
        is_featured = isinstance(reader, FeatureCategories)
        builder.add(clause, at, canonical=canonical(clause.calls()) if is_featured else None)
        if ended:
            return name, head_features
