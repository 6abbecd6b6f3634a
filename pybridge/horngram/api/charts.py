"""The chart of a sentence: what its parses have, or what was built of it if it has none."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from horngram.api.forest import Forest
from horngram.core.errors import UsageError
from horngram.core.grammar.rcg import coalesced
from horngram.core.parse import Parse, aside
from horngram.engine.installation import has_prolog
from horngram.render.chart import Chart, Span, chart, span_counts
from horngram.runtime.loaded import LoadedGrammar


def forest_chart(grammar: LoadedGrammar, forest: Forest) -> Chart | None:
    if not forest:
        spans = built(grammar, forest.words)
        return chart(forest.words, dict.fromkeys(spans, 1), 1) if spans else None
    first = list(islice(forest, 10))
    found, is_abstract = parses_chart(first), aside(first[0]).is_abstract
    with suppress(UsageError):  # There is a witness and no forest, or nodes have no places.
        if is_abstract or (found and forest.count != len(first)):
            words = found.words if found else forest.words
            counts = dict.fromkeys(span_counts([first[0].phrase_tree] if found else []), 0.0)
            counts |= {(c.label, c.ranges): c.count for c in forest.constituents()}
            is_inside = all(ranges[-1][1] <= len(words) for _, ranges in counts)
            return chart(words, counts, forest.count or 1) if is_inside else None
    return found


def parses_chart(parses: Sequence[Parse]) -> Chart | None:
    """None unless their trees have the same words at the same places."""
    rows = {tuple(sorted(p.tree.leaves(), key=lambda word: word.position)) for p in parses}
    if len(rows) != 1 or not (words := rows.pop()) or aside(parses[0]).is_abstract:
        return None
    return chart(
        list(map(str, words)), span_counts(parse.phrase_tree for parse in parses), len(parses)
    )


def built(grammar: LoadedGrammar, words: Sequence[str]) -> list[Span]:
    model = grammar.model
    if model.lacks_sentences or not has_prolog():
        return []
    items = grammar.items(words)
    spans = (
        (model.category_of(predicate), tuple(coalesced((a, b) for a, b in ranges if a < b)))
        for predicate, *ranges in items
    )
    return [(label, ranges) for label, ranges in dict.fromkeys(spans) if label and ranges]
