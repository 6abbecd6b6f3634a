"""The sentences that express a flat semantics, by prolog/realization.pl."""

import logging
import math
from collections.abc import Iterator, Sequence

from horngram.compile.wordless import wordless
from horngram.core.deadline import Deadline
from horngram.core.derivation import PackedForest, Step, Steps
from horngram.core.facts import Fact
from horngram.core.hypergraph import Hypergraph
from horngram.core.rcg import Call, Clause, Rcg
from horngram.engine.session import session
from horngram.formalisms.tag.grammar import Member, TreeGrammar, TreeTuple
from horngram.formalisms.tag.tree_grammars import TreeGrammars
from horngram.formalisms.tag.unfolding import equivalent_trees
from horngram.formalisms.tag.yields import sentences

_TOP = " start"


class Realizer:
    """For one input. `selected` has the numbers of the facts as each tree's semantics."""

    def __init__(
        self,
        selected: TreeGrammar,
        start: str,
        facts: Sequence[Fact],
        rank: int | None,
        deadline: Deadline,
        left_corner: bool = True,
    ) -> None:
        self._facts = facts
        self._deadline = deadline
        self._expressible = {
            n for member in selected.members() for n in self._numbers(selected, member)
        }
        if selected.has_arguments:
            most = max(len(group.trees) - 1 for group in selected.tuples) * max(len(facts), 1)
            rank = (
                min(most, sum(len(group.trees) - 1 for group in selected.tuples))
                if rank is None
                else rank
            )
            selected = TreeGrammar(
                [TreeTuple((tree,)) for tree in equivalent_trees(selected, rank)]
            )
        self._grammar = selected
        language, self._rules = TreeGrammars(selected, start).language(left_corner)
        clauses = [sourced.rule.clause(spelled=False) for sourced in self._rules]
        clauses.append(Clause(Call(_TOP, ()), (Call(start, (), language.start.features),)))
        self._rcg = Rcg(tuple(clauses), (_TOP,))
        self._program = wordless(dict(enumerate(clauses)))
        self.inferences = self._best = 0
        self.forest = self._search(repeats=True)
        if self.forest.graph.count == math.inf:
            logging.getLogger("horngram").warning(
                "trees with no semantics can repeat without end; such sentences are left out"
            )
            self.forest = self._search(repeats=False)

    @staticmethod
    def _numbers(grammar: TreeGrammar, member: Member) -> list[int]:
        return [int(str(literal.predicate)) for literal in grammar.tree(member).semantics]

    def _search(self, repeats: bool) -> PackedForest:
        if len(self._expressible) < len(self._facts):
            return PackedForest(Hypergraph([]), Steps(self._rcg, []))
        text, rules, categories = self._program
        idle: dict[object, int] = {}
        for step, rule in enumerate(rules, 1):
            if (
                rule.clause is not None
                and rule.clause < len(self._rules)
                and (tree := self._rules[rule.clause].tree)
            ):
                cover = sum(1 << number for number in self._numbers(self._grammar, tree.member))
                own = 0 if cover else 1 << idle.setdefault(tree.member, len(idle))
                text += f"covers({step},{cover:#x},{own:#x}).\n"
        everything = (1 << len(self._facts)) - 1
        request = f"realized({categories[_TOP]},{everything:#x},{'yes' if repeats else 'no'},Input)"
        nodes, best, inferences = session.call("realization", request, self._deadline, text)
        self._best = int(best, 16)
        self.inferences += inferences
        steps = [Step(None), *(Step(rule.clause, rule.order) for rule in rules)]
        return PackedForest(Hypergraph(nodes), Steps(self._rcg, steps))

    def uncovered(self) -> list[Fact]:
        """The facts that no tree expresses, or else those that the best derivation lacks."""
        numbers = range(len(self._facts))
        missing = [number for number in numbers if number not in self._expressible]
        return [self._facts[n] for n in missing or (n for n in numbers if not self._best >> n & 1)]

    def sentences(self) -> Iterator[str]:
        return sentences(self.forest, self._rules, self._deadline)
