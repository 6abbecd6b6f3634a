"""Writes a simple RCG without features as a second-order ACG."""

from horngram.core.grammar.rcg import Rcg
from horngram.formalisms.shared import writing


def acg_text(rcg: Rcg, linearization: str) -> str:
    """A constant for each clause. Several components are nested pairs."""
    heads = (call.predicate for clause in rcg.clauses for call in clause.calls())
    names = dict.fromkeys([*rcg.entries, *heads])
    types = {n: n if n.isascii() and n.isidentifier() and n[0].isupper() else "" for n in names}
    fresh = (name for n in range(2 * len(names)) if (name := f"N{n}") not in names)
    types = {name: own or next(fresh) for name, own in types.items()}
    lines = [f"strings {linearization}.", f"start {types[rcg.entries[0]]}.", ""]
    for number, clause in enumerate(rcg.clauses, 1):
        places = {
            variable: f"x{child}" + ".2" * n + (".1" if n + 1 < len(call.arguments) else "")
            for child, call in enumerate(clause.body)
            for n, (variable,) in enumerate(call.arguments)
        }
        *others, term = [
            " + ".join(writing.string(s) if isinstance(s, str) else places[s] for s in own) or "ε"
            for own in clause.head.arguments or [()]
        ]
        for other in reversed(others):
            term = f"({other}, {term})"
        binders = "".join(f"\\x{child}. " for child in range(len(clause.body)))
        kind = " -> ".join(types[call.predicate] for call in (*clause.body, clause.head))
        lines.append(f"constant C{number}: {kind}; {linearization} = {binders}{term}.")
    return "\n".join(lines) + "\n"
