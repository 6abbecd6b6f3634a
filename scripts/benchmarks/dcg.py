"""DCGs, beside the same rules tabled in plain SWI-Prolog. Each time is the least CPU time."""

import math
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import horngram
from benchmarks.harness import Row, duration, grammar_file, median_run, within

_RUNS = 9
_ATTACHMENT = """:- table s//0, np//1, vp//1, pp//0.
s --> np(N), vp(N).
np(N) --> det(N), n(N) ; np(N), pp.
vp(N) --> v(N), np(_) ; vp(N), pp.
pp --> [with], np(_).
det(_) --> [the].
n(sg) --> [dog].  n(pl) --> [dogs].
v(sg) --> [sees].  v(pl) --> [see].
"""
_PAIRS = ":- table s//0.\ns --> s, s.\ns --> [a].\n"
_LEFT = """:- table e//1, t//1.
e(A+B) --> e(A), [+], t(B).
e(A) --> t(A).
t(A*x) --> t(A), [*], [x].
t(x) --> [x].
"""
_RIGHT = ":- table s//1.\ns([a|T]) --> [a], s(T).\ns([b]) --> [b].\n"
_PLAIN = ":- table s//0.\ns --> s, [a].\ns --> [b].\n"
_GOALS = """:- table e//1.
e(V) --> e(A), [+], [B], {number(B), V is A + B}.
e(V) --> [V], {number(V)}.
"""
_TREES = "s(t(A, B)) --> s(A), s(B).\ns(a) --> [a].\n"


def _in_swipl(path: Path, start: str, words: list[str]) -> float:
    goal = (
        f"forall(between(1, {_RUNS}, _), (abolish_all_tables, A is cputime,"
        f" once(phrase({start}, [{','.join(words)}])), T is cputime - A, writeln(T)))"
    )
    command = ["swipl", "-q", "-f", "none", "-g", goal, "-t", "halt", str(path)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return min(map(float, done.stdout.split()))


def _beside(what: str, text: str, start: str, sentence: str, is_parsed: bool) -> Row:
    words = sentence.split()
    with grammar_file(text, ".pl") as path:
        grammar, theirs = horngram.load(path, allow_prolog=True), _in_swipl(path, start, words)
    ours = math.inf
    for _ in range(_RUNS):
        began = time.process_time()
        assert next(iter(grammar.parse(words))) if is_parsed else grammar.recognize(words)
        ours = min(ours, time.process_time() - began)
    most = 3 if is_parsed else 1
    measured = f"{duration(ours)} against {duration(theirs)}: {ours / theirs:.1f} times"
    return Row(what, measured, f"<= {most} times", ours <= most * theirs)


def dcg() -> Iterator[Row]:
    attached = "the dog sees the dogs" + " with the dog" * 19
    yield _beside("recognize 62 words, 19 PPs", _ATTACHMENT, "s", attached, False)
    yield _beside("recognize 60 words, s --> s, s", _PAIRS, "s", "a " * 60, False)
    for what, text, start, sentence in (
        ("left-recursive tree", _LEFT, "e(_)", "x" + " + x * x" * 250),
        ("right-recursive list", _RIGHT, "s(_)", "a " * 999 + "b"),
        ("no arguments", _PLAIN, "s", "b" + " a" * 999),
        ("goals", _GOALS, "e(_)", "1" + " + 1" * 500),
    ):
        yield _beside(f"first parse of 1,000: {what}", text, start, sentence, True)
    trees = horngram.loads(_TREES, "dcg")
    count, seconds = median_run(lambda: trees.parse("a " * 60).count)
    yield within("count the trees of 60 words", seconds, 1, count == math.comb(118, 59) // 60)


SECTIONS = {"dcg": dcg}
