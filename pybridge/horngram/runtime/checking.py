"""What `check` says of a loaded grammar, without the warnings that its author has silenced."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from horngram.core.findings import Finding
from horngram.diagnosis.report import Examination
from horngram.formalisms.base import examination
from horngram.runtime.loaded import LoadedGrammar

_SILENCE = re.compile(r'[%#]\s*nocheck\b[^"]*$')


def examined(grammar: LoadedGrammar) -> Examination:
    found = examination(grammar.model)
    return found._replace(findings=list(filter(is_wanted(grammar), found.findings)))


def is_wanted(grammar: LoadedGrammar) -> Callable[[Finding], bool]:
    """A warning is not, if its line, or the use of its template, ends in the comment `nocheck`."""
    stages = grammar.stages

    @cache
    def silenced(file: str | None) -> set[int]:
        if file and not stages.files.has(Path(file)):
            return set()
        text = (stages.files.read(Path(file)) if file else stages.source).text
        lines = text.split("\n") if "nocheck" in text else ()
        return {number for number, line in enumerate(lines, 1) if _SILENCE.search(line)}

    def wanted(finding: Finding) -> bool:
        place = finding.place if finding.kind == "warning" else None
        while place and place.line not in silenced(place.file):
            place = place.use
        return not place

    return wanted
