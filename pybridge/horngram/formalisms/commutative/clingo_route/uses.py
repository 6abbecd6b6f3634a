"""How often a move applies each rule as it is written, which users' rules see (asp/uses.lp)."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

from horngram.core.errors import LimitError
from horngram.core.lazy import cached_property
from horngram.engine import asp
from horngram.formalisms.commutative.clingo_route.flow import Flow
from horngram.formalisms.commutative.clingo_route.instances import Instance
from horngram.formalisms.commutative.clingo_route.moves import Link, Move
from horngram.formalisms.commutative.clingo_route.trees import is_tiling
from horngram.formalisms.commutative.grammar import CommutativeGrammar
from horngram.formalisms.commutative.lowering.typed import TypedGrammar

_MOST_ATOMS = 2_000_000


class Uses:
    def __init__(
        self, written: CommutativeGrammar, typed: TypedGrammar, free: Mapping[Hashable, Instance]
    ) -> None:
        self._written = written
        self._typed = typed
        self._free = free

    def of(self, move: Move) -> Counter[int]:
        """With those of the children that it leaves to no other move."""
        if move.meaning is None:
            return self._of_free[move.head]
        uses = Counter[int]()
        link: Link | None = None if is_tiling(move) else move.meaning
        while link:
            uses.update(self.origins(link.instance))
            for place, child in enumerate(link.instance.children):
                if place not in link.kept:
                    uses.update(self._of_free[child])
            link = link.above
        return uses

    def origins(self, instance: Instance) -> list[int]:
        origins = (self._typed.rules[rule].source.origin for rule in instance.rules)
        return [origin for origin in origins if origin is not None]

    def program(self, moves: Sequence[Move], flow: Flow, is_counted: bool) -> str:
        most = flow.most
        applied = [(m, rule + 1, n) for m in most for rule, n in self.of(moves[m]).items()]
        if is_counted and sum(most[m] * n for m, _, n in applied) > _MOST_ATOMS:
            raise LimitError("gave up: there could be millions of uses of rules to count")
        rules = enumerate(self._written.rules, 1)
        return "".join(
            [
                asp.encoding("uses"),
                "_counted.\n" * is_counted,
                asp.facts(
                    "rule", ((n, asp.string(str(w.rule.head)), w.place.line or 0) for n, w in rules)
                ),
                asp.facts("_applies", ((m, r, n if is_counted else 1) for m, r, n in applied)),
                asp.facts("_forced", flow.forced.items()),
            ]
        )

    @cached_property
    def _of_free(self) -> dict[Hashable, Counter[int]]:
        uses: dict[Hashable, Counter[int]] = {}
        for item, instance in self._free.items():  # Children come first.
            uses[item] = Counter(self.origins(instance))
            for child in instance.children:
                uses[item].update(uses[child])
        return uses
