"""disco-dop's .rules and .lex, and the bitpar rules that it also reads."""

import re
from collections.abc import Sequence

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.text.source import Files, Source
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.lcfrs.lexicon import add_lexicon
from horngram.formats.scanner import read_weight

_YIELD = re.compile(r"[01]+(,[01]+)*")
_CUSTOMARY_STARTS = ("ROOT", "TOP", "VROOT", "S")


def read_discodop(source: Source, options: Options, files: Files) -> RcgModel:
    builder = RcgBuilder(source)
    for offset, line in source.lines():
        fields = list(re.finditer(r"\S+", line))
        if len(fields) not in (4, 5):
            message = "expected a label, one or two more, a yield such as 01,1 and a weight"
            raise source.error(offset, message)
        *labels, pattern, weight = fields
        digits = set("01"[: len(labels) - 1])
        if not _YIELD.fullmatch(pattern[0]) or set(pattern[0]) - {","} != digits:
            message = f"expected a yield made of {' and '.join(sorted(digits))}, and commas"
            raise source.error(offset + pattern.start(), message)
        clause = ordered_clause(
            [label[0] for label in labels],
            [[int(digit) for digit in component] for component in pattern[0].split(",")],
            read_weight(weight[0], source, offset + weight.start()),
        )
        builder.gaps |= "," in pattern[0]
        builder.add(clause, [offset + label.start() for label in labels], counted=True)
    return _with_lexicon(builder, options, files)


def read_bitpar(source: Source, options: Options, files: Files) -> RcgModel:
    builder = RcgBuilder(source)
    for offset, line in source.lines():
        weight, *labels = line.split()
        if len(labels) < 2:
            raise source.error(offset, "expected a weight, a label, and the labels that it covers")
        pattern = [list(range(len(labels) - 1))]
        clause = ordered_clause(labels, pattern, read_weight(weight, source, offset))
        builder.add(clause, offset, counted=True)
    return _with_lexicon(builder, options, files)


def ordered_clause(labels: Sequence[str], pattern: list[list[int]], weight: float) -> Clause:
    """Each number in `pattern` takes the next component of that child."""
    owners = [child for component in pattern for child in component]
    variables = iter(range(len(owners)))
    head = Call(labels[0], tuple(tuple(next(variables) for _ in row) for row in pattern))
    body = tuple(
        Call(label, tuple((n,) for n, owner in enumerate(owners) if owner == child))
        for child, label in enumerate(labels[1:])
    )
    return Clause(head, body, weight=weight)


def _with_lexicon(builder: RcgBuilder, options: Options, files: Files) -> RcgModel:
    add_lexicon(builder, options, files)
    builder.normalise_weights()
    return RcgModel(builder.build(options.start, _CUSTOMARY_STARTS), retry_lower_case=True)
