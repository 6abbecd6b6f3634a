"""A quick proof that counts cannot balance, even if they were allowed to be negative.

One letter too many is the commonest way to be no member, and is just the kind of argument, by
parity or by sums, that takes a clause-learning solver exponential time.
"""

from collections.abc import Iterable
from typing import TypeAlias

Vector: TypeAlias = dict[int, int]
_MOST_WORK = 300_000


def is_out_of_reach(target: Vector, vectors: Iterable[Vector]) -> bool:
    """True only if no integer combination of `vectors` is `target`; False may mean "not known"."""
    basis: dict[int, Vector] = {}
    work = 0
    for vector in sorted(vectors, key=len):
        # Euclid's algorithm on the leading entries keeps the basis in echelon form.
        while vector:
            lead = max(vector)
            other = basis.setdefault(lead, vector)
            if other is vector:
                break
            vector = _reduced(vector, other, lead)
            if lead in vector:
                basis[lead], vector = vector, other
            work += len(vector) + len(other) * (1 + other[lead].bit_length() // 64)
            if work > _MOST_WORK:
                return False
    while target:
        lead = max(target)
        if lead not in basis or target[lead] % basis[lead][lead]:
            return True
        target = _reduced(target, basis[lead], lead)
    return False


def _reduced(vector: Vector, other: Vector, lead: int) -> Vector:
    times = vector[lead] // other[lead]
    result = dict(vector)
    for key, value in other.items():
        result[key] = result.get(key, 0) - times * value
    return {key: value for key, value in result.items() if value}
