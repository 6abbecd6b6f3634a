"""Whether a simple core grammar derives anything, and with which clauses, once features count."""

from collections.abc import Sequence
from typing import NamedTuple

from horngram.compile.features.wordless import wordless
from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.rcg import Rcg
from horngram.engine.installation import has_prolog
from horngram.engine.session import session

DEEPEST = 64
_MOST_INFERENCES = 1_000_000
_LIMITS = {
    "depth": f"features nest more than {DEEPEST} deep",
    "inferences": f"the search takes more than {_MOST_INFERENCES:,} inferences",
}


class Usefulness(NamedTuple):
    """What is not known is None. After a `limit`, `clauses` may have some that are of no use."""

    empty: bool | None
    clauses: set[int] | None
    limit: str | None = None


def usefulness(rcg: Rcg, start: str) -> Usefulness:
    clauses = useful_clauses(dict(enumerate(rcg.clauses)), [start])
    if not rcg.has_features or not clauses:
        return Usefulness(not clauses, set(clauses))
    if not has_prolog():
        return Usefulness(None, None)
    text, rules, categories = wordless(clauses)

    def search(kind: str, inferences: int) -> Usefulness:
        request = f"useful({categories[start]},{kind},{inferences},Input)"
        derivable, limit, steps = session.call("usefulness", request, data=text)
        if limit in _LIMITS:
            return Usefulness(False if derivable else None, None, _LIMITS[limit])
        used = {clause for step in steps if (clause := rules[step - 1].clause) is not None}
        return Usefulness(not derivable, used)

    exact = search(f"exact({DEEPEST})", _MOST_INFERENCES)
    if exact.limit is None:
        return exact
    merged = search("merged", 50 * _MOST_INFERENCES)
    return merged if merged.empty else exact._replace(clauses=merged.clauses)


def ruled_out(rcg: Rcg, start: str, names: Sequence[str | None]) -> list[str]:
    """Of the clauses that have a name, those that only features keep out of every derivation."""
    useful = useful_clauses(dict(enumerate(rcg.clauses)), [start])
    found = usefulness(rcg, start)
    if found.clauses is None:
        return []
    if found.empty and useful:
        first = next(filter(None, (names[n] for n in useful if useful[n].head.predicate == start)))
        return [f"features rule out {first} and so every sentence: the language is empty"]
    usable = {names[number] for number in found.clauses}
    unused = dict.fromkeys(names[n] for n in useful if names[n] and names[n] not in usable)
    return [f"{name}: its features fit no complete derivation" for name in unused]


def emptiness_text(found: Usefulness) -> str:
    if found.empty is None:
        return f"unknown: {f'gave up, as {found.limit}' if found.limit else 'it takes SWI-Prolog'}"
    return "yes" if found.empty else "no"
