"""A compiled core grammar, loaded into Prolog and ready for sentences."""

import json
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import TYPE_CHECKING, Any

from horngram.compile.program import Program, compile_program
from horngram.core.automaton import Automaton
from horngram.core.bounds import memory
from horngram.core.errors import UsageError
from horngram.core.grammar.rcg import Rcg
from horngram.core.lazy import cached_property
from horngram.core.prolog.text import atom, listing
from horngram.deduction.automata import AutomatonParser
from horngram.deduction.base import Deduction, Packed, Piece, Rescoring, Words
from horngram.deduction.edges import LARGEST_AS_TEXT, forest_rows
from horngram.engine.modules import Module
from horngram.engine.session import session
from horngram.forest.derivation import PackedForest, Step, Steps
from horngram.forest.hypergraph import NOTHING
from horngram.forest.open import OpenForest

if TYPE_CHECKING:
    from horngram.deduction.best.search import BestSearch
    from horngram.deduction.sums.sentence import DenseGrammar, DenseSentence

INFERENCES_BEFORE_ARRAYS = 20_000
"""A chart that takes so few is not worth importing NumPy for."""


class PrologDeduction(Deduction):
    def __init__(self, rcg: Rcg, program: Program, start: str) -> None:
        self._rcg = rcg
        self._program = program
        self._is_chart = program.strategy == "bottom_up"
        self.shared_steps = (
            Steps(rcg, program.steps, program.costs) if self._is_chart else Steps(rcg, [])
        )
        self._start = start
        self._module = Module(program.for_parsing(start))
        if rcg.runs_code:
            codes = (goal.code for clause in rcg.phrasal for goal in clause.goals if goal.code)
            pairs = listing(f"{atom(code.where)}-{atom(code.prolog)}" for code in codes)
            session.call("braces", f"check_code({self._module},{pairs})")
        # With more steps than characters, all edges have to be sent as integers.
        self._largest_as_text = LARGEST_AS_TEXT if len(program.steps) <= LARGEST_AS_TEXT else -1

    @cached_property
    def _whole_module(self) -> Module:
        """With every word of the lexicon, which parsing does without."""
        if self._program.lexicon:
            self._module.add(self._program.other_words())
        return self._module

    @cached_property
    def _on_a_chart(self) -> "PrologDeduction | None":
        """For a simple RCG that is parsed top-down, as only a chart can leave the words open."""
        if self._is_chart or self._rcg.extensions or not self._rcg.is_dcg:
            return None
        program = compile_program(self._rcg, tabled=False)
        is_chart = program.strategy == "bottom_up"
        return PrologDeduction(self._rcg, program, self._start) if is_chart else None

    def recognize(self, words: Words) -> bool:
        return bool(session.call("server", f"recognize({self._arguments(words)})"))

    def packed(self, words: Words) -> Packed:
        if not self._is_chart:
            nodes = session.call("server", f"graph({self._arguments(words)})")
            return _binary_forest(self._program.steps, nodes)
        request = f"chart_edges({self._arguments(words)},{self._largest_as_text})"
        return self._from_chart(words, session.call("server", request))

    def best(self, words: Words, k: int, rescoring: Rescoring | None = None) -> PackedForest:
        """Bounds pay off only where the whole chart is large, so that is tried first, briefly."""
        if self._program.skeleton is None or not words:
            return super().best(words, k)
        arguments = f"{self._arguments(words)},{self._largest_as_text}"
        if packed := self._quickly(words, quick_inferences(len(words))):
            return self.forest(packed)

        def within(bounds: str) -> PackedForest:
            reply = session.call("bounded", f"bounded_edges({arguments},Input)", bounds)
            return self.forest(self._from_chart(words, reply))

        found = self._search and self._search.best(words, k, within, rescoring)
        return found or super().best(words, k)

    def _quickly(self, words: Words, inferences: int) -> Packed | None:
        request = f"quick_edges({self._arguments(words)},{self._largest_as_text},{inferences})"
        reply = session.call("bounded", request)
        return None if reply == "slow" else self._from_chart(words, reply)

    def dense(self, words: Words) -> "DenseSentence | Packed | None":
        if not words or not self._is_plainly_context_free:
            return None
        if packed := self._quickly(words, INFERENCES_BEFORE_ARRAYS + quick_inferences(len(words))):
            return packed
        from horngram.deduction.sums.sentence import DenseSentence

        fits = self._dense.tables.bytes_for(len(words)) < memory.prolog_bytes()
        return DenseSentence(self._dense, words) if fits else None

    @cached_property
    def _is_plainly_context_free(self) -> bool:
        """With weights, and without features or categories that may be empty."""
        rcg, skeleton = self._rcg, self._program.skeleton
        return (
            skeleton is not None
            and self._start in skeleton.entries
            and all(len(rule.shape) == 1 for rule in skeleton.rules)
            and not rcg.has_features
            and not any(clause.goals for clause in rcg.phrasal)
        )

    @cached_property
    def _dense(self) -> "DenseGrammar":
        from horngram.deduction.sums.sentence import DenseGrammar
        from horngram.deduction.sums.tables import Tables

        return DenseGrammar(Tables(self._rcg, self._program, self._start))

    @cached_property
    def _search(self) -> "BestSearch | None":
        from horngram.deduction.best.search import BestSearch

        search = BestSearch.of(self._rcg, self._program, self._start)
        if search is not None:
            self._module.add(search.facts())
        return search

    def open_forest(self, automaton: Automaton, repeats: int) -> OpenForest | None:
        if not self._is_chart:
            return self._on_a_chart.open_forest(automaton, repeats) if self._on_a_chart else None
        if self._rcg.gaps and automaton.is_cyclic and not self._rcg.is_context_free:
            raise UsageError("an open end is not supported where a grammar demands real gaps")
        return self._automata.forest(automaton, repeats)

    @cached_property
    def _automata(self) -> AutomatonParser:
        grammar = f"{self._module},{atom(self._start)},{self._largest_as_text}"
        return AutomatonParser(self._program, self.shared_steps, grammar)

    def items(self, words: Words) -> list[list[Any]]:
        """Each is a predicate and its ranges."""
        return list(session.call("server", f"items({self._module},{self._listed(words)})"))

    def longest_piece(self, words: Words) -> Piece | None:
        found = session.call("server", f"longest_piece({self._module},{self._listed(words)})")
        return Piece(*found) if found else None

    def sentences(self, longest: int) -> Iterator[list[str]]:
        """Outside simple RCG, each string of the grammar's words is tried."""
        if self._on_a_chart:
            yield from self._on_a_chart.sentences(longest)
            return
        if not self._is_chart:
            vocabulary = sorted(self._rcg.vocabulary)
            for length in range(longest + 1):
                for words in product(vocabulary, repeat=length):
                    if self.recognize(words):
                        yield list(words)
            return
        session.call("server", "forget_tables")
        try:
            for length in range(longest + 1):
                request = f"sentences({self._whole_module},{atom(self._start)},{length},{longest})"
                found = sorted(session.call("generation", request))
                # Gaps are a matter of positions, which running the rules forwards does not have.
                yield from (w for w in found if not self._rcg.gaps or self.recognize(w))
        finally:
            session.defer("server", "forget_tables")

    def _arguments(self, words: Words) -> str:
        return f"{self._module},{atom(self._start)},{self._listed(words)}"

    def _listed(self, words: Words) -> str:
        texts = {word: atom(self._program.lexicon.stand_in(word)) for word in set(words)}
        return listing(map(texts.__getitem__, words))

    def _from_chart(self, words: Words, reply: list[Any]) -> Packed:
        if not reply:
            return Packed([])
        steps, added = self._program.steps, list[Step]()

        @cache
        def own_steps(word: str) -> dict[int, int]:
            replaced = {}
            for theirs, own in self._program.lexicon.own_clauses(word).items():
                if theirs in self._lexical_steps:
                    replaced[self._lexical_steps[theirs]] = len(steps) + len(added)
                    added.append(steps[self._lexical_steps[theirs]]._replace(clause=own))
            return replaced

        replaced = [own_steps(word) for word in words]
        roots, text, integers = reply
        return Packed(forest_rows(roots, text, integers, replaced if added else ()), added)

    @cached_property
    def _lexical_steps(self) -> dict[int | None, int]:
        """By clause. A lexical clause has one step."""
        return {step.clause: number for number, step in enumerate(self._program.steps)}


def quick_inferences(words: int) -> int:
    """A small part of what bounds would cost, which is cubic however easy the grammar is."""
    return 2000 + 100 * words + words**3 // 10


def _binary_forest(clause_steps: list[Step], rows: list[list[Any]]) -> Packed:
    """Tabling gives edges any number of children; extra nodes pair them up."""
    steps = {Step(None): 0}
    numbers = [NOTHING]
    for _, edges in rows:
        numbers.append(numbers[-1] + 1 + sum(max(len(edge) - 3, 0) for edge in edges))
    nodes: list[list[int]] = []
    for spans, edges in rows:
        ranges = tuple(map(tuple, spans))
        flat: list[int] = []
        for label, *children in edges:
            clause, values = (
                (label[0], json.dumps(label[1])) if isinstance(label, list) else (label, "")
            )
            step = (
                clause_steps[clause - 1]._replace(ranges=ranges, values=values)
                if clause
                else Step(None)
            )
            parts = [NOTHING] * (2 - len(children)) + [numbers[child] for child in children]
            left = parts[0]
            for part in parts[1:-1]:
                nodes.append([0, left, part])
                left = len(nodes)
            flat += (steps.setdefault(step, len(steps)), left, parts[-1])
        nodes.append(flat)
    return Packed(nodes, list(steps))
