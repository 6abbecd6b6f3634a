"""The orders of one tree under an RCG of dependencies, which need not be projective.

As for an atomic grammar, they are the derivations of ε in a grammar that is made for the tree. Its
predicates are those of the RCG, each with a node and the dependents that the node has so far.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import permutations

from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.core.parse import Parse
from horngram.core.tables import Numbering, grouped
from horngram.core.text.wording import quoted
from horngram.core.treebank import Node
from horngram.core.walk import fold, preorder
from horngram.forest.derivation import Derivation, PackedForest, log_probability, spelled
from horngram.formalisms.dependency.read_back import dependency_parse
from horngram.parsing.base import Analysis, Rejected
from horngram.parsing.core_parser import forest_of_nothing

_Item = tuple[str, int, frozenset[int]]


def orders(
    rcg: Rcg, nodes: Sequence[Node], tokens: Sequence[str], relation: Callable[[Call], str]
) -> Analysis:
    below = grouped((node.head - 1, n) for n, node in enumerate(nodes))
    by_word, by_holder = defaultdict(list), defaultdict(list)
    for clause in rcg.clauses:
        if not clause.body:
            by_word[next(clause.words())].append(clause)
        else:
            holder = next((n for n, call in enumerate(clause.body) if not relation(call)), 0)
            by_holder[clause.body[holder].predicate].append((clause, holder))
    clauses, origins, wholes = [], [], defaultdict[int, set[str]](set)

    def add(head: _Item, clause: Clause, body: Sequence[_Item]) -> None:
        pairs = enumerate(zip(body, clause.body, strict=True))
        calls = tuple(Call(_name(item), ((n,),), call.features) for n, (item, call) in pairs)
        item_call = Call(_name(head), (tuple(range(len(calls))),), clause.head.features)
        clauses.append(Clause(item_call, calls, weight=clause.weight))
        origins.append((clause, head[1]))
        items.add([head])

    [top] = below[-1]
    for n in reversed(list(preorder(top, below.__getitem__))):
        items = Numbering[_Item]()
        for clause in by_word[tokens[n]]:
            add((clause.head.predicate, n, frozenset()), clause, [])
        for item in items.agenda:
            left = [d for d in below[n] if d not in item[2]]
            wholes[n].update([] if left else [item[0]])
            for clause, holder in by_holder[item[0]]:
                calls = [call for place, call in enumerate(clause.body) if place != holder]
                for chosen in permutations(left, len(calls)):
                    pairs = list(zip(calls, chosen, strict=True))
                    if all(
                        c.predicate in wholes[d] and relation(c) == nodes[d].relation
                        for c, d in pairs
                    ):
                        body = [(c.predicate, d, frozenset(below[d])) for c, d in pairs]
                        body.insert(holder, item)
                        add((clause.head.predicate, n, item[2].union(chosen)), clause, body)
        if not wholes[n]:
            cause = "cannot have these dependents" if items else "is unknown, as is its tag"
            return Rejected(f"{quoted(nodes[n].word)} (word {n + 1}) {cause}")
    start = _name((rcg.entries[0], top, frozenset(below[top])))
    if rcg.entries[0] not in wholes[top]:
        return Rejected(f"{quoted(nodes[top].word)} cannot be the root, with these dependents")
    forest = forest_of_nothing(Rcg(tuple(clauses), (start,)))
    return _Orders(forest, origins, nodes) if forest.graph else Rejected("their features clash")


def _name(item: _Item) -> str:
    return repr((*item[:2], sorted(item[2])))


@dataclass(frozen=True)
class _Orders(Analysis):
    forest: PackedForest
    origins: list[tuple[Clause, int]]
    nodes: Sequence[Node]

    def count(self) -> int | float:
        return self.forest.graph.count

    def parses(self) -> Iterator[Parse]:
        seen = set()
        for derivation in self.forest.skeletons():
            categories: dict[int, str] = {}
            [order] = fold(derivation, lambda d: d.children, partial(self._pieces, categories))
            if tuple(order) not in seen:
                seen.add(tuple(order))
                place, nodes = {n: at for at, n in enumerate(order)}, self.nodes
                arcs = {
                    place[n]: (place[d.head - 1], d.relation) for n, d in enumerate(nodes) if d.head
                }
                words = [str(nodes[n].word) for n in order]
                parse = dependency_parse(words, [categories[n] for n in order], arcs)
                logprob = log_probability(self.forest.steps.rcg, derivation)
                yield replace(parse, order=[n + 1 for n in order], logprob=logprob)

    def _pieces(
        self, categories: dict[int, str], derivation: Derivation, below: list[list[list[int]]]
    ) -> list[list[int]]:
        """The nodes in each argument."""
        clause, node = self.origins[derivation.clause]
        if not clause.body:
            categories[node] = clause.head.predicate
        return spelled(clause, below, lambda _: node)
