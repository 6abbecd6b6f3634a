"""What the sentences of a suite did."""

from collections.abc import Iterable
from dataclasses import dataclass

from horngram.api.forest import Forest
from horngram.core.errors import HorngramError
from horngram.core.text.wording import parses_text
from horngram.formats.suite import Case
from horngram.render.differences import difference


@dataclass(frozen=True)
class Verdict:
    """One `sentence` of a suite, from this `line`.

    `message` says what went wrong, if anything did; `error` is there if that was a failed search.
    """

    line: int
    sentence: str
    message: str | None = None
    error: HorngramError | None = None

    @property
    def passed(self) -> bool:
        """Whether the sentence did what the suite says."""
        return self.message is None


class SuiteResult:
    """What `Grammar.test` gives: `verdicts` for all the sentences. It is true if all passed."""

    def __init__(self, verdicts: Iterable[Verdict]) -> None:
        self.verdicts = list(verdicts)

    @property
    def failures(self) -> list[Verdict]:
        """The verdicts on the sentences that did not pass."""
        return [verdict for verdict in self.verdicts if not verdict.passed]

    @property
    def passed(self) -> int:
        """How many sentences passed."""
        return len(self.verdicts) - self.failed

    @property
    def failed(self) -> int:
        """How many did not."""
        return len(self.failures)

    def __bool__(self) -> bool:
        return not self.failed

    def __str__(self) -> str:
        return f"{self.passed} passed, {self.failed} failed"

    def __repr__(self) -> str:
        return f"<SuiteResult: {self}>"


def judged(case: Case, forest: Forest) -> Verdict:
    try:
        return Verdict(case.line, forest.sentence, _problem(case, forest))
    except HorngramError as error:
        return Verdict(case.line, forest.sentence, str(error), error)


def _problem(case: Case, forest: Forest) -> str | None:
    forest = forest.whole() if case.is_exact else forest
    count = forest.count
    # A commutative grammar gives a witness and no count, so any N above 0 asks for one.
    uncounted = count is None or case.expected is None
    if bool(forest) == (case.expected != 0) if uncounted else count == case.expected:
        return None
    reason = f" ({forest.message})" if forest.message else ""
    if case.expected and count and count > case.expected:
        first, second = forest.best(2)
        reason = f" (where the second differs, {difference(second, first)})"
    wanted = "a parse" if case.expected is None else parses_text(case.expected)
    found = parses_text(int(bool(forest)) if count is None else count)
    return f"expected {wanted}, but got {found}{reason}"
