"""Writes the parts that Horngram's notations share, so that they read back unchanged."""

import re
from functools import lru_cache

from horngram.core.grammar.features import COMPUTED, FUNCTOR, OneOf, Struct, Tagged, Value, Var

_KEYWORDS = frozenset(("start", "gaps", "not", "eps", "ε"))
_NAME = re.compile(r'(?:(?!->|<-)[^\s()\[\],."%@→←¬&⊗⊙λ\\])+')
_ATOM = re.compile(r"[\w+-][\w.+-]*")
_KEY = re.compile(r"\w[\w.-]*")
_WORD = re.compile(r'[^\s()\[\],"%&⊗⊙λ\\]+')
_ESCAPED = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n"})


def string(text: str) -> str:
    return f'"{text.translate(_ESCAPED)}"'


@lru_cache(maxsize=4096)
def name(text: str) -> str:
    return text if _NAME.fullmatch(text) and text not in _KEYWORDS else string(text)


def plain_name(text: str) -> str:
    """For notations in which only letters and digits are safe."""
    return text if text.isalnum() and text not in ("words", "root") else string(text)


def word(text: str) -> str:
    bare = _WORD.fullmatch(text) and not text[0].isupper() and text not in ("eps", "ε")
    return text if bare else string(text)


def features(structure: Struct) -> str:
    return value(structure) if structure.features else ""


def value(item: Value) -> str:
    if isinstance(item, str):
        return item if _ATOM.fullmatch(item) else string(item)
    if isinstance(item, Var):
        return f"?{item.name}"
    if isinstance(item, OneOf):
        return "|".join(map(value, item.atoms))
    if isinstance(item, Tagged):
        return f"{value(item.var)}:{value(item.value)}"
    inner = dict(item.features)
    if isinstance(functor := inner.get(FUNCTOR), str):
        name, _, arity = functor.rpartition("/")
        arguments = (inner[str(n + 1)] for n in range(int(arity)))
        return f"{value(name)}({', '.join(map(value, arguments))})"
    if isinstance(formula := inner.get(COMPUTED), str) and formula.startswith("<"):
        return f"{formula}>"
    pairs = (f"{k if _KEY.fullmatch(k) else string(k)}={value(v)}" for k, v in item.features)
    return f"[{', '.join(pairs)}]"


def weight(number: float | None) -> str:
    return "" if number is None else f" [{number!r}{'x' * (number > 1)}]"
