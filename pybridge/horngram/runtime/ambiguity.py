"""Finds the two rules behind a spurious ambiguity."""

from itertools import islice

from horngram.core.findings import Place
from horngram.forest.derivation import Derivation
from horngram.formalisms.base import AnyModel
from horngram.formalisms.shared.core_model import CoreModel
from horngram.parsing.base import Analysis
from horngram.parsing.derivations import Derivations

_MOST_PARSES = 50


def rival_rules(model: AnyModel, analysis: Analysis) -> tuple[Place, Place] | None:
    """Where two parses with the same tree and the same meaning first take different rules."""
    if not isinstance(model, CoreModel) or not isinstance(analysis, Derivations):
        return None
    seen: dict[tuple[str, str | None], Derivation] = {}
    pairs = zip(analysis.forest, analysis.parses(), strict=False)
    for derivation, parse in islice(pairs, _MOST_PARSES):
        first = seen.setdefault((parse.tree.bracket(), parse.semantics), derivation)
        for one, other in zip(first.nodes(), derivation.nodes(), strict=False):
            if one.clause != other.clause:
                earlier, later = map(model.place, sorted([one.clause, other.clause]))
                return (earlier, later) if earlier.line and later.line else None
    return None
