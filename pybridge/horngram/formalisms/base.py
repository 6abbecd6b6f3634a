"""What a formalism supplies. Counting, ranking, generation and the shell come from the core."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from horngram.compile.standalone import standalone_program
from horngram.core.derivation import Derivation
from horngram.core.errors import UsageError
from horngram.core.parse import Parse
from horngram.core.rcg import Rcg
from horngram.formalisms.rcg.writer import clause_text, rcg_text


@dataclass(frozen=True)
class Options:
    """How to read a grammar, as `horngram.load` takes it."""

    start: str | None = None
    lexicon: Path | None = None
    lemmas: Path | None = None
    morph: Path | None = None
    bare_leaves: str | None = None
    rank: int | None = None

    def __post_init__(self) -> None:
        if self.rank is not None and not (isinstance(self.rank, int) and self.rank >= 0):
            raise UsageError(f"the rank must be 0 or more, not {self.rank!r}")

    def cache_key(self) -> str:
        return repr([v.absolute() if isinstance(v, Path) else v for v in vars(self).values()])


@dataclass
class Report:
    """What `check` prints."""

    facts: dict[str, str | int] = field(default_factory=dict)
    findings: dict[str, list[str]] = field(default_factory=dict)


class Model(ABC):
    """A grammar in the terms of its own formalism."""

    any_start = False
    """Whether one compiled program serves every start symbol, through `started`."""

    @property
    @abstractmethod
    def core(self) -> Rcg: ...

    @abstractmethod
    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse: ...

    @abstractmethod
    def report(self) -> Report: ...

    @property
    def start(self) -> str:
        """The entry of the core grammar that parses start from."""
        return self.core.entries[0]

    @property
    def vocabulary(self) -> Collection[str]:
        return self.core.vocabulary

    @property
    def notices(self) -> tuple[str, ...]:
        """What the user should be told once, on loading."""
        return ()

    @property
    def relaxed_core(self) -> Rcg | None:
        """The core without features, for a formalism that can name a `clash`."""
        return None

    def clash(self, derivations: Iterable[Derivation]) -> str | None:
        """What goes wrong in the relaxed core's derivations, if there are any."""
        return None

    def rejection_notes(self) -> list[str]:
        return []

    def started(self, start: str | None) -> "Model":
        return self

    def require_complete(self) -> None:
        """Raises an error if the grammar can be examined, but lacks something to be used."""
        return

    def may_repeat(self, words: Sequence[str]) -> bool:
        """Whether the core's forest may hold one derivation several times."""
        return False

    def respelled(self, word: str) -> str:
        """The word to look up for one that the grammar does not know."""
        return word

    def converted(self, form: str) -> str:
        if form == "rcg":
            return rcg_text(self.core, self.start)
        if form == "prolog":
            return standalone_program(self.core, self.start, clause_text)
        raise UsageError(f"this kind of grammar cannot be converted to {form}")
