"""What only some formalisms can do. A model states which by deriving from them:

    class TagModel(CoreModel, Realizes, DerivesFromTerms, Restarts): ...

`offered(model, Realizes)` then gives the model, or the error that says what stands in the way.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import ClassVar, NamedTuple, Self, TypeVar

from horngram.core.errors import UsageError
from horngram.core.grammar.features import Struct
from horngram.core.grammar.rcg import Rcg
from horngram.core.parse import Parse
from horngram.core.prolog.compounds import Compound
from horngram.core.semantics.facts import Fact
from horngram.core.text.source import Excerpt, Source
from horngram.core.tree import Tree
from horngram.core.treebank import Node
from horngram.engine.modules import Module, PrologText
from horngram.formalisms.base import AnyModel, Options
from horngram.parsing.base import Analysis
from horngram.parsing.callees import Callee


class Capability(ABC):
    lacking: ClassVar[str]
    """The error for a grammar that has it not."""


class Converts(Capability):
    lacking = "this kind of grammar cannot be converted"

    @abstractmethod
    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        """`words` are the sentence that an ASP program is about."""

    def unknown_form(self, form: str) -> UsageError:
        return UsageError(f"{Converts.lacking} to {form}")


class DecidesEmptiness(Capability):
    lacking = "emptiness is not decided for this kind of grammar"

    @abstractmethod
    def is_empty(self) -> bool: ...


class Restarts(Capability):
    """One compiled program serves every start symbol."""

    @abstractmethod
    def started(self, start: str | None) -> Self: ...


class HasElementaryTrees(Capability):
    lacking = "only a TAG has elementary trees"

    @abstractmethod
    def elementary_trees(self, words: Sequence[str]) -> Iterator[tuple[str, Tree]]:
        """Each with a title. With a lexicon, the families of these words, if they have any."""


class TakesRootFeatures(Capability):
    lacking = "the start symbol of this kind of grammar has no features"

    @abstractmethod
    def with_root(self, features: Struct) -> AnyModel:
        """The same grammar, whose start symbol must have these."""


class Parameter(NamedTuple):
    group: Hashable
    """The choices whose weights add up to 1."""
    weight: float | None
    copies: int = 1
    """How many choices of the group have this one weight."""


class Learns(Capability):
    """Its analyses have a core `forest`, whose clauses take their weights from parameters."""

    lacking = "train is for RCGs, TAGs and dependency grammars"

    @abstractmethod
    def parameters(self) -> list[Parameter]:
        """Raises an error if this grammar could not be written with other weights."""

    @abstractmethod
    def parameters_of(self, rcg: Rcg, clause: int) -> Sequence[int]:
        """Those whose product is the weight of a clause of a forest's grammar."""

    @property
    def derivations_can_fail(self) -> bool:
        """Whether choices that are each allowed may together give no sentence."""
        return True

    @abstractmethod
    def with_weights(self, weights: Sequence[float], total: float) -> tuple[str, str, Options]:
        """The text, its notation, and how to read it. Each parse is divided by `total`."""


class TakesAsp(Capability):
    lacking = "your own ASP and clingo's options are for commutative grammars (.cg)"

    @abstractmethod
    def with_asp(self, program: Source | None, options: Sequence[str]) -> AnyModel:
        """The same grammar, whose parses must satisfy this program."""


class HasCategories(Capability):
    lacking = "the categories of this kind of grammar cannot be called"

    @abstractmethod
    def categories(self) -> Sequence[tuple[str, int]]:
        """Each with its number of arguments."""

    @abstractmethod
    def callee(self, name: str, arity: int) -> Callee: ...


class HidesBinarization(Capability):
    lacking = "--unbinarize is for context-free grammars, LCFRS and RCGs"

    @abstractmethod
    def unbinarized(self) -> Self:
        """The same grammar, whose trees have no marks of disco-dop's binarization."""


class HasArcs(Capability):
    """Parses are dependency trees."""

    lacking = "--format conllu and --automaton are for dependency grammars"


class OrdersTrees(Capability):
    lacking = "only a dependency grammar orders a dependency tree"

    @abstractmethod
    def orders(self, nodes: Sequence[Node]) -> Analysis: ...


class HasAutomaton(Capability):
    lacking = "only an atomic dependency grammar (.dep) has the pushdown automaton"

    @abstractmethod
    def pushdown(self) -> PrologText:
        """What `runs` needs in its module."""

    @abstractmethod
    def allows(self, run: Sequence[Compound]) -> bool:
        """Whether a run keeps the valencies, which the automaton does not count."""

    @abstractmethod
    def runs(
        self, module: Module, words: Sequence[str], arcs: Sequence[tuple[int, str]] | None
    ) -> Iterator[Parse]:
        """`arcs` has each word's head and relation, if they are given."""


class Realized(NamedTuple):
    found: bool
    sentences: Iterator[str]
    uncovered: list[str]
    is_expressible: bool
    """Whether some tree expresses each literal."""


class Realizes(Capability):
    lacking = "only a TAG with flat semantics can realize"

    @property
    @abstractmethod
    def has_semantics(self) -> bool: ...

    @abstractmethod
    def prepare_realization(self) -> None:
        """Does once what all inputs share."""

    @abstractmethod
    def realized(self, facts: Sequence[Fact]) -> Realized: ...


class DerivesFromTerms(Capability):
    lacking = "only a TAG derives a tree from a term"

    @abstractmethod
    def derived(self, term: str, left_corner: bool) -> Parse: ...


class Translated(NamedTuple):
    texts: Iterator[str]
    why_none: Callable[[], str]


class Linearizes(Capability):
    """Abstract structures have realizations. One compiled program serves every linearization."""

    lacking = "only logical grammars and ACGs have abstract structures and linearizations"

    @property
    @abstractmethod
    def linearizations(self) -> list[str]: ...

    @abstractmethod
    def viewed(self, linearization: str | None) -> Self:
        """The same grammar, whose sentences are those of this linearization."""

    @abstractmethod
    def translated(self, analysis: Analysis, target: str) -> Translated: ...

    @abstractmethod
    def linearized(self, structure: Excerpt, target: str | None) -> Translated: ...

    @abstractmethod
    def violation(self, structure: Excerpt) -> str | None: ...

    @abstractmethod
    def structures(self, most_nodes: int) -> Iterator[str]: ...


Wanted = TypeVar("Wanted", bound=Capability)


def offered(model: object, capability: type[Wanted]) -> Wanted:
    if not isinstance(model, capability):
        raise UsageError(capability.lacking)
    return model
