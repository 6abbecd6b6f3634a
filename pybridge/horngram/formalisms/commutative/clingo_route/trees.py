"""The trees that use each move just as often as the solver chose."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence

from horngram.core.tables import Numbering, grouped
from horngram.formalisms.commutative.clingo_route.moves import Link, Move, Sealed


def trees(goal: Hashable, moves: Sequence[Move], counts: Mapping[int, int]) -> Iterator[list[Move]]:
    """Each as its moves in preorder, without those that tile bags.

    Balanced counts make a tree exactly if each move's item can be reached from an open one. So one
    test tells whether a step leads anywhere, and the search never goes astray.
    """
    stock = Counter({m: n for m, n in counts.items() if n and not is_tiling(moves[m])})
    below = {m: [c for c in moves[m].children if not isinstance(c, Sealed)] for m in stock}
    by_head = grouped((moves[m].head, m) for m in sorted(stock))
    waiting: list[Hashable] = [goal]

    def is_connected() -> bool:
        reached = Numbering(waiting)
        for item in reached.agenda:
            reached.add(child for m in by_head[item] if stock[m] for child in below[m])
        return all(moves[m].head in reached for m, left in stock.items() if left)

    def steps() -> Iterator[int]:
        """Makes each move that the first open item can make, and undoes it when resumed."""
        item = waiting.pop()
        options = [m for m in by_head[item] if stock[m]]
        for m in options:
            stock[m] -= 1
            waiting.extend(reversed(below[m]))
            if len(options) == 1 or (stock[m] and item in below[m]) or is_connected():
                yield m
            del waiting[len(waiting) - len(below[m]) :]
            stock[m] += 1
        waiting.append(item)

    path, made = [steps()], list[Move]()
    while path:
        del made[len(path) - 1 :]
        if (step := next(path[-1], None)) is None:
            path.pop()
            continue
        made.append(moves[step])
        if waiting:
            path.append(steps())
        else:
            yield made


def is_tiling(move: Move) -> bool:
    return not (move.meaning is None or isinstance(move.meaning, Link))
