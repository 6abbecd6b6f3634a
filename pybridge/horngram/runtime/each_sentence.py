"""The parses of an automaton where no one forest has them: each sentence is parsed by itself."""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import TypeAlias

from horngram.core.automaton import Automaton, Transition
from horngram.core.errors import UsageError
from horngram.core.lazy import cached_property
from horngram.core.parse import Parse
from horngram.forest.open import OpenForest, words_of
from horngram.parsing.base import Analysis
from horngram.parsing.completions import on_path
from horngram.runtime.loaded import LoadedGrammar

Path: TypeAlias = Sequence[Transition]


@dataclass(frozen=True)
class EachSentence(Analysis):
    grammar: LoadedGrammar
    automaton: Automaton
    sentences: OpenForest | Sequence[Path]
    """A forest has at least one derivation for each parse, and none that is better than all."""
    is_whole: bool = False

    def whole(self) -> Analysis:
        is_done = self.is_whole or isinstance(self.sentences, OpenForest)
        return self if is_done else replace(self, is_whole=True)

    def count(self) -> int | float | None:
        if isinstance(forest := self.sentences, OpenForest) and forest.graph.is_cyclic:
            if forest.has_endless_sentences():
                return math.inf
            if self.automaton.is_cyclic:
                raise UsageError(
                    "with an open end, this grammar is counted only if it has no cycles"
                )
        if not isinstance(forest, OpenForest) and self._analysis(forest[0]).count() is None:
            return None
        counts = [analysis.count() for _, analysis in self._every]
        known = [number for number in counts if number is not None]
        return None if None in counts else math.inf if math.inf in known else sum(known)

    def parses(self) -> Iterator[Parse]:
        if isinstance(self.sentences, OpenForest):
            return self._in_step_with(self.sentences)
        if not (self.is_whole or self.automaton.is_weighted or self.grammar.model.is_weighted):
            # Witnesses need not wait for all the sentences to be parsed.
            paths = sorted(self.sentences, key=len)
            if self._analysis(paths[0]).count() is None:
                return (parse for path in paths for parse in self._analysis(path).parses())
        each = [self._parses(path, analysis) for path, analysis in self._every]
        return heapq.merge(*each, key=lambda p: (-(p.logprob or 0), len(p.sentence.split())))

    def witnesses(self) -> Iterator[Parse]:
        if isinstance(self.sentences, OpenForest):
            return self.parses()
        every = self._every
        return (on_path(p, path, self.automaton) for path, one in every for p in one.witnesses())

    def _in_step_with(self, forest: OpenForest) -> Iterator[Parse]:
        """Each derivation draws a parse of its sentence, which waits until no better can come."""
        begun: dict[tuple[int, ...], Iterator[Parse]] = {}
        waiting: list[tuple[float, int, Parse]] = []
        serials = count()
        for single in forest.singles():
            path = forest.path(single)
            if (key := _identity(path)) not in begun:
                begun[key] = self._parses(path, self._analysis(path))
            for parse in islice(begun[key], 1):
                heapq.heappush(waiting, (-(parse.logprob or 0), next(serials), parse))
            cost = math.fsum(forest.steps.costs[row[0]] for row in single.edges[1:])
            while waiting and (not forest.is_weighted or waiting[0][0] <= cost + 1e-9):
                yield heapq.heappop(waiting)[2]
        yield from (parse for _, _, parse in sorted(waiting))

    @cached_property
    def _every(self) -> list[tuple[Path, Analysis]]:
        paths: Sequence[Path] | Iterator[Path]
        if not isinstance(forest := self.sentences, OpenForest):
            paths = forest
        elif forest.graph.is_cyclic:
            used = list(filter(None, map(forest.transition, sorted(forest.labels()))))
            paths = Automaton(used, forest.automaton.finals).paths()
        else:
            paths = list({_identity(p): p for p in map(forest.path, forest.singles())}.values())
        return [(path, self._analysis(path)) for path in paths]

    def _analysis(self, path: Path) -> Analysis:
        tokens = [transition.token for transition in path if transition.word is not None]
        analysis = self.grammar.for_tokens(tokens).parser.parsed(tokens, words_of(path))
        return analysis.whole() if self.is_whole else analysis

    def _parses(self, path: Path, analysis: Analysis) -> Iterator[Parse]:
        return (on_path(parse, path, self.automaton) for parse in analysis.parses())


def _identity(path: Path) -> tuple[int, ...]:
    """Two arcs of a lattice may be equal, and still two."""
    return tuple(map(id, path))
