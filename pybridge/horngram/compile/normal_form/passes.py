"""A simple RCG as rules of two parts over ordered, non-empty forms; both engines parse that."""

from collections.abc import Mapping
from typing import NamedTuple

from horngram.compile.features.slimming import feature_terms
from horngram.compile.normal_form.binarization import BinaryGrammar, Category, binarize
from horngram.compile.normal_form.neighbours import Neighbours, neighbours
from horngram.compile.normal_form.ordering import OrderedGrammar, TooManyFormsError, order
from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.rcg import Clause, Rcg


class NormalForm(NamedTuple):
    binary: BinaryGrammar
    ordered: OrderedGrammar
    categories: list[Category]
    """For each form."""
    entries: list[int]
    neighbours: Neighbours
    unbounded: bool


def normal_form(rcg: Rcg, compiled: Mapping[int, Clause] | None = None) -> NormalForm | None:
    """Of these of its clauses, or all. None for a grammar that can only be parsed top-down."""
    if rcg.extensions:
        return None
    clauses = useful_clauses(compiled or dict(enumerate(rcg.clauses)), rcg.entries)
    terms = feature_terms(clauses, rcg.observed)
    binary = binarize(clauses, terms)
    numbers = {category.predicate: n for n, category in enumerate(binary.categories)}
    try:
        ordered = order(binary, [numbers[entry] for entry in rcg.entries if entry in numbers])
    except TooManyFormsError:
        return None
    if rcg.gaps and not _keeps_arguments(rcg, binary, ordered):
        return None
    categories = [binary.categories[form.category] for form in ordered.forms]
    starts = set(rcg.entries)
    entries = [n for n, category in enumerate(categories) if category.predicate in starts]
    words = [n for n, category in enumerate(categories) if category.word is not None]
    near = neighbours(ordered, words, entries)
    return NormalForm(binary, ordered, categories, entries, near, terms.unbounded)


def _keeps_arguments(rcg: Rcg, binary: BinaryGrammar, ordered: OrderedGrammar) -> bool:
    """Whether the components of forms are the arguments as written, to which gaps refer."""
    for form in ordered.forms:
        _, predicate, arguments = binary.categories[form.category]
        if predicate is not None:
            kept = [arguments[n] for n in form.components]
            if kept != list(range(rcg.arities[predicate])):
                return False
    return True
