"""Collects the clauses that a reader finds, and checks what every notation has to check."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

from horngram.core.errors import GrammarError
from horngram.core.findings import START_SYMBOL, Finding, Place, warning
from horngram.core.grammar import features
from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.core.shelf import shelved
from horngram.core.text.source import Source
from horngram.core.text.wording import counted_noun, suggestion


@dataclass(frozen=True)
class WrittenRcg:
    """A core grammar, with the line of each clause and the reader's warnings."""

    rcg: Rcg
    places: Sequence[Place]
    warnings: tuple[Finding, ...]
    notices: tuple[str, ...] = ()
    """Those that are also shown on loading."""

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"places": shelved(self.places, tuple, Place._make)}

    def without(self, numbers: Collection[int], reason: str) -> "WrittenRcg":
        kept = [number for number in range(len(self.places)) if number not in numbers]
        return WrittenRcg(
            replace(self.rcg, clauses=tuple(self.rcg.clauses[number] for number in kept)),
            tuple(self.places[number] for number in kept),
            (*self.warnings, *(warning(self.places[number], reason) for number in sorted(numbers))),
            self.notices,
        )

    def under_new_start(self, calls: Sequence[Call]) -> "WrittenRcg":
        """The same grammar, parsed from any of `calls`; trees do not show the choice."""
        name = "Start"
        while name in self.rcg.arities:
            name += "'"
        added = tuple(Clause(Call(name, ((0,),)), (call,)) for call in calls)
        labels = {**self.rcg.labels, name: None}
        rcg = replace(self.rcg, clauses=(*self.rcg.clauses, *added), entries=(name,), labels=labels)
        return replace(self, rcg=rcg, places=(*self.places, *[START_SYMBOL] * len(added)))


class RcgBuilder:
    def __init__(self, source: Source) -> None:
        self.source = self._main_source = source
        self.labels: dict[str, str | None] = {}
        self.gaps = False
        self._numbers: dict[Hashable, int] = {}
        self._clauses: list[Clause] = []
        self._places: list[Place] = []
        self._arities: dict[str, tuple[int, Source, int]] = {}
        self._warnings: list[Finding] = []
        self._declared_start: tuple[str, int] | None = None

    def add(
        self,
        clause: Clause,
        offsets: int | Sequence[int],
        counted: bool = False,
        identity: Hashable = None,
        canonical: Hashable = None,
    ) -> None:
        """Adds a clause found at an offset, or at one offset for each of its calls.

        The clauses form a set. Where weights are `counted`, those of a repeated clause add up.
        Equal clauses that stand for different rules of the file differ in `identity`, and
        different ones that stand for one rule have the same `canonical` form.
        """
        if isinstance(offsets, int) and not clause.body and not clause.negative:
            self._check_arity(clause.head.predicate, len(clause.head.arguments), offsets)
        else:
            calls = clause.calls()
            offsets = [offsets] * len(calls) if isinstance(offsets, int) else offsets
            for call, offset in zip(calls, offsets, strict=True):
                self._check_arity(call.predicate, len(call.arguments), offset)
            offsets = offsets[0]
        key = (canonical or clause[:4], None if counted else clause.weight, identity)
        number = self._numbers.setdefault(key, len(self._clauses))
        if number == len(self._clauses):
            self._clauses.append(clause)
            self._places.append(self._place(offsets))
        elif counted:
            earlier = self._clauses[number]
            self._clauses[number] = earlier._replace(
                weight=(earlier.weight or 0) + (clause.weight or 0)
            )
        else:
            self.warn(offsets, f"repeats {self._places[number]}, and counts once")

    def warn(self, offset: int, message: str) -> None:
        self._warnings.append(warning(self._place(offset), message))

    def check_features(self, clause: Clause, offset: int) -> None:
        """For notations in which a clause can give one variable two values."""
        bindings: features.Bindings = {}
        try:
            cells = [features.instantiate(call.features, bindings) for call in clause.calls()]
        except features.ClashError as clash:
            raise self.source.error(offset, f"this clause contradicts itself: {clash}") from None
        if any(features.is_cyclic(cell) for cell in cells):
            raise self.source.error(offset, "a feature structure may not contain itself")

    def declare_start(self, name: str, offset: int) -> None:
        if self._declared_start and self._declared_start[0] != name:
            earlier = self._declared_start[0]
            raise self.source.error(offset, f"the start symbol is already {earlier}")
        self._declared_start = (name, offset)

    def normalise_weights(self) -> None:
        """Turns counts into probabilities, given the left-hand side."""
        totals: dict[str, float] = defaultdict(float)
        for clause in self._clauses:
            totals[clause.head.predicate] += clause.weight or 0
        for number, clause in enumerate(self._clauses):
            if clause.weight:
                weight = clause.weight / totals[clause.head.predicate]
                self._clauses[number] = Clause(*clause[:4], weight, *clause[5:])

    def build(
        self, start: str | None, customary: Iterable[str] = ("S",), declared_at: int | None = None
    ) -> WrittenRcg:
        """`start` overrides the file's; failing both, a `customary` name or the first defined."""
        clauses = tuple(self._clauses)
        if not clauses:
            raise self.source.error(0, "the grammar has no rules")
        defined = {clause.head.predicate: len(clause.head.arguments) for clause in clauses}
        if start is None:
            default = next(name for name in (*customary, *defined) if name in defined)
            start, declared_at = self._declared_start or (default, None)
        if start not in defined:
            shown = (p for p, arity in defined.items() if (self.labels.get(p), arity) == (start, 1))
            start = next(shown, start)
        if start not in defined:
            message = f"the start symbol {start} is not defined{suggestion(start, defined)}"
            if declared_at is None:
                raise GrammarError(message, self.source.name)
            raise self.source.error(declared_at, message)
        if defined[start] != 1:
            _, source, offset = self._arities[start]
            message = f"the start symbol {start} must have one argument, not {defined[start]}"
            raise source.error(offset, message)
        rcg = Rcg(clauses, (start,), self.labels, self.gaps)
        return WrittenRcg(rcg, tuple(self._places), tuple(self._warnings))

    def _check_arity(self, predicate: str, arity: int, offset: int) -> None:
        known, source, first = self._arities.setdefault(predicate, (arity, self.source, offset))
        if known != arity:
            hint = "; an empty argument is written ε" if 0 in (known, arity) else ""
            raise self.source.error(
                offset,
                f"{predicate} has {counted_noun(arity, 'argument')} here, but {known} "
                f"at {source.where(first)}{hint}",
            )

    def _place(self, offset: int) -> Place:
        source, place = self.source, self.source.place(offset)
        return place if source is self._main_source else Place(place.line, source.name)
