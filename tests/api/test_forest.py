import math
import pickle
from itertools import islice

import pytest

import horngram
from helpers import tabled, trees

BINARY = "S(X Y) -> S(X) S(Y). S(a) -> ε."


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


def test_counts_are_exact_at_any_size():
    assert horngram.loads(BINARY).parse("a " * 70).count == catalan(69)


def test_long_clauses_stay_polynomial():
    grammar = horngram.loads(
        "S(A B C D E F G H) -> "
        + " ".join(f"T({v})" for v in "ABCDEFGH")
        + ". T(a). T(a X) -> T(X)."
    )
    assert grammar.parse("a " * 60).count == math.comb(59, 7)


def test_enumeration_is_lazy_and_complete():
    grammar = horngram.loads(BINARY)
    assert len(set(trees(grammar.parse("a " * 7)))) == catalan(6)
    assert len(set(grammar.parse("a " * 50).best(50))) == 50


@pytest.mark.parametrize("weight", ["", "[1.0]"])
def test_every_parse_of_an_infinite_forest_gets_its_turn(weight):
    grammar = horngram.loads(
        f"S(X) -> A(X). S(X) -> B(X). A(X) -> A(X) {weight}. B(X) -> B(X). A(a). B(a)."
    )
    forest = grammar.parse("a")
    assert forest.count == math.inf
    first = {str(parse.tree) for parse in islice(forest, 8)}
    assert len(first) == 8
    assert {"(S (A a))", "(S (B a))", "(S (A (A a)))", "(S (B (B a)))"} <= first


def test_best_parses_of_a_weighted_cycle():
    forest = horngram.loads("S(X) -> S(X) [0.5]. S(a) [0.5].").parse("a")
    assert [p.logprob for p in forest.best(3)] == pytest.approx(
        [n * math.log(0.5) for n in (1, 2, 3)]
    )


def test_a_zero_weight_comes_last():
    forest = horngram.loads("S(X) -> A(X) [0]. S(a) [0.5]. A(a).").parse("a")
    assert [parse.logprob for parse in forest] == [math.log(0.5), -math.inf]


def test_a_cycle_that_gains_weight_has_no_best_parse():
    forest = horngram.loads("initial: [S]\nS → [Nt S] # 2\nS → [T a]").parse("a")
    with pytest.raises(horngram.GrammarError, match="no parse is best"):
        forest.best()


@pytest.mark.parametrize(
    "rule", ["S(a X) -> S(X).", "S(X a) -> S(X).", "S(a X) -> S(X) @eq(X, X)."]
)
def test_deep_trees(rule):
    tree = horngram.loads(rule + " S(a).").parse("a " * 1500).best()[0].tree
    assert str(tree).count("(S") == len(tree.leaves()) == 1500
    assert pickle.loads(pickle.dumps(tree)) == tree
    assert tree.to_nltk().label() == "S"


def test_discontinuous_trees_number_their_words():
    grammar = horngram.load("anbkan")
    expected = ["(S (A 0=a (A) 2=a) (B 1=b (B)))"]
    assert trees(grammar.parse("a b a")) == trees(tabled(grammar).parse("a b a")) == expected


def test_words_that_no_call_covers_are_leaves():
    assert trees(horngram.loads("Copy(X Y) -> @eq(X, Y).").parse("x y x y")) == ["(Copy x y x y)"]


def test_empty_constituents_keep_their_place():
    grammar = horngram.loads("S(X a Y Z) -> B(Z) A(Y) E(X). E(ε). A(ε). B(b).")
    assert trees(grammar.parse("a b")) == ["(S (E) a (A) (B b))"]


def test_to_nltk():
    tree = horngram.load("english").parse("she sleeps").best()[0].tree
    assert tree.to_nltk().pos() == [("she", "NP"), ("sleeps", "V")]


def test_a_forest_outlives_later_parses_and_its_grammar():
    grammar = horngram.loads(BINARY)
    forest, rejected = grammar.parse("a a a a"), grammar.parse("a a b")
    grammar.parse("a a")
    del grammar
    horngram.load("copy").parse("a a")
    assert len(list(forest)) == forest.count == 5
    assert '"a a" (words 1-2), as S' in rejected.message


def test_too_many_forms_fall_back_to_tabling():
    names = [f"X{n}" for n in range(10)]
    swaps = [[*names[1:], names[0]], [names[1], names[0], *names[2:]]]
    text = f"S({' '.join(names)}) -> A({', '.join(names)}). A({', '.join('abcdefghij')})."
    text += "".join(f"A({', '.join(order)}) -> A({', '.join(names)})." for order in swaps)
    assert horngram.loads(text)._loaded.stages.compiled.program.main.strategy == "tabled"
