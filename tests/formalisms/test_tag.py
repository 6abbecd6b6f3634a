import math
import re
import subprocess
from itertools import islice

import pytest

import horngram
from helpers import records

RANK_3 = "n1 n2 n1 v2 v1 v1 v0"


def test_the_interfaces_example(cli):
    [record] = records(cli("parse", "john", "John always laughs", "--format", "json"))
    [parse] = record["parses"]
    assert parse["tree"] == "(S (NP John) (VP (ADV always) (VP (V laughs))))"
    assert parse["derivation"] == "laughs(1:john, 2:always)"
    assert parse["semantics"] == "laugh(?e, ?x) name(?x, john) always(?e)"


def test_the_derived_tree_has_resolved_features():
    [parse] = horngram.load("radis").parse("le radis gris est creux")
    assert parse.derivation == "creux(1:radis(0:gris(0:le)), 2.1:est)"
    assert parse.tree.children[0].bracket(features=True) == (
        "(N[det=+,num=sg] (D le) (N[det=-,num=sg] (N[det=-,num=sg] radis) (Adj gris)))"
    )
    assert str(parse.derivation_tree) == "(creux (1:radis (0:gris (0:le))) (2.1:est))"


def test_a_clash_names_trees_node_feature_and_values():
    message = horngram.load("radis").parse("radis est creux").message
    assert message.startswith(
        "it fails only because of features: "
        "where radis is substituted at node 1 (N) of creux, det is both + and -"
        " (creux is at line 3; radis is at line 7)"
    )


def test_features_outside_top_and_bot_belong_to_both():
    grammar = horngram.loads(
        """tree a = (S[f=x|y, top=[g=1], bot=[f=y]] a).
        tree x = (S[top=[f=x]] S* x). tree y = (S[top=[f=y]] S* y)."""
    )
    assert [grammar.recognize(s) for s in ("a", "a x", "a y")] == [True, False, True]


def test_trees_without_words_make_infinitely_many_parses():
    grammar = horngram.loads("tree a = (S A! (B ε)). tree e = (A). tree b = (B B*) [0.5].")
    forest = grammar.parse("")
    assert forest.count == math.inf
    assert [p.derivation for p in forest.best(2)] == ["a(1:e)", "a(1:e, 2:b)"]
    assert forest.best(2)[1].logprob == math.log(0.5)


@pytest.mark.parametrize(("rank", "count"), [(None, 1), (3, 1), (2, 0)])
def test_the_papers_example_needs_rank_3(rank, count):
    forest = horngram.load("scrambling", rank=rank).parse(RANK_3)
    assert forest.count == count
    assert count or "--rank" in forest.message


def test_any_number_of_pending_arguments():
    assert horngram.load("scrambling").parse("n1 n2 " * 10 + "v1 v2 " * 10 + "v0").count == 1


def test_each_argument_is_given_its_head(cli):
    [record] = records(cli("parse", "scrambling", RANK_3, "--format", "json"))
    pairs = [
        (a["positions"], a["head"], a["head_positions"]) for a in record["parses"][0]["arguments"]
    ]
    assert pairs == [([0], "v1", [5]), ([1], "v2", [3]), ([2], "v1", [4])]


SHARED = """tree root = (S end).
tree verb = (S V[num=?n]! v S*).
tree noun = (S N[num=?n]! S*).
tuple verb: noun.
tree is = (V[num=sg] is). tree are = (V[num=pl] are). tree can = (V can).
tree one = (N[num=sg] one). tree many = (N[num=pl] many)."""


def test_shared_variables_choose_the_head():
    grammar = horngram.loads(SHARED)
    [crossed] = grammar.parse("one many is v are v end")
    assert [argument.head_positions for argument in crossed.arguments] == [(3,), (5,)]
    assert not grammar.recognize("one one is v are v end")


def test_two_ways_to_divide_the_arguments_are_one_derivation_tree():
    assert horngram.loads(SHARED).parse("one many can v can v end").count == 1


@pytest.mark.parametrize("form", ["rcg", "tag"])
@pytest.mark.parametrize("name", ["scrambling", "german", "count5", "radis", "john"])
def test_converted_grammars_pass_the_suite(cli, write, name, form):
    path = write(
        f"g.{form}",
        cli("convert", name, "--to", form, "--rank", "6" if name == "count5" else "3").stdout,
    )
    suite = horngram.runtime.bundled.locate(name).with_suffix(".suite")
    assert cli("test", path, suite).returncode == 0


def test_the_papers_clauses(cli):
    lines = cli("convert", "scrambling", "--to", "rcg", "--rank", "3").stdout.splitlines()
    assert "⟨v1;{n1}⟩(L0 v1, R0) -> ⟨adj;v1;0;{n1+n1}⟩(L0, R0)." in lines
    assert "⟨adj;v1;0;{n1}⟩(L, R) -> ⟨n1;∅⟩(L, R)." in lines
    assert "⟨adj;n1;0;∅⟩(ε, ε) -> ε." in lines
    assert "--rank" in cli("convert", "scrambling", "--to", "rcg").stderr


def test_prolog_gives_derivation_trees(cli, write):
    goal = "parse([n1, v1, v0], T), print(T)"
    program = write("g.pl", cli("convert", "scrambling", "--to", "prolog").stdout)
    plain = subprocess.run(
        ["swipl", "-g", goal, "-t", "halt", program], capture_output=True, text=True
    )
    assert (plain.stdout, plain.stderr) == ("v0(v1(n1(noun1(n1)),v1),v0)", "")
    assert cli("shell", "scrambling", "-g", goal).stdout.startswith(plain.stdout)


def test_check(cli, write):
    text = "tree a = (S@SA{b} x NP!).\ntree b = (T T* y).\ntree c = (S z)."
    lines = cli("check", write("g.tag", text)).stdout.splitlines()
    assert [" ".join(line.split()) for line in lines[-4:]] == [
        "warning: b cannot adjoin at node 0 of a (line 1), whose label is not its root's",
        "undefined: no initial tree for NP! in a (line 1)",
        "unreachable: b (line 2)",
        "unproductive: a (line 1)",
    ]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("tree b = (S S* x S*).", 18, "2 feet"),
        ("tree b = (S T* x).", 13, "unlike its root"),
        ("tree c = (S c). tuple a: c.", 26, "must be an auxiliary tree"),
        ("tree h = (S ε). tree b = (S S*). tuple h: b.", 40, "must have a word"),
        ("tuple a: nobody.", 10, "there is no tree nobody"),
        ("tree c = (S@SA{nobody} x).", 16, "there is no tree nobody"),
        ("tree a = (S y).", 6, "already defined at line 1"),
        ("tree c = (S@XX x).", 12, "a constraint is"),
        ("tree c = (S N[f=x]).", 13, "is a word here"),
        ("tree c = (S N!@OA).", 15, "nothing adjoins at a leaf"),
        ("tree c = (S[f=a, top=[f=b]] x).", 6, "contradicts itself"),
        ("tree c = (S (N x).", 18, '")"'),
        ("start T.", 7, "no initial tree has the root T"),
        ("tree c = " + "(S " * 2000 + ")" * 2000 + ".", 5408, "nodes deep"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_grammars(text, column, cause):
    with pytest.raises(horngram.GrammarError) as raised:
        horngram.loads(f"tree a = (S a).\n{text}", "tag")
    assert (raised.value.line, raised.value.column) == (2, column)
    assert cause in raised.value.message


def test_a_clash_within_one_tree():
    message = horngram.loads("tree h = (S[top=[f=1],bot=[f=2]] h).").parse("h").message
    assert message.endswith(
        "between top and bottom at node 0 (S) of h, f is both 1 and 2 (h is at line 1)"
    )


@pytest.mark.parametrize("name", ["scrambling", "john", "chase"])
def test_derive_takes_what_parse_prints(name):
    grammar = horngram.load(name)
    parses = list(islice(grammar.generate_parses(6), 40))
    assert parses
    for parse in parses:
        assert grammar.derive(parse.derivation).tree == parse.tree


def test_the_rank_that_a_parse_needs():
    sentence = "n1 n2 n1 v2 v1 v1 v0"
    parses = list(horngram.load("scrambling").parse(sentence))
    for rank in range(4):
        within = horngram.load("scrambling", rank=rank).parse(sentence)
        assert {p.derivation for p in within} == {p.derivation for p in parses if p.rank <= rank}
    assert all(re.sub(r"\{.*?\}", "", parse.pending) == parse.derivation for parse in parses)


@pytest.mark.parametrize(
    ("trees", "verdict"),
    [
        ("tree b = (S a S* b).", "yes"),
        ("tree b = (S a (S b S* c) d).", "no"),
        ("tree b = (S a (S S* c)). tree c = (S a S*). tree d = (S S* c).", "yes"),
        ("tree b = (S a (T S* b)). tree c = (T c (S T* d)).", "no"),
    ],
)
def test_regular_form(trees, verdict):
    report = horngram.loads(f"tree a = (S e). {trees}").check()
    assert report.facts["regular form"].partition(":")[0] == verdict
