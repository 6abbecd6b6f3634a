"""What the page sends, checked, and filled up from the grammar that it names."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from horngram.api.loading import Keywords

Field = TypeVar("Field")
Span = tuple[str, tuple[tuple[int, int], ...]]
_LARGEST_NUMBER = 10**6


class Offer(NamedTuple):
    """A grammar that the page can start from."""

    file: str
    text: str
    suite: str
    sentence: str
    options: Keywords
    readable: frozenset[Path] = frozenset()
    """The files that the grammar on the command line read when the server started."""


class Request(NamedTuple):
    draft: Offer
    number: int
    tokenize: bool
    kept: tuple[Span, ...]
    """The constituents that a parse must have."""
    longest: int
    semantics: str


def read_request(body: bytes, offers: Mapping[str, Offer]) -> Request | None:
    """What the page leaves out is as in the chosen grammar. A draft of its own names no file."""
    try:
        given = json.loads(body)
        name = _field(given, "grammar", "")
        is_own = given.get("own") is True and re.fullmatch(r"[^/\\\0]{1,200}", name)
        offer = Offer(name, "", "", "", {}) if is_own else offers[name]
        texts = (_field(given, key, getattr(offer, key)) for key in ("text", "suite", "sentence"))
        options = offer.options.copy()
        if linearization := _field(given, "linearization", ""):
            options["linearization"] = linearization
        kept = tuple(
            (str(label), tuple((int(start), int(end)) for start, end in ranges))
            for label, ranges in given.get("kept", ())
        )
        text, suite, sentence = texts
        return Request(
            Offer(offer.file, text, suite, sentence, options, offer.readable),
            _field(given, "number", 0),
            given.get("tokenize") is True,
            kept,
            _field(given, "longest", 6),
            _field(given, "semantics", ""),
        )
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        return None


def _field(given: dict[str, Any], key: str, default: Field) -> Field:
    value = given.get(key, default)
    if not isinstance(value, type(default)):
        raise TypeError(key)
    if isinstance(value, int) and not 0 <= value < _LARGEST_NUMBER:
        raise ValueError(key)
    str(value).encode()  # JSON can hold half of a surrogate pair.
    return value
