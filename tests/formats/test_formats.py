"""Other tools' files, on small model-written samples."""

import codecs
import math
import unicodedata

import nltk
import pytest

import horngram
from helpers import trees

RULES = "ROOT\tVP_2\tNP\t010\t3\nROOT\tNP\tV\t01\t1\nVP_2\tV\tA\t0,1\t2\n"
LEXICON = "is\tV 1\njohn\tNP 1\tA 1\nrich\tA 3\n"


def best(grammar, sentence):
    parse = grammar.parse(sentence).best()[0]
    return str(parse.tree), parse.logprob and round(math.exp(parse.logprob), 6)


def test_nltk_keeps_words_and_categories_apart():
    grammar = horngram.loads(
        """# a comment
        % start top
        a -> "a" | "'d" | # empty
        top -> a 'x' \\
           a"""
    )
    assert trees(grammar.parse("'d x")) == ["(top (a 'd) x (a))"]


def test_nltk_starts_from_the_first_rule():
    assert trees(horngram.loads("T -> S S\nS -> 'a'", "cfg").parse("a a")) == ["(T (S a) (S a))"]


def test_pcfg_agrees_with_nltks_viterbi_parser():
    text = "S -> S S [0.3] | A S [0.1] | 'a' [0.6]\nA -> 'a' [0.25] | A A [0.75]"
    [theirs] = nltk.ViterbiParser(nltk.PCFG.fromstring(text)).parse(["a"] * 5)
    ours = horngram.loads(text).parse(["a"] * 5).best()[0]
    assert ours.logprob == pytest.approx(math.log(theirs.prob()))


SLASHES = """% start S
S -> NP[NUM=?n] VP[NUM=?n] | NP[+WH] S/NP
S/?x -> NP[NUM=?n] VP[NUM=?n]/?x
VP[NUM=?n] -> V[NUM=?n] NP
VP[NUM=?n]/?x -> V[NUM=?n] NP/?x
NP/NP ->
NP[NUM=pl, -WH]-> 'cats'
NP[NUM = 'sg', WH=True, ] -> 'who'
V[NUM=pl] -> 'see'
"""


@pytest.mark.parametrize(
    "sentence", ["cats see cats", "who cats see", "cats see", "who see cats", "cats cats see"]
)
def test_slash_categories_agree_with_nltk(sentence):
    peer = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(SLASHES))
    assert horngram.loads(SLASHES).parse(sentence).count == len(list(peer.parse(sentence.split())))


def test_slashes_are_shown():
    [parse] = horngram.loads(SLASHES).parse("who cats see")
    assert "(VP[NUM=pl]/NP (V[NUM=pl] see) (NP/NP))" in parse.tree.bracket(features=True)


@pytest.mark.parametrize(("noun", "count"), [("N[NUM=pl]", 1), ("N", 2)])
def test_rules_that_come_to_the_same_edge_count_as_in_nltk(noun, count):
    text = f"NP[NUM=?n] -> N[NUM=?n]\nNP[NUM=pl] -> N[NUM=pl]\n{noun} -> 'sheep'"
    peer = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring("%start NP\n" + text))
    assert horngram.loads(text).parse("sheep").count == len(list(peer.parse(["sheep"]))) == count


def test_nltk_reentrancy_and_start_features():
    grammar = horngram.loads(
        """%start S[A=[N=sg]]
        S[A=?a] -> X[A=?a, B=[P=3]]
        X[A=(1)[N=sg], B->(1)] -> 'x'
        X[A=[N=pl]] -> 'y'"""
    )
    assert grammar.parse("x").best()[0].features == {"A": {"N": "sg", "P": "3"}}
    assert not grammar.recognize("y")


def test_discodop(write):
    write("g.lex", LEXICON)
    grammar = horngram.load(write("g.rules", RULES.rstrip()))
    expected = "(ROOT (VP_2 (V 0=is) (A 2=rich)) (NP 1=John))"
    assert best(grammar, "is John rich") == (expected, 0.75 * 0.75)


def test_discodop_adds_repeats_and_keeps_denominators(write):
    rules = write("rules.txt", "ROOT\tA\t0\t1/2\nROOT\tB\t0\t1/8\nROOT\tB\t0\t1/8\n")
    grammar = horngram.load(rules, lexicon=write("words", "x\tA 1\tB 0x1p0\n"))
    assert [math.exp(p.logprob) for p in grammar.parse("x")] == pytest.approx([2 / 3, 1 / 3])


def test_a_discodop_comma_is_a_real_gap(write):
    write("g.lex", "a\tA 1\nb\tB 1\n")
    grammar = horngram.load(write("g.rules", "ROOT\tX_2\t00\t1\nX_2\tA\tB\t0,1\t1\n"))
    assert not grammar.recognize("a b")
    assert list(grammar.generate(3)) == []
    assert not horngram.loads(grammar.convert("rcg")).recognize("a b")


def test_bitpar(write):
    write("g.lex", "a\tA 1\n")
    grammar = horngram.load(write("g.gram", "3\tTOP\tA\tA\tA\n1\tTOP\tA\n"))
    assert best(grammar, "a a a") == ("(TOP (A a) (A a) (A a))", 0.75)


@pytest.mark.parametrize(
    "rules",
    [
        "C:3 VROOT1([0][1][2]) --> X12([0],[2]) $(1([1])\n"
        "C:1 H:0 X12([0],[1]) --> v1'([0]) v1([1])",
        "3:VROOT1 --> X12 $(1 [[[false, true, false]]]\n1:X12 --> v1 v1 [[[false], [true]]]",
    ],
)
def test_rparse_strips_exactly_the_arity(write, rules):
    write("g.lex", 'is\tv 1 n 4\n(\t$( 2\n"\t$( 2\n')
    grammar = horngram.load(write("g.rcg", rules))
    assert best(grammar, "is ( is") == ("(VROOT (X1 (v 0=is) (v 2=is)) ($-LRB- 1=-LRB-))", 0.5)


def test_tulipa(write):
    text = """% ww
    #start T
    T([_X][_Y]) --> a([_X],[_Y]) a([_Y],[_X])
    a([0][_X],[0][_Y]) --> a([_X],[_Y])
    a([Eps],[eps]) --> [Eps]
    """
    assert list(horngram.load(write("g.rcg", text)).generate(4)) == ["", "0 0", "0 0 0 0"]


@pytest.mark.parametrize(
    "text",
    ["S([0][_X]) --> A([_X])\nA([1]) --> [Eps]", "#start s1\ns1([0][1]) -->", "S([0][1]) -->"],
)
def test_digits_are_words_in_tulipa(text):
    assert horngram.loads(text).recognize("0 1")


def test_albro_reorders_and_has_empty_words():
    grammar = horngram.loads(
        """(* S --> "x" [0,0] *)
        1 / 4 S --> p [0,1;0,0] (* r1' *)
        1 / 1 p --> A E [0,0;1,0][0,1]
        1 / 2 A --> a b [0,0][1,0]
        1 / 1 a --> "(*"
        1 / 1 b --> "*)"
        1 / 1 E --> " "
        """
    )
    assert [parse.logprob for parse in grammar.parse("*) (*")] == [pytest.approx(math.log(1 / 8))]


def test_rustomata_copies_and_erases():
    grammar = horngram.loads(
        """initial: [S]
        initial: ["."]
        S → [[Var 0 0, Var 0 0]] (A) # 0.5 % the second component is erased
        A -> [[T a, Var 0 0], [T "not here"]] (A)
        A => [[T b], []] ()
        . → [[T c]] (E)
        E → [[T x]] ()
        E → [[T y]] ()
        """
    )
    assert best(grammar, "a b a b") == ("(S (A a (A b)) a b)", 0.5)
    assert [grammar.parse(s).count for s in ("b b", "a b b", "c")] == [1, 0, 2]


def test_rustomata_cfg():
    grammar = horngram.loads("initial: [S]\nS → [T a, Nt S, T b] # 0.4\nS → [] # 0.6", "cfg")
    assert best(grammar, "a b") == ("(S a (S) b)", 0.24)


SAVED = "% thé\nS(café X) -> S(X).\n\nS(“x”) -> eps.\n"


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + SAVED.encode(),
        SAVED.encode("utf-16"),
        SAVED.encode("utf-16-be"),
        SAVED.encode("utf-32"),
        SAVED.encode("cp1252"),
        SAVED.replace("\n", "\r\n").encode(),
        SAVED.replace("\n", "\r").encode(),
        SAVED.replace(" ", "\xa0").encode(),
        unicodedata.normalize("NFD", SAVED).encode(),
    ],
)
def test_files_as_people_save_them(write, content):
    grammar = horngram.load(write("g.rcg", content))
    assert grammar.recognize("café “x”")
    assert grammar.recognize(unicodedata.normalize("NFD", "café “x”"))


@pytest.mark.parametrize(
    "text", ["S(a) -> ε.", "S -> 'a'", 'S --> "a"', "S([a]) --> [Eps]", "S → [T a]"]
)
@pytest.mark.parametrize("name", ["g.rcg", "g.cfg", "g"])
def test_the_text_decides_the_format(write, text, name):
    assert horngram.load(write(name, text)).recognize("a")
