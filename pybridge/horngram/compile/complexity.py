"""The exponent of parsing time in the length of the sentence."""

from horngram.compile.binarization import binarize
from horngram.compile.slimming import feature_terms
from horngram.core.analysis import useful_clauses
from horngram.core.features import NO_FEATURES
from horngram.core.rcg import Clause, Rcg


def degree(rcg: Rcg) -> int:
    """The most positions that can vary independently in one step of deduction."""
    clauses = useful_clauses(rcg.clauses, rcg.entries)
    if rcg.extensions:
        return max(map(_free_positions, clauses.values()), default=1)
    bare = {number: _without_features(clause) for number, clause in clauses.items()}
    binary = binarize(bare, feature_terms(bare))
    degrees = [1]
    for rule in binary.rules:
        words = sum(binary.categories[part].word is not None for part in rule.parts)
        degrees.append(sum(len(row) + 1 for row in rule.pieces) - words)
    return max(degrees)


def _without_features(clause: Clause) -> Clause:
    head, *body = (call._replace(features=NO_FEATURES) for call in (clause.head, *clause.body))
    return clause._replace(head=head, body=tuple(body), goals=())


def _free_positions(clause: Clause) -> int:
    """Each variable has two ends; each place where two variables meet ties two ends together."""
    tied: dict[tuple[int, int], tuple[int, int]] = {}

    def find(end: tuple[int, int]) -> tuple[int, int]:
        while tied.setdefault(end, end) != end:
            end = tied[end]
        return end

    unattached = 0
    for argument in (*clause.head.arguments, *clause.right_arguments()):
        variables = [symbol for symbol in argument if isinstance(symbol, int)]
        unattached += not variables
        for place, variable in enumerate(variables):
            find((variable, 1))
            start = find((variable, 0))
            if place:
                tied[start] = find((variables[place - 1], 1))
    return max(unattached + len({find(end) for end in list(tied)}), 1)
