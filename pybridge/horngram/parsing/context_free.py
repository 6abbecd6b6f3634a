"""Reads back a context-free grammar without features, in one walk from left to right.

It gives what read_back.py gives, several times as fast. That matters where a parse is all the work
that is left: on very long inputs, and for the many best parses of a sentence.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from horngram.core.grammar.rcg import Rcg
from horngram.core.parse import Parse
from horngram.core.tree import Tree, Word
from horngram.forest.derivation import Derivation


class _Plan(NamedTuple):
    label: str | None
    opening: str
    is_word: tuple[bool, ...]
    """For each symbol of the clause."""
    logprob: float


class _Read(NamedTuple):
    """What a subderivation gave."""

    end: int
    trees: list[Tree | Word]
    text: str
    logprobs: list[float]


class ContextFreeReader:
    """For the derivations of one sentence. If it `remembers`, shared ones share their subtrees."""

    def __init__(self, rcg: Rcg, words: Sequence[str], remembers: bool) -> None:
        self._rcg = rcg
        self._words = list(map(Word, words, range(len(words))))
        self._plans: dict[int, _Plan] = {}
        self._known: dict[tuple[Derivation, int], _Read] | None = {} if remembers else None

    def parse(self, root: Derivation) -> Parse:
        plans, words, known = self._plans, self._words, self._known
        trees: list[Tree | Word] = []
        texts: list[str] = []
        logprobs: list[float] = []
        # For each open node: it, its plan, what is left of it, and the sizes of all when it began.
        path: list[
            tuple[Derivation, _Plan, Iterator[bool], Iterator[Derivation], int, int, int, int]
        ] = []
        position, node = 0, root
        while True:
            if known and (read := known.get((node, position))):
                position = read.end
                trees += read.trees
                texts += (read.text, ", ")
                logprobs += read.logprobs
            else:
                plan = plans.get(node.clause) or self._plan(node.clause)
                sizes = position, len(trees), len(texts), len(logprobs)
                path.append((node, plan, iter(plan.is_word), iter(node.children), *sizes))
                texts.append("")
                logprobs.append(plan.logprob)
            while path:
                parent, plan, symbols, children, start, first_tree, first_text, first_logprob = (
                    path[-1]
                )
                for is_word in symbols:
                    if not is_word:
                        break
                    trees.append(words[position])
                    position += 1
                else:
                    path.pop()
                    if plan.label is not None:
                        trees[first_tree:] = (Tree(plan.label, trees[first_tree:]),)
                    if parent.children:
                        texts[first_text], texts[-1] = f"{plan.opening}{start}-{position}>(", ")"
                    else:
                        texts[first_text] = f"{plan.opening}{start}-{position}>"
                    if known is not None:
                        texts[first_text:] = (text := "".join(texts[first_text:]),)
                        known[parent, start] = _Read(
                            position, trees[first_tree:], text, logprobs[first_logprob:]
                        )
                    texts.append(", ")
                    continue
                node = next(children)
                break
            else:
                break
        assert isinstance(trees[0], Tree)
        logprob = math.fsum(logprobs) if self._rcg.weighted else None
        return Parse(tree=trees[0], derivation="".join(texts[:-1]), logprob=logprob)

    def _plan(self, number: int) -> _Plan:
        clause = self._rcg.clauses[number]
        predicate, weight = clause.head.predicate, clause.weight
        plan = self._plans[number] = _Plan(
            self._rcg.label(predicate),
            f"{predicate}#{self._rcg.shown_number(number)}<",
            tuple([isinstance(symbol, str) for symbol in clause.head.arguments[0]]),
            0.0 if weight is None else math.log(weight) if weight else -math.inf,
        )
        return plan
