"""What a suite's sentences gave, as text that reads well in a diff.

A sentence has a line of its own, and what it gave is indented under it. Nothing depends on the
order or the weights of the rules, or on the lines of the suite.
"""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple, TypeAlias

from horngram.core.errors import GrammarError
from horngram.core.parse import Parse
from horngram.core.text.source import Source, composed
from horngram.core.text.wording import parses_text
from horngram.core.tree import features_text
from horngram.parsing.base import Analysis

Results: TypeAlias = Mapping[str, Sequence[str] | None]
"""The lines for each sentence; None if its search failed."""
_HEADER = "# Saved by horngram test --save"
_MOST_PARSES = 200


class Change(NamedTuple):
    """A `sentence` whose results are not the saved ones, with the `lines` of a diff."""

    sentence: str
    lines: list[str]

    def __str__(self) -> str:
        return "\n".join([f"{self.sentence}: changed", *(f"  {line}" for line in self.lines)])


def result_lines(analysis: Analysis) -> list[str]:
    count = analysis.count()
    if count is None:  # Which witness is found is no property of the grammar.
        return ["accepted"]
    if count > _MOST_PARSES:
        return [f"{parses_text(count)}, too many to save"]
    parses = sorted("\n".join(_described(parse)) for parse in analysis.parses())
    lines = composed("\n".join([parses_text(count), *parses])).splitlines()
    return [line.rstrip() for line in lines if line.strip()]


def _described(parse: Parse) -> Iterator[str]:
    yield parse.tree.bracket()
    features = {k: v for k, v in (parse.features or {}).items() if k not in ("sem", "SEM")}
    arcs = zip(parse.heads or (), parse.relations or (), strict=True)
    parts = {
        "semantics": parse.semantics,
        "features": features_text(features),
        "term": parse.term,
        "frame": parse.frame,
        "arcs": " ".join(f"{head}:{relation}" for head, relation in arcs),
    }
    yield from (f"  {name}: {text}" for name, text in parts.items() if text)


def as_text(results: Results) -> str:
    blocks = ("\n  ".join([sentence, *lines]) for sentence, lines in results.items() if lines)
    return "\n\n".join([_HEADER, *blocks]) + "\n"


def read_results(source: Source) -> Results:
    header, *lines = map(str.rstrip, source.text.split("\n"))
    if header != _HEADER:
        raise GrammarError("was not written by `horngram test --save`", source.name, 1)
    results: dict[str, list[str]] = {}
    latest = None
    for number, line in enumerate(lines, 2):
        if line and not line.startswith("  "):
            latest = results[line] = []
        elif line and latest is None:
            raise GrammarError("a sentence must come before its results", source.name, number)
        elif line and latest is not None:
            latest.append(line[2:])
    return results


def changes(saved: Results, results: Results) -> list[Change]:
    """A sentence that only one of them has is a change too."""
    found = []
    for sentence in {**results, **saved}:
        old = saved.get(sentence) or ["not among the saved results"]
        new = results.get(sentence, ["no longer in the suite"])
        if new is not None and list(old) != list(new):
            found.append(Change(sentence, list(_diff(old, new))))
    return found


def _diff(old: Sequence[str], new: Sequence[str]) -> Iterator[str]:
    for kind, a, b, c, d in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if kind != "equal":
            yield from (f"- {line.strip()}" for line in old[a:b])
            yield from (f"+ {line.strip()}" for line in new[c:d])
