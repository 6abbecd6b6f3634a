"""Commutative terms, and NP-complete problems solved through commutative grammars."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from horngram.api.grammar import Grammar, loaded_grammar, with_asp
from horngram.api.loading import loads
from horngram.core.bounds.budget import Budget
from horngram.core.errors import UsageError
from horngram.core.text.wording import suggestion
from horngram.core.walk import distinct
from horngram.formalisms.commutative import algebra, generation, reductions
from horngram.formalisms.commutative.model import CommutativeModel
from horngram.formalisms.commutative.parser import selections
from horngram.formalisms.commutative.reader import read_fact, read_term
from horngram.runtime.arguments import Program, Words

__all__ = ["Reduction", "Term", "derives", "exact_cover", "three_partition"]


class Term:
    """A closed term in the .cg notation. Equivalent terms are equal, and print in normal form."""

    def __init__(self, text: str) -> None:
        self._term: algebra.Term = read_term(text)

    def compressed(self) -> "Term":
        """Without the ε that make no difference to the language."""
        return Term(str(self._term.compressed()))

    def language(self) -> set[str]:
        """Its sentences.

        >>> sorted(Term("a (b & c)").language())
        ['a b c', 'a c b']
        """
        return set(map(" ".join, self._term.compressed().language()))

    def __contains__(self, sentence: str | Sequence[str]) -> bool:
        return loads(f"S({self}).", "cg").recognize(sentence)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._term == other._term

    def __hash__(self) -> int:
        return hash(self._term)

    def __str__(self) -> str:
        return str(self._term)

    def __repr__(self) -> str:
        return f"Term({str(self)!r})"


def derives(grammar: Grammar, nonterminal: str, *, timeout: float | None = None) -> bool:
    """Whether a nonterminal derives a tuple of terms, up to the ε that make no difference.

    >>> derives(horngram.load("g2"), "A(a & a, b & b, c & c)")
    True
    """
    if not isinstance(model := loaded_grammar(grammar).model, CommutativeModel):
        raise UsageError("only a commutative grammar derives terms")
    fact, known = read_fact(nonterminal), model.grammar.types
    if (name := str(fact.rule.head)) not in known:
        raise UsageError(f"there is no nonterminal {name}{suggestion(name, known)}")
    return Budget(timeout).run(generation.derives, model.grammar, fact)


class Reduction:
    """A `grammar` in the .cg notation, and `words` that it accepts if there is a solution."""

    def __init__(self, encoded: reductions.Encoded) -> None:
        self.grammar, self.words, self._decode = encoded

    def solve(
        self,
        *,
        timeout: float | None = None,
        engine: str = "asp",
        asp: Program | None = None,
        clingo: Words | None = None,
    ) -> list[list[Any]] | None:
        """The triples or the sets, read off the witness; None if there is no solution.

        `asp` and `clingo` are as in `Grammar.parse`. Rule i of an exact cover takes set i.
        """
        parses = Budget(timeout).run(
            lambda: (
                loads(self.grammar, "cg", engine=engine)
                .parse(self.words, asp=asp, clingo=clingo)
                .best()
            )
        )
        return self._decode(parses[0]) if parses else None

    def solutions(
        self,
        *,
        timeout: float | None = None,
        asp: Program | None = None,
        clingo: Words | None = None,
    ) -> Iterator[list[list[Any]]]:
        """Yields each solution once.

        >>> len(list(exact_cover([[1], [2], [1, 2]]).solutions()))
        2
        """

        def found() -> Iterator[list[list[Any]]]:
            model = loaded_grammar(with_asp(loads(self.grammar, "cg"), asp, clingo)).model
            assert isinstance(model, CommutativeModel)
            solutions = map(self._decode, selections(model.restriction, self.words))
            yield from distinct(solutions, lambda solution: tuple(map(tuple, solution)))

        return Budget(timeout).each(found)


def three_partition(numbers: Sequence[int], via: str = "term") -> Reduction:
    """Triples of equal sum. `via` is "term", or "cmreg" or "cmg" for one of the fixed grammars.

    >>> three_partition([4, 4, 4, 4, 4, 6]).solve() is None
    True
    """
    return Reduction(reductions.three_partition(numbers, via))


def exact_cover(
    sets: Iterable[Iterable[Hashable]], universe: Iterable[Hashable] | None = None
) -> Reduction:
    """Sets that hold each point once. The universe defaults to the points of the sets.

    >>> sorted(exact_cover([[1, 2], [2, 3], [3]]).solve())
    [[1, 2], [3]]
    """
    return Reduction(reductions.exact_cover(sets, universe))
