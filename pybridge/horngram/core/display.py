"""Lets notebooks draw trees and parses, although drawing is a layer above them."""

from functools import singledispatch


@singledispatch
def as_svg(_: object) -> str | None:
    """api/display.py says how each kind is drawn."""
    return None


class Displayed:
    __slots__ = ()

    def _repr_svg_(self) -> str | None:
        return as_svg(self)
