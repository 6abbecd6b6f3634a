"""Parses with a compiled core grammar, and says why a sentence is rejected."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from horngram.compile.program import compile_program
from horngram.core.automaton import Automaton
from horngram.core.errors import UsageError
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.deduction.base import Deduction, Packed
from horngram.deduction.in_prolog import PrologDeduction
from horngram.diagnosis import rejection
from horngram.diagnosis.clashes import CAUSE, NearMisses
from horngram.forest.derivation import Derivation, PackedForest
from horngram.forest.determinization import determinized
from horngram.forest.sieve import sifted
from horngram.formalisms.base import Analysis, Packing, Parser, Rejected
from horngram.formalisms.shared.completions import Completions

if TYPE_CHECKING:
    from horngram.formalisms.shared.core_model import CoreModel, CorePrograms

_MOST_REASONS = 3
_MOST_WORDS_SHARED = 300
"""Remembering what each subderivation gave is quadratic in the depth of a tree."""


@dataclass(frozen=True)
class CoreAnalysis(Analysis):
    model: "CoreModel"
    forest: PackedForest
    words: Sequence[str]

    def count(self) -> int | float:
        return self.forest.graph.count

    def parses(self) -> Iterator[Parse]:
        return self.model.parses(self.forest, self.words)

    def packing(self, kind: Kind | None) -> Packing | None:
        steps = self.forest.steps
        marked = self.model.marked(self.forest, kind) if kind else (self.forest.graph, {})
        return marked and Packing(
            marked[0],
            steps.costs if steps.rcg.weighted else None,
            lambda graph: replace(self, forest=PackedForest(graph, steps)),
            marked[1],
        )


class CoreParser(Parser[Packed]):
    def __init__(self, model: "CoreModel", programs: "CorePrograms") -> None:
        self._model = model
        self._programs = programs
        self.deduction = model.deduction(programs)
        self._is_sifted = bool(model.sieve and model.sieve.decides)

    def recognize(self, tokens: Sequence[str]) -> bool:
        if self._is_sifted:
            return not isinstance(self.analysis(tokens, tokens, self.search(tokens)), Rejected)
        return self.deduction.recognize(tokens)

    def search(self, tokens: Sequence[str]) -> Packed:
        return self.deduction.packed(tokens)

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: Packed) -> Analysis:
        forest = self.deduction.forest(found)
        if not forest.graph:
            return Rejected()
        if self._model.may_repeat(tokens):
            forest = PackedForest(determinized(forest.graph), forest.steps)
        if (sieve := self._model.sieve) and sieve.applies(forest):
            forest, reasons = sifted(forest, sieve)
            if not forest.graph:
                return Rejected("; or ".join(reasons[:_MOST_REASONS]))
        return CoreAnalysis(self._model, forest, words)

    def completions(self, automaton: Automaton) -> Completions | None:
        model = self._model
        if self._is_sifted:
            return None
        forest = self.deduction.open_forest(automaton, model.uses_of_a_word(automaton))
        if (
            forest
            and not forest.is_empty
            and model.may_repeat([t.token for t in automaton.transitions] * 2)
        ):
            forest = forest.over(determinized(forest.graph))
        return Completions(forest, partial(CoreAnalysis, model)) if forest else None

    def best(self, tokens: Sequence[str], words: Sequence[str], k: int) -> list[Parse]:
        if not self._model.core.weighted or self._model.may_repeat(tokens) or self._model.sieve:
            return super().best(tokens, words, k)
        forest = self.deduction.best(tokens, k)
        return list(
            islice(self._model.parses(forest, words, k > 1 and len(words) <= _MOST_WORDS_SHARED), k)
        )

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return rejection.unknown(tokens, self._model.vocabulary)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        if self._model.runs_code:
            raise UsageError("the words that Prolog goals accept cannot be listed")
        found = self.deduction.sentences(longest)
        return filter(self.recognize, found) if self._is_sifted else found

    def items(self, tokens: Sequence[str]) -> list[list[Any]]:
        return self._in_prolog.items(tokens)

    @cached_property
    def _in_prolog(self) -> PrologDeduction:
        if isinstance(self.deduction, PrologDeduction):
            return self.deduction
        core = self._model.core
        return PrologDeduction(core, compile_program(core), self._model.start)

    @cached_property
    def _relaxed(self) -> Deduction | None:
        core, program = self._model.relaxed_core, self._programs.relaxed
        return PrologDeduction(core, program, self._model.start) if core and program else None

    @cached_property
    def _near_misses(self) -> NearMisses:
        return NearMisses(self._model.core, self._model.start)

    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        model = self._model
        if unknown := rejection.unknown_words(tokens, model.vocabulary):
            matches_anything = {
                "erasing",
                "negation",
                "built-in tests",
                "Prolog goals",
            } & model.core.extensions.keys()
            yield unknown + (", which may not be the cause" if matches_anything else "")
        elif clash := self._feature_clash(tokens):
            yield clash
            yield from model.rejection_notes(tokens)
            return
        piece = self.deduction.longest_piece(tokens) if tokens else None
        yield rejection.longest_piece(tokens, piece, model.core, model.sentence)
        yield from model.rejection_notes(tokens)

    def _feature_clash(self, tokens: Sequence[str]) -> str | None:
        derivations: Iterable[Derivation]
        if self._relaxed is not None:
            derivations = self._relaxed.forest(self._relaxed.packed(tokens))
        else:
            derivations = filter(None, [self._near_misses.nearest(tokens)])
        clash = self._model.clash(derivations, tokens)
        return clash and f"{CAUSE}: {clash}"
