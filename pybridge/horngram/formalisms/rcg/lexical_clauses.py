"""Reads plain lexical clauses, such as `N[num=sg](dog) [0.1].`, without lark.

A large grammar is nearly all lexicon, and lark takes ten times as long over it. Whatever is not
plainly right is left to lark, and so gets the same errors as ever.
"""

import re
from collections.abc import Iterator
from functools import cache

from horngram.core.grammar.features import OneOf, Struct, Value
from horngram.core.grammar.rcg import Call, Clause
from horngram.formalisms.shared.notation import EMPTY_WORDS

_STRING = r'"[^"\\\n]+"'
_ATOM = r'(?:\w[\w+-]*+|"\w[\w+-]*+")'
_PAIR = rf"\w+={_ATOM}(?:\|{_ATOM})*+"
_PIECE = re.compile(
    rf"""(?<![^\s.])(?P<name>\w[\w$]*+|{_STRING})(?:\[(?P<features>{_PAIR}(?:,[ ]?{_PAIR})*)\])?
        \((?P<word>[^\s()\[\],"%|]++|{_STRING})\)
        (?:[ ]?(?:->|→)[ ]?ε)?[ ]?(?:\[(?P<weight>[0-9]+\.?[0-9]*(?:e-[0-9]+)?)\])?\.(?:\s++|$)
    |%[^\n]*\s*|"(?:[^"\\\n]|\\.)*\"""",
    re.VERBOSE,
)


def lexical_clauses(text: str) -> Iterator[tuple[int, int, Clause]]:
    """Each with where it begins and ends. The first of a run could be the end of another clause."""
    features_of, run_end = cache(_features), -1
    for piece in _PIECE.finditer(text):
        start, end = piece.span()
        name, features, word, weight = piece.groups()
        if name is None:
            run_end = end if start == run_end and text[start] == "%" else -1
            continue
        struct, is_in_run, run_end = features_of(features), start == run_end, end
        probability = float(weight) if weight else None
        is_word = word[0] == '"' or not (word[0].isupper() or word in EMPTY_WORDS)
        if is_in_run and is_word and struct is not None and (probability or 0) <= 1:
            head = Call(name.strip('"'), ((word.strip('"'),),), struct)
            yield start, end, Clause(head, (), (), (), probability)


def _features(text: str | None) -> Struct | None:
    pairs = [pair.strip().split("=") for pair in text.split(",")] if text else []
    values = {name: _value(value) for name, value in pairs}
    return Struct(tuple(values.items())) if len(values) == len(pairs) else None


def _value(text: str) -> Value:
    if "|" not in text:
        return text.strip('"')
    atoms = sorted(set(text.replace('"', "").split("|")))
    return atoms[0] if len(atoms) == 1 else OneOf(tuple(atoms))
