"""All that the page shows of one sentence: a parse, and its chart."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from horngram import Forest, Grammar, HorngramError, LimitError, Parse
from horngram.api.charts import forest_chart
from horngram.api.grammar import loaded_grammar
from horngram.api.wholes import whole_if_small
from horngram.core.bounds.budget import Budget
from horngram.render.differences import difference
from horngram.render.pictures import DOCUMENTS, parse_scene
from horngram.render.results import Result, details, drawn_phrases, headline
from horngram.render.scenes.charts import chart_scene
from horngram.render.scenes.frames import frame_scene
from horngram.render.scenes.scene import Scene
from horngram.render.scenes.trees import tree_scene
from horngram.workbench.request import Request

Answer = dict[str, object]
_WHOLE_STEPS = 5_000_000
_EXTRA_SECONDS, _MOST_TRANSLATIONS = 2, 5


def words_of(grammar: Grammar, request: Request) -> list[str]:
    sentence = request.draft.sentence
    return grammar.tokenize(sentence) if request.tokenize else sentence.split()


def svg(scene: Scene) -> str:
    return DOCUMENTS["svg"]([scene])


def parse_answer(grammar: Grammar, request: Request) -> Answer:
    whole, count = whole_if_small(grammar.parse(words_of(grammar, request)), _WHOLE_STEPS)
    forest = whole
    for label, ranges in request.kept:
        forest = narrowed if (narrowed := forest.containing(label, *ranges)) else forest
    parses = list(islice(forest, request.number + 2))
    title = headline(Result(whole.sentence, whole.status, count, 0, [], whole.message))
    answer: Answer = {
        "headline": title + (f"; {forest.count} kept" if forest is not whole else ""),
        "status": whole.status,
        "more": request.number + 1 < len(parses),
    }
    for parse in parses[request.number : request.number + 1]:
        answer["pictures"] = [(title, svg(scene)) for title, scene in _scenes(parse)]
        answer["text"] = "\n".join(_lines(grammar, parse, parses[0]))
        answer["semantics"] = parse.semantics
    with suppress(LimitError):
        answer["chart"] = Budget(_EXTRA_SECONDS).run(_chart, grammar, forest)
    return answer


def _scenes(parse: Parse) -> Iterator[tuple[str, Scene]]:
    yield "Parse", parse_scene(parse)
    if phrases := drawn_phrases(parse):
        yield "Phrases", tree_scene(phrases)
    if parse.derivation_tree:
        yield "Derivation", parse_scene(parse, "derivation")
    if parse.frame_data:
        yield "Frame", frame_scene(parse.frame_data)


def _lines(grammar: Grammar, parse: Parse, first: Parse) -> Iterator[str]:
    if parse.logprob is not None:
        yield f"probability: {math.exp(parse.logprob):.4g} (log {parse.logprob:.6g})"
    if parse is not first:
        yield f"it differs from parse 1: {difference(parse, first)}"
    yield from details(replace(parse, frame=None))
    for name in loaded_grammar(grammar).linearizations:
        try:
            found = grammar.realizations(parse.term or "", name, timeout=_EXTRA_SECONDS)
            yield f"{name}: {' | '.join(islice(found, _MOST_TRANSLATIONS)) or found.message}"
        except HorngramError as error:
            yield f"{name}: {error}"


def _chart(grammar: Grammar, forest: Forest) -> Answer | None:
    if not (chart := forest_chart(loaded_grammar(grammar), forest)):
        return None
    return {
        "words": chart.words,
        "bars": [bar._asdict() for bar in chart.bars],
        "narrows": bool(forest.count),
        "svg": svg(chart_scene(chart)),
    }
