"""Whole forests, phrase trees, holes and orders, against brute force."""

import io
import math
import pickle
import re
from collections import Counter
from itertools import islice, permutations

import pytest
from hypothesis import given

import horngram
from horngram.core.marks import spanned
from oracles import commutative as oracle
from random_grammars import COMPONENT_TYPES, commutative_grammar, examples, randoms

LONGEST = 6
ADVERBS = "S(X & Y) -> A(X) S(Y). S(v)." + "".join(f" A(a{n})." for n in range(30))


def marks(parses):
    return Counter((n.label, runs) for p in parses for n, runs in spanned(p.phrase_tree) if runs)


def counted(forest):
    return {(c.label, c.ranges): c.count for c in forest.constituents()}


@pytest.mark.parametrize("kind", COMPONENT_TYPES)
@examples(6, deep=30)
@given(random=randoms)
def test_counts_weights_and_constituents(kind, random):
    is_recursive = random.random() < 0.5
    rules = commutative_grammar(random, kind, is_recursive)
    weights = [random.choice([0.1, 0.35, 0.8]) for _ in rules]
    lines = zip(oracle.text(rules).splitlines(), weights, strict=True)
    grammar = horngram.loads("\n".join(f"{line[:-1]} [{w}]." for line, w in lines), "cg")

    def logprob(text):
        return sum(math.log(weights[int(n) - 1]) for n in re.findall(r"#(\d+)", text))

    expected = oracle.by_sentence(rules, 7 if is_recursive else 99, LONGEST)
    for letters in random.sample(sorted(expected), min(len(expected), 3)):
        try:
            forest = grammar.parse(list(letters), timeout=2)
        except horngram.TimeLimitError:  # The solver's program is huge for a few of these grammars.
            continue
        whole = forest.whole()
        count, parses = whole.count, whole.best(40)
        texts = [parse.derivation for parse in parses]
        assert len(set(texts)) == len(texts) == min(count, 40)
        assert [p.logprob for p in parses] == pytest.approx(sorted(map(logprob, texts))[::-1])
        assert {t for t in texts if t.count("#") <= 7} <= expected[letters]
        assert is_recursive or count == len(expected[letters])
        assert all(logprob(t) <= parses[-1].logprob + 1e-9 for t in expected[letters] - set(texts))
        if count <= 40:
            assert set(texts) >= expected[letters]
            assert math.exp(whole.logprob) == pytest.approx(
                sum(math.exp(logprob(t)) for t in texts)
            )
            assert counted(whole) == marks(parses)
            assert whole.sample(1, seed=1)[0] in parses
            for label, ranges in islice(marks(parses), 2):
                kept = [parse for parse in parses if (label, ranges) in marks([parse])]
                assert counted(whole.containing(label, *ranges)) == marks(kept)


@pytest.mark.parametrize("kind", COMPONENT_TYPES)
@examples(10, deep=40)
@given(random=randoms)
def test_orders_and_holes(kind, random):
    rules = commutative_grammar(random, kind, is_recursive := random.random() < 0.5)
    grammar = horngram.loads(oracle.text(rules), "cg")
    language = set(grammar.generate(5))
    assert is_recursive or language == set(map(" ".join, oracle.by_sentence(rules, 99, 5)))
    for sentence in [*random.sample(sorted(language), min(len(language), 2)), "a b b", ""]:
        words = sentence.split()
        orders = {" ".join(order) for order in permutations(words)} & language
        assert sorted(grammar.orders(words)) == sorted(orders)
        pattern = " ".join(random.choice([word, "_"]) for word in words)
        fitting = [s for s in language if re.fullmatch(pattern.replace("_", r"\w"), s)]
        if len(fitting) < 6:
            assert sorted(p.sentence for p in grammar.complete(pattern)) == sorted(fitting)
    following = {(*s.split(), "")[1] for s in language if s.startswith("a")}
    assert grammar.next_words("a", max_length=5).keys() == following


@examples(30, deep=200)
@given(random=randoms)
def test_words_that_trade_places_are_counted_as_the_forest_counts_them(random):
    frames = ["X & Y", "X & Y", "X Y", "(X & Y) ε", "X & Y & b", "X & (Y ε)", "(X & Y) c"]
    rules = [f"S({frame}) -> A(X) S(Y)." for frame in ["X & Y", *random.sample(frames, 2)]]
    rules += ["S(ε).", "A(a).", "A(b).", "A(c).", "A(d).", "A(e)."]
    rules += random.sample(["A(a).", "A(d & e).", "A(a & a).", "S(a).", "A(d e)."], 1)
    rules = random.sample(rules, len(rules)) if random.random() < 0.5 else [rules[0], *rules[3:]]
    grammar = horngram.loads(" ".join(rules), "cg", start="S")
    words = random.sample("aabcde", 5)
    quick, built = (grammar.parse(words).whole() for _ in range(2))
    built.best()
    assert quick.count == built.count


def test_many_adverbs_are_counted_without_a_node_for_each_subset():
    words = ["v", "a0", *(f"a{n}" for n in range(30))]
    forest = horngram.loads(ADVERBS).parse(words, timeout=10)
    assert (forest.count, forest.whole().count) == (None, math.factorial(31) // 2)


def test_an_adjective_stays_in_its_clause():
    sentence = "servus bonus dum bonus servus cantat bonus cantat bonus"
    # The third adjective may be in either clause.
    assert horngram.load("latin").parse(sentence).whole().count == 2


def test_orders_on_the_command_line(cli):
    assert cli("orders", "latin", "cantat puella", "--limit", "1").stdout.count("\n") == 1
    assert cli("orders", "latin", "cantat", "rosam").returncode == 1


def test_under_constraints_there_is_no_whole_forest():
    with pytest.raises(horngram.UsageError, match="no whole forest"):
        horngram.load("latin").parse("puella cantat", asp=":- use(2, _).").whole()


def test_a_cycle_has_endless_derivations_and_a_finite_weight():
    whole = horngram.loads("S(X) -> S(X) [0.5]. S(a & b) [0.25].").parse("b a").whole()
    assert (whole.count, math.exp(whole.logprob)) == (math.inf, pytest.approx(0.5))
    assert [p.derivation for p in pickle.loads(pickle.dumps(whole)).best(2)] == ["S#2", "S#1(S#2)"]


def test_the_phrase_tree_shows_which_adjective_goes_with_which_noun():
    forest = horngram.load("latin").parse("pulchram puella rosam amat pulchra")
    for parse in (*forest, *forest.whole()):
        nouns = (node for node in parse.phrase_tree.subtrees() if node.label == "NP")
        assert {n.features["case"]: [w.position for w in n.leaves()] for n in nouns} == {
            "acc": [0, 2],
            "nom": [1, 4],
        }


def test_any_other_forest_is_whole():
    forest = horngram.load("english").parse("she sleeps")
    assert forest.whole() is forest
    assert forest.best()[0].phrase_tree == forest.best()[0].tree


def test_the_best_few_come_from_the_whole_forest():
    grammar = horngram.loads("S(X & Y) -> A(X) B(Y). A(a) [0.5]. A(b) [0.25]. B(a). B(b).")
    for parses in (grammar.best("a b", 3), grammar.parse("a b").best(3)):
        assert [round(math.exp(parse.logprob), 2) for parse in parses] == [0.5, 0.25]


def test_a_logical_grammar_with_free_order_has_a_whole_forest():
    sentence = "dass den Kühlschrank dem Kunden der Mechaniker zu reparieren verspricht"
    grammar = horngram.load("mittelfeld")
    whole = grammar.parse(sentence).whole()
    assert [p.term for p in whole] == [p.term for p in grammar.parse(sentence).witnesses()]
    assert whole.count == 1
    assert ("comp", ((1, 3), (7, 9))) in counted(whole)
    assert whole.containing("comp", (1, 3), (7, 9)).sample()[0].term == whole.best()[0].term
    assert len(list(grammar.orders(sentence))) == 6


def test_a_suite_asks_for_the_exact_number_with_an_equals_sign():
    suite = io.StringIO("1 : v a1 a2\n=2 : v a1 a2\n= 1 : v a1 a2\n=0 : a1")
    assert [v.passed for v in horngram.loads(ADVERBS).test(suite).verdicts] == [1, 1, 0, 1]


def test_goals():
    grammar = horngram.loads("S(X & Y) -> A(X) A(Y). A(a). A(b).")
    assert list(grammar.query("count([a, b], N)")) == [{"N": 2}]
    assert len(list(grammar.query("parse([a, b], _T, _I)"))) == 2
    assert sorted(a["W"] for a in grammar.query("order([b, a], W)")) == [["a", "b"], ["b", "a"]]
    assert len(list(grammar.query("recognize(W)", timeout=10))) == 4


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("english", "Kim sees the man with a telescope"),
        ("copy", "a b a a b a"),
        ("beans", "Peter eats red beans"),
        ("anbncn", ""),
    ],
)
def test_orders_in_other_formalisms(name, sentence):
    grammar, words = horngram.load(name), sentence.split()
    found = list(grammar.orders(words))
    assert len(set(found)) == len(found)
    assert set(found) == {" ".join(o) for o in set(permutations(words)) if grammar.recognize(o)}
