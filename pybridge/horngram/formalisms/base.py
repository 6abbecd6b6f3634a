"""What every formalism gives the rest of Horngram. What only some give is in capabilities.py.

    Model ─compile─▶ program ─parser─▶ Parser ─search─▶ found ─analysis─▶ Analysis

A program is cached, and what a search found travels between processes, so both are plain data.
Most formalisms get all of this from `CoreModel`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from horngram.core.automaton import Automaton, Transition
from horngram.core.errors import UsageError
from horngram.core.findings import Finding
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.text.source import composed
from horngram.core.text.tokenization import Tokenizer
from horngram.diagnosis.outline import Statement
from horngram.diagnosis.report import Examination
from horngram.forest.hypergraph import Hypergraph

ENGINES = ("auto", "prolog", "asp")
Program = TypeVar("Program")
Found = TypeVar("Found")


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
    unbinarize: bool | None = None
    allow_prolog: bool | None = None
    frames: Path | None = None
    hierarchy: Path | None = None

    def __post_init__(self) -> None:
        if self.rank is not None and not (isinstance(self.rank, int) and self.rank >= 0):
            raise UsageError(f"the rank must be 0 or more, not {self.rank!r}")
        if self.engine not in (None, *ENGINES):
            raise UsageError(f"the engine is auto, prolog or asp, not {self.engine!r}")

    def cache_key(self) -> str:
        return repr([v.absolute() if isinstance(v, Path) else v for v in vars(self).values()])


class Packing(NamedTuple):
    """Parses as a forest that has one derivation for each, which is what questions are put to."""

    graph: Hypergraph
    costs: Sequence[float] | None
    """For each label, minus the logarithm of its weight; None without weights."""
    over: Callable[[Hypergraph], "Analysis"]
    """The parses of a forest that has some of these derivations."""
    marks: Mapping[int, Sequence[Hashable]]
    """What nodes add to a parse: (label, ranges), or (head, dependent, relation)."""


class Analysis(ABC):
    """The parses of one sentence. It holds only data, and puts off work until that is asked for."""

    @abstractmethod
    def count(self) -> int | float | None: ...

    @abstractmethod
    def parses(self) -> Iterable[Parse]:
        """Best first."""

    def witnesses(self) -> Iterable[Parse]:
        """Every parse, even where `parses` gives only one."""
        return self.parses()

    def packing(self, kind: Kind | None) -> Packing | None:
        """With the marks of this `kind`, if any. None leaves questions to a list of the parses."""
        return None


@dataclass(frozen=True)
class Rejected(Analysis):
    reason: str | None = None
    """Without one, `Parser.reasons` looks for it when it is asked for."""

    def count(self) -> int:
        return 0

    def parses(self) -> Iterable[Parse]:
        return ()


class Parser(ABC, Generic[Found]):
    """A compiled grammar, loaded into its engine. It takes tokens: see `Model.tokens`."""

    @abstractmethod
    def recognize(self, tokens: Sequence[str]) -> bool: ...

    def completions(self, automaton: Automaton) -> Analysis | None:
        """`Completions`, or None where each sentence has to be tried."""
        return None

    @abstractmethod
    def search(self, tokens: Sequence[str]) -> Found: ...

    @abstractmethod
    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: Found) -> Analysis:
        """`words` are the user's, which the trees show."""

    def best(self, tokens: Sequence[str], words: Sequence[str], k: int) -> list[Parse]:
        """The first `k` parses, for `k` of 1 or more. A parser may know a shorter way to them."""
        return list(islice(self.analysis(tokens, words, self.search(tokens)).parses(), k))

    @abstractmethod
    def unknown(self, tokens: Sequence[str]) -> list[str]:
        """Those that the grammar lacks, each once."""

    @abstractmethod
    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        """Why a sentence was rejected. The quick ones come first, in case time runs out."""

    @abstractmethod
    def sentences(self, longest: int) -> Iterator[list[str]]: ...

    def fitting(self, automaton: Automaton) -> Iterator[Sequence[Transition]]:
        """The paths that are sentences, where there are no `completions` and no cycles."""
        return (path for path in automaton.paths() if self.recognize([t.token for t in path]))

    def items(self, tokens: Sequence[str]) -> list[list[Any]]:
        """Each predicate with its ranges that Prolog's chart has."""
        return []


class Model(ABC, Generic[Program, Found]):
    """A grammar in the terms of its own formalism."""

    @property
    @abstractmethod
    def vocabulary(self) -> Collection[str]: ...

    @abstractmethod
    def examined(self) -> Examination:
        """For `check`."""

    def findings(self) -> list[Finding]:
        """Those of `examined` that are quick to get, for the message of a rejection."""
        return self.examined().findings

    def outline(self) -> Iterable[Statement]:
        """In which `check` looks for slips. A grammar that a program wrote has none."""
        return ()

    @abstractmethod
    def compile(self, engine: str) -> Program:
        """The slow part of loading."""

    @abstractmethod
    def parser(self, program: Program) -> Parser[Found]: ...

    @property
    def notices(self) -> tuple[str, ...]:
        """What the user should be told once, on loading."""
        return ()

    @property
    def lacks_sentences(self) -> str | None:
        """What is parsed in their place."""
        return None

    @property
    def is_weighted(self) -> bool:
        return False

    @property
    def takes_terms(self) -> bool:
        """Whether its tokens are the symbols of a first-order term."""
        return False

    @property
    def runs_code(self) -> bool:
        """Whether its clauses have Prolog goals of the author's."""
        return False

    def category_of(self, predicate: str) -> str | None:
        """The author's name for a predicate of `Parser.items`."""
        return None

    def require_complete(self) -> None:
        """Raises an error if the grammar can be examined, but lacks something to be used."""
        return

    def tokens(self, words: Sequence[str]) -> list[str]:
        """The user's words as the grammar has them: composed, tagged, or a term's symbols."""
        known = self.vocabulary
        return [word if word in known else composed(word) for word in words]

    def size(self, words: Sequence[str]) -> int:
        """What the limit on a sentence's length counts."""
        return len(words)

    def sentence(self, tokens: Sequence[str]) -> str:
        """The grammar's tokens as the user would write them."""
        return " ".join(tokens)

    def tokenizer(self) -> Callable[[Sequence[str]], list[str]]:
        """What `--tokenize` does. In a term, punctuation counts, so there this is `list`."""
        return Tokenizer(self.vocabulary)


class Compiled(NamedTuple, Generic[Program, Found]):
    model: Model[Program, Found]
    program: Program


AnyModel: TypeAlias = Model[Any, Any]
AnyCompiled: TypeAlias = Compiled[Any, Any]
"""For the layers that only hand programs and results from one method to the next."""
