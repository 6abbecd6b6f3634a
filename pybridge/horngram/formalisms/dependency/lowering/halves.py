"""The grammar that is parsed: each word is read twice, once for each side of its subtree.

The left half of a subtree ends in its head and the right half begins with it, so a span tells
its head, and parsing is cubic with a small constant. See Johnson, "Transforming Projective
Bilexical Dependency Grammars into efficiently-parsable CFGs with Unfold-Fold".
"""

from collections.abc import Sequence
from typing import NamedTuple

from horngram.core.automaton import Automaton, Transition
from horngram.core.grammar.features import NO_FEATURES, Struct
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
)
from horngram.formalisms.dependency.lowering.clauses import START, Clauses, Lowering
from horngram.formalisms.dependency.lowering.stages import Stage, Stages
from horngram.formalisms.dependency.read_back import ROOT_RELATION, Reading

_DIVISION = "*division*"


def doubled(words: Sequence[str]) -> list[str]:
    return [half for word in words for half in (word, _again(word))]


def doubled_automaton(automaton: Automaton) -> Automaton:
    """A new state remembers the word between its two readings."""
    middles: dict[tuple[str, int], int] = {}
    firsts = [
        t._replace(target=middles.setdefault((t.token, t.target), automaton.size + len(middles)))
        for t in automaton.transitions
    ]
    seconds = [Transition(n, target, _again(token), None) for (token, target), n in middles.items()]
    return Automaton(firsts + seconds, automaton.finals)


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
        self._stages = stages = Stages(grammar)
        self._numbers = {
            key: {s: n for n, s in enumerate(own)} for key, own in stages.steps.items()
        }
        for name in {rule.governor.name for rule in grammar.rules if rule.valency}:
            self._names[name] = [*self._names[name], _DIVISION]
        again: dict[tuple[str, Struct, str], None] = {}
        for entry in grammar.entries:
            name, features = entry.category
            for right in stages.starts(entry.category):
                # Through one more feature, the two halves agree on how a valency is divided.
                number = str(self._numbers[name, RIGHT][right])
                division = ((_DIVISION, number),) * (_DIVISION in self._names[name])
                own = Struct((*features.features, *division)) if division else features
                self.add(
                    (self._half(name, LEFT, right.then), own), (), entry.word, entry.weight, entry
                )
                again[self._half(name, RIGHT, right), Struct(division), entry.word] = None
        for half, features, word in again:
            self.add((half, features), (), _again(word))
        for (name, side), steps in stages.steps.items():
            features = self.handed(name)[0]
            for stage, moves in steps.items():
                if stage.may_end and self._half(name, side) != (
                    half := self._half(name, side, stage)
                ):
                    self.add((self._half(name, side), features), [(half, features)])
                for rule, following in moves:
                    self._add_move(rule, stage, following)
        for root in grammar.roots:
            name, (out, into) = root.category.name, self.handed(root.category)
            halves = [(self._half(name, LEFT), into), (self._half(name, RIGHT), out)]
            self.add((START, NO_FEATURES), halves, weight=root.weight, origin=root)

    def _half(self, category: str, side: int, stage: Stage | None = None) -> str:
        """Without a stage, the finished half."""
        numbers = self._numbers.get((category, side), {})
        is_only = stage is None or (len(numbers) == 1 and stage.may_end)
        return repr((category, side, None if stage is None or is_only else numbers[stage]))

    def _add_move(self, rule: Rule, stage: Stage, following: Stage) -> None:
        """Between two heads, their facing halves meet; an arc spans them; the far half joins it."""
        side = rule.side
        governor, dependent = rule.governor.name, rule.dependent.name

        def both(own: Struct, other: Struct) -> Struct:
            ends = zip("lr", (own, other)[::side], strict=True)
            return Struct(tuple((end + k, v) for end, fs in ends for k, v in fs.features))

        own, other = self.handed(governor)[0], self.handed(dependent, "d")[0]
        facing = [
            (self._half(governor, side, stage), own),
            (self._half(dependent, -side), other),
        ][::side]
        between = f"{facing[0][0]} {facing[1][0]}"
        grown = self._half(governor, side, following)
        arc = f"{grown} to {dependent}"
        if self._is_new(between):
            self.add((between, both(own, other)), facing)
        out, into = map(both, self.handed(rule.governor), self.handed(rule.dependent, "d"))
        self.add((arc, out), [(between, into)], weight=rule.weight, origin=rule)
        if self._is_new(arc):
            far = (self._half(dependent, side), other)
            self.add((grown, own), [(arc, both(own, other)), far][::side], origin=_Joined(side))

    def _is_new(self, name: str) -> bool:
        is_new = name not in self._defined
        self._defined.add(name)
        return is_new
