"""Dependency grammars: analysis, synthesis, the automaton and treebanks."""

import json
import math
from itertools import product
from unittest.mock import patch

import nltk
import pytest
from hypothesis import given

import horngram
from horngram.formalisms.dependency.lowering import phrases
from oracles import dependency as oracle
from random_grammars import examples, randoms

KINDS = pytest.mark.parametrize("features", [False, True], ids=["plain", "features"])


def conllu(words, heads, relations, tags=None):
    rows = zip(words, tags or "_" * len(words), heads, relations, strict=True)
    return (
        "".join(
            f"{n}\t{w}\t_\t{t}\t_\t_\t{h}\t{r}\t_\t_\n" for n, (w, t, h, r) in enumerate(rows, 1)
        )
        + "\n"
    )


def trees(parses):
    return sorted((p.heads, p.relations, p.categories) for p in parses)


@KINDS
@examples(20, deep=100)
@given(random=randoms)
def test_against_brute_force(features, random):
    written = oracle.random_grammar(random, features)
    grammar = horngram.loads(oracle.text(written))
    converted = [horngram.loads(grammar.convert(form), form) for form in ("rcg", "cfg")]
    for size in (1, 3, 4):
        words = random.choices(oracle.WORDS, k=size)
        expected, forest = sorted(oracle.parses(written, words)), grammar.parse(words)
        assert forest.count == len(expected)
        assert [other.parse(words).count for other in converted] == [len(expected)] * 2
        assert trees(forest) == trees(grammar.automaton(words)) == expected
        heads = list(random.choice(list(oracle.projective_trees(size))))
        guess = (heads, [random.choice(oracle.RELATIONS) if h else "root" for h in heads])
        for tree in [guess, *(parse[:2] for parse in expected[:: max(len(expected) // 2, 1)])]:
            assert grammar.corresponds(words, *tree) == (tree in [e[:2] for e in expected])
            orders = grammar.linearize(conllu(words, *tree))
            wanted = list(oracle.orders(written, words, *tree))
            assert (orders.count, sorted(p.order for p in orders)) == (len(wanted), wanted)


def test_the_papers_sentence_and_its_trace():
    (parse,) = horngram.load("beans").automaton("Peter eats red beans")
    assert (parse.heads, parse.relations) == ([2, 0, 4, 2], ["subj", "root", "mod", "obj"])
    assert parse.rules == ["V -subj-> N before", None, "N -mod-> A before", "V -obj-> N after"]
    assert " ".join(parse.trace[-3].split()) == "link (2, 4, obj) [V,-,2] [N,+,4]"


def test_many_dependents_are_counted_not_listed():
    grammar = horngram.loads("words X: x. X -r-> X before. X -r-> X after.")
    assert grammar.linearize(conllu("x" * 21, [0] + [1] * 20, "r" * 21)).count == math.factorial(21)
    assert grammar.parse(["x"] * 30).count == math.comb(88, 29) // 30


def test_best_order_first():
    grammar = horngram.loads("words N: n. words A: a. N -m-> A before [0.2]. N -m-> A after [0.7].")
    orders = grammar.linearize(conllu("an", [2, 0], ["m", "root"]))
    assert [(p.sentence, round(math.exp(p.logprob), 6)) for p in orders] == [
        ("n a", 0.7),
        ("a n", 0.2),
    ]


def test_tagged_input():
    grammar = horngram.load("beans")
    assert grammar.parse("Mary/N eats peas/N").best()[0].sentence == "Mary eats peas"
    assert grammar.parse([("red", "N"), ("eats", "V")]).count == 1
    assert "/N" not in set(grammar.generate(1))
    assert len(list(grammar.generate_parses(1))) == 4


@pytest.mark.parametrize("name", ["beans", "agreement"])
def test_the_cfg_has_the_same_counts(cli, name):
    text, grammar = cli("convert", name, "--to", "cfg").stdout, horngram.load(name)
    kind = nltk.CFG if name == "beans" else nltk.grammar.FeatureGrammar
    peer = (nltk.ChartParser if name == "beans" else nltk.FeatureChartParser)(kind.fromstring(text))
    again = horngram.loads(text)
    for sentence in list(grammar.generate(4))[::37]:
        count = grammar.parse(sentence).count
        assert again.parse(sentence).count == len(list(peer.parse(sentence.split()))) == count


GOOD = conllu(["beans", "eats", "Peter"], [2, 0, 2], ["obj", "root", "subj"])


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (conllu("abc", [0, 3, 2], "rrr"), ":6: sentence 2: the heads form a cycle"),
        (conllu("ab", [0, 0], "rr"), ":6: sentence 2: several roots"),
        (conllu("ab", [0, 7], "rr"), ":6: sentence 2: the head of b is missing"),
        ("1\ta\t_\n\n", ":5: sentence 2: expected 10 columns"),
    ],
)
def test_a_bad_tree_leaves_the_others_alone(cli, write, bad, cause):
    done = cli("linearize", "beans", "--input", write("t.conllu", GOOD + bad + GOOD))
    assert (done.returncode, done.stdout) == (2, "Peter eats beans\n" * 2)
    assert cause in done.stderr


def test_the_arc_without_a_rule():
    orders = horngram.load("beans").linearize(conllu(["red", "eats"], [2, 0], ["mod", "root"]))
    assert orders.message == "no rule for the arc eats (V, word 2) -mod-> red (A, word 1)"


FULL = (
    "# a bare comment\n# text = Peter's beans\n1-2\tPeter's" + "\t_" * 8 + "\n"
    "1\tPeter\tp\tN\t_\tB=1|A=2\t2\tsubj\t2:subj\t_\n2\t's\t_\tV\t_\t_\t0\troot\t0:root\t_\n"
    "2.1\tgap\t_\t_\t_\t_\t_\t_\t3:x\t_\n"
    "3\tred  beans\t_\tN\t_\t_\t2\tobj\t2.1:obj\tSpaceAfter=No\n\n"
)


def test_conllu_comes_back_whole(cli, write):
    file = write("t.conllu", FULL)
    for command in ("parse", "linearize"):
        assert cli(command, "beans", "--input", file, "--format", "conllu").stdout == FULL
    mirror = write("m.dep", "V -subj-> N after. V -obj-> N before.")
    lines = cli("linearize", mirror, "--input", file, "--format", "conllu").stdout.splitlines()
    assert [(row[0], row[1], row[8]) for row in (line.split("\t") for line in lines[2:-1])] == [
        ("1", "red  beans", "2.1:obj"),
        ("2", "'s", "0:root"),
        ("2.1", "gap", "1:x"),
        ("3", "Peter", "2:subj"),
    ]


def test_induced_grammars(cli, write):
    words, heads = ["a", "man", "came", "who.", '"'], [2, 3, 0, 2, 3]
    crossing = conllu(words, heads, ["det", "subj", "root", "acl:rel", "p"], "DNVRP")
    bank = write("t.conllu", crossing)
    lcfrs = write("g.rcg", cli("induce", bank, "--to", "rcg").stdout)
    assert cli("parse", lcfrs, "--input", bank, "--format", "conllu").stdout == crossing
    atomic = write("g.dep", cli("induce", bank, "--to", "dep").stdout)
    assert cli("parse", atomic, "--input", bank).returncode == 1
    record = json.loads(cli("linearize", atomic, "--input", bank, "--format", "json").stdout)
    assert record["sentences"] == ['a man who. came "']


def test_the_shell_checks_a_correspondence(cli):
    goal = "corresponds(['Peter', eats], [2-R, 0-root])"
    assert cli("shell", "beans", "-g", goal).stdout == "R = subj.\n"


def test_prolog_finds_each_word_that_corresponds():
    answers = horngram.load("beans").query("corresponds([red, W], [2-mod, 0-root])")
    assert sorted(answer["W"] for answer in answers) == ["/N", "Peter", "beans"]


def test_a_rejection_speaks_of_categories():
    assert (
        horngram.load("beans")
        .parse("Peter eats red")
        .message.partition(";")[0]
        .endswith("(words 1-2), as V")
    )


def test_a_rejection_spells_a_category_as_the_grammar_does():
    grammar = horngram.loads("root V. words Näm: a. words V: v. V -s-> Näm before.")
    assert grammar.parse("a a").message.partition(";")[0].endswith("(word 1), as Näm")


def test_of_two_rules_alike_one_of_weight_zero_is_not_preferred():
    text = "words A: a. words B: b. words C: c. root A. A -s-> C at +1. "
    text += "A -r-> B after [0]. A -r-> B at +1 [0.5]."
    assert horngram.loads(text, "dep").best("a c b")[0].logprob == pytest.approx(-0.693, abs=1e-3)


def test_a_valency_is_named():
    grammar = horngram.loads(
        "root V. words N: Kim. words V: runs. V -subj-> N before exactly 1. V -subj-> N after."
    )
    assert sorted(grammar.generate(3)) == ["Kim runs", "runs Kim"]
    assert "runs (word 2) takes exactly 1 subj, but has 2" in grammar.parse("Kim runs Kim").message
    assert "but has 0" in grammar.linearize(conllu(["runs"], [0], ["root"])).message
    assert not list(grammar.query("corresponds([runs], _)"))


@KINDS
@pytest.mark.parametrize("most", [0, 256], ids=["counters", "names"])
@examples(20, deep=50)
@given(random=randoms)
def test_valencies_against_brute_force(features, most, random):
    lexicon, rules, roots = oracle.random_grammar(random, features)
    bounds = [None, *product(("exactly", "at most", "at least"), range(3)), ("at most", 3)]
    rules += [(*rule[:3], -rule[3], *rule[4:]) for rule in rules[:2]]
    rules = [(*rule[:5], random.choice([None] * 6 + bounds)) for rule in rules]
    written = lexicon, rules, roots
    grammar = horngram.loads(oracle.text(written))
    with patch.object(phrases, "_MOST_NEEDS_IN_NAMES", most):
        converted = [horngram.loads(grammar.convert(form), form) for form in ("rcg", "cfg")]
        sentences = set(grammar.generate(4))
    for size in (1, 2, 3, 4):
        words = random.choices(oracle.WORDS, k=size)
        expected = sorted(oracle.parses(written, words))
        assert trees(grammar.parse(words)) == expected
        assert [g.parse(words).count for g in (grammar, *converted)] == [len(expected)] * 3
        assert (" ".join(words) in sentences) == bool(expected)


@pytest.mark.parametrize("valency", ["at most 1", "at most 3", "exactly 1", "at least 1"])
def test_many_valencies_are_not_multiplied_out(valency):
    lines = (
        f"words D{n}: d{n}. V -r{n}-> D{n} before {valency}. V -r{n}-> D{n} after."
        for n in range(20)
    )
    grammar = horngram.loads("root V. words V[least0_=x]: v. " + " ".join(lines), "dep")
    words = [f"d{n}" for n in range(20)]
    [parse] = grammar.parse([*words[:9], "v", *words[9:]])
    assert parse.features == {"least0_": "x"}
    assert grammar.recognize(["d0", "v", *words]) == (valency in ("at most 3", "at least 1"))
    assert grammar.recognize("d0 v") == valency.startswith("at most")
    assert grammar.convert("cfg").count("\n") < 300


def test_few_valencies_are_converted_without_features():
    grammar = horngram.loads("root V. words N: n. words V: v. V -s-> N before exactly 1.")
    plain = horngram.loads(grammar.convert("cfg"), "cfg", engine="asp")
    assert [plain.parse(s).count for s in ("v", "n v", "n n v")] == [0, 1, 0]


@pytest.mark.parametrize("line", ["V -o-> N after{}.", "words N: n{}.", "root V{}."])
@pytest.mark.parametrize(("low", "high", "best"), [(" [0.1]", " [0.3]", 0.3), (" [0.1]", "", 1)])
def test_of_repeated_lines_the_most_probable_applies(line, low, high, best):
    rest = "words V: v [0.5]. " + " ".join(
        other.format("") for other in ("V -o-> N after{}.", "words N: n{}.") if other != line
    )
    for weights in ((low, high), (high, low)):
        [parse] = horngram.loads(" ".join([rest, *map(line.format, weights)]), "dep").parse("v n")
        assert math.exp(parse.logprob) == pytest.approx(best / 2)


def test_the_bracketed_grammar():
    grammar = horngram.loads(horngram.load("beans").convert("bracketed"))
    assert grammar.parse("( Peter : subj ) eats ( ( red : mod ) beans : obj )").count == 1
    assert not grammar.parse("( Peter : obj ) eats")


def test_an_induced_grammar_orders_a_crossing_tree(write):
    crossing = conllu("abcd", [3, 4, 0, 3], ["x", "y", "root", "z"], "ABCD")
    flat = conllu("acbd", [2, 0, 4, 2], ["x", "root", "y", "z"], "ACBD")
    grammar = horngram.induce(write("t.conllu", crossing + flat + flat), to="rcg")
    assert sorted(parse.sentence for parse in grammar.linearize(crossing)) == ["a b c d", "a c b d"]
    assert "cannot have" in grammar.linearize(conllu("ab", [0, 1], ["root", "x"], "AB")).message
