"""Scores, folds and rule counts against listed parses, and arrays against the forest."""

import math
import operator
import pickle
import random as dice
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import horngram
from horngram.deduction import in_prolog
from horngram.deduction.best import search
from horngram.forest import layers, sums
from horngram.parsing.deferred import Deferred
from horngram.runtime.bundled import bundled_grammars
from oracles.questions import arcs, constituents
from random_grammars import LETTERS, dependency_text, examples, weighted_rcg_text

seeds = st.integers(0, 10**6)
PAIRS = "S(X Y) -> S(X) S(Y) [0.4]. S(a) [0.6]."
LOOPS = """S(X Y) -> S(X) A(Y) [0.3]. S(X) -> A(X) [0.5]. A(X) -> S(X) [0.2]. A(a) [0.4].
    A(X b Y) -> B(X) S(Y) [0.3]. B(X) -> B(X) [0.1]. B(a) [0.5]. B(b) [0.2]. A(b) [0.1]."""


@pytest.fixture(autouse=True, scope="module")
def arrays_however_small():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(in_prolog, "quick_inferences", lambda _: 1)
        patch.setattr(in_prolog, "INFERENCES_BEFORE_ARRAYS", 0)
        patch.setattr(search, "_FEW_SPANS", 0)
        yield


def random_scores(seed, most=1.0):
    def score(*mark):
        random = dice.Random(f"{seed}{mark}")
        return -math.inf if random.random() < 0.04 else random.uniform(-2, most)

    return score


def as_arrays(score, length):
    places = range(length + 1)
    return {x: [[score(x, ((i, j),)) for j in places] for i in places] for x in "SAB"}


def unbroken(score):
    return lambda label, ranges: 0 if ranges[1:] or label not in "SAB" else score(label, ranges)


def assert_scored(grammar, words, score, scores, marks=constituents):
    plain = grammar.parse(words).whole()
    if plain.count > 60:
        return
    pairs = [((p.logprob or 0) + sum(score(*m) for m in marks(p)), p) for p in plain]
    pairs = [pair for pair in pairs if pair[0] > -math.inf]
    logs = sorted((log for log, _ in pairs), reverse=True)
    forest = grammar.parse(words, scores=scores)
    assert (bool(forest), forest.count) == (bool(logs), len(logs))
    assert math.exp(forest.logprob) == pytest.approx(sum(map(math.exp, logs)))
    questions = [(marks, forest.constituents)]
    if marks is arcs:
        questions = [(constituents, forest.constituents), (arcs, forest.arcs)]
    for kind, found in questions:
        shares = Counter()
        for log, parse in pairs:
            for mark in kind(parse):
                shares[mark] += math.exp(log - forest.logprob)
        assert {row[:-2]: row.probability for row in found()} == pytest.approx(dict(shares))
    assert [p.logprob for p in pickle.loads(pickle.dumps(forest))] == pytest.approx(logs)
    for k in (1, 4):
        assert [p.logprob for p in grammar.best(words, k, scores=scores)] == pytest.approx(logs[:k])


@pytest.mark.parametrize("kind", ["pcfg", "lcfrs", "empties", "features"])
@examples(3, deep=15)
@given(seed=seeds)
def test_scores_on_random_grammars(kind, seed):
    random, score = dice.Random(seed), random_scores(seed)
    fan_out = 1 if kind == "pcfg" else 2
    text = weighted_rcg_text(random, fan_out, kind == "empties", kind == "features", False)
    grammar = horngram.loads(text, "rcg")
    for length in (1, 2, 3, 4, 5):
        words = random.choices(LETTERS, k=length)
        assert_scored(grammar, words, score, score)
        assert_scored(grammar, words, unbroken(score), as_arrays(score, length))


@examples(4, deep=30)
@given(seed=seeds)
def test_scores_of_arcs(seed):
    random, score = dice.Random(seed), random_scores(seed)
    grammar = horngram.loads(dependency_text(random), "dep")
    for length in (1, 2, 3):
        words = random.choices(LETTERS, k=length)
        if all(p.logprob != -math.inf for p in islice(grammar.parse(words), 200)):
            assert_scored(grammar, words, score, score, arcs)


def test_scores_of_a_tag_and_of_a_lattice():
    score = random_scores(1)
    grammar = horngram.loads("tree a = (S a) [0.5]. tree b = (S (A a) S*) [0.2].", "tag")
    assert_scored(grammar, "a a a", score, score)
    lattice = horngram.Lattice([(0, 1, "a", 0.5), (1, 2, "a"), (2, 3, "a"), (2, 3, "b")])
    assert_scored(horngram.loads(PAIRS), lattice, unbroken(score), as_arrays(score, 3))


def test_scores_in_free_word_order():
    grammar, score = horngram.loads("S(a & X) -> S(X). S(b & X) -> S(X). S(ε)."), random_scores(2)
    assert_scored(
        grammar, "a b a", score, score, lambda p: constituents(replace(p, tree=p.phrase_tree))
    )


def assert_same_sums(ours, exact):
    assert (bool(ours), ours.count) == (bool(exact), exact.count)
    assert ours.logprob == pytest.approx(exact.logprob, abs=1e-8)
    for question in (horngram.Forest.constituents, horngram.Forest.rules):
        found, wanted = question(ours), question(exact)
        assert [row[:-1] for row in found] == [row[:-1] for row in wanted]
        assert [row[-1] for row in found] == pytest.approx([row[-1] for row in wanted], abs=1e-8)


@examples(6, deep=40)
@given(seed=seeds)
def test_arrays_agree_with_the_forest(seed):
    random = dice.Random(seed)
    text = weighted_rcg_text(random, 1, False, False, seed % 3 == 0) if seed % 5 else LOOPS
    grammar, exact = horngram.loads(text, "rcg"), horngram.loads(text, "rcg", engine="tabled")
    for length in (1, 3, 6):
        words, scores = random.choices(LETTERS, k=length), random_scores(seed, most=0)
        assert_same_sums(grammar.parse(words), exact.parse(words))
        assert_same_sums(grammar.parse(words, scores=scores), exact.parse(words, scores=scores))
        found = grammar.best(words, 3, scores=scores)
        wanted = exact.best(words, 3, scores=scores)
        assert [p.logprob for p in found] == pytest.approx([p.logprob for p in wanted])


def test_layers_agree_with_nodes(monkeypatch):
    grammar, forests = horngram.loads(PAIRS + " S(X a) -> S(X) [0.1]."), []
    monkeypatch.setattr(layers, "_LEAST_EDGES_OF_A_LAYER", 0)
    for edges in (0, math.inf):
        monkeypatch.setattr(sums, "MANY_EDGES", edges)
        for forest in grammar.parse_many(["a " * 6, "a " * 32]):
            forests.append((forest.logprob, forest.entropy, forest.constituents(), forest.rules()))
    for ours, exact in zip(forests[:2], forests[2:], strict=True):
        assert ours[:2] == pytest.approx(exact[:2])
        for found, wanted in zip(ours[2] + ours[3], exact[2] + exact[3], strict=True):
            assert found == (*wanted[:-1], pytest.approx(wanted[-1]))


@pytest.mark.parametrize("text", [LOOPS, PAIRS + " S(X b Y) -> T(X, Y). T(X, Y) -> S(X) S(Y)."])
def test_a_marginal_is_the_derivative_of_logprob(text):
    grammar, words, step = horngram.loads(text), "a a b a", 1e-5
    for *mark, _, probability in grammar.parse(words).constituents():
        low, high = (
            grammar.parse(words, scores=lambda *m, d=d, at=tuple(mark): d * (m == at)).logprob
            for d in (-step, step)
        )
        assert (high - low) / (2 * step) == pytest.approx(probability, abs=1e-6)


def test_a_long_sentence_neither_underflows_nor_needs_edges():
    forest = horngram.loads("S(X Y) -> S(X) S(Y) [1e-6]. S(a) [1e-9].").parse("a " * 72)
    trees = math.comb(142, 71) // 72
    assert forest.logprob == pytest.approx(math.log(trees) - (71 * 6 + 72 * 9) * math.log(10))
    assert isinstance(forest._analysis, Deferred)
    assert "deduced" not in vars(forest._analysis)
    assert forest.count == trees


@pytest.mark.parametrize("size", [-1e9, -800, 800])
@pytest.mark.parametrize("place", [(0, 2), (0, 4), (1, 2)])
def test_scores_beyond_the_range_of_floats(size, place):
    scores = {"S": np.zeros((5, 5))}
    scores["S"][place] = size
    ours, exact = (horngram.loads(PAIRS, engine=engine) for engine in ("auto", "tabled"))
    found, wanted = (g.parse("a a a a", scores=scores) for g in (ours, exact))
    assert (found.count, found.logprob) == (5, pytest.approx(wanted.logprob))
    assert ours.best("a a a a", scores=scores)[0].logprob == pytest.approx(wanted.best()[0].logprob)


def test_training_over_arrays_agrees_with_forests():
    sentences, found = ["a b a", "b a a b a", ("a a", np.float32(2)), "c"], []
    for engine in ("auto", "tabled"):
        trained = horngram.loads(LOOPS, engine=engine).train(sentences, rounds=np.int64(12))
        found.append([rule.weight for rule in trained.rules])
    assert found[0] == pytest.approx(found[1], abs=1e-8)


@pytest.mark.parametrize(
    ("scores", "message"),
    [
        (lambda *_: math.nan, "finite number or -inf"),
        (lambda *_: math.inf, "finite number or -inf"),
        (lambda *_: None, "is None"),
        (lambda *_: "1", "is '1'"),
        (lambda *_: 1 / 0, "raised ZeroDivisionError"),
        (lambda _: 0, "raised TypeError"),
        ({"S": np.full((4, 4), np.nan)}, r"\('S', \(\(0, 1\),\)\) is nan"),
        ({"S": np.zeros((3, 3))}, r"shape \(3, 3\).* needs \(4, 4\)"),
        ({"S": "high"}, "no array"),
        ({"S": [[0], [0, 1]]}, "no array"),
        ({1: np.zeros((4, 4))}, "are labels"),
        (np.zeros((4, 4)), "a function"),
    ],
)
def test_bad_scores(scores, message):
    grammar = horngram.loads(PAIRS)
    for call in (grammar.parse, grammar.best):
        with pytest.raises(horngram.UsageError, match=message):
            call("a a a", scores=scores)
    assert grammar.parse("a a a", scores=lambda *_: np.float32(0)).count == 2


def test_a_fold_needs_no_zero_or_unit():
    grammar = horngram.loads("S(X Y Z) -> S(X) S(Y) E(Z). S(a). E(ε). E(X) -> F(X). F(ε).")
    forest = grammar.parse("a a a")
    assert forest.fold(lambda *_: 1) == forest.count == 8
    sets = forest.fold(lambda *m: [{m}], operator.add, lambda a, b: [x | y for x in a for y in b])
    assert Counter(map(frozenset, sets)) == Counter(frozenset(constituents(p)) for p in forest)
    assert grammar.parse("b").fold(lambda *_: 1) == 0
    assert grammar.parse("", start="E").fold(lambda *_: 5) == 2
    with pytest.raises(horngram.UsageError, match="cycle"):
        horngram.loads(LOOPS).parse("a").fold(lambda *_: 1)


@pytest.mark.parametrize("name", sorted(bundled_grammars()))
def test_every_grammar_lists_its_rules(name):
    grammar = horngram.load(name, lazy=True)
    assert grammar.rules
    assert all(rule.text and rule.file for rule in grammar.rules)


@pytest.mark.parametrize(
    ("name", "sentence", "uses"),
    [
        ("beans", "Peter eats", 3),
        ("montague", "John sleeps", None),
        ("copy", "a a", None),
        ("latin", "rosam puella amat", None),
    ],
)
def test_the_rules_of_a_forest(name, sentence, uses):
    grammar = horngram.load(name)
    found = grammar.parse(sentence).whole().rules()
    assert grammar.words >= set(sentence.split())
    assert found
    assert all(use.rule in grammar.rules and use.rule.line for use in found)
    assert uses in (None, sum(use.count for use in found))


def test_a_backslash_before_r_keeps_its_released_meaning():
    assert horngram.loads(r'S("\r").').words == {"r"}
    with pytest.raises(horngram.UsageError, match="cannot hold"):
        horngram.quote("a\rb")


@pytest.mark.parametrize("word", ["New York", 'a"b\\', "eps", "ε", "X", "a\nb", "\\r", "%", "\\n"])
def test_quote(word):
    quoted = horngram.quote(word)
    for notation, text in {
        "rcg": f"S(X) -> {quoted}(X). {quoted}({quoted}).",
        "tag": f"tree t = (S {quoted}).",
        "dep": f"root N. words N: {quoted}.",
    }.items():
        assert horngram.loads(text, notation).words == {word}


def test_lattices_go_wherever_sentences_do():
    grammar = horngram.loads(PAIRS)
    good = horngram.Lattice([(np.int64(0), 1, "a", np.float32(0.5)), (0, 1, "b")])
    bad = horngram.Lattice([(0, 1, "b")])
    assert (grammar.recognize(good), grammar.recognize(bad), grammar.best(bad)) == (True, False, [])
    assert grammar.best(good)[0].logprob == pytest.approx(math.log(0.3))
    assert [forest.count for forest in grammar.parse_many([good, "a a a", bad])] == [1, 2, 0]


def test_a_category_of_two_parts_is_a_tag():
    grammar = horngram.loads("S(X V P) -> N(X) V(V, P). N(er). V(schläft, ε). V(kommt, an).")
    for sentence in ("er/N schläft/V", "er kommt/V an", "er kommt/V an/V"):
        assert grammar.parse(sentence).count == 1


def test_a_constituent_is_named_without_features():
    forest = horngram.load("english").parse("she sleeps")
    assert forest.containing("NP", np.arange(2)).count == 1
    with pytest.raises(horngram.UsageError, match="without features, as NP"):
        forest.without("NP[num=sg]", (0, 1))
