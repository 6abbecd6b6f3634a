"""Each route against a brute-force enumeration of terms, on random grammars of every class."""

import pytest
from hypothesis import given, settings

import horngram
from helpers import strings
from oracles import commutative as oracle
from random_grammars import COMPONENT_TYPES, WORDS, commutative_grammar, randoms

LONGEST = 6


def witnessed_language(rules, parse):
    """The oracle's own reading of the witness's derivation."""

    def value(node):
        rule = rules[int(node.label.partition("#")[2]) - 1]
        assert [name for name, _ in rule[2]] == [child.label[0] for child in node.children]
        return oracle.applied(rule, list(map(value, node.children)))

    return oracle.language(value(parse.derivation_tree)[0])


def test_a_witness_whose_cycle_has_a_side_branch():
    grammar = horngram.loads(
        r"""S(X[b & b]) -> A(X). S(Y & X) -> S(X) S(Y). A(\T. X[T][Y[a]]) -> B(X) A(Y). A(\T. T).
        B(\T. \U. X[Y[(((b b) & U) T) & a & a]]) -> A(X) A(Y). B(\T. \U. U & T)."""
    )
    assert grammar.parse(list("aaabab")).best()[0].sentence == "a a a b a b"


@pytest.mark.parametrize("kind", COMPONENT_TYPES)
@settings(max_examples=settings.default.max_examples // 4)
@given(random=randoms)
def test_routes_agree_with_the_terms(kind, random):
    recursive = random.random() < 0.6
    rules = commutative_grammar(random, kind, recursive)
    terms = [term for term in oracle.terms(rules, 7) if oracle.size(term) <= LONGEST]
    members = set().union(*map(oracle.language, terms))
    engines = ["asp", "prolog"] if kind in ("CRG", "CCFG") else ["asp"]
    grammars = [horngram.loads(oracle.text(rules), "cg", engine=engine) for engine in engines]
    generated = {sentence.replace(" ", "") for sentence in grammars[0].generate(LONGEST)}
    # With recursion the oracle misses long derivations; those members must prove themselves.
    assert generated >= members if recursive else generated == members
    tried = random.sample(sorted(generated), min(len(generated), 6))
    tried += ["".join(random.sample(member, len(member))) for member in tried]
    tried += map("".join, random.sample(strings(WORDS, 4), 3))
    for letters in tried:
        for grammar in grammars:
            forest = grammar.parse(list(letters))
            assert bool(forest) == (letters in generated)
            assert all(letters in witnessed_language(rules, parse) for parse in forest)
