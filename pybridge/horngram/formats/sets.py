"""Instances of exact cover."""

import re

from horngram.core.errors import GrammarError
from horngram.core.text.source import Source


def read_sets(source: Source) -> tuple[list[list[str]], list[str] | None]:
    """A set on each line. A line `universe: ...` names the points, if some are in no set."""
    sets: list[list[str]] = []
    universe, known = None, set[str]()
    for offset, line in source.lines():
        declares = re.match(r"\s*universe\s*:", line)
        found = list(
            re.compile(r"[^\s,;{}]+").finditer(
                re.sub(r"(?<!\S)[#%].*", "", line), declares.end() if declares else 0
            )
        )
        points = [point[0] for point in found]
        seen: set[str] = set()
        for point in found:
            if point[0] in seen:
                raise source.error(offset + point.start(), f"{point[0]} is in this set twice")
            seen.add(point[0])
            if not declares and universe is not None and point[0] not in known:
                raise source.error(offset + point.start(), f"{point[0]} is not in the universe")
        if declares and (sets or universe is not None):
            raise source.error(offset, "the universe comes first, and once")
        if declares:
            universe, known = points, seen
        elif points:
            sets.append(points)
    if not sets:
        raise GrammarError("there are no sets", source.name, 1)
    return sets, universe
