"""From a derivation of the core grammar to the tree that the user sees."""

import json
from collections.abc import Mapping, Sequence

from horngram.core.grammar.features import Bindings, Cell, instantiate, unify
from horngram.core.grammar.plain import plain
from horngram.core.grammar.rcg import Range, Rcg
from horngram.core.grammar.terms import cell_of
from horngram.core.tree import Tree, Word
from horngram.engine.query import read_tokens
from horngram.forest.derivation import Derivation


def derived_tree(
    rcg: Rcg,
    derivation: Derivation,
    words: Sequence[str],
    cells: Mapping[Derivation, Cell] | None = None,
) -> Tree:
    """A node's own leaves are the words in its ranges that no child covers."""
    nodes = list(derivation.nodes())
    cells = cells or (resolved_features(rcg, nodes) if rcg.has_features else {})
    built: dict[Derivation, list[tuple[int, Tree | Word]]] = {}
    terms: dict[Cell, object] = {}
    for node in reversed(nodes):
        below = [entry for child in node.children for entry in built.pop(child)]
        covered = [piece for child in node.children for piece in child.ranges]
        below += [(2 * n + 1, Word(words[n], n)) for n in _uncovered(node.ranges, covered)]
        label = rcg.label(rcg.clauses[node.clause].head.predicate)
        if label is None:
            built[node] = below
        else:
            below.sort(key=lambda entry: entry[0])
            features = plain(cells[node], terms) if cells else None
            tree = Tree(label, [child for _, child in below], features)
            built[node] = [(_place(node.ranges), tree)]
    root = built[derivation][0][1]
    assert isinstance(root, Tree)
    return root


def resolved_features(rcg: Rcg, nodes: list[Derivation]) -> dict[Derivation, Cell]:
    """Unifies the features of a derivation, given parents first, across the whole tree."""
    cells: dict[Derivation, Cell] = {}
    for node in nodes:
        clause = rcg.clauses[node.clause]
        bindings = goal_bindings(node)
        head = instantiate(clause.head.features, bindings)
        unify(cells.setdefault(node, head), head)
        for call, child in zip(clause.body, node.children, strict=True):
            cells[child] = instantiate(call.features, bindings)
    return cells


def goal_bindings(node: Derivation) -> Bindings:
    if not node.values:
        return {}
    [values] = read_tokens(json.loads(node.values))
    return cell_of(values, {}).features or {}


def derivation_text(rcg: Rcg, derivation: Derivation) -> str:
    """`S#1<0-2>(A#3<0-1,1-2>)`: each predicate, its clause's number, its ranges, its calls."""
    pieces = []
    agenda: list[Derivation | str] = [derivation]
    while agenda:
        node = agenda.pop()
        if isinstance(node, str):
            pieces.append(node)
            continue
        ranges = ",".join([f"{start}-{end}" for start, end in node.ranges])
        predicate = rcg.clauses[node.clause].head.predicate
        pieces.append(f"{predicate}#{rcg.shown_number(node.clause)}<{ranges}>")
        if node.children:
            agenda.append(")")
            for child in reversed(node.children):
                agenda += (child, ", ")
            agenda[-1] = "("
    return "".join(pieces)


def _place(ranges: tuple[Range, ...]) -> int:
    """Twice the position of the first word, plus one; an empty subtree falls between words."""
    if len(ranges) == 1:
        start, end = ranges[0]
        return 2 * start + (start < end)
    starts = [2 * start + 1 for start, end in ranges if start < end]
    return min(starts or [2 * start for start, _ in ranges] or [0])


def _uncovered(ranges: tuple[Range, ...], covered: list[Range]) -> list[int]:
    covered.sort()
    positions: list[int] = []
    for start, end in ranges:
        for taken_start, taken_end in covered:
            if start < taken_start:
                positions += range(start, min(taken_start, end))
            if start < taken_end:
                start = taken_end
        positions += range(start, end)
    return positions if len(ranges) == 1 else sorted(set(positions))
