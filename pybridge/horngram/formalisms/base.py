"""What a formalism supplies. Counting, ranking, generation and the shell come from the core."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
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

    def cache_key(self) -> str:
        return repr([v.absolute() if isinstance(v, Path) else v for v in vars(self).values()])


@dataclass
class Report:
    """What `check` prints."""

    facts: dict[str, str | int] = field(default_factory=dict)
    findings: dict[str, list[str]] = field(default_factory=dict)


class Model(ABC):
    """A grammar in the terms of its own formalism."""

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

    def respelled(self, word: str) -> str:
        """The word to look up for one that the grammar does not know."""
        return word

    def converted(self, form: str) -> str:
        if form == "rcg":
            return rcg_text(self.core, self.start)
        if form == "prolog":
            return standalone_program(self.core, self.start, clause_text)
        raise UsageError(f"this kind of grammar cannot be converted to {form}")
