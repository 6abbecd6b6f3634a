"""Samples by length, and minimal pairs."""

import json
import math
import re
from collections import Counter

import pytest

import horngram
from horngram.runtime.bundled import locate

GRAMMARS = {
    "diverging": "S(X Y) -> S(X) S(Y) [0.9]. S(a) [0.9]. S(b) [0.3].",
    "unweighted": "S(X Y) -> S(X) S(Y). S(a). S(b b).",
    "empty and unary cycles": "S(X Y) -> S(X) S(Y) [0.2]. S(X) -> S(X) [0.3]. S(ε) [0.2]."
    " S(a) [0.1]. S(b c) [0.3].",
    "discontinuous": "S(X Y) -> A(X, Y). A(a X, a Y) -> A(X, Y) [0.9]. A(b X, Y) -> A(X, Y) [0.6]."
    " A(ε, ε).",
    "general": "S(X) -> A(X) B(X). A(a X) -> A(X) [0.3]. A(b X) -> A(X). A(ε). B(X b) -> A(X).",
    "free order": "S(a & X) -> S(X) [0.9]. S(b & X) -> S(X) [0.3]. S(a) [0.5].",
    "overlapping": "#fcfg\nS -> S S | A\nA -> 'a' | 'b'\nA -> 'a'\nA[F=?x] -> 'b'",
}


@pytest.mark.parametrize("name", GRAMMARS)
def test_sentences_come_as_often_as_they_weigh(name, write):
    text = GRAMMARS[name]
    grammar = horngram.load(
        write("g.fcfg" if text[0] == "#" else "g.cg" if "&" in text else "g.rcg", text)
    )
    forests = {s: grammar.parse(s).whole() for s in grammar.generate(3) if len(s.split()) >= 2}
    weights = {s: f.count if f.logprob is None else math.exp(f.logprob) for s, f in forests.items()}
    drawn = Counter(parse.sentence for parse in grammar.sample(600, length=(2, 3), seed=1))
    assert set(drawn) <= set(weights)
    for sentence, weight in weights.items():
        expected = 600 * weight / sum(weights.values())
        assert abs(drawn[sentence] - expected) <= 4 * math.sqrt(expected)


def test_weights_far_outside_the_range_of_floats():
    grammar = horngram.loads(
        "S(X) -> A(X). A(a X) -> A(X) [1e-9]. A(a). B(b X) -> B(X). B(b). S(X c) -> B(X) [0]."
    )
    assert grammar.sample(length=200)[0].sentence == " ".join("a" * 200)


@pytest.mark.parametrize("name", ["beans", "john", "count5", "montague", "g1", "geography", "mix"])
def test_each_formalism(name):
    grammar = horngram.load(name)
    drawn = grammar.sample(3, length=(3, 6), seed=2)
    assert [p.sentence for p in drawn] == [
        p.sentence for p in grammar.sample(3, length=(3, 6), seed=2)
    ]
    for parse in drawn:
        assert 3 <= len(parse.sentence.split()) <= 6
        assert parse.tree in [other.tree for other in grammar.parse(parse.sentence).witnesses()]


def test_distinct_sentences_are_all_found_however_rare():
    grammar = horngram.loads("S(X Y) -> S(X) S(Y). S(a). S(b) [1e-12].")
    drawn = [parse.sentence for parse in grammar.sample(16, length=4, distinct=True, seed=1)]
    assert len(set(drawn)) == 16
    assert [sentence.count("b") for sentence in drawn] == sorted(s.count("b") for s in drawn)


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("S(a a X) -> S(X). S(ε).", {"length": 7}, "no sentence of 7 words"),
        ("S(a).", {"length": (2, 10**9)}, "no sentence of 2 to 1000000000 words"),
        ("S(a) [0]. S(b b).", {"length": 1}, "no sentence of 1 word with a weight above 0"),
        ("S(X Y) -> S(X) S(Y). S(a).", {"length": (8, 9), "distinct": True}, "only 2 distinct"),
        ("S(a). S(b).", {"distinct": True}, "only 2 distinct sentences, and not 3"),
        ("S(X) -> S(X). S(a).", {"length": 1}, "infinitely many parses"),
        ("S(a X) -> S(X). S(a).", {}, "works with a length"),
        ("S(a).", {"length": (3, 2)}, "a length is"),
        ("S(a).", {"length": "8-12"}, "a length is"),
        ("S(a).", {"seed": "x"}, "a seed is"),
    ],
)
def test_what_cannot_be_drawn(text, settings, message):
    with pytest.raises(horngram.UsageError, match=message):
        horngram.loads(text).sample(3, **settings)


@pytest.mark.parametrize("feature", ["num", "case"])
def test_only_the_feature_rules_out_a_twin(feature):
    grammar, text = horngram.load("english"), locate("english").read_text("utf-8")
    text = re.sub(rf"{feature}=[?\w|]+", "", text)
    relaxed = horngram.loads(text.replace("[, ", "[").replace(", ]", "]").replace("[]", ""))
    pairs = grammar.minimal_pairs(30, feature, length=(3, 7), distinct=True, seed=1)
    assert len({parse.sentence for parse, _ in pairs}) == 30
    for parse, twin in pairs:
        assert sum(a != b for a, b in zip(parse.sentence.split(), twin.split(), strict=True)) == 1
        assert relaxed.recognize(twin)
        assert not grammar.recognize(twin)


def test_a_twin_that_needs_another_derivation_and_one_that_is_ambiguous():
    rules = "S(X Y) -> A[n=?n](X) B[n=?n](Y). A[n=1](a). B[n=1](b). B[n=2](X) -> C(X). C(c)."
    assert horngram.loads(rules).minimal_pairs(1, "n")[0][1] == "a c"
    with pytest.raises(horngram.UsageError, match="no sentence with a twin"):
        horngram.loads(rules + " S(a c). B[n=2](c).").minimal_pairs(1, "n", distinct=True)
    with pytest.raises(horngram.UsageError, match='did you mean "num"'):
        horngram.load("english").minimal_pairs(1, "nmu")


def test_the_command(cli, write):
    grammar = write(
        "g.rcg", "S[sem=?m](a X) -> V[n=sg, sem=?m](X). V[n=sg, sem=go](goes). V[n=pl](go)."
    )
    assert cli("generate", grammar, "--sample=1", "--violate=n").stdout == "a goes\ta go\n"
    done = cli("generate", grammar, "--sample=1", "--length=1-2", "--format=json")
    record = json.loads(done.stdout)
    assert (record["tree"], record["semantics"]) == ("(S a (V goes))", "go")
    done = cli("generate", grammar, "--sample=1", "--length=3")
    assert (done.returncode, done.stderr) == (1, "the grammar has no sentence of 3 words\n")
    assert cli("generate", grammar, "--sample=1", "--length=3-1").returncode == 2
    assert cli("generate", grammar, "--max-length=1", "--distinct").returncode == 2
