"""Numbers that users pass in, which may be NumPy's."""

from numbers import Integral, Real
from typing import Any


def plain_number(value: Any) -> Any:
    """Any whole number as an int, and any other real one as a float. All else is left alone."""
    if type(value) in (int, float, bool) or not isinstance(value, Real):
        return value
    return int(value) if isinstance(value, Integral) else float(value)
