"""What a grammar keeps of its declarations when it is written out."""

import logging
from collections.abc import Sequence

from horngram.core.text.patterns import WordPattern
from horngram.formats.expansion.signs import NOTATIONS


def with_patterns(text: str, form: str, patterns: Sequence[WordPattern]) -> str:
    """A grammar that has been written out in some form, with its patterns if that has any."""
    if form in (*NOTATIONS, "acg"):
        return text + "".join(pattern.statement() for pattern in patterns)
    if patterns:
        logging.getLogger("horngram").warning("%s has no patterns, so they are left out", form)
    return text
