"""Decides membership for any commutative grammar with clingo."""

from collections.abc import Sequence

from horngram.core.walk import fold
from horngram.engine.cache import collector_paused
from horngram.formalisms.commutative.clingo_route.candidates import Bag, Candidates
from horngram.formalisms.commutative.clingo_route.flow import Flow, Made
from horngram.formalisms.commutative.clingo_route.instances import (
    Item,
    RuleInstance,
    instance_rules,
    rule_instances,
)
from horngram.formalisms.commutative.clingo_route.moves import Link, Moves, Sealed
from horngram.formalisms.commutative.clingo_route.tilings import tiling_moves
from horngram.formalisms.commutative.lowering.semantic_types import TypedGrammar
from horngram.formalisms.commutative.lowering.symbols import Symbols
from horngram.formalisms.commutative.read_back import Tiling, Use


class ClingoRoute:
    def __init__(self, grammar: TypedGrammar, symbols: Symbols) -> None:
        self._grammar = grammar
        self._symbols = symbols
        self._rules = instance_rules(grammar, symbols) if grammar.goal is not None else ""

    def problem(self, words: Sequence[str]) -> "Problem":
        assert self._grammar.goal is not None
        candidates = Candidates(self._symbols, words)
        goal = (self._grammar.goal, candidates.whole)
        # Rule instances can be millions, and a collection among them cannot be interrupted.
        with collector_paused():
            moves = Moves(rule_instances(self._rules, goal, candidates), goal)
        return Problem(candidates, goal, moves, len(words))


class Problem:
    """One sentence, reduced to a choice of counts."""

    def __init__(self, candidates: Candidates, goal: Item, moves: Moves, length: int) -> None:
        self._candidates = candidates
        self._goal = goal
        self._free = moves.free
        every = list(moves.moves)
        sealed = {
            child.bag for move in every for child in move.children if isinstance(child, Sealed)
        }
        alike = []
        for (content, copy), bag in candidates.bags.items():
            if bag in sealed:
                every += tiling_moves(
                    bag, len(candidates.words_of(content)), candidates.spots[content]
                )
                alike += [(candidates.bags[Bag(content, copy - 1)], bag)] if copy else []
        self._flow = Flow(every, goal, length, alike)

    def program(self) -> str:
        if self._goal in self._free:
            return "% The sentence is derived with no free composition, so it is accepted.\n"
        return self._flow.program()

    def solve(self) -> Use | None:
        if self._goal in self._free:
            return self._free_use(self._goal)
        root = self._flow.solve()
        if root is None:
            return None
        use = fold(root, lambda node: node.children, self._read)
        assert isinstance(use, Use)
        return use

    def _read(self, node: Made, below: list[Use | Tiling]) -> Use | Tiling:
        assert node.move is not None
        link, parts = node.move.meaning, iter(below)
        if not isinstance(link, Link):
            tiling: Tiling = []
            for content in link:
                inner = next(parts) if content is None else [self._candidates.words_of(content)]
                assert not isinstance(inner, Use)
                tiling += inner
            return tiling
        uses = [part for part in below if isinstance(part, Use)]
        use = self._use(link, uses, [part for part in below if not isinstance(part, Use)])
        while link := link.above:
            use = self._use(link, [use], [])
        return use

    def _use(self, link: Link, kept: list[Use], tilings: list[Tiling]) -> Use:
        given = dict(zip(link.kept, kept, strict=True))
        children = [
            given.get(n) or self._free_use(item) for n, item in enumerate(link.instance.children)
        ]
        return Use(link.instance.rule, children, tilings)

    def _free_use(self, item: Item) -> Use:
        def below(instance: RuleInstance) -> list[RuleInstance]:
            return [self._free[child] for child in instance.children]

        return fold(self._free[item], below, lambda instance, uses: Use(instance.rule, uses, []))
