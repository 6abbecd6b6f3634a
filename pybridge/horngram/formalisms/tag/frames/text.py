"""A parse's frame as data, and as its canonical text."""

from collections import Counter
from collections.abc import Sequence

from horngram.core.grammar.features import Cell
from horngram.core.parse import FrameData, FrameNode
from horngram.formalisms.tag.frames.hierarchy import attributes, nodes, types_of


def frame_data(roots: Sequence[Cell], relations: Sequence[tuple[str, Sequence[Cell]]]) -> FrameData:
    """A node that is met again has a number, and is spelled out only the first time."""
    tops: list[Cell] = []
    for root in sorted(dict.fromkeys(root.find() for root in roots), key=_unfolded):
        if root.features is not None and root not in _reached(tops):
            below = _reached([root])
            tops = [*(top for top in tops if top not in below), root]
    rows = dict.fromkeys((name, tuple(cell.find() for cell in args)) for name, args in relations)
    ordered = sorted(rows, key=lambda row: (row[0], list(map(_unfolded, row[1]))))
    entrances = [*tops, *(cell for _, args in ordered for cell in args)]
    visits = Counter(entrances)
    visits.update(cell for node, _ in nodes(entrances) for _, cell in attributes(node))
    numbers: dict[Cell, int] = {}

    def data(cell: Cell) -> FrameNode | str:
        if cell.atoms is not None:
            return cell.describe()
        if cell in numbers:
            return {"ref": numbers[cell]}
        node: FrameNode = (
            {"id": numbers.setdefault(cell, len(numbers) + 1)} if visits[cell] > 1 else {}
        )
        node["types"] = sorted(types_of(cell))
        node["attributes"] = {name: data(inner) for name, inner in attributes(cell)}
        return node

    return {
        "roots": list(map(data, tops)),
        "relations": [{"name": name, "arguments": list(map(data, args))} for name, args in ordered],
    }


def frame_text(frame: FrameData) -> str:
    def text(node: FrameNode | str) -> str:
        if isinstance(node, str) or "ref" in node:
            return node if isinstance(node, str) else f"#{node['ref']}"
        pairs = [f"{name}:{text(inner)}" for name, inner in node["attributes"].items()]
        return (f"#{node['id']}" if "id" in node else "") + _bracketed(node["types"], pairs)

    relations = (f"{r['name']}({','.join(map(text, r['arguments']))})" for r in frame["relations"])
    return " ; ".join([*map(text, frame["roots"]), *relations])


def _reached(roots: Sequence[Cell]) -> set[Cell]:
    return {node for node, _ in nodes(roots)}


def _unfolded(cell: Cell, above: tuple[Cell, ...] = ()) -> str:
    if cell.atoms is not None or cell in above:
        return "^" if cell.atoms is None else cell.describe()
    pairs = [f"{name}:{_unfolded(inner, (*above, cell))}" for name, inner in attributes(cell)]
    return _bracketed(sorted(types_of(cell)), pairs)


def _bracketed(types: Sequence[str], pairs: Sequence[str]) -> str:
    return f"[{' '.join(filter(None, ['&'.join(types), *pairs]))}]"
