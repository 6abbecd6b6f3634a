"""Quick proofs that counts cannot balance, even if they were allowed to be negative.

One letter too many is the commonest way to be no member, and is just the kind of argument, by
parity or by sums, that takes a clause-learning solver exponential time.
"""

from collections.abc import Iterable
from random import Random
from typing import TypeAlias

Vector: TypeAlias = dict[int, int]
PRIME = 2**61 - 1
_MOST_WORK = 300_000


def is_out_of_reach(target: Vector, vectors: Iterable[Vector]) -> bool:
    """True only if no integer combination of `vectors` is `target`; False may mean "not known"."""
    if (basis := _echelon(vectors)) is None:
        return False
    left = dict(target)
    for lead in sorted(basis, reverse=True):
        if left.get(lead):
            times = left[lead] // basis[lead][lead]
            for key, value in basis[lead].items():
                left[key] = left.get(key, 0) - times * value
    return any(left.values())


def invariant(vectors: Iterable[Vector], keys: Iterable[int]) -> Vector:
    """Weights under which each vector weighs 0, modulo PRIME. Others hardly ever do."""
    basis, dice, weights = _echelon(vectors), Random(0), Vector()
    if basis is None or any(row[lead] % PRIME == 0 for lead, row in basis.items()):
        return {}
    for key in sorted(keys):
        if row := basis.get(key):
            rest = sum(n * weights[other] for other, n in row.items() if other != key)
            weights[key] = -rest * pow(row[key], -1, PRIME) % PRIME
        else:
            weights[key] = dice.randrange(PRIME)
    return weights


def _echelon(vectors: Iterable[Vector]) -> dict[int, Vector] | None:
    """A basis, by the greatest key of each row; None if that is too much work."""
    basis: dict[int, Vector] = {}
    work = 0
    for vector in sorted(vectors, key=len):
        # Euclid's algorithm on the leading entries keeps the basis in echelon form.
        while vector:
            lead = max(vector)
            other = basis.setdefault(lead, vector)
            if other is vector:
                break
            before, vector = vector, _reduced(vector, other, lead)
            if lead in vector:
                basis[lead], vector = vector, other
            elif abs(before[lead]) == abs(other[lead]) and _is_simpler(before, other, vector):
                basis[lead] = before
            # Entries can grow exponentially, and multiplying them is quadratic in their length.
            largest = max(map(abs, vector.values()), default=0)
            work += (len(vector) + len(other)) * (1 + largest.bit_length() // 256) ** 2
            if work > _MOST_WORK:
                return None
    return basis


def _is_simpler(one: Vector, other: Vector, difference: Vector) -> bool:
    """Either could be the row of their lead. One that is shorter, or skips further, saves work."""
    return len(one) < len(other) or (len(one) == len(other) and max(difference, default=0) in other)


def _reduced(vector: Vector, other: Vector, lead: int) -> Vector:
    times = vector[lead] // other[lead]
    result = dict(vector)
    for key, value in other.items():
        if left := result.get(key, 0) - times * value:
            result[key] = left
        else:
            result.pop(key, None)
    return result
