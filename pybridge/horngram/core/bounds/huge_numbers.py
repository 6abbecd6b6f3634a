"""Arithmetic on counts of millions of digits, in pieces between which a timeout can strike."""

from functools import cache

QUICK_BITS = 2**13
"""Numbers up to this size can be multiplied by the thousand in one call into C."""
_PIECE_BITS = 2**18


def product(x: int, y: int) -> int:
    """Karatsuba's method, as Python itself would use it."""
    if min(x.bit_length(), y.bit_length()) < QUICK_BITS or (x | y).bit_length() < _PIECE_BITS:
        return x * y
    half = (x | y).bit_length() // 2
    (a, b), (c, d) = _halves(x, half), _halves(y, half)
    high, low = product(a, c), product(b, d)
    return (high << 2 * half) + ((product(a + b, c + d) - high - low) << half) + low


def digits(number: int) -> str:
    """`str`, which is quadratic in Python 3.11 and may refuse more than 4,300 digits."""
    if number.bit_length() < QUICK_BITS:
        return str(number)
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    power_of_two = cache(lambda exponent: exact.power(2, exponent))

    def converted(part: int, bits: int) -> Decimal:
        if bits < QUICK_BITS:
            return Decimal(part)
        half = bits // 2
        high, low = _halves(part, half)
        return exact.fma(converted(high, bits - half), power_of_two(half), converted(low, half))

    return format(converted(number, number.bit_length()), "f")


def _halves(number: int, low_bits: int) -> tuple[int, int]:
    return number >> low_bits, number & ((1 << low_bits) - 1)
