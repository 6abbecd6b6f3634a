"""One analysis of a sentence, in the terms of its own formalism."""

from dataclasses import dataclass

from horngram.core.features import Plain
from horngram.core.tree import Tree


@dataclass(frozen=True, kw_only=True)
class Parse:
    """What a formalism does not have is None."""

    tree: Tree
    derivation: str | None = None
    features: dict[str, Plain] | None = None
    """Those of the root; each node of `tree` has its own."""
    logprob: float | None = None
    """The natural logarithm of the product of the weights."""

    def __hash__(self) -> int:
        return hash((self.tree, self.derivation))
