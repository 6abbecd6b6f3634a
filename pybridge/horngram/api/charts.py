"""The chart of a sentence: what its parses have, or what was built of it if it has none."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from horngram.api.forest import Forest
from horngram.core.errors import UsageError
from horngram.core.grammar.rcg import coalesced
from horngram.core.parse import Parse
from horngram.engine.installation import has_prolog
from horngram.render.chart import Chart, Span, chart, span_counts

if TYPE_CHECKING:
    from horngram.api.grammar import Grammar


def forest_chart(forest: Forest) -> Chart | None:
    if not forest:
        spans = built(forest._grammar, forest.words)
        return chart(forest.words, dict.fromkeys(spans, 1), 1) if spans else None
    first = forest.best(10)
    found = parses_chart(first)
    with suppress(UsageError):  # There is a witness, and no forest.
        if found and forest.count != len(first):
            counts = dict.fromkeys(span_counts([first[0].tree]), 0.0)
            counts |= {(own.label, own.ranges): own.count for own in forest.constituents()}
            is_inside = all(ranges[-1][1] <= len(found.words) for _, ranges in counts)
            return chart(found.words, counts, forest.count or 1) if is_inside else None
    return found


def parses_chart(parses: Sequence[Parse]) -> Chart | None:
    """None if their trees have different leaves, as abstract structures may."""
    rows = {tuple(sorted(p.tree.leaves(), key=lambda word: word.position)) for p in parses}
    if len(rows) != 1 or not (words := rows.pop()):
        return None
    return chart(list(map(str, words)), span_counts(parse.tree for parse in parses), len(parses))


def built(grammar: "Grammar", words: Sequence[str]) -> list[Span]:
    model = grammar._model
    if model.lacks_sentences or not has_prolog():
        return []
    items = grammar._parser.items(grammar._tokens(words))
    spans = (
        (model.category_of(predicate), tuple(coalesced((a, b) for a, b in ranges if a < b)))
        for predicate, *ranges in items
    )
    return [(label, ranges) for label, ranges in dict.fromkeys(spans) if label and ranges]
