"""Finds the one rule whose order of parts stands between a sentence and a parse."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise

from horngram.compile.program import compile_program
from horngram.core.bounds.budget import Budget
from horngram.core.errors import LimitError
from horngram.core.findings import Place
from horngram.core.grammar.rcg import Clause, Rcg, Symbol
from horngram.core.lazy import cached_property
from horngram.core.text.wording import quoted
from horngram.deduction.base import Deduction
from horngram.deduction.in_prolog import PrologDeduction
from horngram.engine.installation import has_prolog

_MOST_CLAUSES, _MOST_SWAPS, _LONGEST, _SECONDS, _PRICE = 300, 100, 20, 1, 1e-9


class Reorderings:
    """Each clause also applies with two neighbours of its head exchanged, at a price."""

    def __init__(self, core: Rcg, start: str) -> None:
        self._core, self._start = core, start
        is_small = len(core.clauses) <= _MOST_CLAUSES and not core.extensions and has_prolog()
        numbered = enumerate(core.clauses if is_small else ())
        swaps = ((n, *swap) for n, clause in numbered for swap in _swaps(clause))
        self._swaps = list(islice(swaps, _MOST_SWAPS + 1))

    def notes(self, tokens: Sequence[str], place: Callable[[int], Place]) -> list[str]:
        if not 0 < len(self._swaps) <= _MOST_SWAPS or len(tokens) > _LONGEST:
            return []
        with suppress(LimitError):
            if len(used := Budget(_SECONDS).run(self._needed, tokens)) == 1:
                number, clause, order = self._swaps[used.pop()]
                return [
                    f"the rule for {clause.head.predicate} at {place(number)} would put {order}"
                ]
        return []

    def _needed(self, tokens: Sequence[str]) -> set[int]:
        best = next(iter(self._deduction.forest(self._deduction.packed(tokens))), None)
        first = len(self._core.clauses)
        return (
            {node.clause - first for node in best.nodes() if node.clause >= first}
            if best
            else set()
        )

    @cached_property
    def _deduction(self) -> Deduction:
        free = (clause._replace(weight=None) for clause in self._core.clauses)
        rcg = replace(self._core, clauses=(*free, *(clause for _, clause, _ in self._swaps)))
        return PrologDeduction(rcg, compile_program(rcg), self._start)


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
    for number, own in enumerate(arguments):
        for n, (left, right) in enumerate(pairwise(own)):
            if named(left) != named(right):
                swapped = (*own[:n], right, left, *own[n + 2 :])
                head = clause.head._replace(
                    arguments=(*arguments[:number], swapped, *arguments[number + 1 :])
                )
                yield (
                    clause._replace(head=head, weight=_PRICE),
                    f"{named(left)} before {named(right)}",
                )
