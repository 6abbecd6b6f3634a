"""Commutative grammars, beside clingo encodings that are written for one problem each."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations_with_replacement
from pathlib import Path
from random import Random

import clingo

import horngram
from benchmarks import peers
from benchmarks.harness import (
    ROOT,
    MissingDataError,
    Row,
    agreement,
    data,
    duration,
    grammar_file,
    median_run,
    parse,
    table,
    whole_command,
    within,
)
from horngram import commutative
from horngram.engine import asp

_COVER = """
{ chosen(S) } :- has(S,_).
point(P) :- has(_,P).
:- point(P), #count { S : chosen(S), has(S,P) } != 1.
"""
_TRIPLES = """
{ uses(T,1..Most) } :- triple(T,Most).
:- uses(T,N), N > 1, not uses(T,N-1).
:- stock(V,Count), #sum { Times,T,N : uses(T,N), has(T,V,Times) } != Count.
"""
_PLAIN_CLINGO = """
import clingo, sys
control = clingo.Control(["--warn=none"])
control.load(sys.argv[1])
control.ground([("base", [])])
sys.exit(not control.solve().satisfiable)
"""
_FAMILIES = (
    ("sat", 200, 1),
    ("sat", 150, 2),
    ("colouring", 400, 1),
    ("colouring", 150, 2),
    ("hamilton", 3000, 1),
    ("hamilton", 41, 1),
    ("subset-sum", 20, 1),
    ("bin-packing", 8, 1),
    ("bin-packing", 12, 1),
)
_WHERE_SEARCH_DOMINATES = ("x3c240_0", "x5c80_0", "x5c80_1", "mutilated12", "langford10")


def _instance(name: str) -> str:
    return (data("hard-instances") / name).read_text("utf-8")


def _sets(name: str) -> list[list[str]]:
    return [line.split() for line in _instance(name).splitlines() if ":" not in line]


def _direct(name: str) -> tuple[bool, float]:
    """Building the program, grounding and solving, with clingo's default options."""
    began = time.process_time()
    if name.endswith(".xc"):
        rows = ((n, f'"{point}"') for n, own in enumerate(_sets(name)) for point in own)
        program = _COVER + asp.facts("has", rows)
    else:
        stock = Counter(map(int, _instance(name).split()))
        target = 3 * sum(stock.elements()) // stock.total()
        pairs = combinations_with_replacement(sorted(stock), 2)
        triples = [
            Counter((a, b, c)) for a, b in pairs if b <= (c := target - a - b) and c in stock
        ]
        program = _TRIPLES + asp.facts("stock", stock.items())
        for number, own in enumerate(triples):
            program += f"triple({number},{min(stock[v] // n for v, n in own.items())})."
            program += asp.facts("has", ((number, *pair) for pair in own.items()))
    control = clingo.Control(["--warn=none"])
    control.add(program)
    control.ground([("base", [])])
    return bool(control.solve().satisfiable), time.process_time() - began


def _command(*arguments: object) -> tuple[int, float, float]:
    return _measured(ROOT / "scripts" / "horngram", *arguments)


def _measured(*command: object) -> tuple[int, float, float]:
    """The status, the CPU seconds, and the megabytes of its largest process, with no cache."""
    with tempfile.TemporaryDirectory() as cache:
        environment, quiet = os.environ | {"HORNGRAM_CACHE": cache}, subprocess.DEVNULL
        with subprocess.Popen(
            list(map(str, command)), stdout=quiet, stderr=quiet, env=environment
        ) as process:
            _, status, usage = os.wait4(process.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    return os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss / 1024


def families() -> Iterator[Row]:
    """Problems that are written as grammars, beside plain clingo as a whole command."""
    if not (generator := peers.TIMERS / "families.py").exists():
        raise MissingDataError(f"there is no {generator}; HORNGRAM_PEERS names its folder")
    tiny = sorted(_command("parse", "g2", "a b c")[1] for _ in range(3))[1]
    yield Row("a command on a tiny grammar", duration(tiny), "", None)
    for family, size, seed in _FAMILIES:
        with tempfile.TemporaryDirectory() as folder:
            stem = f"{folder}/instance"
            writer = [sys.executable, generator, family, size, seed, stem]
            subprocess.run(list(map(str, writer)), check=True)
            status, ours, _ = _command("parse", f"{stem}.cg", "--input", f"{stem}.txt")
            answer, theirs, _ = _measured(sys.executable, "-c", _PLAIN_CLINGO, f"{stem}.lp")
        what = f"{family} {size}, {'rejected' if answer else 'accepted'}"
        found = within(what, ours, 3 * (theirs + tiny), status == answer)
        yield found._replace(measured=f"{found.measured} (direct: {duration(theirs)})")


def partition() -> Iterator[Row]:
    for name in ("trip501_0.3p", "trip501_1.3p"):
        status, ours, _ = _command("solve", "3-partition", *_instance(name).split())
        is_solvable, theirs = _direct(name)
        found = within(name, ours, 5 * theirs, is_solvable == (status == 0))
        yield found._replace(measured=f"{found.measured} (direct: {duration(theirs)})")


def hard_instances() -> Iterator[Row]:
    """For a grammar, the direct encoding's time is the recorded one: at most 11 ms."""
    folder, allowance = data("hard-instances"), 10 * whole_command("parse", "g2", "a b c")
    rows, verdicts, peak = table(folder / "expected.tsv"), [], 0.0
    slowest: dict[str, tuple[float, str, float, float]] = {}
    for row in rows:
        problem, name, theirs = row["problem"], row["instance"], float(row["peer_cpu_s"])
        if problem.endswith(".cg"):
            status, ours, megabytes = _command("parse", folder / problem, "--input", folder / name)
        else:
            given = [folder / name] if name.endswith(".xc") else _instance(name).split()
            status, ours, megabytes = _command("solve", problem, *given)
            is_solvable, theirs = _direct(name)
            assert is_solvable == (row["answer"] == "yes"), name
        verdicts.append({0: "yes", 1: "no"}.get(status))
        family, peak = re.split(r"[-_.]|(?<=[a-z]{4})\d", name)[0], max(peak, megabytes)
        own = (ours / (3 * theirs + allowance), name, ours, theirs)
        slowest[family] = max(own, slowest.get(family, own))
    yield agreement("answers", verdicts, [row["answer"] for row in rows])
    yield Row("peak memory", f"{peak:.0f} MB", "< 1000 MB", peak < 1000)
    for _, name, ours, theirs in slowest.values():
        found = within(f"{name}, a whole command", ours, 3 * theirs + allowance)
        yield found._replace(measured=f"{found.measured} (direct: {duration(theirs)})")


def search() -> Iterator[Row]:
    """Our time includes reading and compiling the grammar."""
    for name in _WHERE_SEARCH_DOMINATES:
        asp.warm_up()
        solution, ours = median_run(commutative.exact_cover(_sets(f"{name}.xc")).solve, 1)
        is_solvable, theirs = _direct(f"{name}.xc")
        found = within(name, ours, 2 * theirs, is_solvable == bool(solution))
        yield found._replace(measured=f"{found.measured} (direct: {duration(theirs)})")
    for via in ("cmreg", "cmg"):
        for name in ("trip30k200_0.3p", "trip30k200_1.3p"):
            reduction = commutative.three_partition(list(map(int, _instance(name).split())), via)
            solution, seconds = median_run(reduction.solve, 1)
            yield within(f"{name}, fixed {via.upper()}", seconds, 10, bool(solution))
    for n, expected in ((7, 52), (8, 300)):
        sets = [[-d, i, i + d + 1] for d in range(1, n + 1) for i in range(1, 2 * n - d)]
        found_all, seconds = median_run(lambda s=sets: list(commutative.exact_cover(s).solutions()))
        yield within(
            f"Langford {n}: {len(found_all)} solutions", seconds, 5, len(found_all) == expected
        )


def _tenfold(text: str) -> str:
    """Nine more copies of each rule that has a word of its own, with that word changed."""
    pattern = re.compile(r"\(([a-z]{4,})\b")
    lines = [line for line in text.splitlines() if pattern.search(line) and "dass" not in line]
    return text + "".join(pattern.sub(rf"(\1x{n}", line) + "\n" for n in range(9) for line in lines)


def _slowest(grammar: Path, sentences: Sequence[str]) -> list[float]:
    """For each sentence, the better of two runs."""
    return list(map(min, *(parse(grammar, sentences, limit=1).times for _ in range(2))))


def free_order() -> Iterator[Row]:
    folder = data("hard-instances")
    rows = table(folder / "expected.tsv")
    for name in dict.fromkeys(row["problem"] for row in rows if row["problem"].endswith(".cg")):
        sentences = [_instance(row["instance"]).strip() for row in rows if row["problem"] == name]
        times = _slowest(folder / name, sentences)
        for is_short in (True, False):
            pairs = zip(sentences, times, strict=True)
            own = max(t for text, t in pairs if (len(text.split()) <= 25) == is_short)
            what = "up to 25 words" if is_short else "longer"
            yield within(f"{name}, the slowest {what}", own, 0.2 if is_short else 1)
        with grammar_file(_tenfold(_instance(name)), ".cg") as larger:
            ratio = sum(_slowest(larger, sentences)) / sum(times)
        yield Row("  with ten times the lexicon", f"{ratio:.2f} times", "< 1.5", ratio < 1.5)
    letters = Random(3).sample(list("abc" * 100), 300)
    seconds = max(_slowest(ROOT / "grammars" / "g2.cg", [" ".join(letters), " ".join(letters[1:])]))
    yield within("G2, 300 letters, member or not", seconds, 2)


def whole_forests() -> Iterator[Row]:
    """The count's CPU time beside the wall time of membership, whose solver is another process."""
    folder = data("hard-instances")
    rows = [row for row in table(folder / "expected.tsv") if row["answer"] == "yes"]
    for name in dict.fromkeys(row["problem"] for row in rows if row["problem"].endswith(".cg")):
        grammar, ratios = horngram.load(folder / name), []
        sentences = (_instance(row["instance"]).split() for row in rows if row["problem"] == name)
        for words in (words for words in sentences if len(words) <= 25):
            forest, membership = median_run(partial(grammar.parse, words), 1)
            began = time.process_time()
            assert forest.whole().count
            ratios.append((time.process_time() - began) / membership)
        yield Row(f"{name}, counting", f"{max(ratios):.1f} times", "<= 10", max(ratios) <= 10)
    eight = "pulchram puella rosam saepe amat in magno horto"
    for command, words in (("complete", "puella _ _ _ _"), ("orders", eight)):
        status, seconds, _ = _command(command, "latin", words, "--limit", 3)
        yield within(f"{command} latin, the first three", seconds, 2, status == 0)


SECTIONS = {
    f.__name__: f for f in (families, partition, hard_instances, search, free_order, whole_forests)
}
