"""A lexicalised grammar multiplied out: a tuple for each entry and each tuple that it fits."""

from collections.abc import Callable, Iterator

from horngram.core.grammar.features import Cell, ClashError, Value, frozen, is_cyclic
from horngram.formalisms.tag.grammar import (
    ElementaryTree,
    Kind,
    Literal,
    Node,
    TreeGrammar,
    TreeTuple,
    with_word,
)
from horngram.formalisms.tag.lowering.instances import (
    Site,
    TupleInstance,
    literal_cells,
    site_cells,
)


def anchored_instances(grammar: TreeGrammar) -> Iterator[tuple[int, int | None, TupleInstance]]:
    """Each with the numbers of its tuple and its entry."""
    for number, group in enumerate(grammar.tuples):
        entries = (
            [None] if group.family is None else grammar.entries_by_family.get(group.family, ())
        )
        for entry in entries:
            if instance := anchored(grammar, number, entry):
                yield number, entry, instance


def anchored(grammar: TreeGrammar, group: int, entry: int | None) -> TupleInstance | None:
    try:
        instance = TupleInstance(grammar.tuples[group])
    except ClashError:
        return None
    if entry is not None and not instance.fill(grammar.entries[entry]):
        return None
    sites = (site for sites in instance.sites for site in sites)
    return None if any(is_cyclic(s.top) or is_cyclic(s.bot) for s in sites) else instance


def written_trees(
    instance: TupleInstance, places: list[int], change: Callable[[Site, Node], Node] | None = None
) -> list[ElementaryTree]:
    """These trees of an instance as values again, with words under their anchors."""
    cells: list[Cell] = []
    for place in places:
        cells += site_cells(instance.sites[place]) + literal_cells(instance.semantics[place])
    values = iter(frozen(cells))

    def node_of(site: Site) -> Node:
        node = site.node._replace(top=next(values), bot=next(values))
        node = node._replace(children=tuple(map(node_of, site.children)))
        if node.kind in (Kind.ANCHOR, Kind.COANCHOR):
            node = with_word(node, node.label if site.word is None else site.word)
        return change(site, node) if change else node

    def taken(count: int) -> tuple[Value, ...]:
        return tuple(next(values) for _ in range(count))

    trees = []
    for place in places:
        root = node_of(instance.sites[place][0])
        semantics = tuple(
            Literal(next(values), taken(len(lit.arguments)), next(values) if lit.label else None)
            for lit in instance.semantics[place]
        )
        trees.append(instance.group.trees[place]._replace(root=root, semantics=semantics))
    return trees


def without_lexicon(grammar: TreeGrammar, check_size: Callable[[int], None]) -> TreeGrammar:
    if not grammar.entries:
        return grammar
    tuples = []
    for _, entry, instance in anchored_instances(grammar):
        trees = written_trees(instance, list(range(len(instance.sites))))
        suffix = "" if entry is None else f"-{grammar.entries[entry].word}"
        tuples.append(TreeTuple(tuple(tree._replace(name=tree.name + suffix) for tree in trees)))
        check_size(len(tuples))
    return TreeGrammar(tuples)
