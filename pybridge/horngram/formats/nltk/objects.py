"""NLTK's grammar objects, written out as text. NLTK itself is not imported."""

from typing import Any

from horngram.core.errors import UsageError
from horngram.core.grammar.rcg import Call, Clause, Rcg, Symbol
from horngram.formalisms.shared.rcg_text import rcg_text


def grammar_text(grammar: Any) -> tuple[str, str]:
    """With its notation. An induced grammar has labels, such as `.`, that NLTK's cannot hold."""
    if not all(callable(getattr(grammar, name, None)) for name in ("start", "productions")):
        kind = type(grammar).__name__
        raise UsageError(f"a grammar is a file's name, a text or one of NLTK's, not a {kind}")
    if hasattr(grammar.start(), "substitute_bindings"):
        rules = (f"{p.lhs()!r} -> {' '.join(map(_shown, p.rhs()))}" for p in grammar.productions())
        return "\n".join([f"% start {grammar.start()!r}", *rules]) + "\n", "fcfg"
    clauses = []
    for production in grammar.productions():
        symbols: list[Symbol] = []
        body: list[Call] = []
        for part in production.rhs():
            symbols.append(len(body) if hasattr(part, "symbol") else str(part))
            body += [Call(str(part.symbol()), ((len(body),),))] if hasattr(part, "symbol") else []
        head = Call(str(production.lhs().symbol()), (tuple(symbols),))
        weight = production.prob() if hasattr(production, "prob") else None
        clauses.append(Clause(head, tuple(body), weight=weight))
    start = str(grammar.start().symbol())
    return rcg_text(Rcg(tuple(dict.fromkeys(clauses)), (start,)), start), "rcg"


def _shown(part: Any) -> str:
    if not isinstance(part, str):
        return repr(part)
    return f'"{part}"' if "'" in part else f"'{part}'"
