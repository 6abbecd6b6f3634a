"""What the lowerings of a dependency grammar share: clauses that hand a word's features on."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from horngram.core.grammar.features import NO_FEATURES, Struct, Tagged, Value, Var
from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.formalisms.dependency.grammar import Category, DependencyGrammar

Nonterminal = tuple[str, Struct]
"""A predicate with its features."""
START = "S"


class Lowering(NamedTuple):
    rcg: Rcg
    origins: list[object]
    """For each clause, what it stands for."""


def with_values(features: Struct, values: Mapping[str, Value]) -> Struct:
    return Struct(tuple({**dict(features.features), **values}.items())) if values else features


class Clauses:
    def __init__(self, grammar: DependencyGrammar) -> None:
        self._grammar = grammar
        self._names = dict(grammar.feature_names)
        self._clauses: list[Clause] = []
        self._origins: list[object] = []

    def add(
        self,
        head: Nonterminal,
        body: Sequence[Nonterminal] = (),
        word: str | None = None,
        weight: float | None = None,
        origin: object = None,
        around: tuple[tuple[str, ...], tuple[str, ...]] = ((), ()),
    ) -> None:
        """A context-free rule, over `body` or over one `word`."""
        symbols = (*around[0], *range(len(body)), *around[1]) if word is None else (word,)
        calls = tuple(Call(name, ((n,),), features) for n, (name, features) in enumerate(body))
        self._clauses.append(Clause(Call(head[0], (symbols,), head[1]), calls, weight=weight))
        self._origins.append(origin)

    def handed(self, category: Category | str, role: str = "h") -> tuple[Struct, Struct]:
        """All of a word's features as they go on, and as they come in and meet `category`."""
        name, features = (category, NO_FEATURES) if isinstance(category, str) else category
        given = dict(features.features)
        out: list[tuple[str, Value]] = []
        into: list[tuple[str, Value]] = []
        for number, key in enumerate(self._names[name]):
            fresh = Var(f"{role}{number}__")
            value = given.get(key, fresh)
            is_simple = isinstance(value, str | Var)
            out.append((key, value if is_simple else fresh))
            into.append((key, value if is_simple else Tagged(fresh, value)))
        return Struct(tuple(out)), Struct(tuple(into))

    def lowering(self, start: str = START, labels: dict[str, str | None] | None = None) -> Lowering:
        return Lowering(Rcg(tuple(self._clauses), (start,), labels or {}), self._origins)
