"""Whether a sentence of a suite did what it should."""

from horngram.api.forest import Forest
from horngram.core.text.wording import parses_text
from horngram.formats.suite import Case


def verdict(case: Case, forest: Forest) -> str:
    """What went wrong, or nothing. Raises the error of a search that failed."""
    count = forest.count
    # A commutative grammar gives a witness and no count, so any N above 0 asks for one.
    uncounted = count is None or case.expected is None
    if bool(forest) == (case.expected != 0) if uncounted else count == case.expected:
        return ""
    reason = f" ({forest.message})" if forest.message else ""
    wanted = "a parse" if case.expected is None else parses_text(case.expected)
    found = parses_text(int(bool(forest)) if count is None else count)
    return f"expected {wanted}, but got {found}{reason}"
