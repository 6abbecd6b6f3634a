"""The paper's simple RCG (§5.2), with the list of pending arguments in the predicates' names."""

from collections.abc import Iterator

from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.features import Cell
from horngram.core.grammar.rcg import Argument, Clause, Rcg
from horngram.core.tables import Numbering
from horngram.formalisms.tag.conversion import pending_lists
from horngram.formalisms.tag.conversion.pending_lists import Pending, State
from horngram.formalisms.tag.grammar import Member, TreeGrammar, gorn
from horngram.formalisms.tag.lowering.clauses import Draft, OpenCall, record
from horngram.formalisms.tag.lowering.decoration import Decorated, Opening, decorated_trees
from horngram.formalisms.tag.lowering.lexical import Lexicon

START = "S"


def explicit_rcg(grammar: TreeGrammar, start: str, rank: int) -> Rcg:
    lexicon = Lexicon(grammar, relaxed=False)
    builder = _Builder(grammar, {t.member: t for t in decorated_trees(grammar, lexicon)}, rank)
    clauses = [builder.link(START, State(member, ())) for member in grammar.initials[start]]
    for state in builder.states.agenda:
        clauses += builder.clauses(state)
        pending_lists.check_size(len(clauses))
    clauses += [draft.clause() for draft, _ in lexicon.drafts()]
    useful = useful_clauses(dict(enumerate(clauses)), [START])
    return Rcg(tuple(useful.values()) or (clauses[0],), (START,))


class _Builder:
    def __init__(self, grammar: TreeGrammar, trees: dict[Member, Decorated], rank: int) -> None:
        self.states = Numbering[State]()
        self._grammar = grammar
        self._trees = trees
        self._rank = rank
        self._name = pending_lists.unique_names(grammar)
        self._seen: set[str] = set()
        self._threads = any(tree.shared.features for tree in trees.values())

    def link(self, predicate: str, state: State) -> Clause:
        """The clause by which a branching predicate chooses a tree."""
        self.states.add([state])
        auxiliary = self._grammar.tree(state.member).is_auxiliary
        arguments: tuple[Argument, ...] = ((0,), (1,)) if auxiliary else ((0,),)
        names = ("top", "bot")[: len(arguments)] if self._grammar.has_features else ()
        names += ("pending",) if self._threads and auxiliary else ()
        features = record(**{name: Cell() for name in names})
        call = OpenCall(self._tree_predicate(state), arguments, features)
        clause = Draft(call._replace(predicate=predicate), (call,)).clause()
        return clause._replace(names=("L", "R") if auxiliary else ("X",))

    def clauses(self, state: State) -> Iterator[Clause]:
        tree = self._trees.get(state.member)
        if tree is None:
            return
        sites = [opening.site.address for opening in tree.openings if opening.is_adjunction]
        inherited = [(member, Cell()) for member in state.pending]
        cells = [cell for _, cell in inherited]
        for lists in pending_lists.distributions(self._grammar, state, sites, self._rank):
            body = []
            branching: list[Clause] = []
            for opening in tree.openings:
                address = opening.site.address
                pending = lists.get(address, ())
                predicate = self._branch_predicate(tree, opening, pending)
                carried = pending_lists.carried([] if address else inherited, pending, tree.shared)
                body.append(
                    OpenCall(predicate, opening.arguments, self._with(opening.features, carried))
                )
                branching += self._branches(predicate, opening, pending)
            for before in pending_lists.insertions(
                state, cells, tree.shared, bool(tree.shared.features)
            ):
                features = self._with(tree.features, pending_lists.numbered(before))
                head = OpenCall(self._tree_predicate(state), tree.arguments, features)
                clause = Draft(head, (*body, *tree.lexical)).clause()
                weight = self._grammar.tree(state.member).weight
                yield clause._replace(names=tree.names, weight=weight)
            yield from branching

    def _branches(self, predicate: str, opening: Opening, pending: Pending) -> Iterator[Clause]:
        if predicate in self._seen:
            return
        self._seen.add(predicate)
        node = opening.site.node
        if not opening.is_adjunction:
            initials = self._grammar.initials.get(node.label, ())
            yield from (self.link(predicate, State(member, ())) for member in initials)
            return
        for state in pending_lists.adjunctions(self._grammar.adjoinable(node), pending):
            yield self.link(predicate, state)
        if not pending and not node.obligatory:
            both = Cell()
            stop = Draft(OpenCall(predicate, ((), ()), self._with(record(top=both, bot=both))))
            yield stop.clause()._replace(weight=self._grammar.stop_at(node))

    def _with(self, features: Cell, pending: Cell | None = None) -> Cell:
        sides = (features.features or {}) if self._grammar.has_features else {}
        carries = self._threads and pending and pending.features
        return record(**sides, **({"pending": pending} if pending and carries else {}))

    def _list(self, pending: Pending) -> str:
        if not self._grammar.has_arguments:
            return ""
        return f";{{{'+'.join(map(self._name, pending))}}}" if pending else ";∅"

    def _tree_predicate(self, state: State) -> str:
        return f"⟨{self._name(state.member)}{self._list(state.pending)}⟩"

    def _branch_predicate(self, tree: Decorated, opening: Opening, pending: Pending) -> str:
        place = f"{self._name(tree.member)};{gorn(opening.site.address).replace('.', '·')}"
        return f"⟨adj;{place}{self._list(pending)}⟩" if opening.is_adjunction else f"⟨sub;{place}⟩"
