"""NLTK's `SEM=<...>` values. Parsing only carries them; they are reduced when a tree is read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, reduce
from importlib import resources
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput

from horngram.core.errors import LimitError
from horngram.core.grammar.features import Struct, Value, Var
from horngram.core.parse import Parse
from horngram.core.semantics.lambdas import Abstraction, Application, Constant, Lambda, Name
from horngram.core.semantics.normalization import normal_form
from horngram.core.semantics.term_text import readable_names, spine
from horngram.core.text.source import Source
from horngram.forest.derivation import Derivation
from horngram.formalisms.rcg.model import RcgModel

LAMBDA_VALUE = re.compile(r"<((?:[-=]>|[^>\n])*)>")
_TERM = "*term*"
_SIGNS = {"IFF": "<->", "IMPLIES": "->", "OR": "|", "AND": "&", "EQUALS": "="}


def lambda_value(source: Source, found: re.Match[str]) -> Value:
    """A structure of the term's text and its ?variables, which unification then fills."""
    try:
        _term(found[1])
    except (UnexpectedInput, RecursionError) as error:
        at = found.start(1) + max(getattr(error, "pos_in_stream", None) or 0, 0)
        raise source.error(at, "this is no formula of NLTK's logic") from None
    names = dict.fromkeys(re.findall(r"[?@](\w+)", found[1]))
    return Struct(((_TERM, found[1]), *((name, Var(name)) for name in names)))


class SemanticModel(RcgModel):
    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        try:
            parse = super().read_back(derivation, words)
            for node in parse.tree.subtrees():
                node.features = _shown(node.features)
        except RecursionError:
            raise LimitError(
                "gave up: the semantics has no normal form, or nests too deeply"
            ) from None
        root = parse.tree.features
        meaning = root.get("SEM", root.get("sem"))
        return replace(
            parse, features=root, semantics=meaning if isinstance(meaning, str) else None
        )


def _shown(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    if _TERM in value:
        return _text(readable_names(_filled(value)))
    return {name: _shown(inner) for name, inner in value.items()}


def _filled(value: Any) -> Lambda:
    if not isinstance(value, Mapping) or _TERM not in value:
        return Constant(str(value))
    given = {f"?{name}": _filled(inner) for name, inner in value.items() if name != _TERM}
    return normal_form(_term(value[_TERM]), given)


@cache
def _parser() -> Lark:
    text = (resources.files("horngram.formats.nltk") / "logic.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr")


@cache
def _term(text: str) -> Lambda:
    return _converted(_parser().parse(text), frozenset())


def _converted(node: Any, bound: frozenset[str]) -> Lambda:
    tokens = [child for child in node.children if isinstance(child, Token)]
    if node.data == "name":
        name = str(tokens[0]).replace("@", "?")
        return Name(name) if name in bound or name[0] == "?" else Constant(name)
    if node.data == "application":
        function, arguments = node.children
        return _applied(*(_converted(part, bound) for part in (function, *arguments.children)))
    names = [str(token) for token in tokens if token.type == "NAME"]
    parts = [_converted(c, bound.union(names)) for c in node.children if isinstance(c, Tree)]
    if node.data == "binder":
        quantifier = Constant("all" if tokens[0].endswith("all") else "exists")
        for name in reversed(names):
            parts = [Abstraction(name, parts[0])]
            parts = parts if tokens[0].type == "LAMBDA" else [Application(quantifier, parts[0])]
        return parts[0]
    term = _applied(Constant(_SIGNS[tokens[0].type] if tokens else "-"), *parts)
    return Application(Constant("-"), term) if tokens == ["!="] else term


def _applied(function: Lambda, *arguments: Lambda) -> Lambda:
    return reduce(Application, arguments, function)


def _text(term: Lambda) -> str:
    head, arguments = spine(term)
    if isinstance(head, Abstraction):
        body = _text(head.body)
        rest = f" {body[1:]}" if isinstance(head.body, Abstraction) else f".{body}"
        return f"\\{head.variable}{rest}"
    symbol, texts = str(head[0]), list(map(_text, arguments))
    if symbol in ("all", "exists") and arguments and isinstance(arguments[0], Abstraction):
        return f"{symbol} {arguments[0].variable}.{_text(arguments[0].body)}"
    if symbol in _SIGNS.values():
        chained = [symbol in "&|" and spine(part)[0][0] == symbol for part in arguments]
        inner = (text[1:-1] if flat else text for text, flat in zip(texts, chained, strict=True))
        return f"({f' {symbol} '.join(inner)})"
    return f"-{texts[0]}" if symbol == "-" else symbol + (f"({','.join(texts)})" if texts else "")
