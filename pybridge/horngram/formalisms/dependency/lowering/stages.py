"""The stages through which one side of a word goes, as it takes dependents from itself outwards.

A word starts with its entry's valencies as its *needs*, and each dependent uses one up: after an
object, `exactly 2 obj` has become `exactly 1 obj`. Each stage is a predicate. With k relations
there are 2^k needs or more, so they can be *counters* instead, which are features: then a grammar
has a few clauses for each rule, and only the needs that a sentence reaches are ever built.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from math import prod
from typing import NamedTuple

from horngram.core.grammar.features import Value
from horngram.formalisms.dependency.grammar import LEFT, Category, DependencyGrammar, Rule, Valency

Counters = dict[str, Value]
_ANY_NUMBER = Valency(0, None)


class Stage(NamedTuple):
    side: int
    reach: int = 0
    needs: tuple[tuple[str, Valency], ...] = ()
    """By relation, the dependents that are still to come, unless counters hold them."""

    @property
    def may_end(self) -> bool:
        return not any(need.least for _, need in self.needs)


class Needs:
    """What the words of each category may need, and the counters that say so."""

    def __init__(self, grammar: DependencyGrammar) -> None:
        self._valencies = cache(grammar.valencies)
        self.possible: dict[str, dict[str, list[Valency]]] = defaultdict(dict)
        """By category and relation."""
        for rule in grammar.rules:
            if rule.valency:
                self.possible[rule.governor.name][rule.relation] = []
        for category in dict.fromkeys(entry.category for entry in grammar.entries):
            for relation, need in self.of(category).items():
                known = self.possible[category.name][relation]
                while need.can_be_met and need not in known:
                    known.append(need)
                    need = need.less_one() or need
        # Longer than any of the author's names ends in, so that no counter is one of them.
        names = (name for names in grammar.feature_names.values() for name in names)
        self._suffix = "_" * max((len(n) - len(n.rstrip("_")) + 1 for n in names), default=1)

    def of(self, category: Category) -> dict[str, Valency]:
        """Those that an entry starts with."""
        valencies = self._valencies(category)
        return {r: valencies.get(r, _ANY_NUMBER) for r in self.possible[category.name]}

    def combinations(self) -> int:
        """The most that one category has."""
        return max(
            (prod(len(n) or 1 for n in by.values()) for by in self.possible.values()), default=1
        )

    def names(self, category: str, *kinds: str) -> list[str]:
        return [self.counter(k, category, r) for r in self.possible[category] for k in kinds]

    def counter(self, kind: str, category: str, relation: str) -> str:
        return f"{kind}{list(self.possible[category]).index(relation)}{self._suffix}"

    def counters(self, category: str, relation: str, need: Valency) -> Counters:
        return {
            self.counter(kind, category, relation): "any" if bound is None else str(bound)
            for kind, bound in need._asdict().items()
        }

    def changes(
        self, rule: Rule, written: Callable[[str, str, Valency], Counters]
    ) -> list[tuple[Counters, Counters]]:
        """For each need with room for the dependent, its counters, and what remains `written`."""
        key = name, relation = rule.governor.name, rule.relation
        if relation not in self.possible[name]:
            return [({}, {})]
        pairs = ((need, need.less_one()) for need in self.possible[name][relation])
        return [(self.counters(*key, need), written(*key, rest)) for need, rest in pairs if rest]


def steps(
    grammar: DependencyGrammar, starts: Iterable[tuple[str, Stage]]
) -> dict[tuple[str, int], dict[Stage, list[tuple[Rule, Stage]]]]:
    """By governor and side, each stage that is reached, with the rules that lead on from it.

    The right side comes first, and the left one starts with the needs that it leaves.
    """
    found: dict[tuple[str, int], dict[Stage, list[tuple[Rule, Stage]]]] = defaultdict(dict)
    for name, start in starts:
        agenda = [Stage(LEFT, 0, start.needs), start]
        for stage in agenda:  # grows as it goes
            if stage not in (known := found[name, stage.side]):
                known[stage] = list(_following(grammar, name, stage))
                agenda += [following for _, following in known[stage]]
                agenda += [Stage(LEFT, 0, stage.needs)] * (stage.side != LEFT)
    return found


def _following(grammar: DependencyGrammar, name: str, stage: Stage) -> Iterator[tuple[Rule, Stage]]:
    for rule, _, _, reach in grammar.moves[name, stage.side][stage.reach]:
        needs = dict(stage.needs)
        if need := needs.get(rule.relation):
            if not (remaining := need.less_one()):
                continue
            needs[rule.relation] = remaining
        yield rule, Stage(stage.side, reach, tuple(needs.items()))
