"""Questions to forests, sentences with holes, and training."""

import math
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial

import horngram
from benchmarks.harness import Row, agreement, data, duration, table
from horngram.core.text.source import Files
from horngram.formats.suite import read_suite


def _seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def _suite(name: str) -> list[list[str]]:
    return [list(case.words) for case in read_suite(Files().read(data(name)))]


def _corpus() -> list[tuple[list[str], float]]:
    lines = map(str.split, data("mcfg-ccpc/larsonian1.train").read_text().splitlines())
    return [(words, float(frequency)) for frequency, *words in lines]


def _ratio(what: str, ours: float, parsing: float, most: float) -> Row:
    measured = f"{duration(ours)} against {duration(parsing)}: {ours / parsing:.1f} times"
    return Row(what, measured, f"<= {most:g} times", ours <= most * parsing)


def constituents() -> Iterator[Row]:
    alpino = [row["sentence"].split() for row in table(data("alpino-lcfrs/expected.tsv"))]
    for name, sentences in (
        ("atis/atis.cfg", _suite("atis/atis_sentences.txt")),
        ("alpino-lcfrs/alpino.rules", alpino),
    ):
        grammar, parsing, asking = horngram.load(data(name)), 0.0, 0.0
        for words in sentences:
            began = time.perf_counter()
            forest = grammar.parse(words)
            _ = forest.count
            parsed = time.perf_counter()
            _ = forest.constituents(), forest.logprob
            parsing, asking = parsing + parsed - began, asking + time.perf_counter() - parsed
        yield _ratio(f"{name.partition('/')[0]}, beside the parse", asking, parsing, 1)


def prefixes() -> Iterator[Row]:
    rows, agrees = table(data("mcfg-ccpc/prefixes.tsv")), []
    for row in rows:
        forest = horngram.load(data(f"mcfg-ccpc/{row['grammar']}")).complete(f"{row['prefix']} ...")
        expected = float(row["logprob"]), float(row["entropy"])
        agrees.append(math.dist((forest.logprob or 0, forest.entropy), expected) < 1e-4)
    yield agreement("ccpc's probabilities and entropies", agrees, [True] * len(rows))
    grammar = horngram.load(data("mcfg-ccpc/larsonian1.wmcfg"))
    for words, _ in _corpus():
        began = time.perf_counter()
        bits = zip(words, grammar.surprisal(words), strict=True)
        yield Row(duration(time.perf_counter() - began), " ".join(f"{w}:{n:.1f}" for w, n in bits))


def next_words() -> Iterator[Row]:
    for name, sentences in (
        ("atis/atis.cfg", _suite("atis/atis_sentences.txt")[::5]),
        ("mcfg-ccpc/larsonian1.mcfg", [words for words, _ in _corpus()[::2]]),
    ):
        grammar = horngram.load(data(name))
        grammar.next_words("")
        parsing = [_seconds(partial(grammar.parse, words)) for words in sentences]
        asking = [_seconds(partial(grammar.next_words, s[: len(s) // 2])) for s in sentences]
        what = f"{name.partition('/')[0]}, halfway, beside the whole parse"
        yield _ratio(what, statistics.median(asking), statistics.median(parsing), 20)
    folder = data("arabtag")
    lexicons = {"lemmas": folder / "lemma.xml", "morph": folder / "morph.xml"}
    row = table(folder / "expected.tsv")[0]
    arabtag = horngram.load(folder / "grammar.xml", start=row["start"], **lexicons)
    yield _one_call("ArabTAG", arabtag, row["sentence"].split()[:1])
    alvey = horngram.load(data("alvey/alvey.fcfg"))
    yield _one_call("Alvey", alvey, _suite("alvey/alvey_sentences.txt")[0][:2])


def _one_call(name: str, grammar: horngram.Grammar, prefix: list[str]) -> Row:
    try:
        return Row(name, duration(_seconds(partial(grammar.next_words, prefix, timeout=30))))
    except horngram.LimitError as error:
        return Row(name, str(error))


def training() -> Iterator[Row]:
    corpus, began = _corpus(), time.perf_counter()
    ours = horngram.load(data("mcfg-ccpc/larsonian1.mcfg")).train(corpus, rounds=20)
    yield Row("20 rounds on larsonian1", duration(time.perf_counter() - began))
    for what, grammar in (
        ("our", ours),
        ("ccpc's", horngram.load(data("mcfg-ccpc/larsonian1.wmcfg"))),
    ):
        likelihood = sum(n * (grammar.parse(words).logprob or 0) for words, n in corpus)
        yield Row(f"log likelihood with {what} weights", f"{likelihood:.1f}")


def goals() -> Iterator[Row]:
    grammar, sentences = horngram.load(data("atis/atis.cfg")), _suite("atis/atis_sentences.txt")
    twins: dict[str, Callable[[list[str]], object]] = {
        "recognize(W)": grammar.recognize,
        "count(W, N)": lambda words: grammar.parse(words).count,
        "once(parse(W, T))": lambda words: grammar.parse(words).best(),
    }

    def ask(goal: str, words: list[str]) -> object:
        return list(grammar.query(goal, W=words))

    for goal, twin in twins.items():
        ours, theirs = (
            sum(min(_seconds(partial(way, words)) for _ in range(3)) for words in sentences)
            for way in (partial(ask, goal), twin)
        )
        yield _ratio(f"{goal} on ATIS, beside Python", ours, theirs, 1.5)


SECTIONS = {f.__name__: f for f in (constituents, prefixes, next_words, training, goals)}
