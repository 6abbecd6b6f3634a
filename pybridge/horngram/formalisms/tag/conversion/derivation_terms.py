"""From a term of a TAG's regular tree grammar back to a derivation of the TAG."""

from typing import NamedTuple

from horngram.core.errors import UsageError
from horngram.core.text.wording import counted_noun, suggestion
from horngram.core.tree import Tree
from horngram.core.walk import fold
from horngram.formalisms.rtg.grammar import EMPTY
from horngram.formalisms.tag.conversion.tree_grammars import TreeGrammars, root_opening
from horngram.formalisms.tag.grammar import gorn
from horngram.formalisms.tag.lowering.anchoring import anchored
from horngram.formalisms.tag.lowering.decoration import Decorated, Opening
from horngram.formalisms.tag.read_back.derivations import Use


class _Task(NamedTuple):
    term: Tree
    in_chain: bool


class DerivationTerms:
    def __init__(self, grammars: TreeGrammars) -> None:
        self._grammar = grammars.grammar
        self._trees = {grammars.terminal(member): tree for member, tree in grammars.trees.items()}

    def plain(self, term: Tree) -> Tree:
        """The inverse of the left-corner transform (equations 10 to 14)."""
        return fold(_Task(term, in_chain=True), self._tasks, self._restored)

    def term(self, root: Use) -> Tree:
        """For a grammar without a lexicon."""
        names = {tree.member: name for name, tree in self._trees.items()}

        def below(use: Use | None) -> list[Use | None]:
            openings = self._trees[names[use.member]].openings if use else []
            return [use and use.children.get(opening.site.address) for opening in openings]

        top: Use | None = root
        return fold(top, below, lambda use, parts: Tree(names[use.member] if use else EMPTY, parts))

    def _tasks(self, task: _Task) -> list[_Task]:
        """For a chain: the children of all its trees but the links, from the outermost tree in."""
        if not task.in_chain:
            tree = self._trees.get(task.term.label)
            return self._paired(
                task.term, _subterms(task.term), tree.openings if tree else [], tree
            )
        return [inner for link in self._chain(task.term) for inner in link[1]]

    def _chain(self, term: Tree) -> list[tuple[str, list[_Task]]]:
        links = []
        while True:
            tree, children = self._tree(term), _subterms(term)
            is_last = len(tree.arguments) == 1
            sites = [opening for opening in tree.openings if opening is not root_opening(tree)]
            if not is_last and not children:
                raise UsageError(f"{term.label} lacks the tree that it adjoins to")
            links.append((term.label, self._paired(term, children[not is_last :], sites, tree)))
            if is_last:
                return links
            term = children[0]

    def _paired(
        self, term: Tree, children: list[Tree], sites: list[Opening], tree: Decorated | None
    ) -> list[_Task]:
        self._check_arity(term, len(children), len(sites) + len(tree.lexical if tree else ()))
        return [
            _Task(c, n < len(sites) and not sites[n].is_adjunction) for n, c in enumerate(children)
        ]

    def _restored(self, task: _Task, below: list[Tree]) -> Tree:
        if not task.in_chain:
            return Tree(task.term.label, below)
        adjoined, parts = Tree(EMPTY), iter(below)
        for label, tasks in self._chain(task.term):
            has_site = root_opening(self._trees[label]) is not None
            if not has_site and adjoined.label != EMPTY:
                raise UsageError(f"{adjoined.label} cannot adjoin at the root of {label}")
            adjoined = Tree(label, [*[adjoined] * has_site, *(next(parts) for _ in tasks)])
        return adjoined

    def use(self, term: Tree, start: str) -> Use:
        """Checks labels and constraints; features are left to unification."""

        def below(term: Tree) -> list[Tree]:
            tree, children = self._tree(term), _subterms(term)
            self._check_arity(term, len(children), len(tree.openings) + len(tree.lexical))
            return [child for child in children[: len(tree.openings)] if child.label != EMPTY]

        root = fold(term, below, self._use)
        if root.member not in self._grammar.initials[start]:
            raise UsageError(f"{term.label} is no initial tree with the root {start}")
        return root

    def _use(self, term: Tree, below: list[Use]) -> Use:
        grammar, tree, children = self._grammar, self._tree(term), _subterms(term)
        use, parts = Use(tree.member), iter(below)
        for opening, child in zip(tree.openings, children, strict=False):
            node, address = opening.site.node, opening.site.address
            fitting = grammar.attachable(node)
            if child.label != EMPTY:
                use.children[address] = next(parts)
            may_be_empty = opening.is_adjunction and not node.obligatory and not child.children
            if not (
                use.children[address].member in fitting if address in use.children else may_be_empty
            ):
                raise UsageError(f"{child.label} does not fit node {gorn(address)} of {term.label}")
        if tree.lexical:
            leaf = children[len(tree.openings)].label
            number = leaf.rpartition("#")[2]
            use.entry = int(number) - 1 if number.isdecimal() else -1
            family = grammar.tuples[tree.member.group].family or ""
            if use.entry not in grammar.entries_by_family[family] or not anchored(
                grammar, tree.member.group, use.entry
            ):
                raise UsageError(f"{leaf} is no entry that anchors {term.label}")
        return use

    def _tree(self, term: Tree) -> Decorated:
        if term.label not in self._trees:
            raise UsageError(f"there is no tree {term.label}{suggestion(term.label, self._trees)}")
        return self._trees[term.label]

    @staticmethod
    def _check_arity(term: Tree, found: int, expected: int) -> None:
        if found != expected:
            wanted = counted_noun(len(term.children) + expected - found, "argument")
            hint = "`convert --to rtg` shows them, and ε leaves an adjunction site unused"
            raise UsageError(f"{term.label} takes {wanted}, not {len(term.children)}; {hint}")


def _subterms(term: Tree) -> list[Tree]:
    return [child for child in term.children if isinstance(child, Tree)]
