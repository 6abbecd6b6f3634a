"""Every error that Horngram raises on purpose."""


class HorngramError(Exception):
    """The root of Horngram's errors; its text is written for the user."""


class GrammarError(HorngramError):
    """A grammar, lexicon or suite is wrong. `line` and `column` count from 1."""

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        excerpt: str = "",
    ) -> None:
        super().__init__(message, file, line, column, excerpt)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self._excerpt = excerpt

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        heading = f"{place}: {self.message}" if place else self.message
        return f"{heading}\n{self._excerpt}" if self._excerpt else heading


class InconsistentGrammarError(GrammarError):
    """Negation leaves the answer for a sentence undefined."""


class UsageError(HorngramError):
    """A call or a command asks for something that makes no sense."""


class QueryError(HorngramError):
    """A Prolog goal could not be read, or raised an exception."""


class EngineError(HorngramError):
    """SWI-Prolog is missing or failed."""


class LimitError(HorngramError):
    """A search gave up, so the answer is unknown."""


class TimeLimitError(LimitError):
    """The time allowed ran out."""


def moved(error: GrammarError, lines: int) -> GrammarError:
    """For a text that was cut from its file after so many lines."""
    message, file, line, *rest = error.args
    return GrammarError(message, file, line and line + lines, *rest)
