"""Puts a case's sentences to the routes, and finds the pairs that disagree."""

import traceback
from itertools import combinations
from typing import NamedTuple

import pytest

import horngram
from routes.routes import ROUTES


class Disagreement(NamedTuple):
    words: list[str]
    aspect: str
    answers: dict[str, object]
    """Those of the two routes, or of the one that broke."""

    def __str__(self):
        lines = (f"  {route}: {answer}" for route, answer in self.answers.items())
        return "\n".join([f"{self.aspect} of {self.words}", *lines])


def answer(route, case, words):
    """Empty for a refusal, and for a search that says that it gave up."""
    try:
        return ROUTES[route](case, words)
    except (horngram.UsageError, horngram.LimitError):
        return {}
    except horngram.InconsistentGrammarError:
        # A route that looks at other sentences too may meet one that negation leaves undefined.
        if case.is_consistent:
            raise
        return {}


def _same(first, second):
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(_same, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return first == pytest.approx(second, abs=1e-5)
    return first == second


def disagreements(case, words):
    """The errors of routes, and each pair of routes that differ in an aspect."""
    given = {}
    for route in ROUTES:
        try:
            given[route] = answer(route, case, words)
        except Exception:
            yield Disagreement(words, "error", {route: traceback.format_exc(limit=-3)})
    for pair in combinations(given, 2):
        first, second = (given[route] for route in pair)
        for aspect in sorted(first.keys() & second.keys()):
            if not _same(first[aspect], second[aspect]):
                yield Disagreement(words, aspect, {route: given[route] for route in pair})
