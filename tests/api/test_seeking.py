"""Next words where no grammar of all the sentences can be had, against trying every string."""

import pickle
from contextlib import suppress

import pytest
from hypothesis import given

import horngram
import random_grammars
from helpers import strings
from horngram.api.grammar import loaded_grammar
from horngram.runtime import predictors, seeking
from horngram.runtime.bundled import bundled_grammars
from horngram.workbench import next_words as workbench
from horngram.workbench.request import Offer, Request
from oracles import rcg, tag
from random_grammars import WORDS, examples, randoms

COUNTER = """
S(X Y) -> A[n=?n](X) B[n=?n](Y).
A[n=z](a).  A[n=s(?n)](a X) -> A[n=?n](X).
B[n=z](b).  B[n=s(?n)](b X) -> B[n=?n](X).
"""
# Only the features of the word after "y" show that nothing can follow it.
DEAD_END = f"{COUNTER} S(x y X) -> C[f=p](X). C[f=q](c). S(x a)."


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(predictors, "patience", lambda _: 20_000)


def assert_exact_within(grammar, words, most):
    sentences = [tuple(s) for s in strings(words, most) if grammar.recognize(s)]
    for prefix in map(tuple, strings(words, most - 1)):
        size = len(prefix)
        expected = {"".join(s[size : size + 1]) for s in sentences if s[:size] == prefix}
        assert set(grammar.next_words(prefix, max_length=most)) == expected, prefix
        assert bool(grammar.prefix(prefix, max_length=most)) == bool(expected), prefix


@examples(20, deep=200)
@given(randoms)
def test_general_rcgs(random):
    clauses = random_grammars.full_rcg(random, negation=random.random() < 0.5)
    grammar = horngram.loads(rcg.text(clauses), "rcg")
    # An erasing grammar also accepts words that it does not have, which are never predicted.
    with suppress(horngram.InconsistentGrammarError):
        assert_exact_within(grammar, sorted(loaded_grammar(grammar).model.vocabulary), 3)


@examples(6, deep=60)
@given(randoms)
def test_gaps(random):
    text = rcg.text(random_grammars.simple_rcg(random))
    assert_exact_within(horngram.loads(f"gaps.\n{text}", "rcg"), WORDS, 3)


@examples(10, deep=100)
@given(randoms)
def test_tuples_without_a_rank(random):
    grammar = horngram.loads(tag.text(*random_grammars.tag(random, random.random() < 0.5, True)))
    assert_exact_within(grammar, WORDS, 4)


@pytest.mark.parametrize("test", ["@eq(X, Y)", "not @eq(X, Y)", "@eqlen(X, Y)", "not M(Y)"])
def test_alike_words_are_told_apart_where_a_test_does(test):
    text = f"S(X Y) -> N(X) N(Y) {test}. N(a). N(b). N(c). M(c). N(X Y) -> M(X) N(Y)."
    assert_exact_within(horngram.loads(text), "abc", 4)


def test_a_large_lexicon_is_not_tried_word_by_word():
    nouns = " ".join(f"N(n{number})." for number in range(300))
    grammar = horngram.loads(f"S(X and Y) -> L(X) L(Y) @eqlen(X, Y). L(X) -> N(X). {nouns}"
                             " L(X Y) -> N(X) L(Y).")  # fmt: skip
    assert list(grammar.next_words("n1 n2 n3 n4 n5", max_length=11, timeout=30)) == ["and"]


@pytest.mark.parametrize(
    ("name", "prefix", "most", "expected"),
    [
        ("german", "dass den Wagen die Mechaniker zu reparieren", 10, ["versprechen", "zu"]),
        ("german", "dass den Wagen die Mechaniker zu reparieren", 9, ["versprechen"]),
        ("count5", "a a", 15, ["a", "b"]),
        ("count5", "a a", 14, ["b"]),
        ("mittelfeld", "dass der Mechaniker dem Kunden", 10, ["den"]),
        ("latin", "puellae rosam", 3, ["vident"]),
        ("mix", "a a b a", 11, ["b", "c"]),
        ("powers", "a a a a", 7, [""]),
        ("primes", "a a a a a a a", 11, ["", "a"]),
    ],
)
def test_bundled_grammars(name, prefix, most, expected):
    assert list(horngram.load(name).next_words(prefix, max_length=most)) == expected


@pytest.mark.parametrize("most_listed", [0, 100])
def test_free_word_order_is_listed_or_sought(most_listed, monkeypatch):
    monkeypatch.setattr(seeking, "_MOST_LISTED", most_listed)
    assert_exact_within(horngram.loads("S(a & X) -> B(X). B(b). B(b a).", "cg"), "ab", 3)


def test_features_that_grow_without_end(impatient):
    grammar = horngram.loads(COUNTER)
    for exact in (True, False):
        assert list(grammar.next_words("a a", exact=exact)) == ["a", "b"]
        assert list(grammar.next_words("a " * 7 + "b " * 6, exact=exact)) == ["b"]
        assert list(grammar.next_words("a " * 7 + "b " * 7, exact=exact)) == [""]
    assert_exact_within(grammar, "ab", 5)


def test_what_cannot_be_decided_is_given_up_or_allowed(impatient, monkeypatch):
    monkeypatch.setattr(seeking, "_STEPS_FOR_COMPLETIONS", 50_000)
    grammar = horngram.loads(DEAD_END)
    with pytest.raises(horngram.LimitError, match="gave up"):
        grammar.next_words("x", timeout=0.5)
    assert list(grammar.next_words("x", max_length=6)) == ["a"]
    prefix = pickle.loads(pickle.dumps(grammar.prefix("x", exact=False)))
    assert (list(prefix.next_words()), prefix.after("y").next_words()) == (["a", "y"], {})


def test_the_flag(cli):
    assert cli("complete", "anbncn", "a", "--next", "--approximate").stdout.split() == ["a", "b"]
    assert "--next" in cli("complete", "anbncn", "a", "--approximate").stderr


@examples(8, deep=80)
@given(randoms)
def test_a_loose_end_loses_no_word_and_a_search_adds_none(random):
    text = tag.text(*random_grammars.tag(random, features=True))
    whole, sought = horngram.loads(text), horngram.loads(text)
    expected = {tuple(words): set(whole.next_words(words)) for words in strings(WORDS, 2)}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(predictors, "patience", lambda _: 1)
        patch.setattr(seeking, "_STEPS_FOR_COMPLETIONS", 20_000)
        for words, following in expected.items():
            assert set(sought.next_words(words, exact=False)) >= following, (text, words)
            assert set(sought.next_words(words)) == following, (text, words)
        assert_exact_within(sought, WORDS, 3)


def test_weights_are_waited_for_unless_an_approximation_will_do(monkeypatch):
    monkeypatch.setattr(predictors, "patience", lambda _: 1)
    grammar = horngram.loads(
        "S(X Y) -> N[n=?n](X) V[n=?n](Y). N[n=sg](he). N[n=pl](we)."
        " V[n=sg](is) [0.25]. V[n=sg](was) [0.75]. V[n=pl](are)."
    )
    rough = grammar.prefix("he", exact=False)
    assert (rough.next_words(), rough.logprob) == ({"is": None, "was": None}, None)
    assert grammar.next_words("he") == {"was": 0.75, "is": 0.25}


def offered(grammar, sentence):
    request = Request(Offer("", "", "", sentence, {}), 0, False, (), 6, "")
    return workbench.next_answer(grammar, request)


@pytest.mark.parametrize("name", bundled_grammars())
def test_the_workbench_offers_words_or_a_reason(name, monkeypatch):
    monkeypatch.setattr(workbench, "_LATER_WORDS", 1)
    monkeypatch.setattr(workbench, "_SECONDS", 30)
    answer = offered(horngram.load(name), "")
    if name == "balanced":
        assert "a tree grammar has terms" in answer["note"]
    else:
        assert answer["words"]


def test_the_workbench_says_which_words_it_offers(impatient):
    answer = offered(horngram.load("count5"), "a a b b ")
    assert (answer["words"], answer["note"]) == (["c"], "in sentences of at most 12 words")
    assert "may rule out" in offered(horngram.loads(COUNTER), "a ")["note"]


def test_the_workbench_tries_again_after_a_slow_call(monkeypatch):
    def slow(*_):
        raise horngram.LimitError("gave up")

    grammar = horngram.load("anbncn")
    monkeypatch.setattr(workbench, "_SECONDS_OF_REST", 0)
    for step in ("_prepared", "_offered"):
        with monkeypatch.context() as patch:
            patch.setattr(workbench, step, slow)
            assert "too long" in offered(grammar, "a ")["note"]
        assert offered(grammar, "a ")["words"] == ["a", "b"]
