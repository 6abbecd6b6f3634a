"""An RCG that says `dependencies.`: its derivations are read as dependency trees."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from horngram.core.errors import GrammarError
from horngram.core.grammar.builder import WrittenRcg
from horngram.core.grammar.rcg import Call, Clause, coalesced
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.treebank import Node
from horngram.core.walk import fold
from horngram.forest.derivation import Derivation, PackedForest, log_probability
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.places import Instance, Marking, Marks, Places
from horngram.formalisms.capabilities import HasArcs, OrdersTrees
from horngram.formalisms.dependency import tagging
from horngram.formalisms.dependency.read_back import ROOT_RELATION, dependency_parse
from horngram.formalisms.dependency.treebanks.orders import orders
from horngram.formalisms.rcg.model import RcgModel
from horngram.parsing.base import Analysis


def _relation(call: Call) -> str:
    """A call of `relation>...` is a dependent; any other holds the head."""
    return call.predicate.rpartition(">")[0]


class DependencyRcg(RcgModel, HasArcs, OrdersTrees):
    def __init__(self, written: WrittenRcg, file: str) -> None:
        super().__init__(written)
        called = {call.predicate for clause in self.core.clauses for call in clause.body}
        for clause, place in zip(self.core.clauses, written.places, strict=True):
            heads = len([*clause.words(), *(c for c in clause.body if not _relation(c))])
            is_top = clause.head.predicate not in called and len(clause.body) == 1 and not heads
            is_leaf = clause.head.arguments == (tuple(clause.words()),)
            if clause.extensions() or not (is_top or (heads == 1 and is_leaf != bool(clause.body))):
                message = "a clause for dependencies is one word, or has one call without `>`"
                raise GrammarError(f"{place}: {message}", file)

    def tokens(self, words: Sequence[str]) -> list[str]:
        known = self.vocabulary
        pairs = (tagging.split(word, known) for word in words)
        return [tagging.token("", tag) if tag else tagging.known(w, known) for w, tag in pairs]

    def forms(self, words: Sequence[str]) -> Sequence[str]:
        return [tagging.form_of(word, self.vocabulary) for word in words]

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        categories = [""] * len(words)
        arcs: dict[int, tuple[int, str]] = {}

        def head_of(node: Derivation, heads: list[int]) -> int:
            clause = self.core.clauses[node.clause]
            if not heads:
                categories[node.ranges[0][0]] = clause.head.predicate
                return node.ranges[0][0]
            calls = list(zip(heads, map(_relation, clause.body), strict=True))
            head = next((n for n, relation in calls if not relation), heads[0])
            arcs.update((n, (head, relation)) for n, relation in calls if n != head)
            return head

        fold(derivation, lambda node: node.children, head_of)
        parse = dependency_parse(words, categories, arcs)
        return replace(parse, logprob=log_probability(self.core, derivation))

    def orders(self, nodes: Sequence[Node]) -> Analysis:
        return orders(self.core, nodes, self.tokens([node.word for node in nodes]), _relation)

    def marked(self, forest: PackedForest, kind: Kind) -> tuple[Hypergraph, Marks]:
        """A clause does not know its head word, so each that it can have is tried from above."""
        rcg, places = self.core, Places(forest)

        def holder(clause: Clause) -> int:
            return next((n for n, call in enumerate(clause.body) if not _relation(call)), 0)

        def markings(instance: Instance) -> Iterator[Marking]:
            clause, given = rcg.clauses[instance.clause], instance.given
            positions = [n for start, end in instance.ranges for n in range(start, end)]
            runs = tuple(coalesced(r for r in instance.ranges if r[0] < r[1]))
            if given is None:
                given = ("", runs) if kind == "constituents" else (0, ROOT_RELATION, None)
            assert isinstance(given, tuple)
            if kind == "constituents":
                # The word that heads a phrase knows its category, so the phrase is marked there.
                if not clause.body:
                    yield [(given[0] + clause.head.predicate, given[1])], None
                    return
                handed: list[Hashable] = [
                    (f"{_relation(call)}:", tuple(coalesced(r for r in ranges if r[0] < r[1])))
                    for call, ranges in zip(clause.body, instance.calls, strict=True)
                ]
                handed[holder(clause)] = given
                yield [], handed
            elif not clause.body:
                if given[2] in (None, positions[0] + 1):
                    yield [(given[0], positions[0] + 1, given[1])], None
            else:
                held = instance.calls[holder(clause)]
                for head in (n + 1 for start, end in held for n in range(start, end)):
                    if given[2] in (None, head):
                        handed = [(head, _relation(call), None) for call in clause.body]
                        handed[holder(clause)] = (*given[:2], head)
                        yield [], handed

        return places.marked(markings)

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        return ("dependencies.\n" if form == "rcg" else "") + super().converted(form, words)
