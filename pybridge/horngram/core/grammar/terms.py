"""Terms as the values of features, and their way to and from Prolog.

`f(a, ?x)` is the structure [*functor*="f/2", 1=a, 2=?x]. An atom that spells a number is that one.
The constants that no atom spells are terms too: the empty list is "[]"(), the string "abc" is
$string(abc), and the atom '3' is $atom(3).
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from horngram.core.grammar.features import FUNCTOR, Bindings, Cell, Struct, Value, atom_cell
from horngram.core.prolog.compounds import Compound
from horngram.core.prolog.operators import Written, name_text, written_compound
from horngram.core.prolog.text import atom, number_of, numeral
from horngram.core.walk import fold

PAIR, NIL, STRING, ATOM = "[|]/2", "[]/0", "$string/1", "$atom/1"
VariableText: TypeAlias = Callable[[Cell], str]


def term_value(name: str, arguments: Sequence[Value]) -> Struct:
    numbered = ((str(number), argument) for number, argument in enumerate(arguments, 1))
    return Struct(((FUNCTOR, f"{name}/{len(arguments)}"), *numbered))


def term_cell(name: str, arguments: Sequence[Cell]) -> Cell:
    numbered = {str(number): argument for number, argument in enumerate(arguments, 1)}
    return Cell(None, {FUNCTOR: atom_cell(f"{name}/{len(arguments)}"), **numbered})


def name_and_arguments(term: Cell) -> tuple[str, list[Cell]]:
    name, _, arity = (term.functor or "").rpartition("/")
    features = term.features or {}
    return name, [features.setdefault(str(n + 1), Cell()).find() for n in range(int(arity))]


def constant_text(term: Cell) -> str | None:
    """In Prolog, for a term that stands for a constant."""
    if (functor := term.functor) == NIL:
        return "[]"
    atoms = name_and_arguments(term)[1][0].atoms if functor in (STRING, ATOM) else None
    if not atoms or len(atoms) > 1:
        return None
    inside = atom(f" {min(atoms)}")[2:-1]  # The blank makes sure of the quotes.
    return f"'{inside}'" if functor == ATOM else '"' + inside.replace('"', '\\"') + '"'


def atom_text(text: str) -> str:
    return atom(text) if number_of(text) is None else text


def cell_of(value: object, bindings: Bindings) -> Cell:
    """Of a term that portable/2 of alternatives.pl has prepared, as `read_tokens` gives it."""

    def inside(part: Any) -> Sequence[object]:
        if isinstance(part, Compound):
            return () if part.name in ("$var", "$one_of", "$string") else part.args
        return (
            list(part.values())
            if isinstance(part, Mapping)
            else part
            if isinstance(part, list)
            else ()
        )

    def built(part: Any, below: list[Cell]) -> Cell:
        if isinstance(part, Mapping):
            return Cell(None, dict(zip(map(str, part), below, strict=True)))
        if isinstance(part, list):
            rest = term_cell("[]", ())
            for item in reversed(below):
                rest = term_cell("[|]", (item, rest))
            return rest
        if not isinstance(part, Compound):
            if isinstance(part, str) and number_of(part) is not None:
                return term_cell("$atom", [atom_cell(part)])
            return atom_cell(_spelled(part))
        if part.name == "$var":
            return bindings.setdefault(f"_{part.args[0]}", Cell())
        if part.name == "$one_of":
            atoms, variable = part.args
            return bindings.setdefault(
                f"_{variable.args[0]}", Cell(frozenset(map(_spelled, atoms)))
            )
        return term_cell(part.name, below or [atom_cell(text) for text in part.args])

    return fold(value, inside, built)


def _spelled(constant: object) -> str:
    return numeral(constant) if isinstance(constant, float) else str(constant)


def prolog_text(root: Cell, variable: VariableText | None = None) -> str:
    """A structure is a dict. `variable` writes the open values and those with alternatives."""
    names: dict[Cell, str] = {}

    def for_people(cell: Cell) -> str:
        if cell.atoms:
            return f"({'|'.join(map(atom_text, sorted(cell.atoms)))})"
        number = len(names)
        return names.setdefault(cell, chr(ord("A") + number % 26) + str(number // 26 or ""))

    def inside(cell: Cell) -> list[Cell]:
        if cell.functor == PAIR:
            return list_cells(cell)
        if cell.functor:
            return [] if constant_text(cell) else name_and_arguments(cell)[1]
        return [inner.find() for inner in (cell.features or {}).values()]

    def written(cell: Cell, below: list[Written]) -> Written:
        if cell.functor == PAIR:
            *items, tail = (part.within() for part in below)
            return Written(f"[{','.join(items)}{'' if tail == '[]' else '|' + tail}]")
        if cell.functor:
            text = constant_text(cell)
            return Written(text) if text else written_compound(name_and_arguments(cell)[0], below)
        if cell.features is not None:
            pairs = zip(map(_key_text, cell.features), below, strict=True)
            return Written(
                "_{" + ",".join(f"{key}: {part.within(599)}" for key, part in pairs) + "}"
            )
        if cell.atoms is None or len(cell.atoms) > 1:
            return Written((variable or for_people)(cell))
        [text] = cell.atoms
        return Written(name_text(text) if number_of(text) is None else text)

    return fold(root.find(), inside, written).text


def list_cells(pair: Cell) -> list[Cell]:
    """Its items, and then its tail."""
    cells = [pair]
    while cells[-1].functor == PAIR:
        cells[-1:] = name_and_arguments(cells[-1])[1]
    return cells


def _key_text(name: str) -> str:
    return (
        name if name.isdecimal() and len(name) < 10 and number_of(name) is not None else atom(name)
    )
