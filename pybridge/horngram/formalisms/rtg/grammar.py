"""A feature regular tree grammar (definition 1), and its terms."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from horngram.core.errors import UsageError
from horngram.core.grammar.features import NO_FEATURES, Struct
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.text.source import composed
from horngram.core.tree import Tree
from horngram.formalisms.shared import writing

EMPTY = "ε"
_TOKEN = re.compile(r'"((?:[^"\\]|\\.)*)"|([(),])|([^\s(),"]+)|(")')


class Category(NamedTuple):
    name: str
    features: Struct = NO_FEATURES

    def __str__(self) -> str:
        return writing.name(self.name) + writing.features(self.features)


class Rule(NamedTuple):
    head: Category
    terminal: str
    children: tuple[Category, ...] = ()
    weight: float | None = None
    line: int = 0

    def __str__(self) -> str:
        children = f"({', '.join(map(str, self.children))})" if self.children else ""
        return (
            f"{self.head} -> {terminal_text(self.terminal)}{children}{writing.weight(self.weight)}."
        )

    def clause(self, with_words: bool = True) -> Clause:
        """Over a term's symbols in prefix order; or, unless `with_words`, over no words at all."""
        places = range(len(self.children))
        words = ((symbol(self.terminal, len(places)), *places),) if with_words else ()
        body = (
            Call(c.name, ((n,),) if with_words else (), c.features)
            for n, c in enumerate(self.children)
        )
        return Clause(
            Call(self.head.name, words, self.head.features), tuple(body), weight=self.weight
        )


@dataclass(frozen=True)
class TreeLanguage:
    rules: tuple[Rule, ...]
    start: Category

    def __str__(self) -> str:
        # A grammar needs a rule for its start symbol, even if its language is empty.
        rules = self.rules or (Rule(self.start, "nothing", (self.start,)),)
        return "\n".join([f"start {self.start}.\n", *map(str, rules)]) + "\n"


def terminal_text(terminal: str) -> str:
    return terminal if terminal == EMPTY else writing.name(terminal)


def symbol(terminal: str, arity: int) -> str:
    return f"{terminal}/{arity}"


def term_symbols(text: str) -> list[str]:
    """`f(a, b)` becomes `f/2 a/0 b/0`."""
    labels: list[str] = []
    arities: list[int] = []
    open_terms: list[int] = []
    previous = "("
    for token in _TOKEN.finditer(composed(text)):
        quoted, mark, bare, stray = token.groups()
        if previous in "(," and not mark and not stray:
            label = bare or re.sub(r"\\(.)", r"\1", quoted)
            labels.append(EMPTY if bare == "eps" or not label else label)
            arities.append(0)
            if open_terms:
                arities[open_terms[-1]] += 1
        elif mark == "(" and previous == "label":
            open_terms.append(len(labels) - 1)
        elif mark == ")" and open_terms and previous != ",":
            open_terms.pop()
        elif mark != "," or not open_terms or previous in "(,":
            raise UsageError(
                f"this is no term: unexpected {token[0]} at column {token.start() + 1}"
            )
        previous = mark or "label"
    if open_terms or not labels:
        raise UsageError(
            f"this is no term: {'a bracket is not closed' if labels else 'it is empty'}"
        )
    return list(map(symbol, labels, arities))


def term_text(symbols: Sequence[str]) -> str:
    pieces = []
    missing: list[int] = []
    for text in symbols:
        terminal, _, arity = text.rpartition("/")
        pieces.append(terminal_text(terminal))
        missing.append(int(arity))
        if missing[-1]:
            pieces.append("(")
            continue
        while missing and not missing[-1]:
            missing.pop()
            if missing:
                missing[-1] -= 1
                pieces.append(", " if missing[-1] else ")")
    return "".join(pieces)


def term_tree(symbols: Sequence[str]) -> Tree:
    stack: list[Tree] = []
    for text in reversed(symbols):
        terminal, _, arity = text.rpartition("/")
        stack.append(Tree(terminal, [stack.pop() for _ in range(int(arity))]))
    return stack[0]


def tree_text(tree: Tree) -> str:
    return term_text([symbol(node.label, len(node.children)) for node in tree.subtrees()])
