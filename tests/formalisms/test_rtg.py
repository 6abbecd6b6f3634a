"""Feature tree grammars, and those of a TAG's derivation trees."""

import pytest
from hypothesis import given

import horngram
from oracles import tag as oracle
from random_grammars import examples, randoms, tag

# Only the sizes of trees tell these features apart, and no search can list them all.
ENDLESS = """
S -> top(A[n=?x], B[n=?x]).
A[n=z] -> a.  A[n=[s=[s=?x]]] -> a2(A[n=?x]).
B[n=[s=z]] -> b.  B[n=[s=[s=?x]]] -> b2(B[n=?x]).
"""


def converted(cli, grammar, form):
    return cli("convert", grammar, "--to", form).stdout


def test_the_papers_plain_grammar(cli):
    assert converted(cli, "radis", "rtg").splitlines()[2:] == [
        "S -> creux(N[top=[det=+, num=?v0]], V[top=[num=?v0]]).",
        "V[top=?v0] -> est(V_A[top=?v0, bot=[num=sg]]).",
        "N[top=?v0] -> radis(N_A[top=?v0, bot=[det=-]]).",
        "V_A[top=?x, bot=?x] -> ε.",
        "N_A[top=?v0, bot=[det=-, num=?v1]] -> gris(N_A[top=?v0, bot=[det=-, num=?v1]]).",
        "N_A[top=?v0, bot=[det=-, num=sg]] -> le(N_A[top=?v0, bot=[det=+, num=sg]]).",
        "N_A[top=?x, bot=?x] -> ε.",
    ]


def test_membership_and_trace(cli):
    grammar = horngram.loads(converted(cli, "radis", "rtg"))
    assert not grammar.recognize("creux(radis(ε), est(ε))")
    assert not grammar.recognize("creux(radis(le(gris(ε))), est(ε))")
    (parse,) = grammar.parse("creux(radis(gris(le(ε))), est(ε))")
    assert all(name in "\n".join(parse.trace) for name in ("creux", "gris", "le", "est", "sg"))


@pytest.mark.parametrize("features", [False, True])
@examples(15, deep=100)
@given(random=randoms)
def test_both_forms_give_the_derivation_trees(features, random):
    trees, _ = tag(random, features)
    grammar = horngram.loads(oracle.text(trees, {}))
    # Each tree has one word and at most two adjunction sites.
    derivations = (d for d in oracle.derivations(trees, 3) if oracle.valid(trees, {}, d))
    expected = sorted(map(oracle.written, derivations))
    for form in ("rtg", "rtg-lc"):
        text = grammar.convert(form)
        terms = horngram.loads(text).generate(9) if "->" in text else ()
        parses = (grammar.derive(term, left_corner=form == "rtg-lc") for term in terms)
        assert sorted(p.derivation for p in parses if len(p.tree.leaves()) <= 3) == expected
    assert not (expected and grammar.is_empty())


@pytest.mark.parametrize(
    ("term", "cause"),
    [
        ("creux(radis(ε), est(ε))", "clash"),
        ("creux(radis(ε))", "takes 2 arguments"),
        ("creux(est(ε), est(ε))", "does not fit"),
        ("creu", "there is no tree creu"),
    ],
)
def test_a_bad_term(term, cause):
    with pytest.raises(horngram.UsageError, match=cause):
        horngram.load("radis").derive(term)


def test_emptiness():
    assert horngram.loads("S -> f(A[x=1]). A[x=2] -> a.", "rtg").is_empty()
    assert not horngram.load("balanced").is_empty()


def test_undecided_emptiness_is_a_limit(cli, write):
    done = cli("check", write("g.rtg", ENDLESS))
    assert done.returncode == 3
    assert "gave up, as features nest more than 64 deep" in done.stdout


def test_merged_features_still_rule_out_rules(cli, write):
    text = "S -> top(A[k=a]). A[k=a, n=z] -> a. A[k=a, n=[s=?x]] -> s(A[n=?x]).\nS -> no(A[k=b])."
    assert "the rule for S -> no at line 2" in cli("check", write("g.rtg", text)).stdout


def test_check_finds_what_features_rule_out(cli, write):
    text = "tree s = (S N[f=a]!).\ntree a = (N[f=a] a).\ntree b = (N[f=b] b).\n"
    report = cli("check", write("g.tag", text)).stdout
    assert "b (line 3): its features fit no complete derivation" in report
    assert "a (line 2)" not in report
    assert "tree insertion grammar: yes" in report
    wrapping = cli("check", write("w.tag", text + "tree w = (S x S* y).")).stdout
    assert "no: w has words on both sides of its foot" in wrapping


def test_a_printed_derivation_derives_its_tree():
    grammar = horngram.load("radis")
    (parse,) = grammar.parse("le radis gris est creux")
    assert str(grammar.derive(parse.derivation).tree) == str(parse.tree)
    with pytest.raises(horngram.UsageError, match="no tree can stand at node 7"):
        grammar.derive("creux(7:radis)")


def test_terminals_below_a_terminal(caplog):
    with pytest.raises(horngram.GrammarError, match="give g a rule of its own"):
        horngram.loads("S -> f(g(B)). B -> b.")
    assert horngram.loads("S -> f(a, B). B -> b.").is_empty()
    assert "no rule rewrites a" in caplog.text


def test_alternatives():
    grammar = horngram.loads("N -> s(N) [0.25] | zero [0.75] | a|b.")
    assert list(grammar.generate(1)) == ["a|b", "zero"]
    assert grammar.parse("s(zero)").count == 1
