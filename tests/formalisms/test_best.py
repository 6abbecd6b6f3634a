"""`best` against the ranking of the whole forest, with bounds however small the input."""

import math
import random as dice
from itertools import islice

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import horngram
from helpers import records
from horngram.deduction import edges, in_prolog
from horngram.deduction.best import search
from horngram.deduction.best.search import BestSearch
from random_grammars import LETTERS, dependency_text, examples, random_rules, weighted_rcg_text

seeds = st.integers(0, 10**6)


@pytest.fixture(autouse=True, scope="module")
def searches():
    """What each search under bounds gave: a forest, or None where it fell back."""
    outcomes, original = [], BestSearch.best

    def best(*arguments):
        outcomes.append(original(*arguments))
        return outcomes[-1]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(in_prolog, "quick_inferences", lambda _: 1)
        patch.setattr(BestSearch, "best", best)
        # So that thresholds rise in small steps, as they do on real grammars.
        patch.setattr(search, "_FEW_SPANS", 0)
        patch.setattr(search, "_GROWTH", 1.1)
        yield outcomes


def gainful_text(random):
    """In rustomata's notation, whose weights may exceed 1."""
    lines = ["initial: [S]"]
    for head, arguments, calls in random_rules(random, 2, empties=False)[1]:
        rows = (
            ", ".join(f"T {s}" if isinstance(s, str) else f"Var {s[0]} {s[1]}" for s in symbols)
            for symbols in arguments
        )
        weight = round(random.random() * 1.7 + 0.01, 3)
        lines.append(f"{head} → [[{'], ['.join(rows)}]] ({', '.join(calls)}) # {weight}")
    return "\n".join(lines)


def assert_same_ranking(grammar, random, words=LETTERS):
    for length in (1, 2, 3, 4, 5, 6):
        sentence, k = random.choices(words, k=length), random.choice([1, 1, 3, 20])
        try:
            whole = list(islice(grammar.parse(sentence), k + 30))
        except horngram.GrammarError:
            with pytest.raises(horngram.GrammarError, match="exceed 1"):
                grammar.best(sentence, k)
            continue
        best = grammar.best(sentence, k)
        assert [p.logprob for p in best] == pytest.approx([p.logprob for p in whole[:k]])
        # Where the list goes on with a tie, any of the equal parses may have been chosen.
        is_cut = len(whole) == k + 30
        settled = [p for p in best if not is_cut or p.logprob > whole[-1].logprob + 1e-9]
        assert all(parse in whole for parse in settled)


@pytest.mark.parametrize("kind", ["pcfg", "lcfrs", "empties", "features", "zeros"])
@examples(20, deep=60)
@given(seed=seeds)
@example(seed=3386)  # A unary rule comes before a word's own edge, which had a stand-in.
def test_random_grammars(kind, seed):
    random = dice.Random(seed)
    fan_out = 1 if kind == "pcfg" else random.choice([2, 3] if kind == "lcfrs" else [1, 2])
    empties = kind == "empties" or (kind != "lcfrs" and random.random() < 0.3)
    text = weighted_rcg_text(random, fan_out, empties, kind == "features", kind == "zeros")
    assert_same_ranking(horngram.loads(text, "rcg"), random)


@examples(20, deep=200)
@given(seed=seeds)
def test_weights_above_one(seed):
    random = dice.Random(seed)
    assert_same_ranking(horngram.loads(gainful_text(random), "rustomata"), random)


@examples(15, deep=200)
@given(seed=seeds)
def test_dependency_grammars(seed):
    random = dice.Random(seed)
    assert_same_ranking(horngram.loads(dependency_text(random), "dep"), random)


def test_a_loose_bound_is_widened_and_a_false_one_is_seen_through(searches):
    text = """S(X Y) -> A(X, Y). A(a X, a Y) -> A(X, Y) [0.001]. A(b X, b Y) -> A(X, Y) [0.5].
        A(a X, b Y) -> A(X, Y) [0.4]. A(b X, a Y) -> A(X, Y) [0.4]. A(c, c) [0.1]."""
    grammar = horngram.loads(text)
    assert grammar.best("a a c a a c")[0].logprob == pytest.approx(math.log(1e-7))
    assert searches[-1] is not None
    assert grammar.best("a a c a c") == grammar.best("x") == grammar.best("c c", 0) == []


def test_gaps_and_terms(write):
    write("g.lex", "a\tA 1\nb\tB 1\n")
    rules = "ROOT\tX_2\t00\t9\nROOT\tA\tB\t01\t1\nX_2\tA\tB\t0,1\t1\n"
    [parse] = horngram.load(write("g.rules", rules)).best("a b", 5)
    assert str(parse.tree) == "(ROOT (A a) (B b))"
    terms = horngram.loads("S -> f(A) [0.3]. S -> f(B) [0.7]. A -> a. B -> a.", "rtg")
    assert terms.best("f(a)", 5) == list(terms.parse("f(a)"))


@pytest.mark.parametrize(("name", "sentence"), [("latin", "Marcus amat"), ("copy", "a a")])
def test_without_weights_it_is_the_forests_order(name, sentence):
    grammar = horngram.load(name)
    assert grammar.best(sentence, 3) == grammar.parse(sentence).best(3)


def test_the_command(cli, write):
    grammar = write("g.rcg", "S(X Y) -> S(X) S(Y) [0.4]. S(a) [0.6].")
    done = cli("parse", grammar, "a " * 40, "a b", "--best=3", "--jobs=2", "--format=json")
    found, rejected = records(done)
    expected = 39 * math.log(0.4) + 40 * math.log(0.6)
    assert [parse["logprob"] for parse in found["parses"]] == pytest.approx([expected] * 3)
    assert (found["count"], rejected["status"], done.returncode) == (None, "rejected", 1)
    assert 'unknown word "b"' in rejected["message"]
    assert "--best" in cli("parse", grammar, "a " * 3000, "--timeout=0.3").stdout
    assert "--best" not in cli("parse", "primes", "a " * 9000, "--timeout=0.01").stdout


@pytest.mark.parametrize("features", ["", "[f=?x]"])
@pytest.mark.parametrize("setting", [(in_prolog, "LARGEST_AS_TEXT", 25), (edges, "MANY_EDGES", 0)])
def test_every_way_for_edges_to_travel_gives_one_forest(monkeypatch, features, setting):
    text = (
        f"S{features}(X Y) -> S{features}(X) S{features}(Y) [0.4]. S(X Y) -> E(X) T(Y). E(ε) [0.5]."
    )
    text += "T(a) [0.1]. T(b) [0.2]. S[f=p](c) [0.3]. S[f=q](d)."
    expected = list(horngram.loads(text).parse("a b c a b b"))
    monkeypatch.setattr(*setting)
    assert list(horngram.loads(text).parse("a b c a b b")) == expected != []
