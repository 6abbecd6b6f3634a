"""Flat semantics as text."""

import re
from collections.abc import Iterable, Sequence

from horngram.core.grammar.features import Cell, repeated_cells
from horngram.core.grammar.plain import plain
from horngram.core.tree import features_text
from horngram.formalisms.shared import writing
from horngram.formalisms.tag.lowering.instances import LiteralCells, TupleInstance, literal_cells


def semantics_text(literals: Sequence[LiteralCells], instances: Iterable[TupleInstance]) -> str:
    """`chase(?e, ?x, ?x2) rex(?x)`. A label shows only where it has a value or is referred to."""
    written: dict[Cell, str] = {}
    for instance in instances:
        for name, cell in instance.bindings.items():
            written.setdefault(cell.find(), re.sub(r"\W|\d+$", "", name) or "x")
    repeated = repeated_cells(literal_cells(literals))
    names: dict[Cell, str] = {}
    taken: dict[str, int] = {}

    def text(cell: Cell) -> str:
        cell = cell.find()
        if cell.atoms is not None:
            return "|".join(map(writing.value, sorted(cell.atoms)))
        if cell.features:
            return features_text(plain(cell)) or "[]"
        if cell not in names:
            stem = written.get(cell, "x").rstrip("0123456789") or "x"
            taken[stem] = taken.get(stem, 0) + 1
            names[cell] = f"?{stem}{taken[stem] if taken[stem] > 1 else ''}"
        return names[cell]

    def literal_text(literal: LiteralCells) -> str:
        label = literal.label and literal.label.find()
        prefix = f"{text(label)}:" if label and (label.atoms or label in repeated) else ""
        return f"{prefix}{text(literal.predicate)}({', '.join(map(text, literal.arguments))})"

    return " ".join(map(literal_text, literals))
