"""The Parikh image of a small grammar, as a semilinear set (section 5.3.1).

The numbers of words obey equations in a commutative Kleene algebra. Newton's method solves those
exactly, in one round for each unknown (Hopkins and Kozen, "Parikh's theorem in commutative Kleene
algebra").
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache, reduce
from operator import add, sub
from typing import NamedTuple, TypeAlias

from horngram.core.errors import LimitError
from horngram.core.grammar.analysis import strong_components
from horngram.formalisms.commutative.algebra import word_text
from horngram.formalisms.commutative.grammar import word_counts
from horngram.formalisms.commutative.lowering.restriction import Restriction

_Vector: TypeAlias = tuple[int, ...]
_MOST_WORDS, _MOST_RULES, _MOST_PARTS, _MOST_SHOWN, _LARGEST = 8, 60, 40, 8, 60


class _Linear(NamedTuple):
    base: _Vector
    periods: tuple[_Vector, ...]


_Set: TypeAlias = list[_Linear]


def parikh_image(restriction: Restriction) -> str | None:
    """None if it is not small."""
    words = sorted(restriction.frequencies)
    if len(words) > _MOST_WORDS or len(restriction.grammar.rules) > _MOST_RULES:
        return None
    try:
        image = _image(restriction, words)
    except LimitError:
        return None

    def text(vector: _Vector) -> str:
        pairs = zip(words, vector, strict=True)
        return "{" + ", ".join(f"{word_text(word)}: {n}" for word, n in pairs if n) + "}"

    def linear(part: _Linear) -> str:
        base = [text(part.base)] if any(part.base) or not part.periods else []
        return " + ".join([*base, *(f"{text(period)}*" for period in part.periods)])

    return None if len(image) > _MOST_SHOWN else " or ".join(map(linear, image)) or "empty"


def _image(restriction: Restriction, words: Sequence[str]) -> _Set:
    refined, one = restriction.whole, [_Linear((0,) * len(words), ())]
    if len(refined.rules) > 4 * _MOST_RULES:
        raise LimitError("too many rules")
    rules: dict[Hashable, list[tuple[_Set, tuple[Hashable, ...]]]] = defaultdict(list)
    for rule in refined.rules:
        counts = word_counts(rule)
        rules[rule.head].append(([_Linear(tuple(counts[w] for w in words), ())], rule.children))
    below = {head: [c for _, children in sides for c in children] for head, sides in rules.items()}
    values: dict[Hashable, _Set] = defaultdict(list)
    starts: list[Hashable] = [*refined.starts]
    for unknowns in strong_components(starts, below):
        for _ in range(len(unknowns) + 1):
            # The equations made linear at the values so far; None has the constant part.
            rows = {x: defaultdict[Hashable, _Set](list) for x in unknowns}
            for x in unknowns:
                for constant, children in rules[x]:
                    for n, y in [(-1, None), *(p for p in enumerate(children) if p[1] in rows)]:
                        others = (values[child] for m, child in enumerate(children) if m != n)
                        rows[x][y] = _union([*rows[x][y], *reduce(_sum, others, constant)])
            for x in unknowns:
                star = reduce(_sum, map(_star, rows[x].pop(x, [])), one)
                rows[x].update({y: _sum(star, part) for y, part in rows[x].items()})
                for row in rows.values():
                    factor = row.pop(x, [])
                    for y, part in rows[x].items() if factor else ():
                        row[y] = _union([*row[y], *_sum(factor, part)])
            if all(values[x] == rows[x][None] for x in unknowns):
                break
            values.update({x: rows[x][None] for x in unknowns})
    return _union(part for start in starts for part in values[start])


def _sum(left: _Set, right: _Set) -> _Set:
    return _union(
        _Linear(tuple(map(add, a.base, b.base)), a.periods + b.periods) for a in left for b in right
    )


def _star(part: _Linear) -> _Set:
    nothing = _Linear((0,) * len(part.base), ())
    return _union([nothing, _Linear(part.base, (part.base, *part.periods))])


def _union(parts: Iterable[_Linear]) -> _Set:
    """Without periods and parts that others cover."""
    kept = sorted({_Linear(part.base, _independent(part.periods)) for part in parts})
    if len(kept) > _MOST_PARTS or any(sum(part.base) > _LARGEST for part in kept):
        raise LimitError("too many parts")
    for part in kept:
        for other in kept:
            if other is not part:
                gap = tuple(map(sub, part.base, other.base))
                if all(_is_sum(step, other.periods) for step in (gap, *part.periods)):
                    return _union(p for p in kept if p is not part)
                # A part that is another one with a step taken at least once.
                if min(gap) >= 0 and part.periods == _independent((gap, *other.periods)):
                    rest = (p for p in kept if p not in (part, other))
                    return _union([*rest, _Linear(other.base, part.periods)])
    return kept


def _independent(periods: Iterable[_Vector]) -> tuple[_Vector, ...]:
    kept: tuple[_Vector, ...] = ()
    for period in sorted(set(periods), key=lambda vector: (sum(vector), vector)):
        kept += () if _is_sum(period, kept) else (period,)
    return kept


@lru_cache(10_000)
def _is_sum(vector: _Vector, periods: tuple[_Vector, ...]) -> bool:
    if not any(vector) or not periods or min(vector) < 0:
        return not any(vector)
    return _is_sum(vector, periods[1:]) or _is_sum(tuple(map(sub, vector, periods[0])), periods)
