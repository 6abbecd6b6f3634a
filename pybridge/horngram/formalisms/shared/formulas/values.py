"""NLTK's formulas, sequences, sets and lists, as feature structures and back.

A list is a structure whose features are numbers. The others are *computed*: a structure of how they
are written and of their variables, which unification fills. They get their value when it is read.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lark import UnexpectedInput

from horngram.core.grammar.features import (
    CATEGORY,
    COMPUTED,
    LIST,
    SLASH,
    Formula,
    Struct,
    Value,
    Var,
)
from horngram.core.grammar.plain import TermValue
from horngram.core.semantics.lambdas import Constant, Lambda, free_names
from horngram.core.semantics.normalization import nameless, normal_form
from horngram.core.text.source import Source
from horngram.formalisms.shared.formulas.logic import formula_text, read_formula

JOINED = "+"
"""After the opening bracket of a sequence or a set whose parts are joined."""
_APPLICATION = re.compile(r"app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)")


class _Term(NamedTuple):
    term: Lambda


class _Collection(NamedTuple):
    opening: str
    items: tuple[Any, ...]


def written_formula(source: Source, text: str, start: int) -> Struct:
    """`start` is where the text stands in the source."""
    text = applied.expand(r"\1(\2)") if (applied := _APPLICATION.fullmatch(text)) else text
    try:
        names = dict.fromkeys(name.name for name in free_names(read_formula(text)))
    except (UnexpectedInput, RecursionError) as error:
        at = start + max(getattr(error, "pos_in_stream", None) or 0, 0)
        raise source.error(at, "this is no formula of NLTK's logic") from None
    return Struct(((COMPUTED, f"<{text}"), *((name, Var(name.lstrip("?"))) for name in names)))


def collection_value(opening: str, items: Sequence[Value]) -> Struct:
    pairs = tuple((str(number), item) for number, item in enumerate(items))
    return Struct(((LIST if opening == "[" else COMPUTED, f"{opening}{len(items)}"), *pairs))


def is_computed(value: Value) -> bool:
    return (
        isinstance(value, Struct) and value.features[:1] != () and value.features[0][0] == COMPUTED
    )


def identity(value: Any) -> object:
    """Equal for the values that NLTK takes to be equal."""
    own = value if isinstance(value, _Term | _Collection) else _evaluated(value)
    if isinstance(own, _Term):
        return nameless(own.term)
    if isinstance(own, _Collection):
        return own.opening, (frozenset if own.opening == "{" else tuple)(map(identity, own.items))
    if isinstance(own, Mapping):
        return frozenset((name, identity(inner)) for name, inner in own.items())
    return str(own)


def shown(value: Any) -> Any:
    if isinstance(value, TermValue | list):
        return value
    own = _evaluated(value)
    if isinstance(own, Mapping):
        return {name: shown(inner) for name, inner in own.items()}
    return Formula(formula_text(own.term)) if isinstance(own, _Term) else text_of(own)


def text_of(value: Any, is_marked: bool = True) -> str:
    """If `is_marked`, a formula has its angle brackets, and a string its quotes."""
    own = value if isinstance(value, _Term | _Collection) else _evaluated(value)
    if isinstance(own, _Term):
        return f"<{formula_text(own.term)}>" if is_marked else formula_text(own.term)
    if isinstance(own, _Collection):
        texts = [text_of(item, False) for item in own.items]
        inside = ", ".join(sorted(texts) if own.opening == "{" else texts)
        return own.opening + inside + {"(": ")", "{": "}", "[": "]"}[own.opening]
    if isinstance(own, TermValue | list):
        return own.text if isinstance(own, TermValue) else "|".join(own)
    if not isinstance(own, Mapping):
        return str(own) if is_marked else re.sub(r"^'(-?\d+)'$", r"\1", str(own))
    pairs = (f"{n}={text_of(v)}" for n, v in sorted(own.items()) if n not in (CATEGORY, SLASH))
    return f"{own.get(CATEGORY, '')}[{', '.join(pairs)}]"


def _evaluated(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    if (written := value.get(COMPUTED) or value.get(LIST)) is None:
        return value
    if written[0] == "<":
        given = {name: _as_term(inner) for name, inner in value.items() if name != COMPUTED}
        return _Term(normal_form(read_formula(written[1:]), given))
    opening, items = written[0], list[Any]()
    for number in range(int(written.lstrip("([{+"))):
        item = _evaluated(value.get(str(number), "?"))
        is_spliced = JOINED in written and isinstance(item, _Collection) and item.opening == opening
        items += item.items if is_spliced else [item]
    if opening == "{":
        items = list({identity(item): item for item in items}.values())
    return _Collection(opening, tuple(items))


def _as_term(value: Any) -> Lambda:
    own = _evaluated(value)
    return own.term if isinstance(own, _Term) else Constant(text_of(own))
