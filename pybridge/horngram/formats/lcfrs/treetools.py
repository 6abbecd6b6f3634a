"""The .pmcfg and .lex of treetools.

A function has three lines: `f : A <- B C`, `f = s1 s2` with a sequence for each component, and
`f 3` with its count. A sequence, `s1 -> 0:0 1:0`, lists children with their components.
"""

import re

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.text.source import Files, Source
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.lcfrs.lexicon import add_lexicon
from horngram.formats.scanner import read_weight

_Line = tuple[int, list[str]]


def read_treetools(source: Source, options: Options, files: Files) -> RcgModel:
    types, components, sequences, counts = _lines(source)
    builder = RcgBuilder(source)
    for name, (at, (head, _, *children)) in types.items():
        if name not in components:
            raise source.error(at, f"no line gives the sequences of {name}")
        place, names = components[name]
        for lacking in (sequence for sequence in names if sequence not in sequences):
            raise source.error(place, f"there is no sequence {lacking}")
        rows = [sequences[sequence][1] for sequence in names]
        numbers = {item: n for n, item in enumerate(item for row in rows for item in row)}
        body = []
        for child, label in enumerate(children):
            fan_out = sum(item.startswith(f"{child}:") for item in numbers)
            body.append(_call(label, [[numbers.get(f"{child}:{n}", -1)] for n in range(fan_out)]))
        used = sorted(n for call in body for (n,) in call.arguments)
        if used != list(range(sum(map(len, rows)))) or not all(call.arguments for call in body):
            raise source.error(place, "these sequences must use each component of each child once")
        top = _call(head, [[numbers[item] for item in row] for row in rows])
        for label, call in zip((head, *children), (top, *body), strict=True):
            builder.labels[call.predicate] = label
        builder.add(Clause(top, tuple(body), weight=counts.get(name, 1.0)), at, counted=True)
    add_lexicon(builder, options, files, suffix="1")
    builder.normalise_weights()
    return RcgModel(builder.build(options.start, ("VROOT1", "ROOT1", "TOP1", "S1")))


def _call(label: str, arguments: list[list[int]]) -> Call:
    """One label may have several fan-outs."""
    return Call(f"{label}{len(arguments)}", tuple(map(tuple, arguments)))


def _lines(
    source: Source,
) -> tuple[dict[str, _Line], dict[str, _Line], dict[str, _Line], dict[str, float]]:
    tables: dict[str, dict[str, _Line]] = {":": {}, "=": {}, "->": {}}
    counts = {}
    for at, line in source.lines():
        match line.split():
            case [name, ":", _, "<-", _, *_] | [name, "=", _, *_] as fields:
                tables[fields[1]][name] = at, fields[2:]
            case [name, "->", *items] if all(re.fullmatch(r"\d+:\d+", item) for item in items):
                tables["->"][name] = at, items
            case [name, count]:
                counts[name] = read_weight(count, source, at + line.rindex(count))
            case _:
                raise source.error(at, "expected f : A <- B C, or f = s1, or f 3, or s1 -> 0:0 1:0")
    return tables[":"], tables["="], tables["->"], counts
