"""What a tree that parse/2 is given, wholly or in part, says about the sentence and its parses.

The tree comes as tree_pattern/2 of arguments.pl writes it. Both uses may let too much through,
since Prolog unifies each answer with the tree.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from horngram.api.goals.values import Pattern
from horngram.core.automaton import ANY_WORDS, ONE_WORD
from horngram.core.bounds.sizes import LONGEST_SENTENCE_WORDS
from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.core.parse import Parse
from horngram.core.prolog.compounds import Compound
from horngram.core.walk import distinct, fold
from horngram.forest.derivation import Derivation
from horngram.formalisms.capabilities import Linearizes
from horngram.formalisms.rcg.model import RcgModel
from horngram.parsing.core_parser import CoreParser
from horngram.parsing.derivations import Derivations
from horngram.parsing.lowered import Lowered
from horngram.runtime.loaded import LoadedGrammar

Subtree: TypeAlias = Compound | None
"""None is a variable."""
_Slot: TypeAlias = int | str
"""A child that a clause makes: the number of one of its calls, or a word."""


def sentence_of(grammar: LoadedGrammar, tree: Subtree, given: Pattern) -> Pattern:
    """The tree's leaves, where they say more than the words that are given."""
    model = grammar.model
    if tree is None or not given.has_holes or isinstance(model, Linearizes):
        return given
    if model.takes_terms:
        return Pattern.of(Compound("term", (_term(tree),)), model)
    found = Pattern(_words(tree))
    is_better = not found.has_holes or given.words == [ANY_WORDS]
    is_finite = ANY_WORDS in given.words and ANY_WORDS not in found.words
    return found if is_better or is_finite else given


def _term(tree: Compound) -> object:
    """A node of a tree grammar has a symbol of the term, and then a node for each argument."""

    def children(part: Subtree) -> Sequence[Subtree]:
        return part.args[1] if part and part.name == "node" else ()

    def term(part: Subtree, below: list[Any]) -> object:
        if part is None or part.name == "leaf":
            return part and part.args[1]
        if not below or not isinstance(below[0], str):
            return None
        return Compound(below[0], tuple(below[1:])) if below[1:] else below[0]

    root: Subtree = tree
    return fold(root, children, term)


def _words(tree: Compound) -> list[str]:
    leaves: list[Any] = []
    agenda: list[Subtree] = [tree]
    while agenda:
        part = agenda.pop()
        if part is not None and part.name == "node":
            agenda += reversed(part.args[1])
        else:
            leaves.append(part and part.args)
    placed = [leaf for leaf in leaves if leaf and leaf[0] != "next"]
    if not placed:
        return [leaf[1] if leaf else ANY_WORDS for leaf in leaves]
    at = {n: word for n, word in placed if n is not None and 0 <= n < LONGEST_SENTENCE_WORDS}
    words = [at.get(n) or ONE_WORD for n in range(max(at, default=-1) + 1)]
    return words + [ANY_WORDS] * any(leaf is None or leaf[0] is None for leaf in leaves)


class TreeParser:
    """An RCG cut down to the derivations that fit a tree."""

    def __init__(self, grammar: LoadedGrammar, model: RcgModel, tree: Compound) -> None:
        self._grammar, self._model = grammar, model
        rcg, self._originals = _intersection(model.core, model.start, tree, self._spellings)
        self.parser = CoreParser(Lowered.of(rcg)) if rcg.clauses else None

    @classmethod
    def of(cls, grammar: LoadedGrammar, tree: Subtree) -> "TreeParser | None":
        """None where a tree is not simply a derivation."""
        model, parser = grammar.model, grammar.parser
        if tree is None or not isinstance(model, RcgModel) or not isinstance(parser, CoreParser):
            return None
        if model.core.extensions or parser.lowered.sieve or parser.lowered.same_parse:
            return None
        return cls(grammar, model, tree)

    def _spellings(self, word: str) -> list[str]:
        """As the first word and as a later one."""
        return [word, *self._grammar.tokens([word, word])]

    def parses(self, words: Sequence[str]) -> tuple[Iterator[Parse], int | float]:
        """Also a number that they do not exceed."""
        forms = self._model.forms(words)
        analysis = self.parser and self.parser.parsed(self._grammar.tokens(words), forms)
        if not isinstance(analysis, Derivations):
            return iter(()), 0

        def original(node: Derivation, children: list[Derivation]) -> Derivation:
            return Derivation(self._originals[node.clause], children, node.ranges)

        def each() -> Iterator[Parse]:
            seen = set()  # Sisters may fit the tree's children in several ways.
            for derivation in analysis.forest:
                as_written = fold(derivation, lambda node: node.children, original)
                parse = self._model.read_back(as_written, forms)
                if parse.derivation not in seen:
                    seen.add(parse.derivation)
                    yield parse

        return each(), analysis.count()


def _intersection(
    rcg: Rcg, start: str, tree: Compound, spellings: Callable[[str], list[str]]
) -> tuple[Rcg, list[int]]:
    """A predicate gets a copy for each node that it may be. Also each clause's original."""
    by_head: dict[str, list[int]] = defaultdict(list)
    for number, clause in enumerate(rcg.clauses):
        by_head[clause.head.predicate].append(number)
    is_ordered = rcg.is_context_free and all(c.head.arguments[0] for c in rcg.phrasal)
    clauses, originals = list(rcg.clauses), list(range(len(rcg.clauses)))
    agenda: list[tuple[str, Compound]] = []
    copies: dict[tuple[str, int], str] = {}

    def copy(predicate: str, node: Subtree) -> str:
        if node is None:
            return predicate
        if (predicate, id(node)) not in copies:
            copies[predicate, id(node)] = f"{predicate}\t{len(copies)}"
            agenda.append((predicate, node))
        return copies[predicate, id(node)]

    def fits(child: Compound, slot: _Slot, body: Sequence[Call]) -> bool:
        if isinstance(slot, str):
            word = child.args[1]
            return child.name == "leaf" and (word is None or slot in spellings(word))
        return child.name == "node" and child.args[0] == rcg.label(body[slot].predicate)

    def choices(clause: Clause, node: Compound) -> Iterator[Sequence[Subtree]]:
        """For each call, the node that it is to be."""
        label, body = rcg.label(clause.head.predicate), clause.body
        if label is None:  # A start symbol that Horngram has added.
            yield [node if len(body) == 1 else None] * len(body)
        elif label != node.args[0]:
            return
        elif any(rcg.label(call.predicate) is None for call in body):
            yield [None] * len(body)
        elif len(slots := _slots(clause, is_ordered)) == len(children := node.args[1]):
            for taken in _matchings(children, slots, is_ordered, lambda c, s: fits(c, s, body)):
                yield [taken.get(slots.index(call)) for call in range(len(body))]

    entry = copy(start, tree)
    for predicate, node in agenda:  # grows as it goes
        for number in by_head[predicate]:
            clause = rcg.clauses[number]
            head = clause.head._replace(predicate=copy(predicate, node))
            bodies = (
                tuple(
                    call._replace(predicate=copy(call.predicate, child))
                    for call, child in zip(clause.body, below, strict=True)
                )
                for below in choices(clause, node)
            )
            for body in distinct(bodies):
                clauses.append(clause._replace(head=head, body=body))
                originals.append(number)
    useful = useful_clauses(dict(enumerate(clauses)), (entry,))
    narrowed = replace(rcg, clauses=tuple(useful.values()), entries=(entry,), originals={})
    return narrowed, [originals[number] for number in useful]


def _slots(clause: Clause, is_ordered: bool) -> list[_Slot]:
    if not is_ordered:
        return [*range(len(clause.body)), *clause.words()]
    calls = iter(range(len(clause.body)))
    return [s if isinstance(s, str) else next(calls) for s in clause.head.arguments[0]]


def _matchings(
    children: Sequence[Subtree],
    slots: Sequence[_Slot],
    is_ordered: bool,
    fits: Callable[[Compound, _Slot], bool],
) -> list[dict[int, Compound]]:
    """The ways to give each child that is bound a place of its own among the slots."""
    found: list[dict[int, Compound]] = [{}]
    for number, child in enumerate(children):
        if child is None:
            continue
        places = [
            n for n in ([number] if is_ordered else range(len(slots))) if fits(child, slots[n])
        ]
        wider = []
        for taken in found:
            free = [n for n in places if n not in taken]
            is_word = child.name == "leaf" and child.args[1] is not None  # Any one will do.
            wider += [taken | {n: child} for n in (free[:1] if is_word else free)]
        found = wider
    return found
