"""The rules of a linearization, ready to be applied to values."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeAlias

from horngram.core.semantics.lambdas import Lambda, Name, Operation, free_names, parts
from horngram.core.semantics.normalization import WORD, nameless, normal_form
from horngram.core.walk import preorder
from horngram.formalisms.logical.lowering.clauses import Origin, StringRule

Row: TypeAlias = tuple[Hashable, ...]
"""A value for each component."""
ANY_NODE = "?"
"""The call that a request makes in a loose linearization."""


class Component(NamedTuple):
    number: int
    """Equal terms have the same."""
    term: Lambda
    variables: list[str]
    sources: list[tuple[int, int]]
    """For each variable, a call and one of its components."""


class Step(NamedTuple):
    head: str
    calls: tuple[str, ...]
    components: list[Component]
    origin: Origin


def steps(rules: Sequence[StringRule]) -> list[Step]:
    known: dict[Lambda, tuple[int, list[str]]] = {}
    found = []
    for head, arguments, body, origin in rules:
        calls = [name for name, _ in body]
        places = {v: (call, n) for call, (_, names) in enumerate(body) for n, v in enumerate(names)}
        components = []
        for term in arguments:
            if term not in known:
                known[term] = len(known), list(dict.fromkeys(v.name for v in free_names(term)))
            number, variables = known[term]
            for request in (variable for variable in variables if variable not in places):
                places[request] = (len(calls), 0)
                calls.append(ANY_NODE)
            components.append(Component(number, term, variables, [places[v] for v in variables]))
        found.append(Step(head, tuple(calls), components, origin))
    return found


class Terms:
    """A value is the number of a normal form, after `reduced`. That gives None to drop one."""

    def __init__(self, reduced: Callable[[Lambda], Lambda | None] = lambda term: term) -> None:
        self._reduced = reduced
        self._terms: list[Lambda] = []
        self._numbers: dict[object, int] = {}
        self._results: dict[tuple[Hashable, ...], Hashable] = {}

    def term(self, value: Hashable) -> Lambda:
        assert isinstance(value, int)
        return self._terms[value]

    def applied(self, step: Step, rows: Sequence[Row]) -> Row:
        values = []
        for component in step.components:
            given = [rows[call][n] for call, n in component.sources]
            if isinstance(component.term, Name):
                values.append(given[0])
                continue
            if (key := (component.number, *given)) not in self._results:
                self._results[key] = self._value(component, given)
            values.append(self._results[key])
        return tuple(values)

    def _value(self, component: Component, given: Sequence[Hashable]) -> Hashable:
        scope = dict(zip(component.variables, map(self.term, given), strict=True))
        if (term := self._reduced(normal_form(component.term, scope))) is None:
            return None
        number = self._numbers.setdefault(nameless(term), len(self._terms))
        if number == len(self._terms):
            self._terms.append(term)
        return number


class Strings(Terms):
    """Where every component is a plain concatenation, a value is just its words."""

    def _value(self, component: Component, given: Sequence[Hashable]) -> Hashable:
        scope, words = dict(zip(component.variables, given, strict=True)), list[str]()
        for node in preorder(component.term, parts):
            if isinstance(node, Name):
                words += scope[node.name]  # type: ignore[arg-type]
            elif isinstance(node, Operation) and node.operator == WORD:
                words.append(str(node.operands[0][0]))
        return tuple(words)
