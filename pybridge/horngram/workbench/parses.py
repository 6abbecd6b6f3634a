"""All that the page shows of one sentence: a parse, and its chart."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from horngram import Forest, Grammar, HorngramError, LimitError, Parse, UsageError
from horngram.api.charts import forest_chart
from horngram.api.grammar import loaded_grammar
from horngram.api.wholes import whole_if_small
from horngram.core.bounds import effort
from horngram.core.bounds.budget import Budget
from horngram.render.differences import difference
from horngram.render.pictures import DOCUMENTS, parse_scene
from horngram.render.results import Result, details, drawn_phrases, headline
from horngram.render.scenes.charts import chart_scene
from horngram.render.scenes.frames import frame_scene
from horngram.render.scenes.scene import Scene
from horngram.render.scenes.trees import tree_scene
from horngram.workbench.drafts import Draft
from horngram.workbench.request import Request

Answer = dict[str, object]
Found = TypeVar("Found")
_PREFIX_SECONDS, _PREFIX_STEPS, _LATER_WORDS = 3, 5_000_000, 6
_WHOLE_STEPS = 5_000_000
_EXTRA_SECONDS, _MOST_TRANSLATIONS = 2, 5


def words_of(grammar: Grammar, request: Request) -> list[str]:
    sentence = request.draft.sentence
    return grammar.tokenize(sentence) if request.tokenize else sentence.split()


def svg(scene: Scene) -> str:
    return DOCUMENTS["svg"]([scene])


def parse_answer(draft: Draft, request: Request) -> Answer:
    grammar = draft.viewed
    words = words_of(grammar, request)
    whole, count = whole_if_small(grammar.parse(words), _WHOLE_STEPS)
    forest = whole
    for label, ranges in request.kept:
        forest = narrowed if (narrowed := forest.containing(label, *ranges)) else forest
    parses = list(islice(forest, request.number + 2))
    number = min(request.number, max(len(parses) - 1, 0))
    title = headline(Result(whole.sentence, whole.status, count, 0, [], whole.message))
    answer: Answer = {
        "headline": title + (f"; {forest.count} kept" if forest is not whole else ""),
        "status": whole.status,
        "reason": whole.message,
        "number": number,
        "more": number + 1 < len(parses),
    }
    if whole.status == "rejected" and _can_be_finished(grammar, words, request):
        title = f"{whole.sentence or 'ε'}: unfinished: a sentence can begin so"
        answer |= {"status": "unfinished", "headline": title, "reason": None}
        answer["text"] = f"As it stands, it is rejected: {whole.message}"
    for parse in parses[number : number + 1]:
        translations = dict(_translations(draft, parse))
        lines = [*_lines(parse, parses[0]), *_surprisal(grammar, words, parse)]
        lines += (
            f"{name}: {' | '.join(found) or why}" for name, (found, why) in translations.items()
        )
        answer["pictures"] = [(title, svg(scene)) for title, scene in _scenes(parse)]
        answer["text"] = "\n".join(lines)
        answer["semantics"] = parse.semantics
        answer["translations"] = {name: found[:1] for name, (found, _) in translations.items()}
    with suppress(LimitError):
        answer["chart"] = Budget(_EXTRA_SECONDS).run(_chart, grammar, forest)
    return answer


def _if_quick(work: Callable[[], Found]) -> Found:
    """The parse waits for it. Steps end it first, so a loaded machine gives the same answer."""
    return Budget(_PREFIX_SECONDS).run(effort.within, _PREFIX_STEPS, work)


def _can_be_finished(grammar: Grammar, words: list[str], request: Request) -> bool:
    """An unknown last word may still be being typed. Where no answer comes soon, it is no."""

    def within(most: int | None) -> bool:
        is_typing = words and not request.draft.sentence[-1].isspace()
        if is_typing and loaded_grammar(grammar).unknown(words[-1:]):
            following = grammar.next_words(words[:-1], max_length=most)
            return any(word.startswith(words[-1]) for word in following)
        return bool(grammar.prefix(words, max_length=most))

    def decided() -> bool:
        with suppress(UsageError):  # Some grammars need a greatest length.
            return within(None)
        return within(len(words) + _LATER_WORDS)

    with suppress(HorngramError):
        return _if_quick(decided)
    return False


def _scenes(parse: Parse) -> Iterator[tuple[str, Scene]]:
    yield "Parse", parse_scene(parse)
    if phrases := drawn_phrases(parse):
        yield "Phrases", tree_scene(phrases)
    if parse.derivation_tree:
        yield "Derivation", parse_scene(parse, "derivation")
    if parse.frame_data:
        yield "Frame", frame_scene(parse.frame_data)


def _lines(parse: Parse, first: Parse) -> Iterator[str]:
    if parse.logprob is not None:
        yield f"probability: {math.exp(parse.logprob):.4g} (log {parse.logprob:.6g})"
    if parse is not first:
        yield f"it differs from parse 1: {difference(parse, first)}"
    yield from details(replace(parse, frame=None))


def _surprisal(grammar: Grammar, words: list[str], parse: Parse) -> Iterator[str]:
    if words and parse.logprob is not None:
        with suppress(HorngramError):
            bits = _if_quick(lambda: grammar.surprisal(words))
            each = (f"{word} {n:z.2f}" for word, n in zip(words, bits, strict=False))
            yield f"surprisal in bits: {', '.join(each)}"


def _translations(draft: Draft, parse: Parse) -> Iterator[tuple[str, tuple[list[str], str | None]]]:
    """For each linearization, the first realizations, and why if there are none."""
    for name in draft.loaded.linearizations:
        try:
            found = draft.uncompiled.realizations(parse.term or "", name, timeout=_EXTRA_SECONDS)
            texts = list(islice(found, _MOST_TRANSLATIONS))
            yield name, (texts, None if texts else found.message)
        except HorngramError as error:
            yield name, ([], str(error))


def _chart(grammar: Grammar, forest: Forest) -> Answer | None:
    if not (chart := forest_chart(loaded_grammar(grammar), forest)):
        return None
    return {
        "words": chart.words,
        "bars": [bar._asdict() for bar in chart.bars],
        "narrows": bool(forest.count),
        "svg": svg(chart_scene(chart)),
    }
