"""Writes rules over tuples of strings as a second-order ACG, in which tuples are nested pairs."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from horngram.core.grammar.rcg import Call, Rcg
from horngram.formalisms.shared import writing


class Constant(NamedTuple):
    head: str
    body: list[tuple[str, list[Hashable]]]
    """Each call with its variables."""
    components: Callable[[Mapping[Hashable, str]], list[str]]
    """Their texts, given those of the variables."""


def acg_text(rcg: Rcg, linearization: str) -> str:
    """For a simple RCG without features."""

    def texts(head: Call, places: Mapping[Hashable, str]) -> list[str]:
        return [
            " + ".join(writing.string(s) if isinstance(s, str) else places[s] for s in own) or "ε"
            for own in head.arguments
        ]

    constants = [
        Constant(
            clause.head.predicate,
            [(call.predicate, [own[0] for own in call.arguments]) for call in clause.body],
            partial(texts, clause.head),
        )
        for clause in rcg.clauses
    ]
    return constants_text(constants, rcg.entries[0], linearization)


def constants_text(constants: Sequence[Constant], start: str, linearization: str) -> str:
    names = dict.fromkeys([start, *(constant.head for constant in constants)])
    fresh = (name for n in range(2 * len(names)) if (name := f"N{n}") not in names)
    types = {
        n: n if n.isascii() and n.isidentifier() and n[0].isupper() else next(fresh) for n in names
    }
    lines = [f"strings {linearization}.", f"start {types[start]}.", ""]
    for number, (head, body, components) in enumerate(constants, 1):
        places = {
            variable: f"x{child}" + ".2" * n + (".1" if n + 1 < len(variables) else "")
            for child, (_, variables) in enumerate(body)
            for n, variable in enumerate(variables)
        }
        *others, term = components(places) or ["ε"]
        for other in reversed(others):
            term = f"({other}, {term})"
        binders = "".join(f"\\x{child}. " for child in range(len(body)))
        kind = " -> ".join(types[name] for name in (*(name for name, _ in body), head))
        lines.append(f"constant C{number}: {kind}; {linearization} = {binders}{term}.")
    return "\n".join(lines) + "\n"
