"""Words that come with their category, as `word/TAG` or as a pair.

They are parsed with a second grammar, made when the first is met. It has each lexical clause once
more for the token `word/TAG`, and `/TAG` for a word that the grammar does not have with that tag.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from horngram.core.automaton import Automaton
from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.core.parse import Parse
from horngram.core.treebank import TaggedWord
from horngram.deduction.base import Packed
from horngram.formalisms.base import Analysis, Parser
from horngram.formalisms.shared.core_parser import CoreParser


class TaggedToken(str):
    """`word/TAG` or `/TAG`."""


def split(word: str, rcg: Rcg) -> tuple[str, str | None]:
    """The form, and its tag if it has one that the grammar rewrites to words."""
    if isinstance(word, TaggedWord):
        return str(word), next((tag for tag in word.tags if tag in rcg.tags), None)
    form, _, tag = word.rpartition("/")
    return (form, tag) if form and tag in rcg.tags and word not in rcg.vocabulary else (word, None)


def with_tags(rcg: Rcg) -> Rcg:
    clauses, originals, tags = list(rcg.clauses), {}, {}
    for number, (clause, word) in enumerate(zip(rcg.clauses, rcg.lone_words, strict=True)):
        if word is not None and (tag := rcg.label(clause.head.predicate)):
            tags[clause.head.predicate] = tag
            originals[len(clauses)] = number
            clauses.append(
                clause._replace(head=clause.head._replace(arguments=((f"{word}/{tag}",),)))
            )
    clauses += (Clause(Call(predicate, ((f"/{tag}",),))) for predicate, tag in tags.items())
    return replace(rcg, clauses=clauses, originals=originals)


class TaggingParser(Parser[Packed]):
    """Hands a sentence with tagged words to the parser of the grammar `with_tags`."""

    def __init__(self, plain: CoreParser, rcg: Rcg, tagged: Callable[[], CoreParser]) -> None:
        self._plain, self._rcg, self._tagged = plain, rcg, cache(tagged)
        self.deduction = plain.deduction

    def recognize(self, tokens: Sequence[str]) -> bool:
        return self._for(tokens).recognize(tokens)

    def search(self, tokens: Sequence[str]) -> Packed:
        return self._for(tokens).search(tokens)

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: Packed) -> Analysis:
        return self._for(tokens).analysis(tokens, self._forms(tokens, words), found)

    def best(self, tokens: Sequence[str], words: Sequence[str], k: int) -> list[Parse]:
        return self._for(tokens).best(tokens, self._forms(tokens, words), k)

    def completions(self, automaton: Automaton) -> Analysis | None:
        tokens = [transition.token for transition in automaton.transitions]
        spelled = [
            t._replace(word=self._forms([t.token], [t.word or ""])[0])
            if type(t.token) is TaggedToken
            else t
            for t in automaton.transitions
        ]
        return self._for(tokens).completions(replace(automaton, transitions=spelled))

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return self._for(tokens).unknown(tokens)

    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        return self._for(tokens).reasons(tokens)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        return self._plain.sentences(longest)

    def items(self, tokens: Sequence[str]) -> list[list[Any]]:
        return self._for(tokens).items(tokens)

    def _for(self, tokens: Sequence[str]) -> CoreParser:
        return self._tagged() if TaggedToken in set(map(type, tokens)) else self._plain

    def _forms(self, tokens: Sequence[str], words: Sequence[str]) -> list[str]:
        pairs = zip(tokens, words, strict=True)
        return [split(w, self._rcg)[0] if type(token) is TaggedToken else w for token, w in pairs]
