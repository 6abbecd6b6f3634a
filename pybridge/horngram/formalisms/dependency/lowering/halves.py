"""The grammar that is parsed: each word is read twice, once for each side of its subtree.

The left half of a subtree ends in its head and the right half begins with it, so a span tells
its head, and parsing is cubic with a small constant. See Johnson, "Transforming Projective
Bilexical Dependency Grammars into efficiently-parsable CFGs with Unfold-Fold".

A valency counts both sides, so the halves agree on one feature for each relation that has one. In
the right half it is the number of such dependents there. In the left half, which has the entry and
so the needs (stages.py), it is all the numbers that would meet what remains of them. Under
`at most 2 obj`, a left half with one object says 0|1, and a right half with two says 2: they clash.
"""

from collections.abc import Sequence
from typing import NamedTuple

from horngram.core.automaton import Automaton, Transition
from horngram.core.grammar.features import NO_FEATURES, OneOf, Struct
from horngram.core.tables import Numbering
from horngram.forest.derivation import Derivation, PackedForest
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.places import Instance, Marking, Marks, Places
from horngram.formalisms.dependency.grammar import (
    LEFT,
    RIGHT,
    DependencyGrammar,
    Entry,
    Root,
    Rule,
    Valency,
)
from horngram.formalisms.dependency.lowering.clauses import START, Clauses, Lowering, with_values
from horngram.formalisms.dependency.lowering.stages import Counters, Needs, Stage, steps
from horngram.formalisms.dependency.read_back import ROOT_RELATION, Reading
from horngram.parsing.lowered import Encoding

_RIGHT_COUNT = "right"


class Doubling(Encoding):
    def tokens(self, tokens: Sequence[str]) -> Sequence[str]:
        return [half for token in tokens for half in (token, _again(token))]

    def automaton(self, automaton: Automaton) -> Automaton:
        """A new state remembers the word between its two readings."""
        middles, first = Numbering[tuple[str, int]](), automaton.size
        arcs = [
            t._replace(target=first + middles[t.token, t.target]) for t in automaton.transitions
        ]
        for state, (token, target) in enumerate(middles, first):
            arcs.append(Transition(state, target, _again(token), None))
        return Automaton(arcs, automaton.finals)


def _again(word: str) -> str:
    return f"{word}\t"


def lower(grammar: DependencyGrammar) -> Lowering:
    return _Halves(grammar).lowering()


def reading(lowering: Lowering, derivation: Derivation) -> Reading:
    found = Reading()
    for node in derivation.nodes():
        origin = lowering.origins[node.clause]
        first, last = node.ranges[0][0] // 2, (node.ranges[0][1] - 1) // 2
        if isinstance(origin, Entry):
            found.entries[first] = origin
        elif isinstance(origin, Rule):
            dependent, governor = (first, last) if origin.side == LEFT else (last, first)
            found.arcs[dependent] = (governor, origin)
        elif isinstance(origin, Root):
            found.root = origin
    return found


def arcs(lowering: Lowering, forest: PackedForest) -> tuple[Hypergraph, Marks]:
    """The clause of a rule spans its two words, and the halves of the root meet in its word."""

    def read(instance: Instance) -> Marking:
        origin = lowering.origins[instance.clause]
        if isinstance(origin, Root):
            return [(0, instance.calls[1][0][0] // 2 + 1, ROOT_RELATION)], None
        if not isinstance(origin, Rule):
            return [], None
        [(start, end)] = instance.ranges
        dependent, head = (start // 2 + 1, (end + 1) // 2)[:: 1 if origin.side == LEFT else -1]
        return [(head, dependent, origin.relation)], None

    return Places(forest).marked(lambda instance: [read(instance)])


def constituents(lowering: Lowering, forest: PackedForest) -> tuple[Hypergraph, Marks]:
    """A dependent's halves are joined apart, so the far one's end is handed to the near one."""

    def read(instance: Instance) -> Marking:
        origin, [(start, end)] = lowering.origins[instance.clause], instance.ranges
        if isinstance(origin, Root):
            return [(origin.category.name, ((0, end // 2),))], None
        if isinstance(origin, _Joined):
            return [], [None, start] if origin.side == LEFT else [end, None]
        if isinstance(origin, Rule):
            return [], [(f"{origin.relation}:{origin.dependent.name}", instance.given)]
        if isinstance(instance.given, tuple):
            label, far = instance.given
            return [(label, (tuple(sorted((far // 2, instance.bounds[0][1] // 2))),))], None
        return [], None

    return Places(forest).marked(lambda instance: [read(instance)])


class _Joined(NamedTuple):
    """The origin of a clause that joins a dependent's far half to its arc."""

    side: int


class _Halves(Clauses):
    def __init__(self, grammar: DependencyGrammar) -> None:
        super().__init__(grammar)
        self._defined: set[str] = set()
        self._needs = needs = Needs(grammar)
        stages = steps(grammar, ((name, Stage(RIGHT)) for name in grammar.categories))
        self._numbers = {key: {s: n for n, s in enumerate(found)} for key, found in stages.items()}
        for name in needs.possible:
            self._names[name] = self._names[name] + needs.names(name, "least", "most", _RIGHT_COUNT)
        self._add_words()
        for (name, side), found in stages.items():
            features = self.handed(name)[0]
            for stage, moves in found.items():
                if self._half(name, side) != (half := self._half(name, side, stage)):
                    self.add((self._half(name, side), features), [(half, features)])
                for rule, following in moves:
                    self._add_move(rule, stage, following)
        for root in grammar.roots:
            name, (out, into) = root.category.name, self.handed(root.category)
            halves = [(self._half(name, LEFT), into), (self._half(name, RIGHT), out)]
            self.add((START, NO_FEATURES), halves, weight=root.weight, origin=root)

    def _add_words(self) -> None:
        again: dict[tuple[str, str], None] = {}
        for entry in self._grammar.entries:
            name, features = entry.category
            needs = self._needs.of(entry.category)
            if all(need.can_be_met for need in needs.values()):
                for relation, need in needs.items():
                    features = with_values(features, self._left_counters(name, relation, need))
                half = self._half(name, LEFT, Stage(LEFT))
                self.add((half, features), (), entry.word, self._grammar.weight_of(entry), entry)
                again[name, entry.word] = None
        for name, word in again:
            features = Struct(tuple((c, "0") for c in self._needs.names(name, _RIGHT_COUNT)))
            self.add((self._half(name, RIGHT, Stage(RIGHT)), features), (), _again(word))

    def _top_count(self, name: str, relation: str) -> int:
        """No need tells this number from a greater one, so the right half stops counting there."""
        needs = self._needs.possible[name][relation]
        return max(need.least if need.most is None else need.most + 1 for need in needs)

    def _left_counters(self, name: str, relation: str, need: Valency) -> Counters:
        fitting = [str(n) for n in range(self._top_count(name, relation) + 1) if need.allows(n)]
        counters = self._needs.counters(name, relation, need)
        allowed = OneOf(tuple(fitting)) if fitting[1:] else fitting[0]
        return counters | {self._needs.counter(_RIGHT_COUNT, name, relation): allowed}

    def _changes(self, rule: Rule) -> list[tuple[Counters, Counters]]:
        """The governor's counters before and after it takes the dependent, in each case."""
        needs, name, relation = self._needs, rule.governor.name, rule.relation
        if rule.side == LEFT or not (possible := needs.possible[name].get(relation)):
            return needs.changes(rule, self._left_counters)
        counter, top = needs.counter(_RIGHT_COUNT, name, relation), self._top_count(name, relation)
        counts = range(top + 1 if any(need.most is None for need in possible) else top - 1)
        return [({counter: str(n)}, {counter: str(min(n + 1, top))}) for n in counts]

    def _half(self, category: str, side: int, stage: Stage | None = None) -> str:
        """Without a stage, the finished half."""
        numbers = self._numbers[category, side]
        return repr(
            (category, side, None if stage is None or len(numbers) == 1 else numbers[stage])
        )

    def _add_move(self, rule: Rule, stage: Stage, following: Stage) -> None:
        """Between two heads, their facing halves meet; an arc spans them; the far half joins it."""
        side = rule.side
        governor, dependent = rule.governor.name, rule.dependent.name

        def both(of_governor: Struct, of_dependent: Struct) -> Struct:
            ends = zip("lr", (of_governor, of_dependent)[::side], strict=True)
            return Struct(tuple((end + k, v) for end, fs in ends for k, v in fs.features))

        kept, other = self.handed(governor)[0], self.handed(dependent, "d")[0]
        facing = [
            (self._half(governor, side, stage), kept),
            (self._half(dependent, -side), other),
        ][::side]
        between = f"{facing[0][0]} {facing[1][0]}"
        grown = self._half(governor, side, following)
        arc = f"{grown} to {dependent}"
        if self._is_new(between):
            self.add((between, both(kept, other)), facing)
        out, into = self.handed(rule.governor)
        dependent_out, dependent_into = self.handed(rule.dependent, "d")
        for before, after in self._changes(rule):
            head = arc, both(with_values(out, after), dependent_out)
            body = between, both(with_values(into, before), dependent_into)
            self.add(head, [body], weight=rule.weight, origin=rule)
        if self._is_new(arc):
            far = (self._half(dependent, side), other)
            self.add((grown, kept), [(arc, both(kept, other)), far][::side], origin=_Joined(side))

    def _is_new(self, name: str) -> bool:
        is_new = name not in self._defined
        self._defined.add(name)
        return is_new
