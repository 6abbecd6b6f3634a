"""A compiled core grammar, loaded into Prolog and ready for sentences."""

from collections.abc import Iterator
from itertools import product

from horngram.compile.program import Program
from horngram.core.grammar.rcg import Rcg
from horngram.deduction.base import Deduction, Packed, Piece, Words
from horngram.engine.modules import Module
from horngram.engine.session import session
from horngram.engine.terms import atom, listing
from horngram.forest.derivation import PackedForest, Step, Steps
from horngram.forest.hypergraph import NOTHING, Hypergraph


class PrologDeduction(Deduction):
    def __init__(self, rcg: Rcg, program: Program, start: str) -> None:
        self._rcg = rcg
        self._program = program
        self._steps = Steps(rcg, program.steps)
        self._start = atom(start)
        self.module = Module(program.started(start))

    def recognize(self, words: Words) -> bool:
        return bool(session.call("server", self._goal("recognize", words)))

    def packed(self, words: Words) -> Packed:
        bottom_up = self._program.strategy == "bottom_up"
        packed: Packed = session.call(
            "server", self._goal("packed" if bottom_up else "graph", words)
        )
        return packed

    def forest(self, packed: Packed) -> PackedForest:
        if self._program.strategy == "bottom_up":
            return PackedForest(Hypergraph(packed), self._steps)
        return _binary_forest(self._rcg, self._program.steps, packed)

    def longest_piece(self, words: Words) -> Piece | None:
        request = f"longest_piece({self.module},{listing(map(atom, words))})"
        found = session.call("server", request)
        return Piece(*found) if found else None

    def sentences(self, longest: int) -> Iterator[list[str]]:
        """Outside simple RCG, each string of the grammar's words is tried."""
        if self._program.strategy == "tabled":
            vocabulary = sorted(self._rcg.vocabulary)
            for length in range(longest + 1):
                for words in product(vocabulary, repeat=length):
                    if self.recognize(words):
                        yield list(words)
            return
        session.call("server", "forget_tables")
        try:
            for length in range(longest + 1):
                request = f"sentences({self.module},{self._start},{length},{longest})"
                found = sorted(session.call("generation", request))
                # Gaps are a matter of positions, which running the rules forwards does not have.
                yield from (w for w in found if not self._rcg.gaps or self.recognize(w))
        finally:
            session.defer("server", "forget_tables")

    def _goal(self, name: str, words: Words) -> str:
        return f"{name}({self.module},{self._start},{listing(map(atom, words))})"


def _binary_forest(rcg: Rcg, clause_steps: list[Step], rows: Packed) -> PackedForest:
    """Tabling gives edges any number of children; extra nodes pair them up."""
    steps = {Step(None): 0}
    numbers = [NOTHING]
    for _, edges in rows:
        numbers.append(numbers[-1] + 1 + sum(max(len(edge) - 3, 0) for edge in edges))
    nodes: list[list[int]] = []
    for spans, edges in rows:
        ranges = tuple(map(tuple, spans))
        flat: list[int] = []
        for clause, *children in edges:
            step = clause_steps[clause - 1]._replace(ranges=ranges) if clause else Step(None)
            parts = [NOTHING] * (2 - len(children)) + [numbers[child] for child in children]
            left = parts[0]
            for part in parts[1:-1]:
                nodes.append([0, left, part])
                left = len(nodes)
            flat += (steps.setdefault(step, len(steps)), left, parts[-1])
        nodes.append(flat)
    return PackedForest(Hypergraph(nodes), Steps(rcg, list(steps)))
