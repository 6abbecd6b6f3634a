"""From flat semantics to sentences."""

import json
import re
from itertools import islice
from unittest import mock

import pytest
from hypothesis import given

import horngram
from horngram.formalisms.tag.realization import realizer as realization
from oracles import tag as oracle
from random_grammars import examples, randoms, tag
from xmg_text import document, entry, node


@pytest.mark.parametrize("budget", [0, 1], ids=["tabled", "one by one"])
@examples(20, deep=100)
@given(random=randoms)
def test_against_brute_force(budget, random):
    trees, _ = tag(random, features=random.random() < 0.5)
    text = re.sub(r"^(tree (\w+) .*)\.$", r"\1 sem \2(?x).", oracle.text(trees, {}), flags=re.M)
    grammar = horngram.loads(text)
    expected = {}
    for derivation in oracle.derivations(trees, 4):
        names = tuple(sorted(re.findall(r"[ab]\d", oracle.written(derivation))))
        sentences = expected.setdefault(names, set())
        if oracle.valid(trees, {}, derivation):
            sentences.add(" ".join(re.findall(r"(?<= )[ab]", oracle.derived(trees, derivation))))
    for names in sorted(expected)[:6]:
        semantics = " ".join(f"{name}(c{n})" for n, name in enumerate(names))
        with mock.patch.object(realization, "MOST_TABLED_TRIES", budget):
            found = grammar.realize(semantics)
        assert (bool(found), sorted(found)) == (bool(expected[names]), sorted(expected[names]))


@pytest.mark.parametrize("budget", [0, 1], ids=["tabled", "one by one"])
def test_literals_that_do_not_combine(budget, monkeypatch):
    monkeypatch.setattr(realization, "MOST_TABLED_TRIES", budget)
    found = horngram.load("chase").realize("chase(e, a, b) rex(a) cats(b) black(c)")
    assert (list(found), found.uncovered) == ([], ["black(c)"])


def test_more_modifiers_than_can_be_tabled():
    trees = [f"tree a{n} = (N[i=?x] a{n} N[i=?x]*) sem a{n}(?x)." for n in range(40)]
    grammar = horngram.loads("\n".join(["tree n = (N[i=?x] noun) sem noun(?x).", *trees]))
    words = sorted(["noun", *(f"a{n}" for n in range(40))])
    found = set(islice(grammar.realize(" ".join(f"{word}(x)" for word in words)), 5))
    assert [sorted(sentence.split()) for sentence in found] == [words] * 5


def test_parsing_gives_the_semantics_back():
    grammar = horngram.load("chase")
    sentences = list(grammar.realize("chase(e, a, b) rex(a) cats(b) black(b) small(b)"))
    assert len(sentences) == 4
    for sentence in sentences:
        (parse,) = grammar.parse(sentence)
        literals = dict(re.findall(r"(\w+)\((.*?)\)", parse.semantics))
        _, chaser, chased = literals.pop("chase").split(", ")
        assert literals == {"rex": chaser, "cats": chased, "black": chased, "small": chased}


def test_modifier_orders_stay_packed():
    trees = [f"tree a{n} = (N[i=?x] a{n} N[i=?x]*) sem a{n}(?x)." for n in range(10)]
    grammar = horngram.loads("\n".join(["tree n = (N[i=?x] noun) sem noun(?x).", *trees]))
    semantics = "noun(x) " + " ".join(f"a{n}(x)" for n in range(10))
    assert len(set(islice(grammar.realize(semantics), 50))) == 50


def test_trees_without_semantics_do_not_loop():
    grammar = horngram.loads("tree s = (S x) sem p(?e). tree um = (S um S*).")
    assert sorted(grammar.realize("p(e)")) == ["um x", "x"]


def test_what_nothing_covers(cli):
    done = cli("realize", "chase", "chase(e, a, b) rex(a) dogs(b)")
    assert (done.returncode, done.stdout, done.stderr) == (1, "", "nothing covers dogs(b)\n")
    assert cli("realize", "chase", "chase(e, a").returncode == 2
    assert cli("realize", "copy", "p(x)").returncode == 2


def test_a_jeni_suite(cli, data, write):
    folder = data / "kbgen"
    suite = write("one.jeni", "\n".join((folder / "test.jeni").read_text().splitlines()[:2]))
    files = (folder / "grammar.xml", "--lemmas", folder / "lexicon.lex")
    record = json.loads(cli("realize", *files, "--input", suite, "--format", "json").stdout)
    assert record["status"] == "accepted"
    assert all("directly proportional" in s.replace("_", " ") for s in record["sentences"])


def test_a_faulty_semantics_does_not_end_the_batch(cli, write):
    good = "chase(e, a, b) rex(a) cats(b)"
    lines = write("s.txt", f"{good}\nrex(\n{good}")
    done = cli("realize", "chase", "--input", lines, "--format", "json")
    statuses = [json.loads(line)["status"] for line in done.stdout.splitlines()]
    assert (done.returncode, statuses) == (2, ["accepted", "error", "accepted"])
    assert "s.txt:2:5" in done.stdout
    with pytest.raises(horngram.UsageError, match="as a string"):
        horngram.load("chase").realize(["rex(a)"])


@pytest.mark.parametrize("copies", [3, 25])
def test_equal_literals_are_not_told_apart(copies, monkeypatch):
    monkeypatch.setattr(realization, "MOST_TABLED_TRIES", 1)
    grammar = horngram.loads("tree d = (N dog) sem dog(?x). tree b = (N big N*) sem big(?x).")
    found = grammar.realize("dog(x)" + " big(x)" * copies, timeout=60)
    assert list(found) == ["big " * copies + "dog"]


def test_a_tt_mctag_realizes_each_order():
    grammar = horngram.loads(
        """tree v = (S v) sem v(?e, ?a, ?b). tuple v: s, o.
        tree s = (S N[i=?a]! S*). tree o = (S N[i=?b]! S*).
        tree p = (N[i=?x] p) sem p(?x). tree q = (N[i=?x] q) sem q(?x)."""
    )
    sentences = sorted(grammar.realize("v(e, x, y) p(x) q(y)"))
    assert sentences == ["p q v", "q p v"]
    assert all("p(" in parse.semantics for text in sentences for parse in grammar.parse(text))
    assert not grammar.realize("v(e, x, x) p(x) q(y)")


def test_a_jeni_suite_reports_its_references(cli, write):
    suite = """# A comment.
@strict
first semantics:[chase(e x y) rex(x) cats(y)] sentence:[rex chases the cats, Rex barks]
@ignore
second semantics:[rex(x)]
"""
    done = cli("realize", "chase", "--input", write("s.jeni", suite), "--format=json")
    [record] = map(json.loads, done.stdout.splitlines())
    assert (record["met"], record["missed"]) == (["rex chases the cats"], ["Rex barks"])
    assert record["unexpected"] == ["the cats are chased by Rex"]


@pytest.fixture
def for_jeni(write):
    def literal(name):
        return f"""<semantics><literal><predicate><sym value="{name}"/></predicate>
<arg><sym varname="@X"/></arg></literal></semantics>"""

    def clause(name, *middle, own="", **interface):
        below = node("subst", "np", top={"idx": "@X"}), *middle, node("anchor", "v")
        return entry(name, "V", node("std", "s", *below), own, arg="@X", **interface)

    grammar = document(
        clause("plain"),
        clause("stressed", node("subst", "aux", top={"lemanchor": "do"}), focus="@X"),
        clause("negated", node("lex", "never"), own=literal("not")),
        entry("noun", "N", node("std", "np", node("anchor", "n"), idx="@X"), arg="@X"),
    )
    write("m.mac", "one[rel=?R] semantics:[?R(?X)] interface:[arg=?X]")
    lemmas = """include m.mac
*ENTRY: nap *CAT: v *SEM: one[rel=nap] *FAM: V
*ENTRY: cats *CAT: n *SEM: one[rel=cats] *FAM: N
"""
    return horngram.load(write("g.xml", grammar), lemmas=write("l.lex", lemmas))


@pytest.mark.parametrize(
    ("semantics", "constraints", "expected"),
    [
        ("nap(x) cats(x)", [], ["cats do nap", "cats nap"]),
        ("nap(x) cats(x) not(x)", [], ["cats never nap"]),
        ("nap(x) cats(x)", [("focus", "x")], ["cats do nap"]),
        ("nap(x)[plain] cats(x)", [], ["cats nap"]),
    ],
)
def test_as_in_jeni(for_jeni, semantics, constraints, expected):
    assert sorted(for_jeni.realize(semantics, constraints=constraints)) == expected
