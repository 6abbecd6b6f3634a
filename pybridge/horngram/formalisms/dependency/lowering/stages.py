"""The stages through which one side of a word goes, as it takes dependents from itself outwards.

A valency counts both sides. So an entry starts with each way to divide it between them, and a tree
fits just one of these.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from horngram.formalisms.dependency.grammar import (
    LEFT,
    RIGHT,
    SIDES,
    Category,
    DependencyGrammar,
    Rule,
    Valency,
)

_Needs = tuple[tuple[str, Valency], ...]


class Stage(NamedTuple):
    side: int
    reach: int = 0
    needs: _Needs = ()
    """The dependents that are still to come on this side."""
    then: "Stage | None" = None
    """For the right side, the stage at which the left one starts."""

    @property
    def may_end(self) -> bool:
        return not any(valency.least for _, valency in self.needs)


class Stages:
    def __init__(self, grammar: DependencyGrammar) -> None:
        self._grammar = grammar
        self.starts = cache(self._starts)
        self.steps: dict[tuple[str, int], dict[Stage, list[tuple[Rule, Stage]]]] = defaultdict(dict)
        """By governor and side."""
        kinds = [*map(Category, grammar.categories), *(e.category for e in grammar.entries)]
        for category in dict.fromkeys(kinds):
            agenda = [stage for right in self.starts(category) for stage in (right.then, right)]
            for stage in filter(None, agenda):  # grows as it goes
                if stage not in (known := self.steps[category.name, stage.side]):
                    known[stage] = list(self._steps(category.name, stage))
                    agenda += [following for _, following in known[stage]]

    def _starts(self, category: Category) -> list[Stage]:
        """Those of the right side."""
        options = [
            [
                ((relation, left), (relation, right))
                for left, right in self._divisions(category.name, relation, own)
            ]
            for relation, own in sorted(self._grammar.valencies(category).items())
        ]
        return [
            Stage(
                RIGHT, 0, tuple(r for _, r in chosen), Stage(LEFT, 0, tuple(n for n, _ in chosen))
            )
            for chosen in product(*options)
        ]

    def _divisions(
        self, name: str, relation: str, own: Valency
    ) -> Iterator[tuple[Valency, Valency]]:
        moves = self._grammar.moves
        sides = [s for s in SIDES if any(m.rule.relation == relation for m in moves[name, s][0])]
        if len(sides) == 1:
            yield (own, Valency(0, 0)) if sides == [LEFT] else (Valency(0, 0), own)
            return
        for left in range(own.least + 1 if own.most is None else own.most + 1):
            is_open = own.most is None and left == own.least
            most = None if own.most is None else own.most - left
            yield Valency(left, None if is_open else left), Valency(max(own.least - left, 0), most)

    def _steps(self, name: str, stage: Stage) -> Iterator[tuple[Rule, Stage]]:
        for rule, _, _, reach in self._grammar.moves[name, stage.side][stage.reach]:
            needs = dict(stage.needs)
            if own := needs.get(rule.relation):
                if own.most == 0:
                    continue
                needs[rule.relation] = Valency(max(own.least - 1, 0), own.most and own.most - 1)
            yield rule, stage._replace(reach=reach, needs=tuple(needs.items()))
