"""Which symbols and clauses can be in a derivation: by their names, and once features count."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from horngram.compile.features.wordless import wordless
from horngram.core.findings import Finding, Place, symbol_finding
from horngram.core.grammar.analysis import closure, derivable, reachable, useful_clauses
from horngram.core.grammar.rcg import Rcg
from horngram.engine.installation import has_prolog
from horngram.engine.session import session

DEEPEST = 64
_MOST_INFERENCES = 2_000_000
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
        has_any, limit, steps = session.call("usefulness", request, data=text)
        if limit in _LIMITS:
            return Usefulness(False if has_any else None, None, _LIMITS[limit])
        used = {clause for step in steps if (clause := rules[step - 1].clause) is not None}
        return Usefulness(not has_any, used)

    exact = search(f"exact({DEEPEST})", _MOST_INFERENCES)
    if exact.limit is None:
        return exact
    merged = search("merged", 25 * _MOST_INFERENCES)
    return merged if merged.empty else exact._replace(clauses=merged.clauses)


def ruled_out(rcg: Rcg, start: str, rules: Sequence[tuple[str, Place] | None]) -> list[Finding]:
    """Of the clauses that have a name, those that only features keep out of every derivation."""
    useful = useful_clauses(dict(enumerate(rcg.clauses)), [start])
    found = usefulness(rcg, start)
    if found.clauses is None:
        return doubts(found, "rules")
    named = {n: rule for n in useful if (rule := rules[n])}
    if found.empty and useful:
        name, place = next(named[n] for n in named if useful[n].head.predicate == start)
        text = f"features rule out {name} at {place} and so every sentence: the language is empty"
        return [Finding("unusable", text, place)]
    # What a negative call reaches does its work by being in no derivation.
    negated = [call.predicate for clause in useful.values() for call in clause.negative]
    below_negation = reachable(useful.values(), negated)
    usable = {named.get(n) for n in found.clauses}
    usable.update(named[n] for n in named if useful[n].head.predicate in below_negation)
    return doubts(found, "rules") + [
        Finding("unusable", f"{name} at {place}: its features fit no complete derivation", place)
        for name, place in dict.fromkeys(named.values())
        if (name, place) not in usable
    ]


def doubts(found: Usefulness, things: str) -> list[Finding]:
    """Silence would read as a clean grammar."""
    if found.clauses is None:
        cause = f"gave up, as {found.limit}" if found.limit else "it takes SWI-Prolog"
        return [Finding("warning", f"which {things} features rule out is not known: {cause}")]
    text = f"features may rule out more {things} than are listed: gave up, as {found.limit}"
    return [Finding("warning", text)] if found.limit else []


def useless_symbols(
    rules: Sequence[tuple[str, Sequence[str], Place]],
    entries: Iterable[str],
    needed: Iterable[tuple[str, Iterable[str]]] | None = None,
) -> list[Finding]:
    """A rule is its head, the symbols that it mentions, and its place.

    `needed` gives the rules again, if a rule can do without some of the symbols that it mentions.
    """
    defined: dict[str, Place] = {}
    used: dict[str, Place] = {}
    mentioned: dict[str, list[str]] = defaultdict(list)
    for head, body, place in rules:
        defined.setdefault(head, place)
        mentioned[head] += body
        for name in body:
            used.setdefault(name, place)
    faults = (
        ("undefined", used, defined.keys()),
        ("unreachable", defined, closure(entries, mentioned)),
        ("unproductive", defined, derivable(needed or ((head, body) for head, body, _ in rules))),
    )
    return [
        symbol_finding(kind, name, place)
        for kind, symbols, sound in faults
        for name, place in symbols.items()
        if name not in sound
    ]


def emptiness_text(found: Usefulness) -> str:
    if found.empty is None:
        return f"unknown: {f'gave up, as {found.limit}' if found.limit else 'it takes SWI-Prolog'}"
    return "yes" if found.empty else "no"
