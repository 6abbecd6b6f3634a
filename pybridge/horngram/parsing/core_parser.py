"""The one parser of lowered grammars."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from horngram.compile.program import Program, compile_program
from horngram.core.automaton import Automaton
from horngram.core.errors import UsageError
from horngram.core.grammar.rcg import Rcg
from horngram.core.lazy import cached_property
from horngram.core.parse import Parse
from horngram.deduction.base import Deduction, Packed, Rescoring
from horngram.deduction.in_prolog import PrologDeduction
from horngram.engine.installation import has_prolog, missing_prolog, notify_once, swipl_path
from horngram.forest.derivation import PackedForest
from horngram.forest.open import OpenForest
from horngram.forest.scores import Scores
from horngram.forest.sieve import sifted
from horngram.parsing.base import Analysis, Parser, Rejected
from horngram.parsing.completions import Completions
from horngram.parsing.lowered import Lowered
from horngram.parsing.scored import Scored, scored

if TYPE_CHECKING:
    from horngram.compile.targets.datalog import Datalog
    from horngram.deduction.sums.sentence import DenseSentence

_MOST_REASONS = 3


class CoreProgram(NamedTuple):
    main: "Program | Datalog"
    engine: str
    """As it was asked for."""
    relaxed: Program | None = None
    """The grammar without its features, if that is compiled in advance to explain rejections."""


def compile_core(rcg: Rcg, engine: str = "auto") -> CoreProgram:
    rcg.summarise()
    if engine == "asp" or (engine == "auto" and not has_prolog()):
        from horngram.compile.targets.datalog import datalog, obstacle

        if (found := obstacle(rcg)) is None:
            return CoreProgram(datalog(rcg), engine)
        if engine == "asp":
            raise UsageError(f"clingo cannot parse this grammar, as it has {found}")
        swipl_path()
    return CoreProgram(compile_program(rcg, tabled=engine == "tabled" or None), engine)


class CoreParser(Parser[Packed]):
    def __init__(self, lowered: Lowered, program: CoreProgram | None = None) -> None:
        self.lowered, self._program = lowered, program or compile_core(lowered.rcg)
        self.deduction = self._loaded()

    def _loaded(self) -> Deduction:
        (main, engine, _), rcg, start = self._program, self.lowered.rcg, self.lowered.start
        if isinstance(main, Program):
            return PrologDeduction(rcg, main, start)
        from horngram.deduction.in_clingo import ClingoDeduction

        if engine == "auto":
            notify_once()
        deduction = ClingoDeduction(rcg, main, start)
        deduction.warm_up()
        return deduction

    @cached_property
    def plain(self) -> "CoreParser":
        return CoreParser(self.lowered.plain()) if self.lowered.spelled_out else self

    @cached_property
    def _usual(self) -> "CoreParser":
        """For what an engine that was forced on the grammar cannot do."""
        is_forced = self._program.engine in ("asp", "tabled") and has_prolog()
        return CoreParser(self.lowered) if is_forced else self

    def search(self, tokens: Sequence[str]) -> Packed:
        return self.deduction.packed(self.lowered.encoding.tokens(tokens))

    def forest(self, tokens: Sequence[str]) -> PackedForest:
        """Of all the core's derivations, whether or not they are parses."""
        return self.deduction.forest(self.search(tokens))

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: Packed) -> Analysis:
        lowered, forest = self.lowered, self.deduction.forest(found)
        if not forest.graph:
            return Rejected()
        if lowered.sieve:
            forest, reasons = sifted(forest, lowered.sieve)
            if not forest.graph:
                return Rejected("; or ".join(reasons[:_MOST_REASONS]))
        if lowered.same_parse:
            forest = lowered.same_parse.merged(forest, tokens) or forest
        return lowered.read_back(forest, words)

    def recognize(self, tokens: Sequence[str]) -> bool:
        if self.lowered.sieve:
            return super().recognize(tokens)
        return self.deduction.recognize(self.lowered.encoding.tokens(tokens))

    def best(self, tokens: Sequence[str], words: Sequence[str], k: int) -> list[Parse]:
        lowered = self.lowered
        if not lowered.rcg.weighted or lowered.sieve or lowered.same_parse:
            return super().best(tokens, words, k)
        forest = self.deduction.best(lowered.encoding.tokens(tokens), k)
        return lowered.read_back(forest, words).best(k) if forest.graph else []

    @property
    def _has_plain_parses(self) -> bool:
        lowered = self.lowered
        return lowered.has_clause_nodes and not lowered.sieve and not lowered.same_parse

    def dense(self, tokens: Sequence[str]) -> "DenseSentence | Packed | None":
        return self.deduction.dense(tokens) if self._has_plain_parses else None

    def put_off(
        self, tokens: Sequence[str], words: Sequence[str], scores: Scores | None
    ) -> Analysis | None:
        found = self.dense(tokens)
        if found is None or isinstance(found, Packed):
            return found and scored(self.analysis(tokens, words, found), scores)
        from horngram.parsing.deferred import deferred

        return deferred(found, partial(self.parsed, tokens, words), scores)

    def best_scored(
        self, tokens: Sequence[str], words: Sequence[str], k: int, scores: Scores
    ) -> list[Parse] | None:
        """Bounds need all the scores at once, so a function must be tabulated."""
        if not self._has_plain_parses or not self.lowered.rcg.weighted:
            return None
        from horngram.forest.span_scores import SpanScores

        if not isinstance(scores, SpanScores):
            found = self.dense(tokens)
            if found is None or isinstance(found, Packed):
                return found and scored(self.analysis(tokens, words, found), scores).best(k)
            scores = found.tabulated(scores)

        @lru_cache(1)
        def analysis(forest: PackedForest) -> Analysis:
            plain = self.lowered.read_back(forest, words) if forest.graph else Rejected()
            return scored(plain, scores)

        def kth_cost(forest: PackedForest, k: int) -> float:
            return kept.kth_cost(k) if isinstance(kept := analysis(forest), Scored) else math.inf

        return analysis(self.deduction.best(tokens, k, Rescoring(scores, kth_cost))).best(k)

    def open_forest(self, automaton: Automaton) -> OpenForest | None:
        lowered = self.lowered
        if lowered.sieve:
            return None
        encoded, uses = lowered.encoding.automaton(automaton), lowered.uses_of_a_word(automaton)
        return self._usual.deduction.open_forest(encoded, uses)

    def completions(self, forest: OpenForest) -> Analysis | None:
        if same_parse := self.lowered.same_parse:
            merged = same_parse.merged(PackedForest(forest.graph, forest.steps), None)
            if merged is None:
                return None
            forest = forest.over(merged.graph)
        return Completions(forest, self.lowered.read_back)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        if self.lowered.rcg.runs_code:
            raise UsageError("the words that Prolog goals accept cannot be listed")
        is_tabled = self._program.engine == "tabled" and self.plain is self
        found = (self._usual if is_tabled else self.plain).deduction.sentences(longest)
        return filter(self.recognize, found) if self.lowered.sieve else found

    def items(self, tokens: Sequence[str]) -> list[list[Any]]:
        if self.plain is not self:
            return self.plain.items(tokens)
        deduction = (self._usual if self._program.engine == "asp" else self).deduction
        if not isinstance(deduction, PrologDeduction):
            raise missing_prolog("clingo has no chart to show")
        return deduction.items(tokens)


def forest_of_nothing(rcg: Rcg) -> PackedForest:
    """The derivations of ε, for a grammar that was made to hold one problem."""
    return CoreParser(Lowered.of(rcg)).forest([])
