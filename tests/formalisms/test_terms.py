"""Terms and formulas as the values of features."""

import json
import math
import pickle
import re

import pytest
from hypothesis import given

import horngram
from helpers import strings, tabled
from horngram import Compound
from oracles import terms
from random_grammars import examples, randoms

BORDERS = """
S[lf=?lf](X Y) -> NP[x=?x](X) VP[x=?x, lf=?lf](Y).
VP[x=?x, lf=borders(?x, ?y)](borders Y) -> NP[x=?y](Y).
NP[x=spain](spain).  NP[x=france](france).
NP[x=and(?a, ?b)](X and Y) -> NP[x=?a](X) NP[x=?b](Y) [0.1].
"""
SLEEPS = r"""
S[sem=<?v(?n)>](X Y) -> NP[sem=?n](X) VP[sem=?v](Y).
VP[sem=<\x.sleep(x)>](sleeps).  NP[sem=<ann>](ann).
"""


def shape(text):
    return re.sub(r"[?_A-Z]\w*", "_", text.replace(" ", ""))


@examples(25, deep=300)
@given(randoms)
def test_counts_and_meanings_are_those_of_unifying_every_tree(random):
    rules = terms.random_rules(random)
    grammar = horngram.loads(terms.text(rules))
    for words in strings("ab", 4):
        expected = sorted(shape(terms.written(m)) for m in terms.meanings(rules, words))
        for route in (grammar, tabled(grammar)):
            found = sorted(shape(parse.semantics or "_") for parse in route.parse(words))
            assert found == expected, (terms.text(rules), words)


@examples(15, deep=200)
@given(randoms)
def test_a_meaning_gives_back_its_sentences(random):
    rules = terms.random_rules(random)
    grammar = horngram.loads(terms.text(rules))
    for words in strings("ab", 3):
        for meaning in set(filter(terms.is_ground, terms.meanings(rules, words))):
            goal = f"length(W, {len(words)}), derives('S', _{{sem:{terms.written(meaning)}}}, [W])"
            assert {"W": words} in list(grammar.query(goal)), terms.text(rules)


def test_a_term_is_a_compound_in_python_and_text_in_json(cli, tmp_path):
    [parse] = horngram.loads(BORDERS).parse("spain borders france")
    assert parse.features == {"lf": Compound("borders", ("spain", "france"))}
    assert pickle.loads(pickle.dumps(parse)) == parse
    (path := tmp_path / "borders.rcg").write_text(BORDERS)
    record = json.loads(cli("parse", path, "spain borders france", "--format", "json").stdout)
    assert record["parses"][0]["features"] == {"lf": "borders(spain,france)"}


def test_a_goal_runs_backwards_from_a_meaning_and_ends():
    grammar = horngram.loads(BORDERS)
    answers = grammar.query("derives('S', _{lf:borders(france, and(spain, spain))}, [Words])")
    assert list(answers) == [{"Words": ["france", "borders", "spain", "and", "spain"]}]
    assert list(grammar.query("derives('S', _{lf:nothing}, [Words])")) == []


def test_a_meaning_that_grows_leaves_the_open_end_finite():
    grammar = horngram.loads(BORDERS)
    assert set(grammar.next_words("spain")) == {"and", "borders"}
    assert grammar.complete("spain borders _ ...").count == math.inf
    assert grammar.parse(" and ".join(["spain"] * 31) + " borders spain").count == 3814986502092304


def test_a_term_cannot_hold_itself():
    grammar = horngram.loads("S(X) -> A[a=?x, b=?x](X). A[a=?y, b=f(?y)](a). A[a=?y, b=?y](b).")
    assert set(grammar.next_words("")) == {"b"}


@pytest.mark.parametrize("text", [SLEEPS, SLEEPS.replace("X Y", "X & Y")])
def test_formulas_give_the_semantics(text):
    grammar = horngram.loads(text)
    assert [parse.semantics for parse in grammar.parse("ann sleeps")] == ["sleep(ann)"]
    assert list(grammar.query("derives('S', _{sem:S}, [[ann, sleeps]])")) == [{"S": "sleep(ann)"}]


def test_a_conversion_keeps_nltks_meanings():
    fcfg = r"""%start S[Q=no]
    S[Q=no, SEM=<?np(?vp)>] -> NP[SEM=?np] VP[SEM=?vp]
    NP[SEM=<\P.all x.(dog(x) -> P(x))>] -> 'dogs'
    VP[SEM=<\x.bark(x)>] -> 'bark'
    """
    converted = horngram.loads(horngram.loads(fcfg, "fcfg").convert("rcg"))
    assert [p.semantics for p in converted.parse("dogs bark")] == ["all x.(dog(x) -> bark(x))"]


def test_a_picture_leaves_out_a_hidden_feature(cli, tmp_path):
    (path := tmp_path / "borders.rcg").write_text(BORDERS)
    for form in ("text", "svg"):
        command = "parse", path, "spain borders france", "--format", form
        assert "borders(" in cli(*command).stdout
        assert "borders(" not in (shown := cli(*command, "--hide", "lf").stdout)
        assert "spain" in shown
