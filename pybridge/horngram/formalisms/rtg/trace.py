"""A derivation step by step, from the top and the left, with its environment (figure 4)."""

from collections.abc import Iterator

from horngram.core.grammar.features import Bindings, Cell, Struct, instantiate, unify
from horngram.core.grammar.rcg import Rcg
from horngram.forest.derivation import Derivation
from horngram.formalisms.rtg.grammar import Category, terminal_text
from horngram.formalisms.shared import writing

_DEEPEST_SHOWN = 20


def trace(rcg: Rcg, start: Category, root: Derivation) -> list[str]:
    """A variable is named after the Gorn address of the step that brought it in."""
    names: dict[Cell, str] = {}

    def fresh(structures: list[Struct], address: str) -> list[Cell]:
        bindings: Bindings = {}
        cells = [instantiate(structure, bindings) for structure in structures]
        names.update((cell.find(), f"?{name}@{address}") for name, cell in bindings.items())
        return cells

    lines: list[str] = []
    agenda = [(root, "0", fresh([start.features], "start")[0])]
    while agenda:
        node, address, wanted = agenda.pop()
        clause = rcg.clauses[node.clause]
        head, *children = fresh([call.features for call in clause.calls()], address)
        before = writing.name(clause.head.predicate) + _text(wanted, names, top=True)
        still_open = list(dict.fromkeys(_open_variables([head, wanted], names)))
        unify(head, wanted)
        for cell in still_open:
            names.setdefault(cell.find(), names[cell])
        values = ((names[cell], _text(cell, names)) for cell in still_open)
        environment = ", ".join(f"{name} ↦ {value}" for name, value in values if value != name)
        calls = zip(clause.body, children, strict=True)
        below = ", ".join(writing.name(c.predicate) + _text(f, names, top=True) for c, f in calls)
        after = terminal_text(str(clause.head.arguments[0][0]).rpartition("/")[0])
        after += f"({below})" if below else ""
        lines.append(f"{len(lines) + 1}. at {address}: {before} ⇒ {after}  {{{environment}}}")
        prefix = "" if address == "0" else f"{address}."
        steps = enumerate(zip(node.children, children, strict=True), 1)
        agenda += reversed([(child, f"{prefix}{n}", cell) for n, (child, cell) in steps])
    return lines


def _open_variables(cells: list[Cell], names: dict[Cell, str]) -> Iterator[Cell]:
    agenda = cells[::-1]
    while agenda:
        cell = agenda.pop().find()
        if cell.features is not None:
            agenda += reversed(cell.features.values())
        elif cell in names and (cell.atoms is None or len(cell.atoms) > 1):
            yield cell


def _text(cell: Cell, names: dict[Cell, str], top: bool = False, depth: int = 0) -> str:
    cell = cell.find()
    if cell.atoms is not None:
        return "|".join(map(writing.value, sorted(cell.atoms)))
    if cell.features is None:
        return names.get(cell, "?")
    if depth > _DEEPEST_SHOWN:
        return "…"
    pairs = (f"{name}={_text(c, names, depth=depth + 1)}" for name, c in cell.features.items())
    return "" if top and not cell.features else f"[{', '.join(pairs)}]"
