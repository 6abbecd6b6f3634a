"""A derivation tree as the user sees it: with its derived tree, features and semantics."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from horngram.core.grammar.features import Cell
from horngram.core.grammar.plain import Plain, plain
from horngram.core.parse import Aside, Parse, TupleArgument
from horngram.core.tree import Tree, Word
from horngram.core.walk import fold, preorder
from horngram.formalisms.tag.grammar import Kind, TreeGrammar, gorn
from horngram.formalisms.tag.lowering.instances import Site
from horngram.formalisms.tag.read_back.derivations import Unification, Use
from horngram.formalisms.tag.read_back.semantics import semantics_text


class _Place(NamedTuple):
    """A node of the derived tree, and what hangs under the foot of the tree that it is in."""

    use: Use
    site: Site
    under_foot: "_Place | None"
    open: bool = True
    """False once the tree that is attached here has been entered."""


def read_back(
    grammar: TreeGrammar, root: Use, result: Unification, words: Sequence[str] | None
) -> Parse:
    """`words` are the sentence's own spellings; without them, the grammar's are used."""
    derived = _Derived(root, result, words)
    uses = list(root.uses())
    literals = [lit for use in uses for lit in result.instances[use].semantics[use.member.place]]
    weights = [grammar.tree(use.member).weight for use in uses]
    for use in uses if grammar.stops else ():
        weights += (
            grammar.stop_at(s.node) for s in result.sites(use) if s.address not in use.children
        )
    logs = [math.log(weight) if weight else -math.inf for weight in weights if weight is not None]
    arguments = [
        TupleArgument(
            grammar.tree(use.member).name,
            derived.positions(use),
            grammar.tree(result.heads[use].member).name,
            derived.positions(result.heads[use]),
        )
        for use in uses
        if use in result.heads
    ]
    pending = _pending(root, result) if grammar.has_arguments else None
    derivation, derivation_tree = _derivation(grammar, root, None)
    sites = ((use, site) for use in uses for site in result.sites(use))
    substituted = {u.children.get(s.address) for u, s in sites if s.node.kind is Kind.SUBSTITUTION}
    by_address = preorder(root, lambda use: [use.children[at] for at in sorted(use.children)])
    return Parse(
        tree=derived.tree,
        derivation=derivation,
        derivation_tree=derivation_tree,
        features=derived.tree.features if grammar.has_features else None,
        logprob=math.fsum(logs) if grammar.weighted else None,
        semantics=semantics_text(literals, result.instances.values()) if literals else None,
        arguments=sorted(arguments, key=lambda a: a.positions) if grammar.has_arguments else None,
        pending=_derivation(grammar, root, pending)[0] if pending else None,
        rank=max(map(len, pending.values())) if pending else None,
        _aside=Aside(
            substituted=tuple(use in substituted for use in by_address),
            worded_derivation=derived.worded(grammar, root),
        ),
    )


def _pending(root: Use, result: Unification) -> dict[Use, list[Use]]:
    """For each tree, the arguments in it or below it whose heads are above it."""
    found: dict[Use, list[Use]] = {}
    for use in reversed(list(root.uses())):
        below = (argument for child in use.children.values() for argument in found[child])
        found[use] = [use] * (use in result.heads) + [
            a for a in below if result.heads[a] is not use
        ]
    return found


def _derivation(
    grammar: TreeGrammar, root: Use, pending: dict[Use, list[Use]] | None
) -> tuple[str, Tree]:
    def below(step: tuple[str, Use]) -> list[tuple[str, Use]]:
        return [(f"{gorn(address)}:", child) for address, child in sorted(step[1].children.items())]

    def combine(step: tuple[str, Use], parts: list[tuple[str, Tree]]) -> tuple[str, Tree]:
        prefix, use = step
        label = prefix + grammar.tree(use.member).name
        if use.entry is not None:
            label += f"[{grammar.entries[use.entry].word}]"
        if pending:
            waiting = (grammar.tree(a.member).name for a in pending[use] if a is not use)
            label += f"{{{', '.join(sorted(waiting))}}}"
        text = f"{label}({', '.join(text for text, _ in parts)})" if parts else label
        return text, Tree(label, [tree for _, tree in parts])

    return fold(("", root), below, combine)


class _Derived:
    def __init__(self, root: Use, result: Unification, words: Sequence[str] | None) -> None:
        self._result = result
        self._words = words
        self._length = 0
        self._own_words: dict[Use, list[Word]] = {}
        [tree] = fold(self._entered(self._root(root, None)), self._below, self._combine)
        assert isinstance(tree, Tree)
        self.tree = tree

    def positions(self, use: Use) -> tuple[int, ...]:
        """Of the tree's own words; if it has none, of all that is substituted into it."""
        if use in self._own_words:
            return tuple(word.position for word in self._own_words[use])
        sites = (s for s in self._result.sites(use) if s.node.kind is Kind.SUBSTITUTION)
        inside = (inner for site in sites for inner in use.children[site.address].uses())
        return tuple(sorted(w.position for inner in inside for w in self._own_words.get(inner, ())))

    def worded(self, grammar: TreeGrammar, root: Use) -> Tree:
        def combine(use: Use, below: list[tuple[float, Tree]]) -> tuple[float, Tree]:
            parts: list[tuple[float, Tree | Word]] = [*below]
            parts += ((word.position, word) for word in self._own_words.get(use, ()))
            parts.sort(key=itemgetter(0))
            tree = Tree(grammar.tree(use.member).name, [part for _, part in parts])
            return parts[0][0] if parts else math.inf, tree

        return fold(root, lambda use: list(use.children.values()), combine)[1]

    def _root(self, use: Use, under_foot: _Place | None) -> _Place:
        return _Place(use, self._result.sites(use)[0], under_foot)

    def _entered(self, place: _Place) -> _Place:
        """Follows attachments and feet to the node that really stands here."""
        while True:
            attached = place.use.children.get(place.site.address) if place.open else None
            if attached:
                place = self._root(attached, place._replace(open=False))
            elif place.site.node.kind is Kind.FOOT and place.under_foot:
                place = place.under_foot
            else:
                return place

    def _below(self, place: _Place) -> list[_Place]:
        return [self._entered(_Place(place.use, s, place.under_foot)) for s in place.site.children]

    def _combine(self, place: _Place, parts: list[list[Tree | Word]]) -> list[Tree | Word]:
        site = place.site
        if site.node.kind is Kind.WORD:
            return [self._word(place.use, site.node.label)] if site.node.label else []
        children = [child for part in parts for child in part]
        children += [self._word(place.use, text) for text in (site.word or "").split()]
        if site.node.kind is Kind.COANCHOR and site.word is None:
            children.append(self._word(place.use, site.node.label))
        return [Tree(site.node.label or "?", children, _shown(site.bot, site.node.label))]

    def _word(self, use: Use, text: str) -> Word:
        position = self._length
        self._length += 1
        word = Word(text if self._words is None else self._words[position], position)
        self._own_words.setdefault(use, []).append(word)
        return word


def _shown(cell: Cell, label: str) -> dict[str, Plain]:
    features = plain(cell)
    if features.get("cat") == label:
        del features["cat"]
    return features
