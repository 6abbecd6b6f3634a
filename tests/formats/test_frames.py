"""Frames: a small model-written grammar, and TuLiPA's results on three public ones."""

import csv

import pytest

import horngram
from helpers import records
from xmg_text import document, entry, node


def frame(coref, *types, **attributes):
    def value(text):
        if text.startswith("<"):
            return text
        return f'<sym {"varname" if text[0] == "@" else "value"}="{text}"/>'

    pairs = "".join(f'<f name="{key}">{value(text)}</f>' for key, text in attributes.items())
    return f'<fs coref="{coref}">{ctype(*types)}{pairs}</fs>'


def ctype(*types):
    return "<ctype>" + "".join(f'<type val="{name}"/>' for name in types) + "</ctype>"


def tree(name, root, *frames):
    return entry(name, name, root, f"<frame>{''.join(frames)}</frame>")


def noun(word, *types):
    return tree(word, node("std", "np", node("lex", word), i="@X"), frame("@X", *types, name=word))


def verb(word, *frames):
    below = node("subst", "np", i="@X"), node("std", "vp", node("lex", word), e="@E")
    return tree(word, node("std", "s", *below, e="@E"), *frames)


def adverb(word, *frames):
    return tree(
        word, node("std", "vp", node("foot", "vp", e="@E"), node("lex", word), e="@E"), *frames
    )


OWNS = '<relation name="owns"><sym varname="@X"/><sym varname="@Y"/></relation>'
GRAMMAR = document(
    noun("Ada", "person"),
    noun("soup", "food"),
    verb("sleeps", frame("@E", "sleep", actor=frame("@X", "animate"))),
    verb("rules", frame("@E", "rule", actor="@X", itself="@E"), frame("@Y", "land"), OWNS),
    adverb("well", frame("@E", manner="good")),
    adverb("badly", frame("@E", manner="bad")),
)


def hierarchy(*constraints):
    return f"<type_info><type_constraints>{''.join(constraints)}</type_constraints></type_info>"


def constraint(kind, antecedent, consequent):
    sides = f"<antecedent>{antecedent}</antecedent><consequent>{consequent}</consequent>"
    return f"<{kind}>{sides}</{kind}>"


def path(*names):
    return "<path>" + "".join(f'<attr val="{name}"/>' for name in names) + "</path>"


TYPES = hierarchy(
    constraint("type_constraint", ctype("person"), ctype("animate")),
    constraint("type_constraint", ctype("food", "animate"), ctype("false")),
    constraint("type_to_path_constraint", ctype("sleep"), path("actor") + path("theme")),
    constraint(
        "attr_to_attr_constraint", path("actor") + ctype("person"), path("place") + ctype("bed")
    ),
)


@pytest.fixture
def grammar(write):
    return horngram.load(write("g.xml", GRAMMAR), hierarchy=write("types.xml", TYPES))


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        (
            "Ada sleeps well",
            "[sleep actor:#1[animate&person name:Ada] manner:good place:[bed] theme:#1]",
        ),
        ("soup rules", "#1[land] ; #2[rule actor:#3[food name:soup] itself:#2] ; owns(#3,#1)"),
    ],
)
def test_the_frame_of_a_parse(grammar, sentence, expected):
    assert [parse.frame for parse in grammar.parse(sentence)] == [expected]


@pytest.mark.parametrize(
    ("sentence", "names"),
    [
        ("soup sleeps", ["actor", "food", "animate"]),
        ("Ada sleeps well badly", ["manner", "good", "bad"]),
    ],
)
def test_a_clash_removes_the_parse_and_is_named(grammar, sentence, names):
    forest = grammar.parse(sentence)
    assert (forest.count, grammar.recognize(sentence)) == (0, False)
    assert all(name in forest.message for name in names), forest.message


def test_without_a_hierarchy_only_constants_clash(write):
    grammar = horngram.load(write("g.xml", GRAMMAR))
    assert "animate&food" in grammar.parse("soup sleeps").best()[0].frame
    assert not grammar.parse("Ada sleeps well badly")


def test_every_way_in_respects_frames(grammar):
    sentences = ["Ada rules", "Ada sleeps", "soup rules"]
    assert sorted(grammar.generate(2)) == sentences
    assert sorted(parse.sentence for parse in grammar.complete("_ _")) == sentences
    assert list(grammar.query("recognize([soup, sleeps])")) == []


def test_the_forest_stays_packed(write):
    inner = node("std", "vp", node("foot", "vp", e="@E"), node("lex", "so"), e="@E")
    twice = tree("so", node("std", "vp", inner, e="@E"), frame("@E", manner="good"))
    grammar = horngram.load(write("g.xml", GRAMMAR.replace("</grammar>", f"{twice}</grammar>")))
    assert grammar.parse("Ada sleeps" + " so" * 20, timeout=120).count == 6_564_120_420


def test_json_has_the_frame_as_data(cli, write):
    [record] = records(cli("parse", write("g.xml", GRAMMAR), "Ada sleeps", "--format=json"))
    actor = {"types": ["animate", "person"], "attributes": {"name": "Ada"}}
    root = {"types": ["sleep"], "attributes": {"actor": actor}}
    assert record["parses"][0]["frame_data"] == {"roots": [root], "relations": []}


@pytest.mark.parametrize("form", ["svg", "dot", "latex", "html"])
def test_pictures_have_the_frame(cli, write, form):
    picture = cli("parse", write("g.xml", GRAMMAR), "soup rules", "--format", form).stdout
    assert all(name in picture for name in ("actor", "itself", "land", "owns"))


# The hierarchy lists the types that the hammer needs as consistent; docs/xmg.md has the rest.
MORE_PARSES = {"the hammer breaks the window"}


@pytest.mark.parametrize("name", ["pizza", "lvc", "alternations"])
def test_public_grammars(data, name):
    folder = data / f"frames-{name}"
    files = {key: folder / f"{key}.xml" for key in ("morph", "frames", "hierarchy")}
    grammar = horngram.load(folder / "grammar.xml", lemmas=folder / "lemma.xml", **files)
    _, *rows = csv.reader((folder / "expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    for sentence, start, count, _, frames in rows:
        forest = grammar.parse(sentence, start=start)
        assert forest.count == int(count) + (sentence in MORE_PARSES), sentence
        ours = " || ".join(sorted(parse.frame for parse in forest))
        if frames != "?" and sentence not in MORE_PARSES:
            assert ours.replace("&solid", "") == frames.replace("&solid", ""), sentence


def test_next_words_are_those_whose_frames_unify(grammar):
    assert list(grammar.next_words("soup", max_length=4)) == ["rules"]
    assert list(grammar.next_words("Ada sleeps well", max_length=5)) == ["", "well"]
