"""A grammar as the core sees it, with all that tells its derivations from the grammar's parses.

A derivation of `rcg` is a parse if it passes the `sieve`, and `same_parse` says which are one
parse. The best lowering needs neither. Every route takes this value, and either honours both or
refuses, naming their `cause`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from horngram.core.automaton import Automaton
from horngram.core.grammar.features import Cell
from horngram.core.grammar.rcg import Rcg
from horngram.forest.derivation import Derivation, PackedForest
from horngram.forest.sieve import Sieve
from horngram.parsing.base import Analysis
from horngram.parsing.derivations import Derivations


class SameParse(ABC):
    """Several derivations may be one parse, whose weight is then that of the best."""

    cause: str

    def is_possible(self) -> bool:
        """False if that happens in no sentence."""
        return True

    @abstractmethod
    def merged(self, forest: PackedForest, tokens: Sequence[str] | None) -> PackedForest | None:
        """A forest that the read-back finds each parse in once.

        Without `tokens` it is an open forest, and the result may be None: it cannot be done.
        """


class Encoding:
    """How the grammar's tokens become the core's."""

    def tokens(self, tokens: Sequence[str]) -> Sequence[str]:
        return tokens

    def automaton(self, automaton: Automaton) -> Automaton:
        return automaton


def _no_uses(_: Automaton) -> int:
    return 0


@dataclass(frozen=True)
class Lowered:
    rcg: Rcg
    start: str
    read_back: Callable[[PackedForest, Sequence[str]], Analysis] = Derivations
    """From a forest and the words that its parses show."""
    sieve: Sieve | None = None
    same_parse: SameParse | None = None
    encoding: Encoding = Encoding()  # noqa: RUF009
    spelled_out: Callable[[], "Lowered"] | None = None
    """With an encoding: the same language in the grammar's own tokens and categories."""
    uses_of_a_word: Callable[[Automaton], int] = _no_uses
    """How often the core's goals must find the word of each transition in the input."""
    category_of: Callable[[str], str | None] | None = None
    """The author's name for a predicate, if that is not its label in trees."""
    features_path: tuple[str, ...] = ()
    """Where the predicate of a category has the category's features."""
    resolved: Callable[[Derivation], Cell] | None = None
    """The features at the top of a derivation, if unification alone does not give them."""
    has_clause_nodes: bool = False
    """Whether the constituents of a parse are just its clauses' heads over their ranges."""

    @classmethod
    def of(cls, rcg: Rcg) -> "Lowered":
        return cls(rcg, rcg.entries[0])

    def plain(self) -> "Lowered":
        """For the routes that show the core's words or predicates."""
        return self.spelled_out() if self.spelled_out else self

    def categories(self) -> dict[str, str]:
        """The predicates that stand for the author's categories, with their names."""
        heads = dict.fromkeys(clause.head.predicate for clause in self.rcg.clauses)
        name_of = self.category_of or self.rcg.label
        return {predicate: name for predicate in heads if (name := name_of(predicate))}
