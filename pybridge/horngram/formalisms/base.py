"""What the rest of Horngram asks of a formalism. Most answer through `CoreModel`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from horngram.core.errors import UsageError
from horngram.core.parse import Parse
from horngram.core.semantics.facts import Fact
from horngram.core.text.source import Source, composed
from horngram.core.treebank import Node
from horngram.engine.modules import Module, PrologText

ENGINES = ("auto", "prolog", "asp")
_NO_LINEARIZATIONS = "only logical grammars and ACGs have abstract structures and linearizations"


@dataclass(frozen=True)
class Options:
    """How to read and run a grammar, as `horngram.load` takes it."""

    start: str | None = None
    lexicon: Path | None = None
    lemmas: Path | None = None
    morph: Path | None = None
    bare_leaves: str | None = None
    rank: int | None = None
    engine: str | None = None
    linearization: str | None = None

    def __post_init__(self) -> None:
        if self.rank is not None and not (isinstance(self.rank, int) and self.rank >= 0):
            raise UsageError(f"the rank must be 0 or more, not {self.rank!r}")
        if self.engine not in (None, *ENGINES):
            raise UsageError(f"the engine is auto, prolog or asp, not {self.engine!r}")

    def cache_key(self) -> str:
        return repr([v.absolute() if isinstance(v, Path) else v for v in vars(self).values()])


@dataclass
class Report:
    """What `check` prints."""

    facts: dict[str, str | int] = field(default_factory=dict)
    findings: dict[str, list[str]] = field(default_factory=dict)
    gave_up: bool = False


class Realized(NamedTuple):
    found: bool
    sentences: Iterator[str]
    uncovered: list[str]


class Translated(NamedTuple):
    texts: Iterator[str]
    why_none: Callable[[], str]


@dataclass(frozen=True)
class Analysis:
    """What a finished search found. The functions put off work until it is asked for."""

    accepted: bool
    count: Callable[[], int | float | None]
    parses: Callable[[], Iterable[Parse]]
    why_rejected: Callable[[], str]


class Parser(ABC):
    """A compiled grammar, loaded into its engine. Words are spelled as the grammar spells them."""

    @abstractmethod
    def recognize(self, words: Sequence[str]) -> bool: ...

    @abstractmethod
    def search(self, words: Sequence[str]) -> Any:
        """Does the work, and gives a result that can travel between processes."""

    @abstractmethod
    def analysis(self, words: Sequence[str], shown: Sequence[str], result: Any) -> Analysis:
        """`shown` are the words as the user spelled them."""

    @abstractmethod
    def sentences(self, longest: int) -> Iterator[list[str]]: ...

    def automaton(
        self, words: Sequence[str], arcs: Sequence[tuple[int, str]] | None
    ) -> Iterator[Parse]:
        """The words are as the user gave them."""
        raise UsageError("only an atomic dependency grammar (.dep) has the pushdown automaton")

    @property
    @abstractmethod
    def module(self) -> Module:
        """Where the user's Prolog goals run."""


class Model(ABC):
    """A grammar in the terms of its own formalism."""

    any_start = False
    """Whether one compiled program serves every start symbol, through `started`."""
    has_arcs = False
    """Whether parses are dependency trees."""
    reads_terms = False
    """Whether a sentence is the text of a term, in which punctuation counts."""

    @property
    @abstractmethod
    def vocabulary(self) -> Collection[str]: ...

    @abstractmethod
    def report(self) -> Report: ...

    @abstractmethod
    def compile(self, engine: str) -> Any:
        """The slow part of loading. The result is cached, and sent to worker processes."""

    @abstractmethod
    def parser(self, program: Any) -> Parser: ...

    @abstractmethod
    def prolog(self, program: Any) -> PrologText:
        """What the shell loads."""

    @property
    def notices(self) -> tuple[str, ...]:
        """What the user should be told once, on loading."""
        return ()

    def started(self, start: str | None) -> "Model":
        return self

    def viewed(self, linearization: str | None) -> "Model":
        """One compiled program serves every linearization."""
        if linearization is not None:
            raise UsageError(_NO_LINEARIZATIONS)
        return self

    def require_complete(self) -> None:
        """Raises an error if the grammar can be examined, but lacks something to be used."""
        return

    def spelled(self, words: Sequence[str]) -> list[str]:
        """The user's words as the grammar has them."""
        return [word if word in self.vocabulary else composed(word) for word in words]

    def sentence(self, words: Sequence[str]) -> str:
        """The grammar's words as the user would write them."""
        return " ".join(words)

    def is_empty(self) -> bool:
        raise UsageError("emptiness is not decided for this kind of grammar")

    def prepare_realization(self) -> None:
        raise UsageError("only a TAG with flat semantics can realize")

    def realized(self, facts: Sequence[Fact]) -> Realized:
        raise UsageError("only a TAG with flat semantics can realize")

    def orders(self, nodes: Sequence[Node]) -> Analysis:
        raise UsageError("only an atomic dependency grammar (.dep) orders a dependency tree")

    def translated(self, parser: Parser, words: Sequence[str], target: str) -> Translated:
        raise UsageError(_NO_LINEARIZATIONS)

    def linearized(self, source: Source, start: int, end: int, target: str | None) -> Translated:
        """The realizations of the abstract structure that is written from `start` to `end`."""
        raise UsageError(_NO_LINEARIZATIONS)

    def fault(self, source: Source) -> str | None:
        raise UsageError(_NO_LINEARIZATIONS)

    def structures(self, most_nodes: int) -> Iterator[Parse]:
        raise UsageError(_NO_LINEARIZATIONS)

    def derived(self, term: str, left_corner: bool) -> Parse:
        raise UsageError("only a TAG derives a tree from a term")

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        """`words` are the sentence that an ASP program is about."""
        raise UsageError(f"this kind of grammar cannot be converted to {form}")


class Compiled(NamedTuple):
    model: Model
    program: Any
