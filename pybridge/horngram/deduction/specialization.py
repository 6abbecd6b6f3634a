"""A simple grammar whose start symbol has given features, as an equal one that has none.

From a meaning this leaves few rules, so that a finite language shows. See specialization.pl.
"""

from horngram.compile.features.slimming import feature_terms
from horngram.core.bounds import effort
from horngram.core.errors import LimitError
from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.core.prolog.text import ANONYMOUS, Term, atom, listing, write_terms
from horngram.engine.session import session

_STEPS, _STEPS_OF_A_CLAUSE, _LARGEST_BEYOND_THE_GIVEN = 5_000_000, 1000, 500


def specialized(rcg: Rcg) -> Rcg | None:
    """The first entry has no features of its own. None if the search does not end soon."""
    clauses = useful_clauses(dict(enumerate(rcg.clauses)), rcg.entries[:1])
    terms, start = feature_terms(clauses).clauses, rcg.entries[0]
    facts = "".join(_fact(n, clause, terms[n].calls) for n, clause in clauses.items())
    given = max((_size(call) for clause in terms.values() for call in clause.calls), default=0)
    request = f"specialized({atom(start)},{4 * given + _LARGEST_BEYOND_THE_GIVEN},Input)"
    steps = _STEPS + _STEPS_OF_A_CLAUSE * (len(clauses) + given**2)
    try:
        edges = effort.within(steps, lambda: session.call("specialization", request, facts))
    except LimitError:
        return None
    if edges == "endless":
        return None

    def instance(head: int, number: int, children: list[int]) -> Clause:
        calls = zip((head, *children), clauses[number].calls(), strict=True)
        first, *body = (Call(str(node), call.arguments) for node, call in calls)
        return Clause(first, tuple(body))

    return Rcg(tuple(instance(*edge) for edge in edges), ("0",), gaps=rcg.gaps, terms=rcg.terms)


def _fact(number: int, clause: Clause, terms: tuple[Term, ...]) -> str:
    head, *texts = write_terms(terms)
    calls = (
        f"call({atom(call.predicate)},{text},{_size(term)},_)"
        for call, text, term in zip(clause.body, texts, terms[1:], strict=True)
    )
    return f"rule({atom(clause.head.predicate)},{head},{number},{listing(calls)}).\n"


def _size(term: Term) -> int:
    """As known_size/3 counts."""
    if not isinstance(term, tuple):
        return int(isinstance(term, str) and term != ANONYMOUS)
    return 1 + (0 if term[0] in ("'$one_of'", "'$among'") else sum(map(_size, term[1:])))
