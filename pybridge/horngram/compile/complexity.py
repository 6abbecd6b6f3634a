"""The exponent of parsing time in the length of the sentence."""

from horngram.compile.features.slimming import feature_terms
from horngram.compile.normal_form.binarization import binarize
from horngram.compile.targets.positions import Positions
from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.features import NO_FEATURES
from horngram.core.grammar.rcg import Clause, Rcg


def degree(rcg: Rcg) -> int:
    """The most positions that can vary independently in one step of deduction."""
    clauses = useful_clauses(dict(enumerate(rcg.clauses)), rcg.entries)
    if rcg.extensions:
        return max(map(_free_positions, clauses.values()), default=1)
    bare = {number: without_features(clause) for number, clause in clauses.items()}
    binary = binarize(bare, feature_terms(bare))
    degrees = [1]
    for rule in binary.rules:
        words = sum(binary.categories[part].word is not None for part in rule.parts)
        degrees.append(sum(len(row) + 1 for row in rule.pieces) - words)
    return max(degrees)


def without_features(clause: Clause) -> Clause:
    head, *body = (call._replace(features=NO_FEATURES) for call in (clause.head, *clause.body))
    return clause._replace(head=head, body=tuple(body), goals=())


def _free_positions(clause: Clause) -> int:
    """A word fixes its end by its start."""
    places = Positions(clause)
    return max(len(places.all_names()) - len(places.words), 1)
