"""A grammar whose sentences are the tuples of one nonterminal, so that Prolog can call it."""

from collections.abc import Iterator
from dataclasses import replace

from horngram.core.errors import UsageError
from horngram.core.findings import Place
from horngram.core.grammar.features import NO_FEATURES, Cell, instantiate
from horngram.formalisms.commutative.algebra import Kind, Term, hole, word
from horngram.formalisms.commutative.clingo_route.route import Problem
from horngram.formalisms.commutative.grammar import HEAD, CommutativeGrammar, Rule, WrittenRule
from horngram.formalisms.commutative.lowering.semantic_types import typed_grammar
from horngram.formalisms.commutative.meanings import root_features
from horngram.formalisms.commutative.parser import Witnessed
from horngram.formalisms.commutative.read_back import written_derivations
from horngram.parsing.base import Analysis
from horngram.parsing.callees import SEPARATOR

_START = "\tcall"


def calling(grammar: CommutativeGrammar, name: str) -> CommutativeGrammar:
    if any("->" in own for own in grammar.types[name]):
        raise UsageError(f"{name} derives contexts, which are no lists of words")
    holes = [hole((0, n)) for n in range(len(grammar.types[name]))]
    term = Term(Kind.SEQUENCE, [part for own in holes for part in (word(SEPARATOR), own)][1:])
    rule = Rule(_START, (name,), {(HEAD, 0): term}, len(grammar.rules), (0,))
    rules = (*grammar.rules, WrittenRule(rule, (NO_FEATURES, NO_FEATURES), Place(0)))
    return replace(
        grammar, rules=rules, start=_START, root=NO_FEATURES, types=grammar.types | {_START: ("0",)}
    )


def features_of(analysis: Analysis) -> Iterator[Cell]:
    """Each variant of the nonterminal is tried by itself."""
    assert isinstance(analysis, Witnessed)
    restriction, tokens = analysis.restriction, analysis.tokens
    if restriction.has_meanings:  # The variants lack those, so each witness is read.
        from horngram.formalisms.shared.formulas.evaluation import with_values

        for derivations in (written_derivations(*found) for found in analysis.every()):
            yield with_values(root_features(restriction.grammar, derivations, depth=1))
        return
    refined = restriction.to(frozenset(tokens))
    others = [rule for rule in refined.rules if rule.head not in refined.starts]
    for call in (rule for rule in refined.rules if rule.head in refined.starts):
        typed = typed_grammar(refined._replace(rules=[call, *others]), exact=False)
        if Problem(typed, tokens, restriction.grammar).best():
            [variant] = call.children
            assert isinstance(variant, int)
            yield instantiate(refined.variants[variant].features, {})
