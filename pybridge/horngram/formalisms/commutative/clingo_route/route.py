"""Decides membership for any commutative grammar with clingo, and finds every derivation."""

import math
from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterator, Mapping, Sequence
from itertools import chain, count, islice

from horngram.core.errors import LimitError
from horngram.core.lazy import cached_property
from horngram.formalisms.commutative.clingo_route.candidates import Candidates
from horngram.formalisms.commutative.clingo_route.flow import Flow
from horngram.formalisms.commutative.clingo_route.instances import Instance, Instances
from horngram.formalisms.commutative.clingo_route.loops import Loops
from horngram.formalisms.commutative.clingo_route.moves import Link, Move, Moves, Sealed
from horngram.formalisms.commutative.clingo_route.tilings import tiling, tiling_moves, with_letters
from horngram.formalisms.commutative.clingo_route.trees import is_tiling, trees
from horngram.formalisms.commutative.clingo_route.uses import Uses
from horngram.formalisms.commutative.grammar import NEXT_TO_IMPOSSIBLE, CommutativeGrammar
from horngram.formalisms.commutative.lowering.symbols import Symbols
from horngram.formalisms.commutative.lowering.typed import TypedGrammar
from horngram.formalisms.commutative.read_back import Tiling, Use

_IDLING = "the uses of moves on cycles that add nothing"
_LARGEST_PROOF = 2**20


class Problem:
    """One sentence, reduced to a choice of counts."""

    def __init__(
        self,
        grammar: TypedGrammar,
        words: Sequence[str],
        written: CommutativeGrammar,
        *,
        sums: bool = True,
        may_give_up: bool = False,
    ) -> None:
        """`written` gives the weights and the constraints. `sums` loses some derivations."""
        costs = written.costs
        prices = [0 if r.source.origin is None else costs[r.source.origin] for r in grammar.rules]
        self._written, self._constraints = written, written.constraints
        self._is_weighted = any(prices)
        goal = grammar.goal if words else grammar.empty_goal
        loops = Loops(grammar, prices, sums, keeps_all=bool(self._constraints.program))
        self._typed = loops.grammar
        symbols = Symbols(loops.grammar)
        self._candidates = candidates = Candidates(symbols, words, may_give_up)
        self._goal = (goal or 0, (candidates.text,) if words else ())
        instances = Instances(loops, symbols, candidates, prices).below(self._goal)
        self._moves = Moves(() if goal is None else instances, self._goal, len(words))
        self._uses = Uses(written, loops.grammar, self._moves.free)

    def program(self) -> str:
        """For plain clingo, with a move for each instance, so that every use of a rule is seen."""
        from horngram.formalisms.commutative.clingo_route.export import Names, heading

        names, note = Names(self._written, self._typed, self._candidates), ""
        try:
            moves, cyclic = self._every
            moves = [*moves, *self._moves.shortcuts(moves[m].head for m in cyclic)]
            flow = self._flow(moves, is_for_reading=True)
            uses = self._uses.program(moves, flow, is_counted=True)
            shown = f"{uses}\n{names.steps(moves, flow.most, self._moves.free)}"
            if most := max((flow.most.get(m, 0) for m in cyclic), default=0):
                note = f"% A rule on a cycle that adds no words is used at most {most} times.\n\n"
        except LimitError:
            moves = self._with_tilings(self._moves.essential())
            flow = self._flow(moves, is_for_reading=True)
            shown = "#show _take/2.\n"
            note = (
                "% Here use/2 and rule/3 are left out, since there could be millions of uses.\n\n"
            )
        costs = flow.objective(self._costs(moves))
        costs = f"\n% The weights of the moves\n{costs}" * bool(costs)
        return f"{heading()}{note}{flow.program(names)}{costs}\n{shown}"

    def best(self) -> Use | None:
        return next(self.selections(best=True), None)

    def selections(self, best: bool = False) -> Iterator[Use]:
        """One derivation for each way to fill the bags; or just the `best`."""
        if self._constraints.program:
            moves, solutions = self._every[0], self._constrained(best)
        else:
            moves = self._with_tilings(self._moves.essential())
            flow, best = self._flow(moves), best and self._is_weighted
            costs = flow.objective(self._costs(moves)) if best else ""
            solutions = flow.solutions(None, costs, best, self._constraints.options)
        for counts in solutions:
            yield from islice(self._derivations(moves, counts), 1)

    def derivations(self) -> Iterator[Use]:
        """Each at least once. If there is no end to them, those that idle least come first."""
        moves, cyclic = self._every
        told = {m for m, move in enumerate(moves) if not is_tiling(move)}
        for idling in count():
            limited, is_barren = list(moves), True
            for m in cyclic:
                limited[m] = moves[m]._replace(puts=((_IDLING, 1),), most=idling)
            for counts in self._solutions(self._flow(limited, {_IDLING: idling}), told):
                is_barren = False
                yield from self._derivations(moves, counts)
            is_in_doubt = not idling or (is_barren and self._constraints.program)
            if is_in_doubt and not (cyclic and self._can_idle(idling + 1)):
                return

    @cached_property
    def _every(self) -> tuple[list[Move], list[int]]:
        """A move for each instance, and the places of those on cycles that add nothing."""
        every = list(self._moves.every())
        cyclic = [m for m, (_, is_cyclic) in enumerate(every) if is_cyclic]
        return self._with_tilings([move for move, _ in every]), cyclic

    def _costs(self, moves: Sequence[Move]) -> list[dict[int, float]]:
        """The weight 0 has a level of its own, or its cost would leave the others few digits."""
        rules = self._written.rules
        impossible: dict[int, float] = {
            m: 1
            for m, move in enumerate(moves)
            if move.cost >= NEXT_TO_IMPOSSIBLE
            and any(rules[rule].weight == 0 for rule in self._uses.of(move))
        }
        return [impossible, {m: move.cost for m, move in enumerate(moves) if m not in impossible}]

    def _solutions(
        self, flow: Flow, told: Container[int] | None, more: str = "", best: bool = False
    ) -> Iterator[Counter[int]]:
        """Those that satisfy the user's rules, for a flow of every move."""
        program, options, counts, _ = self._constraints
        if program:
            more += self._uses.program(self._every[0], flow, counts) + program
        return flow.solutions(told, more, best, options)

    def _constrained(self, best: bool) -> Iterator[Counter[int]]:
        moves, cyclic = self._every
        levels = [*self._costs(moves), dict.fromkeys(cyclic, 1.0)]
        for flow in self._widening(0):
            solutions = self._solutions(flow, None, flow.objective(levels) if best else "", best)
            if (first := next(solutions, None)) is not None:
                return chain([first], solutions)
        return iter(())

    def _can_idle(self, times: int) -> bool:
        return any(
            any(True for _ in self._solutions(flow, (), flow.at_least(times, self._every[1])))
            for flow in self._widening(times)
        )

    def _widening(self, times: int) -> Iterator[Flow]:
        """Flows that may idle more and more, until no more could help to idle so many `times`."""
        moves, cyclic = self._every

        def allowing(most: float) -> Flow:
            wider = {m: moves[m]._replace(most=most + times) for m in cyclic}
            return self._flow([wider.get(m, move) for m, move in enumerate(moves)])

        most = max((moves[m].most for m in cyclic), default=0)
        yield allowing(most)
        if not cyclic or not self._constraints.program or not self._could_idle():
            return
        enough = math.inf if self._constraints.tests_counts else self._enough_idling(most)
        while most < enough:
            if (most := min(16 * most, enough)) > (_LARGEST_PROOF if enough < math.inf else 2**12):
                raise LimitError(
                    "gave up: a cycle of rules adds no words, and your constraints"
                    " might be met by going round it more often than was tried"
                )
            yield allowing(most)

    def _could_idle(self) -> bool:
        """Whether any derivation has a move on an idle cycle, whatever the user's rules say."""
        moves, cyclic = self._every
        flow = self._flow([*moves, *self._moves.shortcuts(moves[m].head for m in cyclic)])
        return any(True for _ in flow.solutions((), flow.at_least(1, cyclic)))

    def _enough_idling(self, most: float) -> float:
        """A bound on any move in the smallest derivation that uses a given set of rules.

        Keep one use of each rule, as the words are kept. No chain between them repeats a move, and
        no path into a part without words repeats an item.
        """
        moves = [move for move in self._every[0] if not is_tiling(move)]
        chains = most + 9 * len({rule for move in moves for rule in self._uses.of(move)})
        widths: dict[Hashable, int] = defaultdict(int)
        for head, children, *_ in moves:
            if head not in children and all(child in self._moves.free for child in children):
                widths[head] = max(widths[head], len(children), 1)
        sides = sum(child in self._moves.free for move in moves for child in move.children)
        return chains * (1 + sides * min(math.prod(widths.values()), _LARGEST_PROOF))

    def _with_tilings(self, moves: list[Move]) -> list[Move]:
        offered = {block for move in moves for block, _ in move.puts}
        children = dict.fromkeys(child for move in moves for child in move.children)
        for bag in [child.bag for child in children if isinstance(child, Sealed)]:
            seal, content, _ = self._candidates.bags[bag]
            moves += tiling_moves(bag, self._candidates.stretches(seal, content), offered)
        return with_letters(moves, self._candidates.bags)

    def _flow(
        self,
        moves: Sequence[Move],
        totals: Mapping[Hashable, int] | None = None,
        is_for_reading: bool = False,
    ) -> Flow:
        alike = [(n - 1, n) for n, bag in enumerate(self._candidates.bags) if bag.copy]
        return Flow(moves, self._goal, alike, totals, is_for_reading)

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
