"""Signatures and lexicons. A type is a `Scheme`; linear and other arrows are not told apart."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from horngram.core.semantics.lambdas import (
    Constant,
    Lambda,
    Operation,
    equate,
    infer,
    parts,
    with_parts,
)
from horngram.core.semantics.normalization import normal_form
from horngram.formalisms.logical.lowering.inference import Scheme, instance


@dataclass
class Signature:
    name: str
    types: dict[str, Scheme] = field(default_factory=dict)
    """An atomic type stands for itself."""
    constants: dict[str, Scheme] = field(default_factory=dict)
    definitions: dict[str, Lambda] = field(default_factory=dict)
    syntax: dict[str, str] = field(default_factory=dict)
    """For operators: infix, prefix or binder."""
    infixes: dict[str, tuple[float, bool]] = field(default_factory=dict)
    """How tightly each binds, and whether it groups to the right."""
    places: dict[str, int] = field(default_factory=dict)

    def checked(self, term: Lambda, expected: Scheme | None) -> Lambda:
        """In normal form, with the definitions unfolded."""
        found = infer(term, {}, lambda constant: instance(self.constants[str(constant[0])], {}))
        if expected is not None:
            equate(found, instance(expected, {}), term.at)
        return substituted(term, self.definitions)


class Lexicon(NamedTuple):
    source: Signature
    target: Signature
    types: dict[str, Scheme]
    terms: dict[str, Lambda]

    def image(self, of: Scheme) -> Scheme:
        return (False, *map(self.image, of[1:])) if isinstance(of, tuple) else self.types[of]

    def after(self, first: "Lexicon") -> "Lexicon":
        types = {name: self.image(kind) for name, kind in first.types.items()}
        terms = {name: substituted(term, self.terms) for name, term in first.terms.items()}
        return Lexicon(first.source, self.target, types, terms)


def substituted(term: Lambda, values: Mapping[str, Lambda]) -> Lambda:
    """The normal form, with these closed terms for constants."""

    def replaced(node: Lambda) -> Lambda:
        if isinstance(node, Constant):
            return values.get(node.text, node)
        return node if isinstance(node, Operation) else with_parts(node, map(replaced, parts(node)))

    return normal_form(replaced(term))


def arguments_of(kind: Scheme) -> tuple[list[Scheme], str]:
    """What a type takes, and what it then gives."""
    arguments = []
    while isinstance(kind, tuple):
        arguments.append(kind[1])
        kind = kind[2]
    return arguments, kind
