"""All of definitions 3.2 to 3.5 of Kirman's thesis, requests, and the way back from meanings."""

import math

import pytest

import horngram
from horngram.runtime.bundled import bundled_grammars

WORDS = "strings s. word a: x, p. word b: y, p. "


@pytest.mark.parametrize(
    ("rules", "language"),
    [
        ("rule S -> {l: u:p, r: {l: v:p, r: w:y?}} where x(v) and y(u); s = w v u.", "a b, b a b"),
        ("rule S -> {l: n:{l: {r: v:p}}} where •(n) and ∄z. x(z); s = { y(v) -> v v }.", "b b"),
        ('rule S -> {l: u:x, r: v:A} s = u v. rule A -> ⊥ s = "c". rule A -> y.', "a b, a c"),
        ("rule S -> {l: u:x, r: v:A} where ⊥(v); s = u v. rule A -> ⊥. rule A -> y.", "a"),
        ("rule S -> A. rule A -> S. rule A -> x.", "a"),
        ("rule S -> n:{l: u:p} where ε(u, u) and not ∅(n, u) and (∅ | l)(n, u); s = u.", "a, b"),
        ("rule S -> n:T s = { l+(n, ?q) -> ?q ?q }. rule T -> {l: u:x} s = ε.", "a a"),
        (
            "rule S -> n:{l: t:T} s = { l(t, ?q) and r(t, ?w) and ?q != ?w -> ?w ?q }."
            "rule T -> {l: u:x, r: v:y} s = ε.",
            "b a",
        ),
    ],
)
def test_the_language(rules, language):
    grammar = horngram.loads(WORDS + rules)
    assert list(grammar.generate(3)) == language.split(", ")
    for sentence in language.split(", "):
        [parse] = grammar.parse(sentence)
        assert sentence in grammar.realizations(parse.term)
        assert sentence in grammar.translate(sentence, "s")
        assert parse.term in grammar.structures(6)


def test_every_node_above_asks_for_one_word():
    grammar = horngram.loads(
        'strings s. word a: x; s = {"a" | "b"}. rule T -> {r: u:x} s = ε.'
        "rule T -> n:{l: t:T} s = { dom+(n, ?q) and x(?q) -> ?q t }."
    )
    assert [grammar.parse(s).best()[0].term.count("l") for s in ("a b a a", "b")] == [4, 1]


def test_figure_3_12_on_strings():
    text = bundled_grammars()["expressions"].read_text(encoding="utf-8")
    grammar = horngram.loads(
        text.replace('| "(" bare ")" }', '| "(" bare ")" | neutral_path(r, ?v) -> ?v }')
    )
    assert [parse.term for parse in grammar.parse("zero").best(1)] == ["zero"]
    assert grammar.parse("( one plus one )")
    assert not grammar.parse("one plus")


def test_homonyms():
    grammar = horngram.loads(
        'strings en, de. terms sem. word bank: n; de = "Ufer"; sem = shore.'
        'word bank: n; de = "Bank"; sem = lender. rule S -> n.',
        linearization="de",
    )
    assert list(grammar.translate("Ufer", "sem")) == ["shore"]
    assert list(grammar.realizations("bank[2]", "sem")) == ["lender"]


@pytest.mark.parametrize("name", ["french", "chapter4"])
def test_sentences_come_back_from_their_meanings(name):
    strings, meanings = horngram.load(name), horngram.load(name, linearization="sem")
    lines = bundled_grammars()[name].with_suffix(".suite").read_text(encoding="utf-8").splitlines()
    for sentence in (line.partition(": ")[2] for line in lines if line[0] == "1"):
        assert sentence in meanings.translate(next(strings.translate(sentence, "sem")), "fr")


def test_four_languages():
    sentence = "Luc affirme que Jean laisse Marie aider Anne lire un livre"
    assert [list(horngram.load("chapter4").translate(sentence, to)) for to in ("de", "nl")] == [
        ["Luc behauptet dass Hans Maria Anna ein Buch lesen helfen lässt"],
        ["Luc beweert dat Jan Marie Anna een boek laat helpen lezen"],
    ]


def test_a_forest_is_translated_while_it_is_packed():
    sentence = f"un chien {'qui regarde un chien ' * 12}marche"
    assert list(horngram.load("french").translate(sentence, "fr", timeout=60)) == [sentence]


def test_what_a_meaning_erases_may_be_anything():
    grammar = horngram.loads(
        r"""strings en. terms sem. constant A: N; en = "a"; sem = a.
        constant MORE: N -> N; en = \n. "b" n; sem = \n. b n.
        constant FIRST: N -> N -> S; en = \m n. m n; sem = \m n. f m.""",
        linearization="sem",
    )
    assert [grammar.parse(term).count for term in ("f (b a)", "b a")] == [math.inf, 0]


def test_without_a_bound_there_is_no_rejection():
    grammar = horngram.loads(
        r"""terms sem. constant ONE: N; sem = \f x. f x.
        constant NEXT: N -> N; sem = \n f x. f (n f x).
        constant TOP: N -> S; sem = \n. n succ zero."""
    )
    assert grammar.parse("succ (succ zero)").best()[0].term == "TOP(NEXT(ONE))"
    with pytest.raises(horngram.LimitError):
        grammar.parse("zero")


def test_free_order_has_every_reading():
    grammar = horngram.loads(
        "strings la. terms sem. word Marcus, Iulia: name. word amat: verb."
        "rule S -> {subj: s:name, head: v:verb, obj: o:name} la = s & v & o; sem = v s o."
    )
    readings = grammar.translate("Marcus Iulia amat", "sem")
    assert sorted(readings) == ["amat Iulia Marcus", "amat Marcus Iulia"]


def test_a_type_with_two_images_still_loads():
    grammar = horngram.loads(
        r"""strings s. constant A: N; s = "a". constant B: M; s = \x. x + "b".
        constant C: N; s = ("c", "d"). constant TOP: M -> S; s = \m. m @ "e"."""
    )
    assert grammar.parse("e b")
    assert ":2: in s, an abstract type should have one" in grammar.check().findings["warning"][0]
