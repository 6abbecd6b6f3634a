"""The positions in a clause: one for each end of each symbol, joined where symbols meet."""

from itertools import count

from horngram.core.grammar.rcg import Argument, Call, Clause, Range, Test


class Positions:
    def __init__(self, clause: Clause) -> None:
        self.variables: dict[int, Range] = {}
        self.words: list[tuple[str, Range]] = []
        self._same: dict[int, int] = {}
        self._fresh = count()
        parts: tuple[Call | Test, ...] = (*clause.calls(), *clause.tests)
        self.ranges = [[self._argument(a) for a in part.arguments] for part in parts]
        """For each call and then each test, the range of each argument."""
        self._names: dict[int, str] = {}
        for position in range(next(self._fresh)):
            self._names.setdefault(self._find(position), f"P{len(self._names)}")

    def name(self, position: int) -> str:
        return self._names[self._find(position)]

    def names(self, *pieces: Range) -> frozenset[str]:
        return frozenset(self.name(position) for piece in pieces for position in piece)

    def all_names(self) -> list[str]:
        return list(self._names.values())

    def _argument(self, argument: Argument) -> Range:
        start = end = next(self._fresh)
        for symbol in argument:
            if isinstance(symbol, int) and symbol in self.variables:
                piece = self.variables[symbol]
                self._same[self._find(end)] = self._find(piece[0])
            else:
                piece = (end, next(self._fresh))
                if isinstance(symbol, int):
                    self.variables[symbol] = piece
                else:
                    self.words.append((symbol, piece))
            end = piece[1]
        return start, end

    def _find(self, position: int) -> int:
        while self._same.get(position, position) != position:
            position = self._same[position]
        return position
