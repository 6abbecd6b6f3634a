"""Comments and `[name = value; ...]`, as the text files around XMG and GenI have them."""

import re
from functools import lru_cache

from horngram.core.grammar.features import OneOf, Struct, Value, Var
from horngram.core.text.source import Source
from horngram.formats.scanner import Scanner

SYMBOL = re.compile(r'"([^"\n]*)"|((?:(?!->)[^\s\[\]<>=;,|])+)')
SEPARATOR = re.compile(r"[;,]")
# Most of a large lexicon is like this, and is read in one step.
_PLAIN_PAIR = r"(\w+) *= *([\w+-]+)"
_PLAIN_FEATURES = re.compile(rf"\[ *(?:{_PLAIN_PAIR} *(?:[;,] *|(?=\])))*\]")


def without_comments(source: Source) -> Scanner:
    text = re.sub(r"%.*", lambda comment: " " * len(comment[0]), source.text)
    return Scanner(Source(source.name, text), 0, len(text))


def bracketed_features(scanner: Scanner, scope: str = "") -> Struct:
    if plain := scanner.match(_PLAIN_FEATURES):
        return _plain_features(plain[0])
    scanner.require("[")
    pairs: dict[str, Value] = {}
    while not scanner.accept("]"):
        name = scanner.expect(SYMBOL, 'a feature or "]"')[0]
        scanner.require("=")
        pairs.setdefault(name, read_value(scanner, scope))
        while scanner.match(SEPARATOR):
            pass
    return Struct(tuple(pairs.items()))


@lru_cache(maxsize=1024)
def _plain_features(text: str) -> Struct:
    pairs: dict[str, Value] = {}
    for name, value in re.findall(_PLAIN_PAIR, text):
        pairs.setdefault(name, value)
    return Struct(tuple(pairs.items()))


def read_value(scanner: Scanner, scope: str) -> Value:
    found = [scanner.expect(SYMBOL, "a value")]
    if found[0][0].startswith("?"):
        return Var(scope + found[0][0])
    while scanner.accept("|"):
        found.append(scanner.expect(SYMBOL, "a value"))
    atoms = sorted({match[2] or match[1] for match in found})
    return atoms[0] if len(atoms) == 1 else OneOf(tuple(atoms))
