"""Commutative grammars, beside encodings that are written for one problem each."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement
from random import Random
from typing import Any

import horngram
from benchmarks.harness import Row, duration, grammar_file, parse, within
from horngram import commutative
from horngram.core.bounds.budget import Budget
from horngram.core.bounds.sizes import LONGEST_SENTENCE_WORDS
from horngram.engine import asp

_PEER_SECONDS = 20
_NUMBERS_TO_BINS = """
{ in(I,1..m) } = 1 :- number(I,_).
:- B = 1..m, #sum { N,I : in(I,B), number(I,N) } != k.
#show.
"""
_COVER = """
{ chosen(S) } :- has(S,_).
:- point(P), #count { S : chosen(S), has(S,P) } != 1.
#show.
"""


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    """A search that gives up has the result `...`."""
    began = time.perf_counter()
    try:
        result = work()
    except horngram.LimitError:
        result = ...
    return result, time.perf_counter() - began


def _beside(
    what: str, reduction: commutative.Reduction, program: str, limit: float, solvable: bool
) -> Row:
    """Our time includes reading and compiling the grammar, and checking the witness."""
    asp.warm_up()
    solution, ours = _timed(lambda: reduction.solve(timeout=60))
    asp.warm_up()
    answer, theirs = _timed(lambda: Budget(_PEER_SECONDS).run(asp.model, program, "solving"))
    right = solution is not ... and (solution is not None) == solvable
    right = right and (answer is ... or (answer is not None) == solvable)
    row = within(f"{what}, {'solvable' if solvable else 'unsolvable'}", ours, limit, right)
    peer = f"over {_PEER_SECONDS} s" if answer is ... else duration(theirs)
    return row._replace(measured=f"{row.measured} (direct: {peer})")


def _numbers(triples: int, target: int, solvable: bool, seed: int = 1) -> list[int]:
    """An unsolvable instance is a near miss: each of its numbers still fits some triple."""
    random = Random(seed)
    allowed = range(target // 4 + 1, (target + 1) // 2)
    fitting = [t for t in combinations_with_replacement(allowed, 3) if sum(t) == target]
    numbers = [n for triple in random.choices(fitting, k=triples) for n in triple]
    while not solvable:
        first, second = random.sample(range(len(numbers)), 2)
        if numbers[first] + 1 in allowed and numbers[second] - 1 in allowed:
            numbers[first] += 1
            numbers[second] -= 1
            stock = Counter(numbers)
            usable = [t for t in fitting if Counter(t) <= stock]
            if {n for t in usable for n in t} == stock.keys() and not _divides(
                stock, usable, set()
            ):
                break
    random.shuffle(numbers)
    return numbers


def _divides(stock: Counter[int], triples: list[tuple[int, ...]], failed: set[Any]) -> bool:
    key = frozenset(stock.items())
    if not stock or key in failed:
        return not stock
    failed.add(key)
    options = (Counter(t) for t in triples if max(stock) in t)
    return any(own <= stock and _divides(stock - own, triples, failed) for own in options)


def _partition_rows(what: str, via: str, triples: int, target: int, limit: float) -> Iterator[Row]:
    for solvable in (True, False):
        numbers = _numbers(triples, target, solvable)
        program = f"#const m={triples}. #const k={target}.{_NUMBERS_TO_BINS}"
        program += asp.facts("number", enumerate(numbers))
        yield _beside(what, commutative.three_partition(numbers, via), program, limit, solvable)


def reductions() -> Iterator[Row]:
    yield from _partition_rows("60 numbers as a term", "term", 20, 100, 5)
    for via in ("cmreg", "cmg"):
        yield from _partition_rows(f"18 numbers, fixed {via.upper()}", via, 6, 40, 10)
    for solvable in (True, False):
        random = Random(2 if solvable else 3)
        points = random.sample(range(60), 60)
        sets = [points[n : n + 3] for n in range(0, 60, 3)][: 20 if solvable else 0]
        sets += [random.sample(range(60), 3) for _ in range(150 - len(sets))]
        random.shuffle(sets)
        program = "point(0..59)." + _COVER
        program += asp.facts("has", ((n, point) for n, own in enumerate(sets) for point in own))
        is_solvable = asp.model(program, "solving") is not None
        reduction = commutative.exact_cover(sets, range(60))
        yield _beside("exact cover, 150 sets", reduction, program, 2, is_solvable)


def largest() -> Iterator[Row]:
    """Doubles the number of triples, with k = 40, until a minute is not enough."""
    for via in ("cmreg", "cmg"):
        triples, solved = 48, "none"
        while True:
            reduction = commutative.three_partition(_numbers(triples, 40, solvable=True), via)
            if len(reduction.words) > LONGEST_SENTENCE_WORDS:
                solved += "; twice that is past the limit on sentences"
                break
            solution, seconds = _timed(lambda r=reduction: r.solve(timeout=60))
            if solution is ... or seconds > 60:
                break
            solved = f"{3 * triples} numbers, {len(reduction.words):,} letters: {duration(seconds)}"
            triples *= 2
        yield Row(f"largest within a minute, fixed {via.upper()}", solved)


def _both(what: str, grammar: Any, member: list[str], other: list[str], limit: float) -> Row:
    run = parse(grammar, [" ".join(member), " ".join(other)], limit=1)
    right = [record["status"] for record in run.records] == ["accepted", "rejected"]
    return within(f"{what}, member or not", max(run.times), limit, right)


def free_order() -> Iterator[Row]:
    random = Random(3)
    letters = random.sample(list("abc" * 100), 300)
    spoiled = ["b" if letters[0] == "a" else "a", *letters[1:]]
    yield _both("G2, 300 letters", "g2", letters, spoiled, 2)
    with grammar_file("S(a & b & c & X) -> S(X).\nS(ε) -> ε.", ".cg") as grammar:
        yield _both("the same as a CRG", grammar, letters, spoiled, 2)
    verbs = "gedenken helfen lassen helfen lassen zu lassen"
    verbs += " zu versprechen zu versuchen zu versprechen versprochen"
    phrases = random.sample(["der Rat", "der Opfer", *["dem Pfarrer"] * 5, *["die Witwen"] * 3], 10)
    member = f"dass {' '.join(phrases)} {verbs} hat"
    other = member.replace("dem Pfarrer", "den Rat", 1)
    yield _both("scrambling, 10 verbs", "witwen", member.split(), other.split(), 2)
    latin = [
        "pulchram",
        "servus",
        "in",
        "horto",
        "magno",
        "videt",
        "saepe",
        "bonus",
        "puellam",
        "dum",
        "laetae",
        "in",
        "silva",
        "pulchra",
        "cantant",
        "puellae",
        "et",
        "rosam",
        "hodie",
        "puella",
        "pulchram",
        "amat",
        "pulchra",
        "et",
        "servum",
        "vident",
        "bonum",
        "puellae",
        "laetae",
        "saepe",
    ]
    yield _both(f"Latin, {len(latin)} words", "latin", latin, [*latin[:-1], "bonus"], 0.5)


SECTIONS = {f.__name__: f for f in (reductions, free_order, largest)}
