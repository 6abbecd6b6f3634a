"""Files are read rightly or refused, and the CoNLL-U that is written is valid."""

import gzip

import conllu
import pytest
from test_xmg import entry, node

import horngram
from horngram.core.text.source import decode

OUTSIDE = '<!DOCTYPE grammar SYSTEM "a&b;.dtd"'


def xml(prologue, word):
    return f"{prologue}\n<grammar>{entry('t', 'F', node('std', 's', node('lex', word)))}</grammar>"


@pytest.mark.parametrize(
    ("prologue", "word"),
    [(OUTSIDE + ">", "caf&eacute;"), (OUTSIDE + ' [<!ENTITY e "&eacute;">]>', "caf&e;")],
)
def test_an_undeclared_entity_in_an_attribute(prologue, word):
    with pytest.raises(horngram.GrammarError, match="outside the file") as caught:
        horngram.loads(xml(prologue, word))
    assert caught.value.line == 2


def test_declared_entities_and_comments():
    prologue = OUTSIDE + ' [<!ENTITY e "&#233;"><!ENTITY unused "&no;">]><!-- &no; -->'
    assert horngram.loads(xml(prologue, "caf&e;&amp;")).recognize("café&")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(("我 睡觉", name) for name in ("gbk", "gb18030")),
        ("我 睡覺", "big5"),
        *(("猫 が 寝る", name) for name in ("shift_jis", "euc_jp")),
        ("나 잔다", "euc_kr"),
        ("он да", "cp1251"),
        ("το φως", "cp1253"),
        ("mały koń śpi", "cp1250"),
        ("à l’été naïve œuvre «oui» 5 € ações pääsy Größe ¿qué? ÉTÉ", "cp1252"),
    ],
)
def test_a_notice_for_other_code_pages(caplog, text, encoding):
    decode(f"{encoding}.txt", f"S(X) -> A(X). % {text}".encode(encoding))
    assert ("another code page" in caplog.text) == (encoding != "cp1252")


@pytest.mark.parametrize("separator", [" ", "    ", ";", ","])
def test_conllu_without_its_tabs_is_refused(cli, separator):
    row = separator.join(["1", "eats", "eat", "V", "_", "_", "0", "root", "_", "_"])
    done = cli("parse", "beans", stdin=f"# text = eats\n{row}\n")
    assert (done.returncode, "10 columns between tabs" in done.stdout) == (2, True)


def test_a_sentence_of_numbers_is_no_conllu(cli, write):
    grammar = write("g.rcg", "S(X).")
    assert cli("parse", grammar, stdin="1 2 3 4 5 6 7 8 9 10\n").returncode == 0


def test_written_conllu_has_ids_texts_and_labels_without_blanks(cli, write):
    text = (
        'words "a noun": n. words V: v. V -"sub\\nject"-> "a noun" before. V -o-> "a noun" before.'
    )
    done = cli("parse", write("g.dep", text), "n v", "", "v", "--format=conllu")
    sentences = conllu.parse(done.stdout)
    assert [s.metadata["sent_id"] for s in sentences] == ["1", "1-parse2", "3"]
    assert [s.metadata["text"] for s in sentences] == ["n v", "n v", "v"]
    assert {s[0]["upos"] for s in sentences} == {"a_noun", "V"}
    assert {s[0]["deprel"] for s in sentences} == {"sub_ject", "o", "root"}


def test_a_reordered_sentence_is_consistent(cli, write):
    tree = (
        "# text = a bc\n1\ta\t_\tN\t_\t_\t2\ts\t2:s|3:x\t_\n2-3\tbc\t_\t_\t_\t_\t_\t_\t_\t_\n"
        "2\tb\t_\tV\t_\t_\t0\troot\t0:root\t_\n3\tc\t_\tN\t_\t_\t2\to\t1:x|2:o\tSpaceAfter=No|K=v\n"
    )
    grammar = write("g.dep", "V -s-> N at 2. V -o-> N at 1.")
    [sentence] = conllu.parse(cli("linearize", grammar, "--format=conllu", stdin=tree).stdout)
    assert sentence.metadata["text"] == "bc a"
    assert [token["id"] for token in sentence] == [(1, "-", 2), 1, 2, 3]
    assert (sentence[2]["deps"], sentence[2]["misc"]) == ([("o", 1), ("x", 3)], {"K": "v"})


def test_gzipped_files(cli, write):
    grammar = write("g.rules.gz", gzip.compress(b"S\tA\tA\t01\t1\n"))
    write("g.lex.gz", gzip.compress(b"a\tA 1\n"))
    done = cli(
        "parse", grammar, "--input", write("in.gz", gzip.compress(b"a a\n")), "--format=bracket"
    )
    assert done.stdout == "(S (A a) (A a))\n"


def test_a_broken_or_huge_archive(write, monkeypatch):
    packed = gzip.compress(b"% comment\n" * 300_000)
    with pytest.raises(horngram.GrammarError, match="cannot be unpacked"):
        horngram.load(write("cut.rcg.gz", packed[:-30]))
    monkeypatch.setattr("horngram.core.text.source.LARGEST_FILE_MEGABYTES", 1)
    with pytest.raises(horngram.GrammarError, match="larger than the limit"):
        horngram.load(write("huge.rcg.gz", packed))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Lark", 'start: greeting NAME\ngreeting: "hi"\n%import common.CNAME -> NAME\n'),
        ("Alto", "interpretation i: de.up.ling.irtg.algebra.StringAlgebra\nS! -> r(A)\n[i] ?1\n"),
        ("GF", "abstract Food = {\n  cat Phrase ;\n}\n"),
    ],
)
def test_a_format_that_is_not_read_is_named(write, name, text):
    with pytest.raises(horngram.GrammarError, match=f"looks like .*{name}"):
        horngram.load(write("grammar.txt", text))
