"""Finds the one rule whose order of parts stands between a sentence and a parse."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from horngram.core.findings import Finding, Place
from horngram.core.grammar.rcg import Clause, Rcg, Symbol
from horngram.core.lazy import cached_property
from horngram.core.text.wording import quoted
from horngram.diagnosis.reasons import (
    GAVE_UP,
    hint,
    sought,
)
from horngram.engine.installation import has_prolog
from horngram.parsing.core_parser import CoreParser
from horngram.parsing.lowered import Lowered

_MOST_CLAUSES, _MOST_SWAPS, _LONGEST, _PRICE = 300, 100, 20, 1e-9


class Reorderings:
    """Each clause also applies with two neighbours of its head exchanged, at a price."""

    def __init__(self, core: Rcg, start: str, place: Callable[[int], Place]) -> None:
        self._core, self._start, self._place = core, start, place

    def hints(self, tokens: Sequence[str]) -> list[Finding]:
        if self._core.extensions or not has_prolog():
            return []
        is_large = len(self._core.clauses) > _MOST_CLAUSES or len(self._swaps) > _MOST_SWAPS
        if is_large or len(tokens) > _LONGEST:
            return [GAVE_UP]
        return sought(lambda: self._single_swap(tokens)) if self._swaps else []

    def _single_swap(self, tokens: Sequence[str]) -> Iterator[Finding]:
        first = len(self._core.clauses)
        for best in islice(self._parser.forest(tokens), 1):
            if len(used := {node.clause for node in best.nodes() if node.clause >= first}) == 1:
                number, clause, order = self._swaps[used.pop() - first]
                rule = f"the rule for {clause.head.predicate} at {self._place(number)}"
                yield hint(f"{rule} would put {order}")

    @cached_property
    def _swaps(self) -> list[tuple[int, Clause, str]]:
        numbered = enumerate(self._core.clauses)
        swaps = ((n, *swap) for n, clause in numbered for swap in _swaps(clause))
        return list(islice(swaps, _MOST_SWAPS + 1))

    @cached_property
    def _parser(self) -> CoreParser:
        free = (clause._replace(weight=None) for clause in self._core.clauses)
        rcg = replace(self._core, clauses=(*free, *(clause for _, clause, _ in self._swaps)))
        return CoreParser(Lowered(rcg, self._start))


def _swaps(clause: Clause) -> Iterator[tuple[Clause, str]]:
    """Each with the order as it is written."""
    calls = {argument: call for call in clause.body for argument in call.arguments}

    def named(symbol: Symbol) -> str:
        if isinstance(symbol, str):
            return quoted(symbol)
        call = calls[symbol,]
        is_plain = len(call.arguments) == 1 or not clause.names
        return call.predicate if is_plain else f"the {clause.names[symbol]} of {call.predicate}"

    arguments = clause.head.arguments
    for number, symbols in enumerate(arguments):
        for n, (left, right) in enumerate(pairwise(symbols)):
            if named(left) != named(right):
                swapped = (*symbols[:n], right, left, *symbols[n + 2 :])
                head = clause.head._replace(
                    arguments=(*arguments[:number], swapped, *arguments[number + 1 :])
                )
                yield (
                    clause._replace(head=head, weight=_PRICE),
                    f"{named(left)} before {named(right)}",
                )
