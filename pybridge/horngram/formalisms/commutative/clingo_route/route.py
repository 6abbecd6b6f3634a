"""Decides membership for any commutative grammar with clingo, and finds every derivation."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import count, islice

from horngram.formalisms.commutative.clingo_route.candidates import Candidates
from horngram.formalisms.commutative.clingo_route.flow import Flow
from horngram.formalisms.commutative.clingo_route.instances import Instance, Instances
from horngram.formalisms.commutative.clingo_route.loops import Loops
from horngram.formalisms.commutative.clingo_route.moves import Link, Move, Moves, Sealed
from horngram.formalisms.commutative.clingo_route.tilings import tiling, tiling_moves
from horngram.formalisms.commutative.clingo_route.trees import is_tiling, trees
from horngram.formalisms.commutative.lowering.symbols import Symbols
from horngram.formalisms.commutative.lowering.typed import TypedGrammar
from horngram.formalisms.commutative.read_back import Tiling, Use

_IDLING = "the uses of moves on cycles that add nothing"


class Problem:
    """One sentence, reduced to a choice of counts."""

    def __init__(
        self,
        grammar: TypedGrammar,
        words: Sequence[str],
        costs: Sequence[float],
        *,
        sums: bool = True,
        may_give_up: bool = False,
    ) -> None:
        """`costs` are those of the rules as written. `sums` loses some derivations."""
        prices = [0 if r.source.origin is None else costs[r.source.origin] for r in grammar.rules]
        self._is_weighted = any(prices)
        goal = grammar.goal if words else grammar.empty_goal
        loops = Loops(grammar, prices, sums)
        symbols = Symbols(loops.grammar)
        self._candidates = candidates = Candidates(symbols, words, may_give_up)
        self._goal = (goal or 0, (candidates.text,) if words else ())
        instances = Instances(loops, symbols, candidates, prices).below(self._goal)
        self._moves = Moves(() if goal is None else instances, self._goal, len(words))

    def program(self) -> str:
        return self._flow(self._with_tilings(self._moves.essential())).program()

    def best(self) -> Use | None:
        return next(self.selections(self._is_weighted), None)

    def selections(self, best: bool = False) -> Iterator[Use]:
        """One derivation for each way to fill the bags."""
        moves = self._with_tilings(self._moves.essential())
        flow = self._flow(moves)
        for counts in flow.solutions(best=best):
            yield from islice(self._derivations(moves, counts), 1)

    def derivations(self) -> Iterator[Use]:
        """Each at least once. If there is no end to them, those that idle least come first."""
        every = list(self._moves.every())
        cyclic = [m for m, (_, is_cyclic) in enumerate(every) if is_cyclic]
        moves = self._with_tilings([move for move, _ in every])
        for idling in count():
            if idling == 1 and not (
                cyclic and any(True for _ in self._flow(moves).solutions(some=cyclic))
            ):
                return
            limited = list(moves)
            for m in cyclic:
                limited[m] = moves[m]._replace(puts=((_IDLING, 1),), most=idling)
            for counts in self._flow(limited, {_IDLING: idling}).solutions(range(len(every))):
                yield from self._derivations(moves, counts)

    def _with_tilings(self, moves: list[Move]) -> list[Move]:
        offered = {block for move in moves for block, _ in move.puts}
        children = dict.fromkeys(child for move in moves for child in move.children)
        for bag in [child.bag for child in children if isinstance(child, Sealed)]:
            seal, content, _ = self._candidates.bags[bag]
            moves += tiling_moves(bag, self._candidates.stretches(seal, content), offered)
        return moves

    def _flow(self, moves: Sequence[Move], totals: Mapping[Hashable, int] | None = None) -> Flow:
        alike = [(n - 1, n) for n, bag in enumerate(self._candidates.bags) if bag.copy]
        return Flow(moves, self._goal, alike, totals)

    def _derivations(self, moves: Sequence[Move], counts: Counter[int]) -> Iterator[Use]:
        stock: dict[Hashable, list[Move]] = defaultdict(list)
        for m, times in sorted(counts.items()):
            stock[moves[m].head] += [moves[m]] * times * is_tiling(moves[m])
        bags = [item.bag for item, tiles in stock.items() if tiles and isinstance(item, Sealed)]
        tilings = {bag: list(map(self._candidates.words_of, tiling(bag, stock))) for bag in bags}
        reader = _Reader(self._moves.free, tilings)
        return map(reader.use, trees(self._goal, moves, counts))


class _Reader:
    def __init__(self, free: Mapping[Hashable, Instance], tilings: dict[int, Tiling]) -> None:
        self._free = free
        self._tilings = tilings
        self._free_uses: dict[Hashable, Use] = {}

    def use(self, preorder: Sequence[Move]) -> Use:
        stack: list[Use] = []
        for move in reversed(preorder):
            link: Link | None = move.meaning
            if link is None:
                stack.append(self._free_use(move.head))
            while link:
                kept = {place: stack.pop() for place in link.kept}
                below = enumerate(link.instance.children)
                children = [kept.get(place) or self._free_use(item) for place, item in below]
                stack.append(self._applied(link.instance, children))
                link = link.above
        return stack[0]

    def _applied(self, instance: Instance, children: list[Use]) -> Use:
        tilings = {number: self._tilings[bag] for number, bag in instance.seals}
        for rule in instance.rules:
            children = [Use(rule, children, tilings)]
        return children[0]

    def _free_use(self, root: Hashable) -> Use:
        """Equal parts are one object, since those without words can be exponentially large."""
        agenda, known = [root], self._free_uses
        while agenda:
            instance = self._free[agenda[-1]]
            if missing := [child for child in instance.children if child not in known]:
                agenda += missing
            elif (item := agenda.pop()) not in known:
                known[item] = self._applied(instance, [known[c] for c in instance.children])
        return known[root]
