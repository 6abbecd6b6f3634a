"""Questions to a forest, against plain enumeration and closed forms."""

import math
import pickle
from collections import Counter
from random import Random

import pytest
from hypothesis import given

import horngram
import random_grammars as grammars
from conftest import ROOT
from helpers import strings, tabled, with_clingo
from horngram.core.text.source import Files
from horngram.formats.suite import read_suite
from oracles import rcg as rcg_oracle
from oracles import tag as tag_oracle
from oracles.questions import assert_answers
from random_grammars import examples, randoms

SUITES = [
    path
    for path in sorted((ROOT / "grammars").glob("*.suite"))
    if not path.with_suffix(".cg").exists() and path.stem != "mittelfeld"
]


def check(grammar, sentences, random):
    forests = [f for f in map(grammar.parse, sentences) if 0 < f.count <= 60]
    for forest in sorted(forests, key=lambda forest: -forest.count)[:3]:
        assert_answers(forest, list(forest), random)


@pytest.mark.parametrize("kind", ["plain", "features", "zeros", "tabled", "clingo"])
@examples(10, deep=50)
@given(random=randoms)
def test_simple_rcgs(kind, random):
    shape = random.randint(1, 3), random.random() < 0.4
    text = grammars.weighted_rcg_text(random, *shape, kind == "features", kind == "zeros")
    engine = {"tabled": tabled, "clingo": with_clingo}.get(kind, lambda grammar: grammar)
    check(engine(horngram.loads(text, "rcg")), random.sample(strings("abc", 4), 12), random)


@examples(20, deep=200)
@given(random=randoms)
def test_full_rcgs(random):
    grammar = horngram.loads(rcg_oracle.text(grammars.full_rcg(random, negation=False)), "rcg")
    check(grammar, strings("ab", 3), random)


@pytest.mark.parametrize("tuples", [False, True])
@examples(15, deep=100)
@given(random=randoms)
def test_tags(tuples, random):
    text = tag_oracle.text(*grammars.tag(random, random.random() < 0.5, tuples))
    check(horngram.loads(text), strings("ab", 5), random)


@examples(15, deep=200)
@given(random=randoms)
def test_dependency_grammars(random):
    grammar = horngram.loads(grammars.dependency_text(random, random.random() < 0.5), "dep")
    check(grammar, random.sample(strings("abc", 3), 5), random)


def test_an_induced_dependency_lcfrs(write):
    def tree(*heads):
        rows = (
            f"{n}\tw\t_\tX\t_\t_\t{h}\t{'ab'[n % 2] if h else 'root'}\t_\t_\n"
            for n, h in enumerate(heads, 1)
        )
        return "".join(rows) + "\n"

    bank = write("t.conllu", tree(2, 0, 2) + tree(3, 0, 2, 1) + tree(0, 1, 2))
    grammar = horngram.induce(bank, "rcg")
    forest = grammar.parse("w/X w/X w/X w/X")
    assert forest.count > 2
    assert_answers(forest, list(forest), Random(1))


@pytest.mark.parametrize("suite", SUITES, ids=lambda path: path.stem)
def test_bundled_grammars(suite):
    cases = read_suite(Files().read(suite))
    check(horngram.load(suite.stem), [case.words for case in cases[:12]], Random(1))


def test_a_cycle_is_summed():
    forest = horngram.loads("S(X) -> S(X) [0.75]. S(a) [0.1].").parse("a")
    assert (forest.logprob, forest.entropy) == pytest.approx((math.log(0.4), 3.245112))
    assert forest.constituents() == [("S", ((0, 1),), math.inf, pytest.approx(4))]
    depths = [str(parse.tree).count("S") for parse in forest.sample(2000, seed=1)]
    assert sum(depths) / 2000 == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize(("branching", "total"), [(0.25, 1), (0.5, 1), (0.75, 1 / 3)])
def test_a_cycle_that_branches_has_its_least_solution(branching, total):
    text = f"S(X Y) -> S(X) S(Y) [{branching}]. S(ε) [{1 - branching}]."
    assert horngram.loads(text).parse("").logprob == pytest.approx(math.log(total), abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "S(X) -> S(X) [1]. S(ε) [0.5].",
        "S(X Y) -> S(X) S(Y) [0.6]. S(ε) [0.6].",
        "S(X) -> S(X) [0.1]. S(X) -> A(X) [0.9]. A(X) -> S(X). S(ε).",
    ],
)
def test_a_sum_that_diverges_says_so(text):
    forest = horngram.loads(text).parse("")
    assert forest.logprob == math.inf
    with pytest.raises(horngram.UsageError, match="diverges"):
        forest.sample()


def test_a_cycle_of_weight_zero_and_one_without_weights():
    text = "S(X) -> A(X){}. A(X) -> A(X). A(a). S(X) -> B(X){}. B(a)."
    assert horngram.loads(text.format(" [0]", " [0.5]")).parse("a").logprob == math.log(0.5)
    forest = horngram.loads(text.format("", "")).parse("a")
    counts = {row.label: (row.count, row.probability) for row in forest.constituents()}
    assert counts == {"A": (math.inf, None), "B": (1, None), "S": (math.inf, None)}
    assert (forest.without("A", (0, 1)).count, forest.entropy) == (1, math.inf)


def test_nothing_is_listed_and_nothing_underflows():
    forest = horngram.loads("S(X Y) -> S(X) S(Y) [1e-9]. S(a) [1e-9].").parse("a " * 50)
    catalan = math.comb(98, 49) // 50
    assert forest.logprob == pytest.approx(math.log(catalan) + 99 * math.log(1e-9))
    assert forest.containing("S", (0, 49)).count == math.comb(96, 48) // 49
    assert pickle.loads(pickle.dumps(forest.without("S", (0, 2)))).count < catalan


def test_samples_follow_the_weights():
    forest = horngram.loads("S(X) -> A(X) [0.1]. S(X) -> B(X) [0.3]. A(a). B(a).").parse("a")
    labels = Counter(parse.tree[0].label for parse in forest.sample(1000, seed=2))
    assert labels["B"] == pytest.approx(750, abs=50)
    assert forest.sample(9, seed=3) == forest.sample(9, seed=3)


def test_what_cannot_be_asked():
    forest = horngram.load("english").parse("she sleeps")
    assert forest.containing("VP", (0, 1)).message == "no parse has VP at 0-1"
    for ask in (forest.arcs, lambda: forest.containing("S", 0, 2), lambda: forest.without("S")):
        with pytest.raises(horngram.UsageError):
            ask()
    with pytest.raises(horngram.UsageError, match="one witness"):
        horngram.loads("S(a).", "cg").parse("a").constituents()
