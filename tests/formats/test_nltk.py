"""NLTK's grammars, against NLTK itself."""

import csv
import math
import re
from collections import defaultdict

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import horngram
from helpers import strings


@st.composite
def feature_grammars(draw):
    """A variable has one sort, and no rule is unary over a category: NLTK would not end."""

    def category(names):
        values = {
            "F": st.sampled_from(["1", "2", "?x", "?y"]),
            "G": st.sampled_from(["[H=1]", "[H=?x]", "[K=2]", "?g"]),
            "L": st.sampled_from(["<fido>", "<rex>", "?l"]),
        }
        own = draw(st.fixed_dictionaries({}, optional=values))
        return draw(st.sampled_from(names)) + f"[{', '.join(f'{k}={v}' for k, v in own.items())}]"

    words = [f"{category('AB')} -> '{word}'" for word in "aabb"]
    phrases = [
        f"{category(heads)} -> {category('AB')} {category('AB')}"
        for heads in ["S"] * draw(st.integers(1, 2)) + ["AB"] * draw(st.integers(0, 3))
    ]
    return "\n".join(["% start S", *phrases, *words])


def peer_trees(grammar, words):
    return list(nltk.FeatureChartParser(grammar).parse(words))


@given(feature_grammars())
def test_random_feature_grammars(text):
    ours, theirs = horngram.loads(text, "fcfg"), nltk.grammar.FeatureGrammar.fromstring(text)
    for words in strings("ab", 3):
        assert ours.parse(words).count == len(peer_trees(theirs, words)), words


@pytest.mark.parametrize(
    ("head", "first", "second", "expected"),
    [
        ("(?a + ?b)", "(x, y)", "z", "(x, y, z)"),
        ("{?a + ?b}", "{x, y}", "{y}", "{x, y}"),
        ("[?a, ?b]", "x", "y", "[x, y]"),
        ("<app(?a, ?b)>", r"<\x.walk(x)>", "<ann>", "walk(ann)"),
        ("<?a(?b)>", r"<\P.all x.(P(x) -> x != ann)>", "<dog>", "all x.(dog(x) -> -(x = ann))"),
    ],
)
def test_values(head, first, second, expected):
    text = f"S[SEM={head}] -> A[SEM=?a] B[SEM=?b]\nA[SEM={first}] -> 'a'\nB[SEM={second}] -> 'b'"
    [parse] = horngram.loads(text, "fcfg", start="S").parse("a b")
    if head.startswith("<"):
        assert nltk.sem.Expression.fromstring(parse.semantics) == nltk.sem.Expression.fromstring(
            expected
        )
    else:
        assert parse.semantics == expected


def is_among(meaning, others):
    """NLTK compares formulas up to the names of bound variables."""

    def read(text):  # It prints an event variable as a function, but will not read that.
        return nltk.sem.Expression.fromstring(re.sub(r"\be(\d*)\b", r"E\1", text))

    return meaning in others or read(meaning) in map(read, others)


def test_the_public_grammars(data):
    cases = defaultdict(list)
    lines = (data / "nltk-grammars/expected.tsv").read_text("utf-8").splitlines()
    for name, *row in list(csv.reader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]:
        cases[name].append(row)
    del cases["drt.fcfg"]
    for name, rows in cases.items():
        grammar = horngram.load(data / "nltk-grammars" / name)
        for sentence, count, meanings in rows:
            forest = grammar.parse(sentence)
            assert forest.count == int(count), (name, sentence)
            if meanings and not meanings.startswith("["):
                ours, theirs = [parse.semantics for parse in forest], meanings.split(" ;; ")
                assert all(is_among(own, theirs) for own in ours), (name, sentence)
                assert all(is_among(own, ours) for own in theirs), (name, sentence)


def test_an_induced_pcfg_keeps_its_labels_and_probabilities():
    trees = ["(S (NP-SBJ it) (VP ran) (. .))", "(S (NP-SBJ (PRP$ his)) (VP 's) (. .))"]
    rules = [rule for text in trees for rule in nltk.Tree.fromstring(text).productions()]
    pcfg = nltk.induce_pcfg(nltk.Nonterminal("S"), rules)
    [theirs] = nltk.ViterbiParser(pcfg).parse(["his", "ran", "."])
    ours = horngram.load(pcfg).best("his ran .")[0].to_nltk()
    assert (nltk.Tree.convert(ours), ours.prob()) == (
        nltk.Tree.convert(theirs),
        pytest.approx(1 / 4),
    )
    assert math.isclose(theirs.prob(), 1 / 4)


def test_a_feature_grammar_object_and_back():
    text = "S[T=?t] -> N[K=?n] V[K=?n, T=?t]\nN[K=sg, +P] -> \"o'er\"\nV[K=sg, T=past] -> 'ran'"
    grammar = nltk.grammar.FeatureGrammar.fromstring(text)
    [parse] = horngram.load(grammar).parse("o'er ran")
    assert [parse.to_nltk(features=True)] == peer_trees(grammar, ["o'er", "ran"])
