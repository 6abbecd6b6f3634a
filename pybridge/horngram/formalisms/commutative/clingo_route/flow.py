"""Lets clingo choose how often to make each move (asp/flow.lp), and builds a tree of them."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from horngram.core.grammar.analysis import closure, derivable
from horngram.engine import asp
from horngram.formalisms.commutative.clingo_route.lattice import is_out_of_reach
from horngram.formalisms.commutative.clingo_route.moves import Move, Sealed

_LARGEST_UNARY_COUNT = 12
_TIGHTENING_ROUNDS = 8


@dataclass(eq=False)
class Made:
    """A node of a tree of moves."""

    item: Hashable
    move: Move | None = None
    children: list["Made"] = field(default_factory=list)


class Flow:
    def __init__(
        self, moves: Sequence[Move], goal: Hashable, length: int, alike: Iterable[tuple[int, int]]
    ) -> None:
        """`alike` pairs each bag with its next copy."""
        self._goal = goal
        self._alike = list(alike)
        # A smallest derivation has at most 3n instances that touch a bag and as many that branch,
        # and the chains between them are single moves. So this bound excludes no member.
        self._bounds = dict.fromkeys(range(len(moves)), 6 * length)
        self._moves = moves
        for _ in range(_TIGHTENING_ROUNDS):
            before = self._bounds
            self._bounds = self._tightened(self._useful())
            if self._bounds == before:
                break

    def program(self) -> str:
        numbers: dict[Hashable, int] = {}

        def number(key: Hashable) -> int:
            return numbers.setdefault(key, len(numbers))

        moves = {m: self._moves[m] for m in self._bounds}
        sealing = {move.head.bag: m for m, move in moves.items() if isinstance(move.head, Sealed)}
        children = (
            (m, c, n) for m, move in moves.items() for c, n in Counter(move.children).items()
        )
        return "".join(
            [
                asp.encoding("flow"),
                f"\ngoal({number(self._goal)}).\n",
                asp.facts("move", ((m, number(move.head)) for m, move in moves.items())),
                asp.facts("child", ((m, number(child), times) for m, child, times in children)),
                asp.facts(
                    "puts",
                    (
                        (m, number(("block", b)), n)
                        for m, move in moves.items()
                        for b, n in move.puts
                    ),
                ),
                asp.facts(
                    "digit",
                    ((m, *digit) for m in moves for digit in enumerate(_weights(self._bounds[m]))),
                ),
                asp.facts(
                    "before",
                    (
                        (sealing[a], sealing[b])
                        for a, b in self._alike
                        if a in sealing and b in sealing
                    ),
                ),
            ]
        )

    def solve(self) -> Made | None:
        if self._cannot_balance():
            return None
        chosen = asp.model(self.program(), "solving")
        if chosen is None:
            return None
        stock: dict[Hashable, list[Move]] = defaultdict(list)
        for number, digit in sorted(chosen):
            move = self._moves[number]
            stock[move.head] += [move] * _weights(self._bounds[number])[digit]
        return _tree(self._goal, stock)

    def _cannot_balance(self) -> bool:
        rows: dict[Hashable, int] = {self._goal: 0}
        vectors = []
        for move in map(self._moves.__getitem__, self._bounds):
            effect: Counter[Hashable] = Counter({("block", block): n for block, n in move.puts})
            effect[move.head] += 1
            effect.subtract(move.children)
            vectors.append({rows.setdefault(key, len(rows)): n for key, n in effect.items() if n})
        return is_out_of_reach({0: 1}, vectors)

    def _useful(self) -> list[int]:
        moves = {m: self._moves[m] for m in self._bounds}
        complete = derivable((move.head, move.children) for move in moves.values())
        moves = {m: move for m, move in moves.items() if complete.issuperset(move.children)}
        below: dict[Hashable, list[Hashable]] = defaultdict(list)
        for move in moves.values():
            below[move.head] += move.children
        reached = closure([self._goal], below)
        return [m for m, move in moves.items() if move.head in reached]

    def _tightened(self, useful: list[int]) -> dict[int, int]:
        """No move is made more often than its item can arise, or its blocks can be balanced."""
        arising: Counter[Hashable] = Counter({self._goal: 1})
        rewritten: Counter[Hashable] = Counter()
        traffic: Counter[tuple[tuple[int, int], bool]] = Counter()
        for m in useful:
            move, bound = self._moves[m], self._bounds[m]
            rewritten[move.head] += bound
            for child in move.children:
                arising[child] += bound
            for block, times in move.puts:
                traffic[block, times > 0] += bound * abs(times)
        bounds = {}
        for m in useful:
            move = self._moves[m]
            limits = [self._bounds[m], 1 if isinstance(move.head, Sealed) else arising[move.head]]
            limits += (rewritten[child] for child in move.children)
            limits += (traffic[block, times < 0] // abs(times) for block, times in move.puts)
            if min(limits):
                bounds[m] = min(limits)
        return bounds


def _weights(bound: int) -> list[int]:
    """Unary counts propagate better, and binary ones are shorter."""
    if bound <= _LARGEST_UNARY_COUNT:
        return [1] * bound
    return [1 << power for power in range(bound.bit_length())]


def _tree(goal: Hashable, stock: dict[Hashable, list[Move]]) -> Made:
    """Uses up balanced, connected counts, as Hierholzer's algorithm does for an Euler tour.

    Giving each child some move of its item leaves a tree, and cycles with subtrees hanging from
    them. A cycle is opened at its item that is nearest to the goal, by exchanging that node for
    the one through which the item is first reached. That joins the cycle to the tree or to another
    cycle, or else brings it nearer to the goal, which is itself no move's child.
    """
    nodes = {item: [Made(item) for _ in moves] for item, moves in stock.items()}
    free = {item: list(own) for item, own in nodes.items()}
    root = free[goal].pop()
    parents: dict[Made, tuple[Made, int]] = {}
    entrances: dict[Hashable, tuple[Made, int]] = {}
    items = [goal]
    for item in items:  # grows as it goes
        for node, move in zip(nodes[item], stock[item], strict=True):
            node.move, node.children = move, [free[child].pop() for child in move.children]
            for place, child in enumerate(node.children):
                parents[child] = (node, place)
                if child.item not in entrances:
                    entrances[child.item] = (node, place)
                    items.append(child.item)
    distance = {item: number for number, item in enumerate(items)}

    def open_cycle(cycle: list[Made]) -> None:
        inner = min(cycle, key=lambda node: distance[node.item])
        above, place = entrances[inner.item]
        outer = above.children[place]
        parents[inner], parents[outer] = parents[outer], parents[inner]
        for node in (inner, outer):
            parents[node][0].children[parents[node][1]] = node

    in_tree = {root}
    for start in list(parents):
        while start not in in_tree:
            path, node = dict[Made, int](), start
            while node not in in_tree and node not in path:
                path[node] = len(path)
                node = parents[node][0]
            if node in in_tree:
                in_tree.update(path)
            else:
                open_cycle(list(path)[path[node] :])
    return root
