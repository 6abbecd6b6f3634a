"""The formulas of NLTK's logic, as lambda terms and as text."""

from functools import cache, reduce
from importlib import resources
from typing import Any

from lark import Lark, Token, Tree

from horngram.core.semantics.lambdas import Abstraction, Application, Constant, Lambda, Name
from horngram.core.semantics.term_text import readable_names, spine

_SIGNS = {"IFF": "<->", "IMPLIES": "->", "OR": "|", "AND": "&", "EQUALS": "="}
_QUANTIFIERS = {"all": "all", "forall": "all", "iota": "iota", "exists": "exists"}


@cache
def _parser() -> Lark:
    text = (resources.files("horngram.formalisms.shared.formulas") / "logic.lark").read_text(
        encoding="utf-8"
    )
    return Lark(text, parser="lalr")


@cache
def read_formula(text: str) -> Lambda:
    return _converted(_parser().parse(text), frozenset())


def _converted(node: Any, bound: frozenset[str]) -> Lambda:
    tokens = [child for child in node.children if isinstance(child, Token)]
    if node.data == "name":
        name = str(tokens[0])
        return Name(name) if name in bound or name[0] in "?@" else Constant(name)
    if node.data == "application":
        function, arguments = node.children
        return _applied(*(_converted(part, bound) for part in (function, *arguments.children)))
    names = [str(token) for token in tokens if token.type == "NAME"]
    parts = [_converted(c, bound.union(names)) for c in node.children if isinstance(c, Tree)]
    if node.data == "binder":
        quantifier = Constant(_QUANTIFIERS.get(tokens[0], "exists"))
        for name in reversed(names):
            parts = [Abstraction(name, parts[0])]
            parts = parts if tokens[0].type == "LAMBDA" else [Application(quantifier, parts[0])]
        return parts[0]
    term = _applied(Constant(_SIGNS[tokens[0].type] if tokens else "-"), *parts)
    return Application(Constant("-"), term) if tokens == ["!="] else term


def _applied(function: Lambda, *arguments: Lambda) -> Lambda:
    return reduce(Application, arguments, function)


def formula_text(term: Lambda) -> str:
    return _text(readable_names(term))


def _text(term: Lambda) -> str:
    head, arguments = spine(term)
    if isinstance(head, Abstraction):
        body = _text(head.body)
        rest = f" {body[1:]}" if isinstance(head.body, Abstraction) else f".{body}"
        return f"\\{head.variable}{rest}"
    text, texts, own = str(head[0]), list(map(_text, arguments)), 0
    if text in _QUANTIFIERS and arguments and isinstance(first := arguments[0], Abstraction):
        text, own = f"{text} {first.variable}.{_text(first.body)}", 1
    elif text in _SIGNS.values() and arguments[1:]:
        chains = (text in "&|" and _is_chain(part, text) for part in arguments[:2])
        inner = (part[1:-1] if flat else part for part, flat in zip(texts, chains, strict=False))
        text, own = f"({f' {text} '.join(inner)})", 2
    elif text == "-" and arguments:
        text, own = f"-{texts[0]}", 1
    if not texts[own:]:
        return text
    return f"({text})({','.join(texts[own:])})" if own == 1 else f"{text}({','.join(texts[own:])})"


def _is_chain(term: Lambda, sign: str) -> bool:
    head, arguments = spine(term)
    return head[0] == sign and len(arguments) == 2
