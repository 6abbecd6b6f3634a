"""Gives the formulas of one derivation their values, and compares those that a rule compares."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from horngram.core.errors import LimitError
from horngram.core.findings import Place
from horngram.core.grammar import features
from horngram.core.grammar.features import Cell, Value, atom_cell, instantiate
from horngram.core.grammar.plain import Plain, plain
from horngram.core.grammar.rcg import Clause
from horngram.diagnosis.reasons import clash_finding
from horngram.forest.derivation import Derivation
from horngram.forest.sieve import RefusedError, Sieve
from horngram.formalisms.shared.formulas import values
from horngram.parsing.read_back import goal_bindings

_ENDLESS = "gave up: the semantics has no normal form, or nests too deeply"


def cells_of(derivation: Derivation, clause_of: Callable[[int], Clause]) -> dict[Derivation, Cell]:
    """Each use of a rule gets new names for its binding variables, such as `@x`."""
    cells: dict[Derivation, Cell] = {}
    binders: list[tuple[str, Cell]] = []
    for node in derivation.nodes():
        clause, bindings = clause_of(node.clause), goal_bindings(node)
        head = instantiate(clause.head.features, bindings)
        _merge(cells.setdefault(node, head), head, [])
        for call, child in zip(clause.body, node.children, strict=True):
            cells[child] = instantiate(call.features, bindings)
        binders += [pair for pair in bindings.items() if pair[0].startswith("@")]
    for number, (name, cell) in enumerate(binders, 1):
        features.unify(cell, atom_cell(f"{name}{number}"))
    return cells


def evaluated(found: dict[str, Plain]) -> tuple[dict[str, Plain], str | None]:
    """The features with their formulas reduced, and the text of the meaning among them."""
    meaning = found.get("SEM", found.get("sem"))
    try:
        return values.shown(found), None if meaning is None else values.text_of(meaning, False)
    except RecursionError:
        raise LimitError(_ENDLESS) from None


def with_values(cell: Cell) -> Cell:
    """Its formulas become atoms."""
    agenda = [cell.find()]
    for part in agenda:  # grows as it goes
        if part.features and (features.COMPUTED in part.features or features.LIST in part.features):
            shown, _ = evaluated({"": plain(part)})
            part.atoms, part.features = frozenset([str(shown[""])]), None
        agenda += map(Cell.find, (part.features or {}).values())
    return cell


def _merge(left: Cell, right: Cell, compared: list[tuple[Cell, Cell]]) -> None:
    """Unifies, but two computed values are only noted: their variables may be filled later."""
    left, right = left.find(), right.find()
    if left is right:
        return
    if left.features is None or right.features is None or left.functor or right.functor:
        features.unify(left, right)
    elif features.COMPUTED in left.features or features.COMPUTED in right.features:
        compared.append((left, right))
    else:
        right.forward = left
        for name, cell in list(right.features.items()):
            kept = left.find().features
            assert kept is not None
            _merge(kept.setdefault(name, cell), cell, compared)


class ComparedValues(Sieve):
    """A state is the features of a head, as the rules have them and not the chart."""

    cause = "its rules compare formulas, sequences or sets, which are evaluated after the parse"

    def __init__(self, clause_of: Callable[[int], Clause], place: Callable[[int], Place]) -> None:
        self._clause_of, self._place = clause_of, place

    def state(self, clause: int, children: Sequence[Any]) -> Hashable:
        return features.frozen(self.filled(clause, children)[:1])[0]

    def filled(self, number: int, children: Sequence[Value]) -> list[Cell]:
        """The head and the calls with their variables bound, and nothing more added to them."""
        clause, bindings = self._clause_of(number), features.Bindings()
        compared: list[tuple[Cell, Cell]] = []
        try:
            for call, child in zip(clause.body, children, strict=True):
                _merge(instantiate(call.features, bindings), instantiate(child, {}), compared)
            for first, second in (map(plain, pair) for pair in compared):
                if values.identity(first) != values.identity(second):
                    raise features.ClashError(values.text_of(first), values.text_of(second))
        except features.ClashError as clash:
            cause = f"in the rule for {clause.head.predicate} at {self._place(number)}, {clash}"
            raise RefusedError(clash_finding(cause).text) from None
        return [instantiate(call.features, bindings) for call in clause.calls()]
