"""Writes Prolog text. Everything of the user's passes through `atom`, and so stays text."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import TypeAlias

Term: TypeAlias = "int | str | tuple[Term, ...]"
"""A numbered variable, Prolog text that holds no named variable, or a functor and its arguments."""
ANONYMOUS = "_"

_BARE = re.compile(r"[a-z][a-zA-Z0-9_]*")
_OPERATOR = re.compile(
    "as|discontiguous|div|divmod|dynamic|initialization|is|meta_predicate|mod|module_transparent|"
    "multifile|public|rdiv|rem|table|tdiv|thread_initialization|thread_local|tnot|volatile|xor"
)
_NUMERAL = re.compile(r"0|-?[1-9][0-9]*|-?[0-9]+\.[0-9]+(?:e-?[0-9]+)?")
_MOST_DIGITS = 4000
_ESCAPED = re.compile("[\\\\'\x00-\x1f\x7f-\xa0\u2028\u2029\ud800-\udfff]")


@lru_cache(maxsize=4096)
def atom(text: str) -> str:
    if _BARE.fullmatch(text) and not _OPERATOR.fullmatch(text):
        return text
    return f"'{_ESCAPED.sub(_escape, text)}'"


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    if match[0] in "\\'":
        return "\\" + match[0]
    # Prolog has no lone surrogates; a private-use plane keeps them apart from real words.
    return f"\\x{code + 0x100000 if code >= 0xD800 else code:x}\\"


def constant(value: int | str) -> str:
    return atom(value) if isinstance(value, str) else str(value)


def number_of(text: str) -> int | float | None:
    """The number that an atom of a grammar stands for, if Prolog would write the number just so."""
    if not _NUMERAL.fullmatch(text):
        return None
    if "." not in text:
        return int(text) if len(text) < _MOST_DIGITS else None
    return number if numeral(number := float(text)) == text else None


def numeral(number: float) -> str:
    digits, _, exponent = repr(number).partition("e")
    return f"{digits}{'.0' * ('.' not in digits)}e{int(exponent)}" if exponent else digits


def listing(items: Iterable[object]) -> str:
    return f"[{','.join(map(str, items))}]"


def comment(text: str) -> str:
    return "\n".join(f"% {line}".rstrip() for line in text.replace("\0", " ").splitlines())


def term_variables(term: Term) -> Iterator[int]:
    if isinstance(term, int):
        yield term
    elif isinstance(term, tuple):
        for argument in term:
            if isinstance(argument, int):
                yield argument
            elif isinstance(argument, tuple):
                yield from term_variables(argument)


def write_terms(terms: Sequence[Term], separator: str = ",") -> list[str]:
    """The terms of one clause. Variables are named in order, so variants come out the same."""
    occurrences = Counter(term_variables(tuple(terms)))
    repeated = (variable for variable, times in occurrences.items() if times > 1)
    names: dict[Term, str] = {variable: f"V{n}" for n, variable in enumerate(repeated)}

    def write(term: Term) -> str:
        if isinstance(term, tuple):
            arguments = [a if isinstance(a, str) else write(a) for a in term[1:]]
            return f"{term[0]}({separator.join(arguments)})"
        return term if isinstance(term, str) else names.get(term, ANONYMOUS)

    return [write(term) for term in terms]
