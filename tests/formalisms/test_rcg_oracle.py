"""Both strategies against the definitions, on random grammars."""

import math
from itertools import islice

import pytest
from hypothesis import given

import horngram
from helpers import strings, tabled, with_clingo
from oracles import rcg as oracle
from random_grammars import WORDS, examples, full_rcg, randoms, simple_rcg


def check(grammar, clauses, words):
    expected = oracle.count(clauses, words)
    if expected == oracle.UNDEFINED:
        with pytest.raises(horngram.InconsistentGrammarError):
            grammar.parse(words)
        return
    forest = grammar.parse(words)
    assert forest.count == expected
    assert grammar.recognize(words) == bool(forest) == (expected > 0)
    if expected <= 200:
        wanted = sorted(written for written, _ in oracle.derivations(clauses, words))
        assert sorted(parse.derivation for parse in forest) == wanted
    else:
        assert len(forest.best(20)) == 20


@given(randoms)
def test_simple_grammars(random):
    clauses = simple_rcg(random)
    grammar = horngram.loads(oracle.text(clauses), "rcg")
    other = tabled(grammar)
    for words in [*random.sample(strings(WORDS, 2), 3), random.choices(WORDS, k=3)]:
        check(grammar, clauses, words)
        assert other.parse(words).count == grammar.parse(words).count


@given(randoms)
def test_strategies_agree_on_longer_sentences(random):
    grammar = horngram.loads(oracle.text(simple_rcg(random, fan_out=2)), "rcg")
    other = tabled(grammar)
    for sentence in list(grammar.generate(7))[-4:]:
        forest, again = grammar.parse(sentence), other.parse(sentence)
        assert forest.count == again.count > 0
        if forest.count < 100:
            assert set(forest) == set(again)
        for parse in forest.best(5):
            assert sorted(parse.tree.leaves(), key=lambda word: word.position) == sentence.split()


@pytest.mark.parametrize("negation", [False, True])
@given(random=randoms)
def test_full_grammars(negation, random):
    clauses = full_rcg(random, negation)
    grammar = horngram.loads(oracle.text(clauses), "rcg")
    for words in [*strings(WORDS, 2), random.choices(WORDS, k=3)]:
        check(grammar, clauses, words)


@pytest.mark.parametrize("simple", [False, True])
@examples(20, deep=100)
@given(random=randoms)
def test_clingo_gives_the_same_forests(simple, random):
    clauses = simple_rcg(random, fan_out=2) if simple else full_rcg(random, negation=False)
    prolog = horngram.loads(oracle.text(clauses), "rcg")
    grammar = with_clingo(prolog)
    sentences = list(prolog.generate(4))
    assert list(grammar.generate(4)) == sentences
    for words in [random.choices(WORDS, k=2), *(sentence.split() for sentence in sentences[:3])]:
        check(grammar, clauses, words)


@given(randoms)
def test_best_parses_come_in_order(random):
    clauses = simple_rcg(random, weighted=True, fan_out=2)
    grammar = horngram.loads(oracle.text(clauses), "rcg")
    for sentence in list(grammar.generate(4))[-3:]:
        forest = grammar.parse(sentence)
        parses = forest.best(60)
        scores = [parse.logprob for parse in parses]
        assert scores == pytest.approx(sorted(scores, reverse=True))
        assert len({parse.derivation for parse in parses}) == min(forest.count, 60)
        if forest.count < 2000:
            every = sorted(
                (lp for _, lp in oracle.derivations(clauses, sentence.split())), reverse=True
            )
            assert scores == pytest.approx(every[:60])
        elif forest.count == math.inf:
            again = tabled(grammar).parse(sentence)
            assert scores == pytest.approx([parse.logprob for parse in islice(again, 60)])


@given(randoms)
def test_generation_gives_the_language(random):
    grammar = horngram.loads(oracle.text(simple_rcg(random)), "rcg")
    accepted = [" ".join(words) for words in strings(WORDS, 5) if grammar.recognize(words)]
    assert list(grammar.generate(5)) == accepted


@given(randoms)
def test_converted_grammars_read_back(random):
    clauses = full_rcg(random, negation=True) if random.random() < 0.5 else simple_rcg(random, True)
    model = horngram.loads(oracle.text(clauses), "rcg")._model
    assert horngram.loads(model.converted("rcg"))._model.core == model.core
