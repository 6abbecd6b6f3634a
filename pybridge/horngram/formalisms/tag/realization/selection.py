"""Lexical selection for realization: the trees whose semantics is part of the input."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from horngram.core.grammar.features import (
    Cell,
    ClashError,
    Struct,
    Value,
    Var,
    atom_cell,
    frozen,
    unify,
)
from horngram.core.grammar.plain import plain
from horngram.core.semantics.facts import INTERFACE, Fact
from horngram.formalisms.tag.grammar import (
    LEMANCHOR,
    Kind,
    Literal,
    Node,
    TreeGrammar,
    TreeTuple,
    with_word,
)
from horngram.formalisms.tag.lowering.anchoring import anchored, anchored_instances, written_trees
from horngram.formalisms.tag.lowering.instances import LiteralCells, Site, TupleInstance


class _Meaning(NamedTuple):
    group: int
    entry: int | None
    patterns: list[list[Value]]
    """For each literal: its predicate, its label and its arguments."""


class Selection:
    def __init__(self, grammar: TreeGrammar) -> None:
        self._grammar = grammar
        self._by_predicate: dict[str | None, list[_Meaning]] = defaultdict(list)
        for group, entry, instance in anchored_instances(grammar):
            rows = [_cells(literal) for literal in _literals(instance)]
            values = iter(frozen([cell for row in rows for cell in row]))
            patterns = [[next(values) for _ in row] for row in rows]
            known = (row[0] for row in patterns if isinstance(row[0], str))
            self._by_predicate[next(known, None)].append(_Meaning(group, entry, patterns))

    def trees(self, facts: Sequence[Fact]) -> TreeGrammar:
        """A tuple for each match. In place of semantics, its head has the numbers of its facts."""
        tuples = []
        for predicate in (*dict.fromkeys(fact.predicate for fact in facts), None):
            for group, entry, patterns in self._by_predicate.get(predicate, ()):
                for match in _matches(patterns, facts, (), {}):
                    instance = anchored(self._grammar, group, entry)
                    assert instance is not None
                    meant = [facts[number] for number in match]
                    if _bind(instance, meant) and all(_is_of(instance, f.classes) for f in meant):
                        met = (
                            n for n, fact in enumerate(facts) if _is_in_interface(instance, fact)
                        )
                        instance.semantics = [[] for _ in instance.semantics]
                        head, *arguments = written_trees(
                            instance, list(range(len(instance.sites))), _spoken
                        )
                        numbers = tuple(Literal(str(number), ()) for number in (*match, *met))
                        tuples.append(TreeTuple((head._replace(semantics=numbers), *arguments)))
        return TreeGrammar(tuples)


def _is_of(instance: TupleInstance, classes: Sequence[str]) -> bool:
    group = instance.group
    return {*group.classes, group.family, group.head.name}.issuperset(classes)


def _is_in_interface(instance: TupleInstance, fact: Fact) -> bool:
    if fact.predicate != INTERFACE:
        return False
    name, value = fact.arguments
    return plain(instance.interface).get(name) == value


def _spoken(site: Site, node: Node) -> Node:
    """Its entry may have given a substitution node a lemanchor."""
    word = plain(site.top).get(LEMANCHOR) if node.kind is Kind.SUBSTITUTION else None
    return with_word(node, word) if isinstance(word, str) else node


def _literals(instance: TupleInstance) -> list[LiteralCells]:
    return [literal for of_tree in instance.semantics for literal in of_tree]


def _cells(literal: LiteralCells) -> list[Cell]:
    return [literal.predicate, literal.label or Cell(), *literal.arguments]


def _matches(
    patterns: list[list[Value]],
    facts: Sequence[Fact],
    chosen: tuple[int, ...],
    given: dict[Value, str],
) -> Iterator[tuple[int, ...]]:
    """By constants and plain variables only; `_bind` has the last word."""
    if len(chosen) == len(patterns):
        yield chosen
        return
    pattern = patterns[len(chosen)]
    for number, fact in enumerate(facts):
        if (
            number not in chosen
            and fact.predicate != INTERFACE
            and len(pattern) == 2 + len(fact.arguments)
        ):
            extended = dict(given)
            pairs = zip(pattern, (fact.predicate, fact.label, *fact.arguments), strict=True)
            if all(_fits(value, text, extended) for value, text in pairs if text is not None):
                yield from _matches(patterns, facts, (*chosen, number), extended)


def _fits(value: Value, text: str, given: dict[Value, str]) -> bool:
    if isinstance(value, Var):
        return given.setdefault(value, text) == text
    return value == text if isinstance(value, str | Struct) else True


def _bind(instance: TupleInstance, facts: list[Fact]) -> bool:
    try:
        for literal, fact in zip(_literals(instance), facts, strict=True):
            for cell, text in zip(
                _cells(literal), (fact.predicate, fact.label, *fact.arguments), strict=True
            ):
                if text is not None:
                    unify(cell, atom_cell(text))
    except ClashError:
        return False
    return True
