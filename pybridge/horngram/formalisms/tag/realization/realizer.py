"""The sentences that express a flat semantics, by prolog/formalisms/realization.pl."""

import logging
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from horngram.compile.features.wordless import wordless
from horngram.core.errors import LimitError
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.lazy import cached_property
from horngram.core.semantics.facts import Fact
from horngram.core.walk import distinct
from horngram.engine.session import session
from horngram.forest.covering import Covering
from horngram.forest.derivation import Step
from horngram.forest.hypergraph import Hypergraph
from horngram.formalisms.tag.conversion.tree_grammars import TreeGrammars
from horngram.formalisms.tag.conversion.unfolding import equivalent_tag
from horngram.formalisms.tag.grammar import Member, TreeGrammar
from horngram.formalisms.tag.realization.yields import Yields

_TOP = " start"
MOST_TABLED_TRIES = 300_000
_MOST_UNCOVERED_TRIES = 300_000
_FIRST_DERIVATIONS = 2000


class Realizer:
    """For one input. `selected` has the numbers of the facts as each tree's semantics."""

    def __init__(
        self,
        selected: TreeGrammar,
        start: str,
        facts: Sequence[Fact],
        rank: int | None,
        left_corner: bool = True,
    ) -> None:
        self._facts = facts
        self._expressible = {
            n for member in selected.members() for n in self._numbers(selected, member)
        }
        if selected.has_arguments:
            most = max(len(group.trees) - 1 for group in selected.tuples) * max(len(facts), 1)
            rank = (
                min(most, sum(len(group.trees) - 1 for group in selected.tuples))
                if rank is None
                else rank
            )
            selected = equivalent_tag(selected, rank)
        self._grammar = selected
        language, self._rules = TreeGrammars(selected, start).language(left_corner)
        clauses = [sourced.rule.clause(with_words=False) for sourced in self._rules]
        clauses.append(Clause(Call(_TOP, ()), (Call(start, (), language.start.features),)))
        self._text, self._binary, categories = wordless(dict(enumerate(clauses)))
        self._top = categories[_TOP]
        steps = [Step(None), *(Step(rule.clause, rule.order) for rule in self._binary)]
        self._yields = Yields(steps, self._rules)
        self._everything = (1 << len(facts)) - 1
        self.inferences = self._best = 0
        self.graph = Hypergraph([])
        self._covering: Covering | None = None
        self.is_expressible = len(self._expressible) == len(facts)
        if self.is_expressible:
            self._find_forest()

    @staticmethod
    def _numbers(grammar: TreeGrammar, member: Member) -> list[int]:
        return [int(str(literal.predicate)) for literal in grammar.tree(member).semantics]

    def _find_forest(self) -> None:
        """Where tabling would take too long, the forest ignores the literals."""
        forest = self._search(self._covers, MOST_TABLED_TRIES)
        if forest is None:
            # Features that grow are bounded only by the literals.
            with suppress(LimitError):
                forest = self._search({}, _MOST_UNCOVERED_TRIES)
            if forest is not None:
                uses = {step: cover for step, (cover, _) in self._covers.items()}
                covering = Covering(forest, uses, self._repeated_facts())
                if covering.is_finite():
                    self.graph, self._covering = forest, covering
                    return
            forest = self._search(self._covers)
        if forest is not None and forest.count == math.inf:
            logging.getLogger("horngram").warning(
                "trees with no semantics can repeat without end; such sentences are left out"
            )
            forest = self._search(self._covers, repeats=False)
        assert forest is not None
        self.graph = forest

    def _repeated_facts(self) -> list[int]:
        sets: Counter[Fact] = Counter()
        for number, fact in enumerate(self._facts):
            sets[fact] |= 1 << number
        return [equal for equal in sets.values() if equal.bit_count() > 1]

    @cached_property
    def _covers(self) -> dict[int, tuple[int, int]]:
        """For each step that completes a tree: its literals, or else a bit of the tree's own."""
        covers = {}
        idle: dict[Member, int] = {}
        for step, rule in enumerate(self._binary, 1):
            if (
                rule.clause is not None
                and rule.clause < len(self._rules)
                and (tree := self._rules[rule.clause].tree)
            ):
                cover = sum(1 << number for number in self._numbers(self._grammar, tree.member))
                covers[step] = cover, 0 if cover else 1 << idle.setdefault(tree.member, len(idle))
        return covers

    def _search(
        self, covers: dict[int, tuple[int, int]], most: int = 0, repeats: bool = True
    ) -> Hypergraph | None:
        """None after `most` tries, unless that is 0."""
        text = self._text + "".join(f"covers({n},{c:#x},{i:#x}).\n" for n, (c, i) in covers.items())
        wanted = self._everything if covers else 0
        request = f"realized({self._top},{wanted:#x},{'yes' if repeats else 'no'},{most},Input)"
        result = session.call("realization", request, text)
        if not result:
            return None
        edges, best, used = result
        self._best = int(best, 16)
        self.inferences += used
        rows: dict[int, list[int]] = {}
        for node, *edge in edges:
            rows.setdefault(node, []).extend(edge)
        return Hypergraph.below(1, rows)

    @property
    def is_packed(self) -> bool:
        """Whether `graph` has just the derivations that cover the input."""
        return self._covering is None

    @cached_property
    def found(self) -> bool:
        if self._covering is None:
            return bool(self.graph)
        return any(self._covering.derivations(self._everything))

    def uncovered(self) -> list[Fact]:
        """The facts that no tree expresses, or else those that the best derivation lacks."""
        numbers = range(len(self._facts))
        missing = [number for number in numbers if number not in self._expressible]
        best = self._covering.widest(self._everything) if self._covering else self._best
        return [self._facts[n] for n in missing or (n for n in numbers if not best >> n & 1)]

    def sentences(self) -> Iterator[str]:
        if self._covering is None:
            return self._yields.sentences(self.graph)
        return distinct(self._unpacked_sentences(self._covering))

    def _unpacked_sentences(self, covering: Covering) -> Iterator[str]:
        """Many derivations share a sentence, so tabling gets a second chance if all are wanted."""
        for number, edges in enumerate(covering.derivations(self._everything)):
            if number == _FIRST_DERIVATIONS and (
                forest := self._search(self._covers, 10 * MOST_TABLED_TRIES)
            ):
                yield from self._yields.sentences(forest)
                return
            yield self._yields.sentence(edges)
