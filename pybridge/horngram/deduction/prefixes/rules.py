"""The forest of all a grammar's sentences, read as a grammar to predict over.

It has no features. Its rules have at most two children, and a category's components are in the
order of the sentence and never empty. A word is a category without rules.
"""

from functools import cache
from itertools import chain, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from horngram.core.bounds import effort
from horngram.core.grammar.analysis import derivable
from horngram.core.lazy import cached_property
from horngram.deduction.prefixes.closure import Closure, Indices
from horngram.forest.derivation import Shape
from horngram.forest.hypergraph import NOTHING, triples
from horngram.forest.open import OpenForest

_STEPS_OF_AN_EDGE = 30
SAME, TURN, DROP = range(3)
"""After a child's component comes: its next; the other child's; the other's, as it has no more."""
Plan: TypeAlias = "tuple[bool, int, Plan] | None"
"""What follows the component that a rule is reading, if anything does: whether the head's own
component ends first, which child is read then, and what follows that."""


class Rule(NamedTuple):
    head: int
    first: int
    other: int
    """NOTHING if it has no second child with words."""
    plan: Plan
    edge: int


class Rules:
    def __init__(self, forest: OpenForest, has_each_parse_once: bool) -> None:
        """The automaton has one state. A transition without a word is a *tag*, which may be
        read, but is never predicted.
        """
        self.has_each_parse_once = has_each_parse_once
        self.forest, rows = forest, forest.graph.edges
        self.size = len(rows)
        flat = np.fromiter(chain.from_iterable(rows), np.intp).reshape(-1, 3)
        self.labels, self.lefts, self.rights = flat.T.copy()
        self.heads = np.arange(self.size).repeat([len(row) // 3 for row in rows])
        """These four are by edge."""
        leaves = ((forest.transition(row[0]), node) for node, row in enumerate(rows) if row)
        found = sorted((t.token, node, t.word is None) for t, node in leaves if t)
        self.leaves = {token: node for token, node, _ in found}
        self.words = [token for token, _, is_tag in found if not is_tag]
        self.word_nodes = np.array([self.leaves[word] for word in self.words], np.intp)
        self.tag_nodes = [node for _, node, is_tag in found if is_tag]
        effort.spend(_STEPS_OF_AN_EDGE * len(self.heads))
        shapes = [step.shape for step in forest.steps.steps]
        self._has_words = [bool(row and shapes[row[0]]) for row in rows]
        for node in self.leaves.values():
            self._has_words[node] = True
        self.rules = self._rules()
        tops = self._tops()
        self.starts = [node for node in tops if self._has_words[node]]
        self.empty_starts = [node for node in tops if not self._has_words[node]]

    def _rules(self) -> list[Rule]:
        steps, has_words, rules = self.forest.steps.steps, self._has_words, []
        columns = (self.heads, self.labels, self.lefts, self.rights)
        for edge, (head, label, left, right) in enumerate(
            zip(*map(np.ndarray.tolist, columns), strict=True)
        ):
            if shape := steps[label].shape:
                first, other = (
                    (right, left) if shape[0][0] != steps[label].swapped else (left, right)
                )
                rules.append(
                    Rule(head, first, other if has_words[other] else NOTHING, _plan(shape), edge)
                )
        return rules

    def _tops(self) -> list[int]:
        """The categories of whole sentences. Edges without a clause lead down to them."""
        rows, steps = self.forest.graph.edges, self.forest.steps.steps
        agenda, tops = [self.forest.graph.root], []
        for node in agenda:  # grows as it goes
            if steps[rows[node][0]].clause is None:
                agenda += (left or right for _, left, right in triples(rows[node]))
            else:
                tops.append(node)
        return tops

    @cached_property
    def is_context_free(self) -> bool:
        return all(rule.plan in (None, JOIN) for rule in self.rules)

    @cached_property
    def needs_no_tags(self) -> bool:
        """Whether every category can be finished with words alone."""
        tags = set(self.tag_nodes)
        edges = zip(self.heads.tolist(), self.lefts.tolist(), self.rights.tolist(), strict=True)
        rules = (
            (head, {left, right} - {NOTHING}) for head, left, right in edges if head not in tags
        )
        return not tags or len(derivable(rules)) == self.size - 1 - len(tags)

    @cached_property
    def columns(self) -> tuple[Indices, ...]:
        """The heads, first children, other children and edges of the `rules`."""
        rows = [(rule.head, rule.first, rule.other, rule.edge) for rule in self.rules]
        return tuple(np.array(rows, np.intp).reshape(-1, 4).T.copy())

    @cached_property
    def corners(self) -> Closure:
        """From each rule's head to its first child."""
        return Closure(self.size, self.columns[0], self.columns[1])


JOIN: Plan = (False, DROP, None)
"""That of a context-free rule with two children."""


@cache
def _plan(shape: Shape) -> Plan:
    pieces = [(number, side) for number, sides in enumerate(shape) for side in sides]
    plan: Plan = None
    later: set[int] = set()
    for (following, next_side), (component, side) in pairwise(reversed(pieces)):
        later.add(next_side)
        which = SAME if side == next_side else TURN if side in later else DROP
        plan = component != following, which, plan
    return plan
