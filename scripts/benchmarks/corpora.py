"""Batches in worker processes."""

import time
from collections.abc import Iterator

from benchmarks.harness import Row, faster, grammar_file, parse


def workers() -> Iterator[Row]:
    times = []
    with grammar_file("S(X Y) -> S(X) S(Y).\nS(a) -> ε.") as grammar:
        for jobs in (2, 1):
            began = time.perf_counter()
            parse(grammar, ["a " * 50] * 400, "--jobs", jobs)
            times.append(time.perf_counter() - began)
    yield faster("two workers against one, 400 sentences", *times, 1.7)


SECTIONS = {"workers": workers}
