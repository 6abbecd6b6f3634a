"""Derivation trees against a brute-force enumerator, on random grammars."""

import re
from collections import defaultdict

import pytest
from hypothesis import given

import horngram
from helpers import strings, tabled
from oracles import tag as oracle
from random_grammars import WORDS, examples, randoms, tag

KINDS = pytest.mark.parametrize("features", [False, True], ids=["plain", "features"])


def language(trees, tuples, longest, rank=None):
    found = defaultdict(list)
    for derivation in oracle.derivations(trees, longest):
        within_rank = rank is None or oracle.rank(tuples, derivation) <= rank
        if within_rank and oracle.valid(trees, tuples, derivation):
            tree = oracle.derived(trees, derivation)
            words = " ".join(re.findall(r"(?<= )[ab]", tree))
            found[words].append((oracle.written(derivation), tree))
    return found


def check(grammar, expected, longest):
    for sentence in map(" ".join, strings(WORDS, longest)):
        forest = grammar.parse(sentence)
        assert forest.count == len(expected[sentence])
        assert sorted((p.derivation, str(p.tree)) for p in forest) == sorted(expected[sentence])
    assert set(grammar.generate(longest)) == {s for s, parses in expected.items() if parses}


@KINDS
@examples(20, deep=100)
@given(random=randoms)
def test_tag(features, random):
    trees, _ = tag(random, features)
    grammar = horngram.loads(oracle.text(trees, {}))
    expected = language(trees, {}, 4)
    check(grammar, expected, 4)
    other = tabled(grammar)
    for sentence in random.sample(sorted(expected), 3):
        assert other.parse(sentence).count == len(expected[sentence])


@KINDS
@examples(20, deep=100)
@given(random=randoms)
def test_tt_mctag(features, random):
    trees, tuples = tag(random, features, tuples=True)
    rank = random.choice((None, None, 1, 2))
    grammar = horngram.loads(oracle.text(trees, tuples), rank=rank)
    check(grammar, language(trees, tuples, 5, rank), 5)


@KINDS
@examples(20, deep=100)
@given(random=randoms)
def test_conversions_keep_the_counts(features, random):
    trees, tuples = tag(random, features, tuples=random.random() < 0.8)
    # With shared variables and a longer list, a conversion also counts who belongs to whom.
    rank = 1 if features else random.randint(1, 3)
    grammar = horngram.loads(oracle.text(trees, tuples), rank=rank)
    counts = {sentence: grammar.parse(sentence).count for sentence in grammar.generate(5)}
    for form in ("rcg", "tag"):
        converted = horngram.loads(grammar.convert(form))
        assert {s: converted.parse(s).count for s in converted.generate(5)} == counts


@examples(20, deep=200)
@given(randoms)
def test_a_clash_is_named_exactly_when_features_alone_reject(random):
    trees, _ = tag(random, features=True)
    grammar = horngram.loads(oracle.text(trees, {}))
    yields = {re.sub(r"[^ab]", "", oracle.derived(trees, d)) for d in oracle.derivations(trees, 3)}
    for words in strings(WORDS, 3):
        if message := grammar.parse(words).message:
            assert ("because of features" in message) == ("".join(words) in yields)
