"""Synthesis: a grammar for one unordered tree, whose derivations of ε are the tree's orders.

Dependents that distances may order are placed from the governor outwards, in any sequence that
the distances allow. Each of the others is then put into any slot, which keeps the grammar
quadratic in their number.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from horngram.core.grammar.features import NO_FEATURES, Bindings, ClashError, instantiate, unify
from horngram.core.tables import Numbering
from horngram.core.text.wording import quoted
from horngram.core.treebank import Node
from horngram.core.walk import fold, preorder
from horngram.forest.derivation import Derivation
from horngram.formalisms.dependency.grammar import (
    LEFT,
    RIGHT,
    SIDES,
    DependencyGrammar,
    Entry,
    Move,
    Root,
    Rule,
)
from horngram.formalisms.dependency.lowering.clauses import START, Clauses, Lowering
from horngram.formalisms.dependency.read_back import Reading


class Choice(NamedTuple):
    """What a clause decides about the order, and the entry or rule that lets it."""

    kind: str
    node: int = 0
    value: int = 0
    licence: Entry | Rule | Root | None = None


class _Stage(NamedTuple):
    side: int
    placed: frozenset[int]
    on_left: int
    reach: int


class OrderGrammar(Clauses):
    def __init__(
        self, grammar: DependencyGrammar, nodes: Sequence[Node], entries: Sequence[list[Entry]]
    ) -> None:
        super().__init__(grammar)
        self._nodes = nodes
        self._below: dict[int, list[int]] = {n: [] for n in range(-1, len(nodes))}
        for n, node in enumerate(nodes):
            self._below[node.head - 1].append(n)
        self._faults = [
            [
                grammar.valency_fault(e.category, [nodes[d].relation for d in self._below[n]])
                for e in of_word
            ]
            for n, of_word in enumerate(entries)
        ]
        self._entries = [
            [entry for entry, fault in zip(*pair, strict=True) if not fault]
            for pair in zip(entries, self._faults, strict=True)
        ]
        self._categories = [
            list(dict.fromkeys(e.category.name for e in of_word)) for of_word in self._entries
        ]
        (self._top,) = self._below.pop(-1)

    def obstacle(self) -> str | None:
        """What rules out every order, short of a clash between the features of several arcs."""
        for n, node in enumerate(self._nodes):
            if self._faults[n] and not self._entries[n]:
                return f"{node.word} (word {n + 1}) {self._faults[n][0]}"
            if not self._entries[n]:
                return f"unknown word {quoted(node.word)}, which has no tag of the grammar either"
        for n, node in enumerate(self._nodes):
            if node.head and not self._is_licensed(node.head - 1, n):
                governor = self._shown(node.head - 1)
                return f"no rule for the arc {governor} -{node.relation}-> {self._shown(n)}"
        if not any(r.category.name in self._categories[self._top] for r in self._grammar.roots):
            return f"{self._shown(self._top)} cannot be the root"
        return None

    def built(self) -> Lowering:
        for slots in range(1, max(map(len, self._below.values())) + 1):
            for slot in range(slots):
                self.add((f"{slots} slots", NO_FEATURES), origin=Choice("slot", value=slot))
        for n, dependents in self._below.items():
            ordered = [d for d in dependents if self._has_distance(n, d)]
            for category in self._categories[n]:
                self._place(n, category, ordered)
                self._insert(n, category, len(ordered), [d for d in dependents if d not in ordered])
        for root in self._grammar.roots:
            body = [(repr((self._top, root.category.name)), root.category.features)]
            self.add((START, NO_FEATURES), body, None, root.weight, Choice("root", licence=root))
        return self.lowering()

    def read(self, derivation: Derivation) -> tuple[list[int], Reading]:
        """The nodes in their order, and the reading of the words in that order."""
        choices: list[Choice] = []

        def visit(node: Derivation, _: list[None]) -> None:
            origin = self._origins[node.clause]
            choices.extend([origin] if isinstance(origin, Choice) else [])

        fold(derivation, lambda node: node.children, visit)
        sides: dict[tuple[int, int], list[int]] = {(n, s): [] for n in self._below for s in SIDES}
        slots: dict[int, int] = {}
        for before, (kind, n, value, _) in zip([choices[0], *choices], choices, strict=False):
            if kind == "open":
                slots[n] = before.value
            elif kind == "attach":
                outwards = sides[self._nodes[n].head - 1, value]
                outwards.insert(slots.get(n, len(outwards)), n)

        def parts(item: tuple[int, bool]) -> list[tuple[int, bool]]:
            n, is_word = item
            row = [] if is_word else [*reversed(sides[n, LEFT]), n, *sides[n, RIGHT]]
            return [(other, other == n) for other in row]

        order = [n for n, is_word in preorder((self._top, False), parts) if is_word]
        place, reading = {n: position for position, n in enumerate(order)}, Reading()
        for _, n, _, licence in choices:
            if isinstance(licence, Entry):
                reading.entries[place[n]] = licence
            elif isinstance(licence, Rule):
                reading.arcs[place[n]] = (place[self._nodes[n].head - 1], licence)
            elif licence:
                reading.root = licence
        return order, reading

    def _place(self, n: int, category: str, ordered: list[int]) -> None:
        def name(stage: _Stage) -> str:
            side, placed, on_left, reach = stage
            return repr((n, category, side, sorted(placed), on_left, reach))

        passed, first = self.handed(category)[0], _Stage(LEFT, frozenset(), 0, 0)
        for entry in (e for e in self._entries[n] if e.category.name == category):
            head = (name(first), entry.category.features)
            weight = self._grammar.weight_of(entry)
            self.add(head, weight=weight, origin=Choice("word", n, licence=entry))
        stages = Numbering([first])
        for stage in stages.agenda:
            side, placed, on_left, reach = stage
            for d in (d for d in ordered if d not in placed):
                for move in self._moves(category, side, reach, d):
                    after = _Stage(side, placed | {d}, on_left + (side == LEFT), move.next_reach)
                    stages.add([after])
                    self._attach(name(after), name(stage), move.rule, d)
            if side == LEFT:
                stages.add([after := _Stage(RIGHT, placed, on_left, 0)])
                self.add((name(after), passed), [(name(stage), passed)])
            elif len(placed) == len(ordered):
                self.add((repr((n, category, 0, on_left)), passed), [(name(stage), passed)])

    def _insert(self, n: int, category: str, placed: int, free: list[int]) -> None:
        passed, lefts = self.handed(category)[0], set(range(placed + 1))
        for step, d in enumerate(free):
            earlier, lefts = sorted(lefts), set()
            for side in SIDES:
                moves = list(self._moves(category, side, 0, d))
                for on_left in earlier if moves else ():
                    slots = 1 + (on_left if side == LEFT else placed + step - on_left)
                    before = repr((n, category, step, on_left))
                    body = [(before, passed), (f"{slots} slots", NO_FEATURES)]
                    self.add((f"{before} {side}", passed), body, origin=Choice("open", d))
                    lefts.add(after := on_left + (side == LEFT))
                    for move in moves:
                        head = repr((n, category, step + 1, after))
                        self._attach(head, f"{before} {side}", move.rule, d)
        for on_left in sorted(lefts):
            last = repr((n, category, len(free), on_left))
            self.add((repr((n, category)), passed), [(last, passed)])

    def _attach(self, head: str, before: str, rule: Rule, dependent: int) -> None:
        out, into = self.handed(rule.governor)
        body = [(before, into), (repr((dependent, rule.dependent.name)), rule.dependent.features)]
        self.add((head, out), body, None, rule.weight, Choice("attach", dependent, rule.side, rule))

    def _moves(self, category: str, side: int, reach: int, dependent: int) -> Iterator[Move]:
        relation, names = self._nodes[dependent].relation, self._categories[dependent]
        moves = self._grammar.moves[category, side][reach]
        return (m for m in moves if m.rule.relation == relation and m.rule.dependent.name in names)

    def _rules(self, governor: int, dependent: int) -> Iterator[Rule]:
        for category in self._categories[governor]:
            for side in SIDES:
                yield from (move.rule for move in self._moves(category, side, 0, dependent))

    def _has_distance(self, governor: int, dependent: int) -> bool:
        return any(rule.distance for rule in self._rules(governor, dependent))

    def _is_licensed(self, governor: int, dependent: int) -> bool:
        return any(
            _fits(rule, above, below)
            for rule in self._rules(governor, dependent)
            for above in self._entries[governor]
            for below in self._entries[dependent]
        )

    def _shown(self, n: int) -> str:
        categories = "|".join(str(entry.category) for entry in self._entries[n])
        return f"{self._nodes[n].word} ({categories}, word {n + 1})"


def _fits(rule: Rule, governor: Entry, dependent: Entry) -> bool:
    bindings: Bindings = {}
    try:
        for wanted, entry in ((rule.governor, governor), (rule.dependent, dependent)):
            if wanted.name != entry.category.name:
                return False
            unify(instantiate(wanted.features, bindings), instantiate(entry.category.features, {}))
    except ClashError:
        return False
    return True
