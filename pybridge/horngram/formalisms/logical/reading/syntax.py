"""The parse trees of the notation, for the readers that walk them from the top."""

import re
from typing import Any

from lark import Token, Tree

from horngram.core.semantics.lambdas import DEEPEST
from horngram.core.text.source import Source
from horngram.formalisms.shared.notation import NotationReader, offset

Syntax = Any
"""A lark tree or token."""


def read_syntax(source: Source, start: str = "start") -> Syntax:
    tree = NotationReader(source).parse("logical", start, _with_guards_marked(source.text))
    level = [tree]
    for _ in range(DEEPEST):
        level = [child for node in level if isinstance(node, Tree) for child in node.children]
    if level:
        raise source.error(place(level[0]), f"a term or a formula may nest at most {DEEPEST} deep")
    return tree


def _with_guards_marked(text: str) -> str:
    """Only an arrow further on tells a condition from a term, and the parser cannot look so far."""
    marked, openings = list(text), list[int]()
    for found in re.finditer(r'"(?:[^"\\\n]|\\.)*"|%.*|->|[→{}()|]', text):
        if found[0] in "{(":
            openings.append(found.start())
        elif openings and found[0] in "})":
            openings.pop()
        elif openings and text[openings[-1]] != "(":
            if found[0] == "|":
                openings[-1] = found.start()
            elif found[0] in ("->", "→"):
                marked[openings[-1]] = "\ue000" if text[openings[-1]] == "{" else "\ue001"
    return "".join(marked)


def place(node: Syntax) -> int:
    while not isinstance(node, Token):
        node = node.children[0]
    return offset(node)


def kind(node: Syntax) -> str:
    return "" if isinstance(node, Token) else str(node.data)
