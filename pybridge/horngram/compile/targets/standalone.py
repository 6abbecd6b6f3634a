"""A core grammar as one Prolog file that runs without Horngram."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from horngram.compile.features.slimming import FeatureTerms
from horngram.compile.features.sorts import Sort
from horngram.compile.targets.tabled_program import tabled_program
from horngram.core.grammar.analysis import strong_components, useful_clauses
from horngram.core.grammar.features import CATEGORY, SLASH
from horngram.core.grammar.rcg import Clause, Rcg
from horngram.core.prolog.text import atom, listing
from horngram.core.resources import folder
from horngram.engine.modules import PrologText

_LIBRARIES = ("queries", "holes", "categories", "choices", "tabled", "ranges", "limits")
_MODULE_DIRECTIVES = re.compile(r"^:- (module\(.*?\]\)|use_module\([\w'./]+\))\.\n", re.M | re.S)


def standalone_program(
    rcg: Rcg,
    start: str,
    caption: Callable[[Clause], str],
    categories: Mapping[str, str],
    path: Sequence[str],
) -> str:
    """`categories` names the predicates that derives/3 calls; their features lie under `path`."""
    modules = {goal.module for clause in rcg.clauses for goal in clause.goals}
    files = [*_LIBRARIES, *sorted(module.removeprefix("horngram_") for module in modules)]
    goals_here = tuple(
        clause._replace(goals=tuple(g if g.code else g._replace(module="") for g in clause.goals))
        for clause in rcg.clauses
    )
    entries = (start, *(predicate for predicate in categories if predicate != start))
    whole = replace(rcg, clauses=goals_here, entries=entries, observed=frozenset(categories))
    grammar, steps, terms = tabled_program(whole, caption)
    if not steps:
        grammar += "\n% No clause can be part of a parse.\nderives(_) :- fail.\n"
    facts = [*_hole_facts(whole), *_category_facts(rcg, categories, tuple(path), terms)]
    text = f"start({atom(start)}).\n\n{grammar}\n" + "".join(f"{fact}.\n" for fact in facts)
    return _assembled("standalone", text, files)


def standalone_text(text: PrologText, vocabulary: Collection[str]) -> str:
    """For a strategy other than tabling, whose grammars are facts."""
    grammar = f"{text.clauses}{_vocabulary_fact(vocabulary)}.\n"
    files = [text.strategy, "queries", "holes", "ranges"]
    return _assembled(f"standalone_{text.strategy}", grammar, files)


def _vocabulary_fact(words: Collection[str]) -> str:
    return f"vocabulary([{', '.join(map(atom, sorted(words)))}])"


def _hole_facts(rcg: Rcg) -> Iterator[str]:
    yield from ["sentences_are_terms"] * rcg.terms
    yield from [] if rcg.runs_code else [_vocabulary_fact(rcg.vocabulary)]
    if not rcg.extensions and not any(clause.goals for clause in rcg.phrasal):
        yield "monotone"
    yield f"longest({_longest(rcg)})"


def _longest(rcg: Rcg) -> float:
    """Infinite wherever there is recursion."""
    by_head: dict[str, list[Clause]] = {}
    for clause in useful_clauses(dict(enumerate(rcg.clauses)), rcg.entries).values():
        by_head.setdefault(clause.head.predicate, []).append(clause)
    below = {p: {call.predicate for c in own for call in c.body} for p, own in by_head.items()}
    lengths: dict[str, int] = {}
    for predicate, *others in strong_components(by_head, below):
        if rcg.extensions or others or predicate in below[predicate]:
            return math.inf
        lengths[predicate] = max(
            len(list(clause.words())) + sum(lengths[call.predicate] for call in clause.body)
            for clause in by_head[predicate]
        )
    return max(lengths.values(), default=0)


def _category_facts(
    rcg: Rcg, categories: Mapping[str, str], prefix: tuple[str, ...], terms: FeatureTerms
) -> Iterator[str]:
    numbers: dict[Sort, int] = {}
    sorts: list[Sort] = []

    def slot(path: Sequence[str], sort: Sort) -> str:
        if sort not in numbers:
            numbers[sort] = len(sorts)
            sorts.append(sort)
        return f"{listing(map(atom, () if SLASH in path else path))}-{numbers[sort]}"

    for predicate, name in categories.items():
        slots = (
            slot(p[len(prefix) :] if p[: len(prefix)] == prefix else (), terms.sort(predicate, p))
            for p in terms.slots.get(predicate, ())
        )
        arity = rcg.arities[predicate]
        yield f"category({atom(name)}, {atom(predicate)}, {arity}, {listing(slots)})"
    structures = []
    for number, sort in enumerate(sorts):  # grows as it goes
        layouts = {
            f"[{c}]": sorted(own - {CATEGORY}) for c, own in sort.names_by_category.items() if c
        }
        for functor, names in (
            {"$features": sort.names} | layouts if sort.features else {}
        ).items():
            inner = listing(slot([name], sort.feature(name)) for name in names)
            structures.append(f"structure({number}, {atom(functor)}, {inner})")
    yield from structures
    for number, sort in enumerate(sorts):
        if sort.domain:
            yield f"alternatives({number}, {listing(map(atom, sort.domain))})"


def _assembled(header: str, grammar: str, files: list[str]) -> str:
    libraries = (_MODULE_DIRECTIVES.sub("", _text(name)).replace("<module> ", "") for name in files)
    return "\n".join([_text(header), grammar, *libraries])


def _text(name: str) -> str:
    [path] = folder("prolog").glob(f"*/{name}.pl")
    return path.read_text(encoding="utf-8")
