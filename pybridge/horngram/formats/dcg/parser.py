"""Recognizes long sentences without unifying, where arguments take only a few values."""

from collections.abc import Sequence
from dataclasses import replace

from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.core.lazy import cached_property
from horngram.deduction.specialization import specialized
from horngram.parsing.core_parser import CoreParser
from horngram.parsing.lowered import Lowered

_LONG_SENTENCE = 40
_MOST_CLAUSES, _MOST_GROWTH = 500, 4


class DcgParser(CoreParser):
    def recognize(self, tokens: Sequence[str]) -> bool:
        if len(tokens) >= _LONG_SENTENCE and self._context_free:
            return self._context_free.recognize(tokens)
        return super().recognize(tokens)

    @cached_property
    def _context_free(self) -> CoreParser | None:
        """Of the same language, with a category for each value. Its chart is 3 times as fast."""
        rcg = self.lowered.rcg
        if rcg.extensions or not rcg.has_features or len(rcg.clauses) > _MOST_CLAUSES:
            return None
        plain = specialized(_under_plain_start(rcg))
        if plain is None or not 0 < len(plain.clauses) <= _MOST_GROWTH * len(rcg.clauses):
            return None
        return CoreParser(Lowered.of(plain))


def _under_plain_start(rcg: Rcg) -> Rcg:
    start = Call("\tstart", ((0,),))
    clause = Clause(start, (Call(rcg.entries[0], ((0,),)),))
    return replace(rcg, clauses=(*rcg.clauses, clause), entries=(start.predicate,))
