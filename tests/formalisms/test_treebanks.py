"""From a treebank to a parser, and its scores. The trees here are model-written."""

import json
import math
import random

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import horngram
from horngram import Tree, Word
from random_grammars import examples

PENN = """( (S (NP-SBJ-1 (DT The) (JJ big) (JJ old) (NN dog))
    (VP (VBD tried) (S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB sleep)))))
    (. .)) )
( (S (NP=2 (DT The) (NN cat)) (VP (VBD slept) (PRN (-LRB- -LRB-) (RB well) (-RRB- -RRB-))) (. .)) )
"""
FIRST = (
    "(ROOT (S (NP (DT The) (JJ big) (JJ old) (NN dog)) "
    "(VP (VBD tried) (S (VP (TO to) (VP (VB sleep))))) (. .)))"
)
CROSSING = "(ROOT (S (VP (V 0=is) (A 2=rich) (A 3=now)) (NP (N 1=John))))"


def best(grammar, sentence):
    return str(grammar.best(sentence)[0].tree)


@pytest.mark.parametrize(("horizontal", "vertical"), [(0, 1), (1, 2), (2, 3)])
def test_the_trees_are_the_treebanks_without_functions_and_traces(write, horizontal, vertical):
    grammar = horngram.induce(write("t.mrg", PENN), horizontal=horizontal, vertical=vertical)
    assert best(grammar, "The big old dog tried to sleep .") == FIRST
    assert "(PRN (-LRB- -LRB-) (RB well) (-RRB- -RRB-))" in best(
        grammar, "The cat slept ( well ) ."
    )
    again = horngram.loads(grammar.convert("rcg"))
    assert best(again, "The big old zebra tried to sleep .") == FIRST.replace("dog", "zebra")


def test_unknown_and_tagged_words(write):
    grammar = horngram.induce(write("t.mrg", PENN))
    assert best(grammar, "The big old fox tried to run .") == FIRST.replace("dog", "fox").replace(
        "sleep", "run"
    )
    tagged = "The/DT sleep/NN tried/VBD to/TO dog/VB ./."
    assert "(NN sleep)" in best(grammar, tagged)
    assert grammar.best([tuple(word.rsplit("/", 1)) for word in tagged.split()]) == grammar.best(
        tagged
    )
    assert not grammar.recognize(tagged.replace("/VB ", "/DT "))
    assert not horngram.induce(write("t.mrg", PENN), rare=0).recognize("The fox slept ( well ) .")


def test_tags_in_any_grammar_of_words():
    grammar = horngram.loads("S(X Y) -> N(X) V(Y). S(X Y) -> V(X) N(Y). N(x). V(x) [0.5]. N(a/V).")
    [parse] = grammar.parse("x/V x")
    assert (str(parse.tree), parse.derivation) == (
        "(S (V x) (N x))",
        "S#2<0-2>(V#4<0-1>, N#3<1-2>)",
    )
    assert parse in list(grammar.parse("x x"))
    assert [forest.count for forest in grammar.parse_many(["new/N x", "x/Q x"], jobs=2)] == [1, 0]
    assert str(grammar.best("a/V x")[0].tree) == "(S (N a/V) (V x))"


@pytest.mark.parametrize(
    "text",
    [
        CROSSING,
        "(ROOT (S (VP (V 0) (A 2) (A 3)) (NP (N 1))))\tis John rich now",
        CROSSING + "\tnote",
    ],
)
def test_discbracket(write, text):
    assert best(horngram.induce(write("t.dbr", text + "\n")), "is John rich now") == CROSSING


def random_tree(dice, positions, label):
    if len(positions) == 1 and dice.random() < 0.8:
        return Tree(f"t{positions[0]}", [Word(f"w{positions[0]}", positions[0])])
    groups = {}
    for position in positions:
        groups.setdefault(dice.randrange(4), []).append(position)
    return Tree(label, [random_tree(dice, own, f"{label}{n}") for n, own in groups.items()])


@examples(20, deep=200)
@given(seed=st.integers(0, 10**6))
def test_a_random_tree_comes_back(tmp_path_factory, seed):
    dice, path = random.Random(seed), tmp_path_factory.mktemp("bank") / "t"
    size = dice.randint(1, 8)
    tree = Tree("ROOT", [random_tree(dice, list(range(size)), "X")])
    path.write_text(f"{tree}\n")
    grammar = horngram.induce(path, horizontal=1, vertical=dice.randint(1, 3), rare=0)
    assert [parse.tree for parse in grammar.parse([f"w{n}" for n in range(size)])] == [tree]


def test_probabilities_are_nltks(write):
    texts = [
        FIRST,
        FIRST.replace(" (JJ big)", ""),
        FIRST.replace("(S (VP (TO to) (VP (VB sleep))))", "(NP (NN dog))"),
    ]
    trees = list(map(nltk.Tree.fromstring, texts))
    peer = nltk.induce_pcfg(nltk.Nonterminal("ROOT"), [p for t in trees for p in t.productions()])
    grammar = horngram.induce(write("t", "\n".join(texts)), horizontal=9, vertical=1, rare=0)
    for tree in trees:
        [theirs] = nltk.ViterbiParser(peer).parse(tree.leaves())
        assert grammar.best(tree.leaves())[0].logprob == pytest.approx(math.log(theirs.prob()))


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("(S (A a) (B b)", "never closed"),
        ("(S (A a)) (B b))", "closes nothing"),
        ("(S (A a) ())", "needs a label"),
        ("(S (A 0=a) (B 2=b))", "no word is at 1"),
        ("(S (A 0=a) (B 0=b))", "two words are at 0"),
        ("(S (A 0=a) (B 1=b) (C c))", "c has no position"),
        ("(S (-NONE- *))", "no words"),
        ("(S (A a)) stray", "expected a tree"),
    ],
)
def test_a_faulty_tree_is_named_and_the_others_are_used(cli, write, bad, cause):
    done = cli("induce", write("t.ptb", f"(S (A x))\n{bad}\n(S (B y))\n"), "--to=rcg")
    assert (done.returncode, "t.ptb:2:" in done.stderr, cause in done.stderr) == (2, True, True)
    assert all(map(horngram.loads(done.stdout).recognize, "xy"))


def test_several_roots_and_trees_that_are_not_indented(write):
    grammar = horngram.induce(write("t", "(S\n(A a)\n(B b)\n)\n(NP\n(A a)\n)\n"), rare=0)
    assert [best(grammar, s) for s in ("a b", "a")] == ["(S (A a) (B b))", "(NP (A a))"]


def test_unbinarize(cli, write):
    write("g.lex", "a\tA 1\nb\tB 1\n")
    rules = "ROOT\tX^<ROOT>_2\tB\t010\t1\nX^<ROOT>_2\tA\tX|<A>^<ROOT>\t0,1\t1\n"
    rules += "X|<A>^<ROOT>\tA\tA\t01\t1\n"
    done = cli("parse", write("g.rules", rules), "a b a a", "--unbinarize", "--format=bracket")
    assert done.stdout == "(ROOT (X (A 0=a) (A 2=a) (A 3=a)) (B 1=b))\n"
    assert cli("parse", "john", "a", "--unbinarize").returncode == 2


def test_scores_as_evalb_counts(cli, write):
    grammar = write(
        "g.cfg",
        "ROOT -> S\nS -> NP VP P\nNP -> N\nVP -> V ADVP\nADVP -> R\n"
        "N -> 'n'\nV -> 'v'\nR -> 'r'\nP -> '.'",
    )
    gold = (
        "(ROOT (S (NP-SBJ (N n)) (VP (V v) (PRT (R r)) (. .))))\n"  # All 4 match.
        "(ROOT (S (VP (N 0=n) (R 2=r)) (V 1=v) (. 3=.)))\n"  # Of 2, S matches; 4 are found.
        "(ROOT (S (NP (N x)) (VP (V v))))\n"  # No parse: 3 are missed.
    )
    scores = json.loads(cli("eval", grammar, write("t", gold), "--format=json", "--jobs=2").stdout)
    expected = {
        "precision": 500 / 8,
        "recall": 500 / 9,
        "f1": 1000 / 17,
        "parsed": 2,
        "sentences": 3,
    }
    assert scores == pytest.approx(expected)
    counted = horngram.load(grammar).evaluate(write("t", gold), punctuation=True)
    assert counted["precision"] == pytest.approx(400 / 8)


def test_attachment_scores(cli, write):
    rows = [("Peter", 2, "subj"), ("eats", 0, "root"), ("red", 2, "mod"), ("beans", 2, "iobj")]
    gold = "".join(f"{n}\t{w}\t_\t_\t_\t_\t{h}\t{r}\t_\t_\n" for n, (w, h, r) in enumerate(rows, 1))
    scores = horngram.load("beans").evaluate(write("t.conllu", gold))
    assert scores == {"uas": 75, "las": 50, "parsed": 1, "sentences": 1}
    assert "dependency trees" in cli("eval", "copy", write("t.conllu", gold)).stderr
