"""Lets clingo choose how often to make each move (asp/flow.lp)."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping, Sequence

from horngram.core.bounds import effort
from horngram.core.errors import LimitError
from horngram.core.grammar.analysis import closure, derivable, strong_components
from horngram.core.lazy import cached_property
from horngram.core.tables import grouped
from horngram.engine import asp
from horngram.formalisms.commutative.clingo_route.lattice import is_out_of_reach
from horngram.formalisms.commutative.clingo_route.moves import Move, Sealed
from horngram.formalisms.commutative.clingo_route.tilings import Letter

_LARGEST_UNARY_COUNT = 12
_LARGEST_COUNT = 2**24
_TIGHTENING_ROUNDS = 4
_LARGEST_COST = 2**30
_FIRST_PRIORITY = -1_000_000
_SHOWN = "#show. #show (M,D) : _take(M,D).\n"
_PARTS = {
    "_digit": "How often each move can be made",
    "_effect": "What each move does: it rewrites an item (1) into children (-1), and adds blocks",
    "_rewrites": "The moves of the items that lie on cycles",
    "_leads": "The moves that lead to those items",
    "_open": "Those of them that are there from the start",
    "_before": "Copies of one bag",
    "_total": "What is left to balance, once the moves that leave no choice are made",
}


class Flow:
    """Its solutions count the uses of each move, by its place in `moves`."""

    def __init__(
        self,
        moves: Sequence[Move],
        goal: Hashable,
        alike: Iterable[tuple[int, int]] = (),
        totals: Mapping[Hashable, int] | None = None,
        is_for_reading: bool = False,
    ) -> None:
        """`alike` pairs each bag with its next copy. Blocks add up to their `totals`, or to 0."""
        self._moves = moves
        effort.spend(1000 * len(moves))
        self._alike = list(alike)
        self._open: Counter[Hashable] = Counter({goal: 1})
        self._totals = Counter(totals or {})
        self.forced: Counter[int] = Counter()
        self._bounds = {m: move.most for m, move in enumerate(moves) if move.most}
        self._keep_useful()
        self._force()
        rounds = _TIGHTENING_ROUNDS
        while rounds > 0 or math.inf in self._bounds.values():
            before, rounds = self._bounds, rounds - 1
            self._bounds = self._tightened()
            if self._bounds == before:
                break
            if len(self._bounds) < len(before):
                self._keep_useful()
        if max(self._bounds.values(), default=0) > _LARGEST_COUNT:
            raise LimitError("gave up: a derivation could use one rule millions of times")
        self._digits = {m: _weights(int(bound)) for m, bound in self._bounds.items()}
        self._rows: dict[tuple[bool, Hashable], int] = {}
        self._implied = self._implied_rows()
        self._target = self._vector(self._open, self._totals.items())
        self._effects = {m: self._effect(moves[m]) for m in self._bounds}
        if not is_for_reading:
            self._subtract_rows()

    @cached_property
    def most(self) -> dict[int, int]:
        """For each move that could be made at all, how often."""
        return dict(self.forced + Counter({m: sum(ws) for m, ws in self._digits.items()}))

    def solutions(
        self,
        told: Container[int] | None = None,
        more: str = "",
        best: bool = False,
        options: Sequence[str] = (),
    ) -> Iterator[Counter[int]]:
        """They differ in the moves that are `told` apart. `more` is added to the program."""
        if self._is_unbalanced:
            return
        wanted = asp.facts("_told", ([m] for m in self._bounds if told and m in told))
        projection = "_take/2" if told is None else "_take(M,D) : _told(M)"
        program = f"{self.program()}{wanted}#project {projection}. {_SHOWN}{more}"
        for chosen in asp.each_model(program, "solving", best, options):
            counts = self.forced.copy()
            for m, digit in chosen:
                counts[m] += self._digits[m][digit]
            yield counts

    def program(self, name: Callable[[Hashable, bool], str] | None = None) -> str:
        """Rows are numbers, unless there is a `name` for each item and each block."""
        moves = {m: self._moves[m] for m in self._bounds}
        names = [name(key, is_block) if name else n for (is_block, key), n in self._rows.items()]
        sealing = {move.head.bag: m for m, move in moves.items() if isinstance(move.head, Sealed)}
        circles = {item: names[self._rows[False, item]] for item in self._circles()}
        tables: dict[str, Iterable[Sequence[object]]] = {
            "_digit": ((m, *digit) for m, ws in self._digits.items() for digit in enumerate(ws)),
            "_effect": (
                (names[r], m, n) for m, row in self._effects.items() for r, n in row.items()
            ),
            "_rewrites": (
                (m, circles[move.head]) for m, move in moves.items() if move.head in circles
            ),
            "_leads": (
                (m, circles[child])
                for m, move in moves.items()
                for child in move.children
                if child in circles and child != move.head
            ),
            "_open": ([circles[item]] for item in self._open if item in circles),
            "_before": (
                (sealing[a], sealing[b]) for a, b in self._alike if {a, b} <= sealing.keys()
            ),
            "_total": ((row, self._target.get(number, 0)) for number, row in enumerate(names)),
        }
        parts = ((_PARTS[table], asp.facts(table, rows)) for table, rows in tables.items())
        return asp.encoding("flow") + "".join(f"\n% {what}\n{text}" for what, text in parts if text)

    def at_least(self, times: int, moves: Sequence[int]) -> str:
        """Facts that ask for so many uses of these moves, between them."""
        left = times - sum(self.forced[m] for m in moves)
        return asp.facts("_some", ([m] for m in moves)) + f"_at_least({left}).\n"

    def objective(self, levels: Sequence[Mapping[int, float]]) -> str:
        """Facts for the costs of moves, in which a level counts for more than all that follow.

        clingo's costs are integers, so each level is scaled by itself to fill their range.
        """
        rows = []
        for level, every in enumerate(levels):
            costs = {m: cost for m, cost in every.items() if cost and m in self._bounds}
            largest = max((cost * self._digits[m][-1] for m, cost in costs.items()), default=1)
            is_even = len(set(costs.values())) == 1
            scaled = {
                m: 1 if is_even else int(c / largest * _LARGEST_COST) for m, c in costs.items()
            }
            rows += [(m, cost, _FIRST_PRIORITY - level) for m, cost in scaled.items()]
        return asp.facts("_cost", rows)

    def _subtract_rows(self) -> None:
        """Where a block fixes how often an item is rewritten, its row says how often it arises.

        The solver would otherwise have to find that out anew for each item.
        """
        columns: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for m, effect in self._effects.items():
            for row, n in effect.items():
                columns[row].append((m, n))
        whole = {tuple(c): row for row, c in columns.items() if all(n > 0 for _, n in c)}
        for row, column in columns.items():
            given = tuple([entry for entry in column if entry[1] > 0])
            if len(given) < len(column) and given in whole:
                for m, _ in given:
                    del self._effects[m][row]
                if left := self._target.pop(row, 0) - self._target.get(whole[given], 0):
                    self._target[row] = left

    def _implied_rows(self) -> set[Hashable]:
        """The rows of blocks imply those of letters. One is worth telling if it fixes a count."""
        blocks = (block for m in self._bounds for block, _ in self._moves[m].puts)
        touches = Counter(block for block in blocks if isinstance(block, Letter))
        return {letter for letter, moves in touches.items() if moves > 1}

    @cached_property
    def _is_unbalanced(self) -> bool:
        """Asked before clingo starts: to stop clingo costs the next sentence a new process."""
        touched = {row for effect in self._effects.values() for row in effect}
        return not self._target.keys() <= touched or is_out_of_reach(
            self._target, self._effects.values()
        )

    def _row(self, key: Hashable, is_block: bool = False) -> int:
        return self._rows.setdefault((is_block, key), len(self._rows))

    def _vector(
        self, items: Mapping[Hashable, int], blocks: Iterable[tuple[Hashable, int]]
    ) -> dict[int, int]:
        vector = {self._row(item): n for item, n in items.items() if n}
        return vector | {
            self._row(block, True): n for block, n in blocks if n and block not in self._implied
        }

    def _effect(self, move: Move) -> dict[int, int]:
        items = {move.head: 1}
        for child in move.children:
            items[child] = items.get(child, 0) - 1
        return self._vector(items, move.puts)

    def _below(self) -> dict[Hashable, list[Hashable]]:
        moves = (self._moves[m] for m in self._bounds)
        return grouped((move.head, child) for move in moves for child in move.children)

    def _circles(self) -> set[Hashable]:
        """The items on cycles. Any other is reached as soon as the counts balance."""
        below = self._below()
        components = strong_components(self._open, below)
        return {item for scc in components if scc[1:] or scc[0] in below[scc[0]] for item in scc}

    def _keep_useful(self) -> None:
        moves = self._moves
        complete = derivable((moves[m].head, moves[m].children) for m in self._bounds)
        self._bounds = {
            m: n for m, n in self._bounds.items() if complete.issuperset(moves[m].children)
        }
        reached = closure(self._open, self._below())
        self._bounds = {m: n for m, n in self._bounds.items() if moves[m].head in reached}

    def _force(self) -> None:
        """Makes the first moves, as far as there is no choice."""
        options = grouped((self._moves[m].head, m) for m in self._bounds)
        agenda = list(self._open)
        for item in agenda:  # grows as it goes
            if len(options[item]) == 1 and 0 < self._open[item] <= self._bounds[options[item][0]]:
                [m], times = options[item], self._open.pop(item)
                self.forced[m] += times
                self._bounds[m] -= times
                for child in self._moves[m].children:
                    self._open[child] += times
                    agenda.append(child)
                for block, n in self._moves[m].puts:
                    self._totals[block] -= n * times
        self._bounds = {m: bound for m, bound in self._bounds.items() if bound}
        self._keep_useful()

    def _tightened(self) -> dict[int, float]:
        """No move is made more often than its item can arise, or its blocks can be balanced."""
        arising: dict[Hashable, float] = defaultdict(int, self._open)
        rewritten: dict[Hashable, float] = defaultdict(int)
        given: dict[Hashable, float] = defaultdict(int, {b: -n for b, n in self._totals.items()})
        taken: dict[Hashable, float] = defaultdict(int, self._totals)
        for m, bound in self._bounds.items():
            head, children, puts, *_ = self._moves[m]
            rewritten[head] += bound
            for child in children:
                arising[child] += bound
            for block, n in puts:
                (given if n > 0 else taken)[block] += bound * abs(n)
        bounds = {}
        for m, bound in self._bounds.items():
            head, children, puts, *_ = self._moves[m]
            limits = [bound, arising[head], *[rewritten[child] for child in children]]
            limits += [(taken if n > 0 else given)[block] / abs(n) for block, n in puts]
            if (least := min(limits)) >= 1:
                bounds[m] = least if least == math.inf else int(least)
        return bounds


def _weights(bound: int) -> list[int]:
    """Unary counts propagate better, and binary ones are shorter."""
    if bound <= _LARGEST_UNARY_COUNT:
        return [1] * bound
    return [1 << power for power in range(bound.bit_length())]
