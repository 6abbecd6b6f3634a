"""Logical grammars."""

import math
import time
from collections.abc import Callable, Iterator

import horngram
from benchmarks.harness import Row, data, duration, median_run, whole_command, within
from horngram.runtime.bundled import locate


def _seconds(grammar: horngram.Grammar, sentence: str) -> tuple[float, bool]:
    def is_parsed() -> bool:
        forest = grammar.parse(sentence)
        return bool(forest.count and forest.best())

    found, seconds = median_run(is_parsed)
    return seconds, found


def _french_suite() -> list[str]:
    lines = data("../suites/french.txt").read_text("utf-8").splitlines()
    return [line.lstrip("*1: ") for line in lines if not line.startswith("#")]


def logical_suites() -> Iterator[Row]:
    began, french = time.perf_counter(), horngram.load("french")
    yield Row("compiling french", duration(time.perf_counter() - began))
    yield within("french, the slowest", max(_seconds(french, s)[0] for s in _french_suite()), 0.2)
    names, *rows = (
        r.split("\t") for r in data("../suites/control.tsv").read_text("utf-8").splitlines()[2:]
    )
    for column, name in enumerate(names):
        grammar = horngram.load("control", linearization=name)
        times, found = zip(*(_seconds(grammar, row[column]) for row in rows), strict=True)
        yield within(f"control in {name}, the slowest", max(times), 0.2, all(found))
    command = ("translate", "control", "--from", "de", "--to", "nl", rows[-1][1])
    yield within("a whole command, cached", whole_command(*command), 1.5)


def logical_growth() -> Iterator[Row]:
    french, dutch = horngram.load("french"), horngram.load("control", linearization="nl")
    cases: list[tuple[str, horngram.Grammar, int, Callable[[int], str]]] = [
        (
            "embedded clauses",
            french,
            12,
            lambda n: f"le chien que {'Luc pense que ' * n}je regarde marche",
        ),
        (
            "stacked relatives",
            french,
            10,
            lambda n: f"le homme {'qui regarde le homme ' * n}marche",
        ),
        (
            "cross-serial verbs",
            dutch,
            8,
            lambda n: f"Jan zegt dat Jan {'Anna ' * (n - 1)}laat {'helpen ' * (n - 2)}slapen",
        ),
    ]
    for what, grammar, size, sentence in cases:
        (seconds, found), (doubled, also) = (
            _seconds(grammar, sentence(n)) for n in (size, 2 * size)
        )
        yield within(f"{size} {what}", seconds, 2, found and also)
        yield Row(
            f"{2 * size} {what}", f"{duration(doubled)}: n^{math.log2(doubled / seconds):.1f}"
        )


def logical_lexicon() -> Iterator[Row]:
    text, times = locate("french").read_text("utf-8"), []
    kinds = (
        "noun, feminine, plural",
        "name, masculine, singular",
        "verb, transitive, third, plural",
    )
    for size in (0, 5000):
        grammar = horngram.loads(
            text + "".join(f"word w{n}: {kinds[n % 3]}.\n" for n in range(size))
        )
        times.append(min(sum(_seconds(grammar, s)[0] for s in _french_suite()) for _ in range(3)))
    ratio = times[1] / times[0]
    yield Row("time with 5,000 more words", f"{ratio:.2f}x", "< 2x", ratio < 2)


def translation() -> Iterator[Row]:
    grammar, meanings = horngram.load("french"), horngram.load("french", linearization="sem")
    sentence = f"un chien {'qui regarde un chien ' * 12}marche"
    parsing = _seconds(grammar, sentence)[0]
    texts, seconds = median_run(lambda: list(grammar.translate(sentence, "fr")))
    yield within("208,012 structures into fr: 5 parses", seconds, 5 * parsing, texts == [sentence])
    seconds = median_run(lambda: next(grammar.translate(sentence, "sem")))[1]
    yield within("their first meaning: 5 parses", seconds, 5 * parsing)
    times, is_right = [], True
    for text in filter(grammar.recognize, _french_suite()):
        meaning = next(grammar.translate(text, "sem"))
        found, seconds = median_run(lambda own=meaning: list(meanings.translate(own, "fr")), 1)
        times.append(seconds)
        is_right &= text in found
    yield within("the slowest sentence from its meaning", max(times), 1, is_right)


SECTIONS = {f.__name__: f for f in (translation, logical_suites, logical_growth, logical_lexicon)}
