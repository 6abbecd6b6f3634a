"""The features that derives/3 is given, and those that it answers with.

They come as portable/2 of alternatives.pl writes them. An answer has a value for each of their
variables, in which alternatives are frozen.
"""

from collections.abc import Collection, Iterator, Mapping
from itertools import product
from typing import Any

from horngram.core.errors import UsageError
from horngram.core.grammar.features import (
    FUNCTOR,
    NO_FEATURES,
    SLASH,
    Bindings,
    Cell,
    ClashError,
    Struct,
    frozen,
    is_cyclic,
    unify,
)
from horngram.core.grammar.terms import cell_of, prolog_text
from horngram.core.prolog.compounds import Compound, Verbatim
from horngram.core.prolog.text import atom, listing, number_of
from horngram.core.text.wording import suggestion
from horngram.formalisms.base import AnyModel


class Given:
    def __init__(
        self, features: object, variables: int, known: Collection[str], model: AnyModel
    ) -> None:
        """`known` are the names of the grammar's features. With code, a value may be any term."""
        self._variables, self._has_code = variables, model.runs_code or model.has_prolog_values
        self._readings = list(_readings(features, known, self._has_code or FUNCTOR in known))
        if model.has_prolog_values:
            self._readings = [features]
        self._is_open = not isinstance(features, Mapping)

    def demands(self) -> Iterator[Struct]:
        """What the category must have, by each reading."""
        for reading in self._readings:
            [value] = frozen([cell_of(reading, {})], "given")
            yield value if isinstance(value, Struct) else NO_FEATURES

    def answers(self, found: Cell) -> Iterator[Verbatim]:
        for reading in self._readings:
            bindings: Bindings = {}
            given, copy = cell_of(reading, bindings), _copied(found)
            try:
                unify(given, copy)
            except ClashError:
                continue
            if not is_cyclic(given):
                yield self._text(
                    [bindings.get(f"_{n}", Cell()).find() for n in range(self._variables)]
                )

    def _text(self, values: list[Cell]) -> Verbatim:
        names: dict[Cell, str] = {}

        def spelled(text: str) -> str:
            return text if self._has_code and number_of(text) is not None else atom(text)

        def variable(cell: Cell) -> str:
            name = names.setdefault(cell, f"_G{len(names)}")
            atoms = cell.atoms and listing(map(spelled, sorted(cell.atoms)))
            return f"'$one_of'({atoms},{name})" if atoms else name

        def written(cell: Cell) -> str:
            """A number is one only inside a term, or where goals compute."""
            if cell.features is not None and not cell.functor:
                inner = ((name, value.find()) for name, value in cell.features.items())
                pairs = (f"{_key(n)}: ({written(v)})" for n, v in inner if _is_shown(n, v))
                return f"_{{{','.join(pairs)}}}"
            return (
                spelled(min(cell.atoms))
                if len(cell.atoms or ()) == 1 and cell.atoms
                else prolog_text(cell, variable)
            )

        if self._is_open and values[0].features is None:
            return Verbatim("[_{}]")
        return Verbatim(listing(f"({written(value)})" for value in values))


def _key(name: str) -> str:
    return name if isinstance(number_of(name), int) and len(name) < 10 else atom(name)


def _is_shown(name: str, value: Cell) -> bool:
    return bool(value.features or value.atoms) and (name, value.atoms) != (SLASH, frozenset("-"))


def _readings(value: Any, known: Collection[str], has_terms: bool) -> Iterator[object]:
    """As a feature's value, a list is a term or its alternatives, and the atom '3' is 3."""
    if isinstance(value, Mapping):
        for name in map(str, value):
            if name not in known:
                raise UsageError(f"this grammar has no feature {name}{suggestion(name, known)}")
        each = (_readings(inner, known, has_terms) for inner in value.values())
        yield from (dict(zip(value, values, strict=True)) for values in product(*each))
    elif isinstance(value, list) and value and all(isinstance(a, str | int | float) for a in value):
        yield from [value] * has_terms
        yield Compound("$one_of", (value, Compound("$var", (id(value),))))
    elif isinstance(value, Compound) and value.name == "$string":
        yield from [value] * has_terms
        yield from _readings(value.args[0], known, has_terms)
    else:
        yield (
            number if isinstance(value, str) and (number := number_of(value)) is not None else value
        )


def _copied(root: Cell) -> Cell:
    copies = {root.find(): Cell()}
    agenda = list(copies)
    for cell in agenda:  # grows as it goes
        inside = {name: inner.find() for name, inner in (cell.features or {}).items()}
        agenda += (
            new := [inner for inner in dict.fromkeys(inside.values()) if inner not in copies]
        )
        copies.update((inner, Cell()) for inner in new)
        copies[cell].atoms = cell.atoms
        if cell.features is not None:
            copies[cell].features = {name: copies[inner] for name, inner in inside.items()}
    return copies[root.find()]
