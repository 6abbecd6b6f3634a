"""The regular tree grammars of a TAG's derivation trees (Schmitz and Le Roux).

The plain one is their equations 1 to 5. The left-corner one (9 and 17 to 19) turns each chain of
root adjunctions upside down, so that the outermost tree comes first and features fail early.
"""

from collections.abc import Iterator
from typing import NamedTuple

from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.features import NO_FEATURES, Cell, Struct, Tagged, Var
from horngram.core.lazy import cached_property
from horngram.core.tables import fresh_name, grouped
from horngram.formalisms.rtg.grammar import EMPTY, Category, Rule, TreeLanguage
from horngram.formalisms.tag.conversion.pending_lists import unique_names
from horngram.formalisms.tag.grammar import Member, Node, TreeGrammar, product
from horngram.formalisms.tag.lowering.clauses import Draft, OpenCall, record
from horngram.formalisms.tag.lowering.decoration import Decorated, Opening, decorated_trees
from horngram.formalisms.tag.lowering.lexical import Lexicon

_TOP_IS_BOTTOM = Struct((("top", Var("x")), ("bot", Var("x"))))


class Sourced(NamedTuple):
    rule: Rule
    tree: Decorated | None = None
    in_chain: bool = False
    """Whether it is the tree's left-corner rule."""


class TreeGrammars:
    def __init__(self, grammar: TreeGrammar, start: str) -> None:
        self.grammar = grammar
        self._start = start
        self._lexicon = Lexicon(grammar, relaxed=False)
        self.trees = {t.member: t for t in decorated_trees(grammar, self._lexicon, keep_sites=True)}
        self._name = unique_names(grammar)
        self._names: dict[object, str] = {}
        self._taken = {
            node.label for m in grammar.members() for _, node in grammar.tree(m).root.walk()
        }

    def terminal(self, member: Member) -> str:
        name = self._name(member)
        return f"{name}'" if name == EMPTY else name

    def language(self, left_corner: bool) -> tuple[TreeLanguage, list[Sourced]]:
        """Without useless rules, as far as labels and constraints tell."""
        rules = [*(self._chain_rules() if left_corner else self._initial_rules())]
        rules += [*self._adjunction_rules(left_corner), *self._lexical_rules]
        clauses = [sourced.rule.clause(with_words=False) for sourced in rules]
        kept = [rules[number] for number in useful_clauses(dict(enumerate(clauses)), [self._start])]
        roots = (self.trees.get(member) for member in self.grammar.initials.get(self._start, ()))
        is_open = any(tree and root_opening(tree) for tree in roots)
        unifies = left_corner and is_open and self.grammar.has_features
        start = Category(self._start, _TOP_IS_BOTTOM if unifies else NO_FEATURES)
        return TreeLanguage(tuple(sourced.rule for sourced in kept), start), kept

    def _initial_rules(self) -> Iterator[Sourced]:
        for tree in self.trees.values():
            if len(tree.arguments) == 1:
                label = self.grammar.tree(tree.member).root.label
                calls = [self._call(opening, left_corner=False) for opening in tree.openings]
                yield self._sourced(OpenCall(label, (), tree.features), calls, tree)

    def _adjunction_rules(self, left_corner: bool) -> Iterator[Sourced]:
        for name, node in self._adjunction_sites.items():
            for tree in filter(None, map(self.trees.get, self.grammar.adjoinable(node))):
                calls = [self._call(opening, left_corner) for opening in tree.openings]
                yield self._sourced(OpenCall(name, (), tree.features), calls, tree)
            if not node.obligatory:
                head = Category(name, _TOP_IS_BOTTOM if self.grammar.has_features else NO_FEATURES)
                yield Sourced(Rule(head, EMPTY, weight=self.grammar.stop_at(node)))

    def _chain_rules(self) -> Iterator[Sourced]:
        """A nonterminal is a set of trees: those that may end a chain, or that admit some tree."""
        by_label = grouped((self.grammar.tree(m).root.label, t) for m, t in self.trees.items())
        for label, trees in by_label.items():
            roots = {tree.member: self.grammar.tree(tree.member).root for tree in trees}
            outermost = tuple(member for member, root in roots.items() if not root.obligatory)
            is_open = [member for member in roots if root_opening(self.trees[member])]
            # The outermost tree of a chain pays for stopping, so its rules then serve no other.
            sets = {} if label in self.grammar.stops else {outermost: label}
            named = {name for member in is_open for name in roots[member].allowed or ()}
            by_name: dict[str | None, str] = {}
            below = {}
            for tree in (tree for tree in trees if len(tree.arguments) == 2):
                name = self.grammar.tree(tree.member).name
                # Trees that no constraint names share one set, which keeps this linear.
                key = name if name in named else None
                if key not in by_name:
                    admitting = tuple(
                        m for m in is_open if (a := roots[m].allowed) is None or name in a
                    )
                    if admitting not in sets:
                        sets[admitting] = self._fresh(admitting, f"{label}_L")
                    by_name[key] = sets[admitting]
                below[tree.member] = by_name[key]
            for name, members in ({label: outermost} | {n: m for m, n in sets.items()}).items():
                yield from (self._chain_rule(name, self.trees[m], below.get(m)) for m in members)

    def _chain_rule(self, name: str, tree: Decorated, below: str | None) -> Sourced:
        root = root_opening(tree)
        top = (tree.features.features or {})["top"]
        calls = [self._call(o, left_corner=True) for o in tree.openings if o is not root]
        calls = [OpenCall(below, (), tree.features), *calls] if below else calls
        # Where nothing adjoins, the bottom is the top, and says no more than that does.
        head = OpenCall(name, (), root.features if root else record(top=top))
        rule, node = self._sourced(head, calls, tree).rule, self.grammar.tree(tree.member).root
        stop = self.grammar.stop_at(node) if name == node.label else None
        return Sourced(rule._replace(weight=product(rule.weight, stop)), tree, in_chain=True)

    def _call(self, opening: Opening, left_corner: bool) -> OpenCall:
        site = opening.site
        if opening.is_adjunction:
            return OpenCall(self._site_name(site.node), (), opening.features)
        both = record(top=site.top, bot=site.top)
        return OpenCall(site.node.label, (), both if left_corner else opening.features)

    def _sourced(self, head: OpenCall, calls: list[OpenCall], tree: Decorated) -> Sourced:
        weight = self.grammar.tree(tree.member).weight
        rule = self._rule(head, self.terminal(tree.member), [*calls, *tree.lexical])
        return Sourced(rule._replace(weight=weight), tree)

    def _rule(self, head: OpenCall, terminal: str, calls: list[OpenCall]) -> Rule:
        if not self.grammar.has_features:
            head, *calls = (call._replace(features=Cell()) for call in (head, *calls))
        first, *rest = (
            Category(c.predicate, _bare(c.features))
            for c in Draft(head, tuple(calls)).clause().calls()
        )
        return Rule(first, terminal, tuple(rest))

    @cached_property
    def _lexical_rules(self) -> list[Sourced]:
        """A leaf for each entry, named by its word and its number, and one for each coanchor."""
        return [
            Sourced(self._rule(draft.head, lexical_terminal(draft.head, entry), []))
            for draft, entry in self._lexicon.drafts()
        ]

    @cached_property
    def _adjunction_sites(self) -> dict[str, Node]:
        nodes = (
            o.site.node for tree in self.trees.values() for o in tree.openings if o.is_adjunction
        )
        return {self._site_name(node): node for node in nodes}

    def _site_name(self, node: Node) -> str:
        stem = f"{node.label}_{'OA' if node.obligatory else 'A' if node.allowed is None else 'SA'}"
        return self._fresh((node.label, node.allowed, node.obligatory), stem)

    def _fresh(self, key: object, stem: str) -> str:
        if key not in self._names:
            self._names[key] = fresh_name(stem, self._taken, str)
        return self._names[key]


def _bare(features: Struct) -> Struct:
    """A top or bottom is always a structure, so a shared one that is empty is just a variable."""
    return Struct(
        tuple(
            (key, v.var if isinstance(v, Tagged) and v.value == NO_FEATURES else v)
            for key, v in features.features
        )
    )


def root_opening(tree: Decorated) -> Opening | None:
    first = tree.openings[0] if tree.openings else None
    return first if first and first.is_adjunction and not first.site.address else None


def lexical_terminal(call: OpenCall, entry: int | None) -> str:
    words = "_".join(str(word) for argument in call.arguments for word in argument)
    return words if entry is None else f"{words}#{entry + 1}"
