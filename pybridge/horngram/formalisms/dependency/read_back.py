"""From the entries and rules that license a tree to the parse that the user sees."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from horngram.core.grammar.features import Bindings, instantiate, unify
from horngram.core.grammar.plain import Plain, plain
from horngram.core.parse import Parse
from horngram.core.tables import grouped
from horngram.core.tree import Tree, Word
from horngram.core.walk import fold
from horngram.formalisms.dependency.grammar import DependencyGrammar, Entry, Root, Rule

ROOT_RELATION = "root"


@dataclass
class Reading:
    """Words are counted from 0."""

    entries: dict[int, Entry] = field(default_factory=dict)
    arcs: dict[int, tuple[int, Rule]] = field(default_factory=dict)
    """For each dependent, its governor."""
    root: Root | None = None

    def identity(self) -> Hashable:
        """Readings that differ only in their rules are one parse."""
        arcs = ((n, governor, rule.relation) for n, (governor, rule) in self.arcs.items())
        return frozenset(self.entries.items()), frozenset(arcs)

    def valency_faults(self, grammar: DependencyGrammar) -> list[tuple[int, str]]:
        relations = grouped((governor, rule.relation) for governor, rule in self.arcs.values())
        faults = (
            (n, grammar.valency_fault(e.category, relations[n])) for n, e in self.entries.items()
        )
        return sorted((n, fault) for n, fault in faults if fault)

    def parse(self, grammar: DependencyGrammar, words: Sequence[str]) -> Parse:
        assert self.root is not None
        places = range(len(words))
        cells = [instantiate(self.entries[n].category.features, {}) for n in places]
        for dependent, (governor, rule) in self.arcs.items():
            bindings: Bindings = {}
            unify(cells[governor], instantiate(rule.governor.features, bindings))
            unify(cells[dependent], instantiate(rule.dependent.features, bindings))
        top = next(n for n in places if n not in self.arcs)
        unify(cells[top], instantiate(self.root.category.features, {}))
        parse = dependency_parse(
            words,
            [self.entries[n].category.name for n in places],
            {n: (governor, rule.relation) for n, (governor, rule) in self.arcs.items()},
            [plain(cell) for cell in cells],
        )
        rules = [None if n == top else str(self.arcs[n][1]) for n in places]
        features = parse.tree.features if any(grammar.feature_names.values()) else None
        logprob = self._log_probability(grammar, self.root) if grammar.weighted else None
        return replace(parse, rules=rules, features=features, logprob=logprob)

    def _log_probability(self, grammar: DependencyGrammar, root: Root) -> float:
        weights = [root.weight, *map(grammar.weight_of, self.entries.values())]
        weights += [rule.weight for _, rule in self.arcs.values()]
        return -math.inf if 0 in weights else math.fsum(math.log(w) for w in weights if w)


def dependency_parse(
    words: Sequence[str],
    categories: list[str],
    arcs: Mapping[int, tuple[int, str]],
    features: Sequence[dict[str, Plain]] | None = None,
) -> Parse:
    """In the tree, a word stands among its dependents, under `relation:category`."""
    places = range(len(words))
    below = grouped((arcs[dependent][0], dependent) for dependent in sorted(arcs))

    def subtree(n: int, trees: list[Tree]) -> Tree:
        children: list[Tree | Word] = [*trees]
        children.insert(sum(dependent < n for dependent in below[n]), Word(words[n], n))
        label = f"{arcs[n][1]}:{categories[n]}" if n in arcs else categories[n]
        return Tree(label, children, features[n] if features else None)

    return Parse(
        tree=fold(next(n for n in places if n not in arcs), below.__getitem__, subtree),
        heads=[arcs[n][0] + 1 if n in arcs else 0 for n in places],
        relations=[arcs[n][1] if n in arcs else ROOT_RELATION for n in places],
        categories=categories,
    )
