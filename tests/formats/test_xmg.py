"""XMG's files: a small model-written grammar, and the public ones."""

import csv
import json

import pytest

import horngram
from xmg_text import document, entry, fs, node

LITERAL = """<semantics><literal><predicate><sym varname="@P"/></predicate>\
<arg><sym varname="@X"/></arg></literal></semantics>"""
EITHER = '<vAlt coref="@C"><sym value="nom"/><sym value="acc"/></vAlt>'
SUBJECT = node("subst", "np", name="Subj", top={"num": "@N", "idx": "@X"})
VERB = node("anchor", "v", top={"num": "@N"})
GRAMMAR = document(
    entry("plain", "n0V", node("std", "s", SUBJECT, VERB), LITERAL, rel="@P", particle="-"),
    entry(
        "with",
        "n0V",
        node("std", "s", SUBJECT, VERB, node("coanchor", "p", name="P")),
        particle="+",
    ),
    entry(
        "noun",
        "N",
        node(
            "nadj",
            "np",
            node("nadjanc", "n", num="@N", case='<vAlt coref="@C"/>'),
            num="@N",
            case=EITHER,
        ),
    ),
    entry(
        "adverb",
        "Adv",
        node(
            "std",
            "s",
            node("foot", "s"),
            node("lex", "very"),
            node("anchor", "a"),
            node("std", "np"),
        ),
        "<frame><fs/></frame>",
    ),
)
LEMMAS = """% a comment
*ENTRY: sleep  *CAT: v *SEM: Verb[rel=doze] *ACC: 1 *FAM: n0V *FILTERS: [particle = -] *EX: {}
*ENTRY: give
*CAT: v
*FAM: n0V
*EQUATIONS: Subj -> top.case = acc
*COANCHORS: P -> up/p
*ENTRY: they *CAT: n *FAM: N
*ENTRY: well *CAT: a *FAM: Adv
*ENTRY: lost *CAT: n *FAM: Nouns
"""
MORPHS = """sleep sleep [pos = v; num = pl;]
sleep\tsleep [pos=v; num=pl]sleeps sleep [pos=v; num=sg]
give give [pos=v]
they they [pos=n; num=pl; case=nom]
them they [pos=n; num=pl; case=acc | dat]
well well [pos=a]
"""


@pytest.fixture
def files(write):
    return write("g.xml", GRAMMAR), {
        "lemmas": write("g.lex", LEMMAS),
        "morph": write("g.mph", MORPHS),
    }


@pytest.mark.parametrize(
    ("sentence", "count"),
    [
        ("they sleep", 2),
        ("they sleeps", 0),
        ("they sleep p", 0),
        ("them give up", 1),
        ("they give up", 0),
        ("them give", 0),
        ("them give up very well", 1),
        ("them give up very well they", 0),
    ],
)
def test_filters_equations_coanchors_and_duplicates(files, sentence, count):
    assert horngram.load(files[0], **files[1]).parse(sentence).count == count


def test_a_parse(files):
    grammar = horngram.load(files[0], **files[1])
    parse = grammar.parse("them sleep").best()[0]
    assert (parse.derivation, parse.semantics) == ("plain[sleep](1:noun[them])", "doze(?X)")
    assert parse.tree.bracket(features=True) == (
        "(s (np[case=acc,num=pl] (n[case=acc,num=pl] them)) (v[num=pl] sleep))"
    )
    assert "num is both" in grammar.parse("they sleeps").message


def test_bare_leaves_can_be_substitution_nodes(files):
    grammar = horngram.load(files[0], **files[1], bare_leaves="substitute")
    assert [grammar.parse(f"them give up very well {end}").count for end in ("", "they")] == [0, 1]


def test_an_xml_lexicon(files, write):
    anchor = (
        '<anchor tree_id="family[@name=n0V]"><filter><fs/></filter>'
        f'<equation type="top" node_id="Subj">{fs(case="acc")}</equation>'
        '<coanchor node_id="P" cat="p"><lex>in</lex><lex>out</lex></coanchor></anchor>'
    )
    noun = '<lemma name="they" cat="n"><anchor tree_id="family[@name=N]"/></lemma>'
    lemmas = write(
        "l.xml",
        f'<lemmas><lemma name="give" cat="v">{anchor}</lemma>{noun}</lemmas>',
    )
    grammar = horngram.load(files[0], lemmas=lemmas, morph=files[1]["morph"])
    assert list(grammar.generate(3)) == ["them give in"]


def test_check_and_the_notice_on_frames(cli, files):
    done = cli(
        "check", files[0], *(f"--{key}={path}" for key, path in files[1].items()), "--format=json"
    )
    report = json.loads(done.stdout)
    assert report["bare leaf"] == ["adverb (line 7): np at 4"]
    assert "g.mph:2: sleep repeats" in report["duplicate"][0]
    assert "g.lex:10: Nouns, for lost" in report["missing family"][0]
    assert done.stderr.count("--frames") == 1


@pytest.mark.parametrize("form", ["rcg", "tag"])
def test_conversions_keep_the_counts(files, form):
    grammar = horngram.load(files[0], **files[1])
    converted = horngram.loads(grammar.convert(form))
    counts = [{s: g.parse(s).count for s in g.generate(5)} for g in (grammar, converted)]
    assert counts[0] == counts[1] != {}


def test_anchors_need_a_lexicon(cli, files):
    done = cli("parse", files[0], "they sleep")
    assert (done.returncode, "--lemmas" in done.stderr) == (2, True)


INITIAL = entry("a", "F", node("std", "s", node("lex", "a")))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (document(INITIAL)[:-5], 5, "broken XML"),
        (document(INITIAL.replace("</tree>", "")), 4, "mismatched tag"),
        (
            document(entry("b", "F", node("std", "s", node("foot", "s"), node("foot", "s")))),
            4,
            "2 feet",
        ),
        (document(f"<mcset>{INITIAL}{INITIAL}</mcset>"), 5, "must be auxiliary"),
        (document(INITIAL.replace('<sym value="s"/>', "")), 4, "cat has no value"),
        ('<!DOCTYPE g [<!ENTITY x SYSTEM "secret.txt">]>\n<grammar>&x;</grammar>', 2, "never read"),
    ],
)
def test_bad_files(write, text, line, cause):
    write("secret.txt", INITIAL)
    with pytest.raises(horngram.GrammarError, match=cause) as raised:
        horngram.load(write("g.xml", text))
    assert raised.value.line == line


@pytest.mark.parametrize(
    ("name", "lemmas", "morph"),
    [
        ("arabtag", "lemma.xml", "morph.xml"),
        ("xtag-xmg", "lexicon.lex", "morph.mph"),
        ("frenchtag-subset", "lemma.xml", "morph.xml"),
        ("frenchtag-subset", "lemma.lex", "morph.mph"),
        ("gertt", "lemma.xml", "morph.xml"),
        ("gertt", "lemma.lex", "morph.mph"),
    ],
)
def test_public_counts(data, name, lemmas, morph):
    folder = data / name
    rows = list(
        csv.DictReader((folder / "expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    )
    for start in sorted({row["start"] for row in rows}):
        grammar = horngram.load(
            folder / "grammar.xml", lemmas=folder / lemmas, morph=folder / morph, start=start
        )
        own = [row for row in rows if row["start"] == start]
        assert [len(list(grammar.parse(row["sentence"]))) for row in own] == [
            int(row["count"]) for row in own
        ]


def test_the_public_copy_grammar(data):
    grammar = horngram.load(data / "xmg-copy/Copy.xml")
    assert list(grammar.generate(6)) == list(horngram.load("copy").generate(6))


@pytest.mark.parametrize("name", ["guadeloupean", "sem-xtag2", "french-sem-2005", "xtag-original"])
def test_other_public_grammars_load(cli, data, name):
    done = cli("check", data / "xmg-reader-only" / name / "grammar.xml", "--format", "json")
    report = json.loads(done.stdout)
    assert report["trees"] > 100
    assert name != "xtag-original" or len(report["unusable"]) >= 733


def test_a_lemma_that_fits_no_tree(files, write):
    lemmas = write("l.lex", "*ENTRY: x *CAT: v *FAM: n0V *EQUATIONS: Sujet -> case = nom")
    grammar = horngram.load(files[0], lemmas=lemmas)
    *trees, lemma = grammar.check().findings["unusable"]
    assert lemma == "the lemma x: no tree of n0V has the nodes Sujet"
    assert [tree.split()[0] for tree in trees] == ["plain", "with", "noun", "adverb"]
    assert "horngram check" in grammar.parse("x").message


def test_an_include_that_no_file_could_be_named(files, write):
    lemmas = write("long.lex", f"include {'x' * 300}\n{LEMMAS}")
    assert horngram.load(files[0], **files[1] | {"lemmas": lemmas}).recognize("they sleep")
