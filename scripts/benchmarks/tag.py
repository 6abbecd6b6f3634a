"""Real XMG grammars, beside the times that TuLiPA was recorded at."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import (
    Row,
    Run,
    agreement,
    data,
    duration,
    faster,
    memory,
    parse,
    table,
    whole_command,
    within,
)


def _files(name: str) -> tuple[Path | str, ...]:
    folder = data(name)
    return folder / "grammar.xml", "--lemmas", folder / "lemma.xml", "--morph", folder / "morph.xml"


def _corpus(name: str) -> tuple[list[dict[str, str]], Run]:
    """With up to ten parses each, as TuLiPA's times include its parses. The first run compiles."""
    rows = sorted(table(data(name) / "expected.tsv"), key=lambda row: row["start"])
    grammar, *options = _files(name)
    runs = []
    for start in dict.fromkeys(row["start"] for row in rows):
        sentences = [row["sentence"] for row in rows if row["start"] == start]
        runs.append(parse(grammar, sentences, *options, "--start", start, limit=10))
    return rows, Run([r for run in runs for r in run.records], max(run.megabytes for run in runs))


def _counts(name: str, rows: list[dict[str, str]], run: Run) -> Row:
    return agreement(f"{name} counts", run.counts, [int(row["count"]) for row in rows])


def arabtag() -> Iterator[Row]:
    rows, run = _corpus("arabtag")
    theirs = [float(row["tulipa_ms"]) / 1000 for row in rows]
    yield _counts("arabtag", rows, run)
    yield faster("total, beside TuLiPA's recorded", run.seconds, sum(theirs), 10)
    medians = statistics.median(run.times), statistics.median(theirs)
    yield faster("median, beside TuLiPA's recorded", *medians, 1)
    yield memory(run, 500)
    command = ("parse", *_files("arabtag"), "--start", rows[-1]["start"], rows[-1]["sentence"])
    yield within("a whole command, cached", whole_command(*command), 1.5)


def xmg() -> Iterator[Row]:
    for name in ("xtag-xmg", "frenchtag-subset", "gertt"):
        rows, run = _corpus(name)
        yield _counts(name, rows, run)
        yield Row(f"{name}, all sentences", duration(run.seconds))
    yield within("gertt, the slowest sentence", max(run.times), 1)
    run = parse(data("xmg-copy/Copy.xml"), ["a b b a b " * 8, "a " * 40], limit=1)
    yield within(
        "copy language, 40 words, the slower of two", max(run.times), 1, run.counts == [1, 1]
    )


SECTIONS = {f.__name__: f for f in (arabtag, xmg)}
