"""How a kind of grammar file is recognised and read."""

from typing import NamedTuple


class Format(NamedTuple):
    name: str
    reader: str
    """`module:function`. It is not imported, so that a command loads only the reader it needs."""
    signature: str
    """How a rule of this format begins, at the start of a line."""
    options: tuple[str, ...] = ()
    """What it takes besides the start symbol. If that is a file, the reader also gets `Files`."""
    extensions: tuple[str, ...] = ()
    """Besides its name."""
