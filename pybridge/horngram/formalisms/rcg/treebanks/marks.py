"""The marks that binarization leaves on labels, written as disco-dop writes them.

`NP|<JJ>^<VP>_2` is the rest of an NP, from a JJ on, below a VP, in two pieces.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from horngram.core.grammar.rcg import Rcg

_ANCESTORS = re.compile(r"(?<=.)\^<.*>")
_FUNCTION = re.compile(r"(##.*?##|\[[^]]*])|(?<=[^-])[-=].+")


def marked(
    label: str, siblings: Sequence[str] | None, ancestors: Sequence[str], fan_out: int
) -> str:
    """A whole node has no `siblings`."""
    rest = "" if siblings is None else f"|<{','.join(siblings)}>"
    above = f"^<{','.join(ancestors)}>" if ancestors else ""
    return label + rest + above + (f"_{fan_out}" if fan_out > 1 else "")


def unmarked(label: str, fan_out: int) -> str | None:
    """None for a node that the treebank does not have."""
    if "|<" in label:
        return None
    return _ANCESTORS.sub("", label.removesuffix(f"_{fan_out}") if fan_out > 1 else label)


def unbinarized(rcg: Rcg) -> Rcg:
    """The same grammar, whose trees are the treebank's."""
    shown = ((name, rcg.label(name), arity) for name, arity in rcg.arities.items())
    return replace(rcg, labels={name: label and unmarked(label, n) for name, label, n in shown})


def without_function(label: str) -> str:
    """`NP-SBJ=1` is `NP`. Features between ## marks or square brackets are kept whole."""
    return label if label.endswith("-") else _FUNCTION.sub(r"\1", label)


def escaped(word: str) -> str:
    return word.replace("(", "-LRB-").replace(")", "-RRB-")


def unescaped(word: str) -> str:
    return word.replace("-LRB-", "(").replace("-RRB-", ")")
