"""Real XMG grammars, beside the times that TuLiPA was recorded at."""

import re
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
    grammar_file,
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


def frames() -> Iterator[Row]:
    for name in ("frames-pizza", "frames-lvc", "frames-alternations"):
        folder, (grammar, *options) = data(name), _files(name)
        rows = [list(row.values()) for row in table(folder / "expected.tsv")]
        sentences, starts, counts, _, texts = zip(*rows, strict=True)
        options += ["--start", starts[0]]
        typed = ["--frames", folder / "frames.xml", "--hierarchy", folder / "hierarchy.xml"]
        run = parse(grammar, sentences, *options, *typed, limit=10)
        ours = [" || ".join(sorted(p["frame"] for p in own["parses"])) for own in run.records]
        known = [pair for pair in zip(ours, texts, strict=True) if pair[1] not in ("?", "")]
        yield agreement(f"{name} counts", run.counts, list(map(int, counts)))
        yield Row(f"{name} frames", f"{sum(a == b for a, b in known)}/{len(known)}")
        bare = re.sub(r"<frame>.*?</frame>", "", Path(grammar).read_text("utf-8"), flags=re.S)
        with grammar_file(bare, ".xml") as path:
            plain = parse(path, sentences, *options, limit=10)
        ratio = statistics.median(a / b for a, b in zip(run.times, plain.times, strict=True))
        measured = f"{duration(run.seconds)} against {duration(plain.seconds)}; median {ratio:.1f}x"
        yield Row("with frames, beside without", measured, "<= 3x", ratio <= 3)


SECTIONS = {f.__name__: f for f in (arabtag, xmg, frames)}
