"""Deterministic grammars on very long inputs, beside Marpa."""

import random
from collections.abc import Callable, Iterator

from benchmarks import peers
from benchmarks.harness import Row, duration, grammar_file, parse

_TOKENS = 99_000
JSON = """V -> O | A | 'str' | 'num' | 'true' | 'null'
O -> '{' '}' | '{' Ms '}'
Ms -> M | Ms ',' M
M -> 'str' ':' V
A -> '[' ']' | '[' Vs ']'
Vs -> V | Vs ',' V
"""
ARITHMETIC = """E -> E '+' T | E '-' T | T
T -> T '*' F | T '/' F | F
F -> '(' E ')' | 'n'
"""
BLOCKS = """Block -> '{' Decls Stmts '}'
Decls -> Decls Decl | Decl
Decl -> 'type' 'id' ';'
Stmts -> Stmts Stmt | Stmt
Stmt -> 'id' '=' E ';' | Block
E -> E '+' 'id' | 'id'
"""


def joined(piece: Callable[[], str], separator: str, tokens: int) -> str:
    pieces, size = [], 0
    while size < tokens:
        pieces.append(piece())
        size += len((pieces[-1] + separator).split())
    return separator.join(pieces)


def json_text(tokens: int, dice: random.Random) -> str:
    def value(depth: int = 0) -> str:
        if depth > 3 or dice.random() < 0.5:
            return dice.choice(["str", "num", "true", "null"])
        key, opening, closing = dice.choice([("str : ", "{", "}"), ("", "[", "]")])
        members = " , ".join(key + value(depth + 1) for _ in range(dice.randrange(5)))
        return f"{opening} {members} {closing}"

    return f"[ {joined(value, ' , ', tokens)} ]"


def arithmetic_text(tokens: int, dice: random.Random) -> str:
    def term(depth: int = 0) -> str:
        if depth > 3 or dice.random() < 0.5:
            return "n"
        inner = f"{term(depth + 1)} {dice.choice('+-*/')} {term(depth + 1)}"
        return dice.choice([inner, f"( {inner} )"])

    return joined(term, " + ", tokens)


def blocks_text(tokens: int, dice: random.Random) -> str:
    def statement() -> str:
        return f"id = id{' + id' * dice.randrange(3)} ;"

    return f"{{ {'type id ; ' * (tokens // 6)} {joined(statement, ' ', tokens // 2)} }}"


INPUTS = {
    "JSON": (JSON, json_text),
    "arithmetic": (ARITHMETIC, arithmetic_text),
    "{ Decls Stmts }": (BLOCKS, blocks_text),
}


def long_inputs() -> Iterator[Row]:
    for name, (rules, text) in INPUTS.items():
        short, long = (text(size, random.Random(1)) for size in (_TOKENS // 10, _TOKENS))
        with grammar_file(rules, ".cfg") as grammar:
            run = parse(grammar, [short, long] * 3, limit=1)
            theirs = peers.marpa_seconds(grammar, long)
        small, ours = min(run.times[::2]), min(run.times[1::2])
        is_linear = ours < 15 * small and set(run.counts) == {1}
        measured = f"{duration(small)} to {duration(ours)}, {run.megabytes:.0f} MB"
        yield Row(f"{name}, 9,900 to 99,000 tokens", measured, "linear", is_linear)
        measured = f"{duration(ours)} against {duration(theirs)}: {ours / theirs:.1f} times as long"
        yield Row("  with its tree, beside Marpa", measured, "<= 10 times", ours <= 10 * theirs)


SECTIONS = {"long_inputs": long_inputs}
