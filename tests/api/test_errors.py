import pytest

import horngram
from helpers import records

BAD = [
    ("g.rcg", "S(a) -> ε.\nS(X Y -> A(X).", "2:11", 'but found "("'),
    ("g.rcg", "S(a) -> ε.\nS(X) -> A(X)\nA(b) -> ε.", "2:13", '"."'),
    ("g.rcg", "S(a) -> A(a)", "1:13", "the end of the file"),
    ("g.rcg", "S(a) -> ε\nS(b) -> ε.", "1:10", '"."'),
    ("g.rcg", 'S("a) -> ε.', "1:3", "never closed"),
    ("g.rcg", "S(X Y) -> A(X, Y).\n  A(a) -> ε.", "2:3", "A has 1 argument here, but 2"),
    ("g.rcg", "start Sentnce.\nSentence(a).", "1:7", 'did you mean "Sentence"'),
    ("g.rcg", "A(a, b).", "1:1", "must have one argument"),
    ("g.rcg", "% nothing\n", "1:1", "no rules"),
    ("g.rcg", "S(X) -> @equal(X, X).", "1:9", "no built-in @equal"),
    ("g.rcg", "S(X) -> @len(X, X).", "1:9", "takes a number"),
    ("g.rcg", "S(a) -> ε [1.5].", "1:12", "probability"),
    ("g.rcg", "S[f=a, f=b](a).", "1:8", "given twice"),
    ("g.rcg", "S[f=?x:a, g=?x:b](a).", "1:1", "contradicts itself"),
    ("g.rcg", "S[f=?x:[g=?x]](a).", "1:1", "contain itself"),
    ("g.rcg", "S[f=?x](X) -> not A[f=?x](X).", "1:19", "positive call"),
    ("g.rcg", "S" + "[f=" * 3000 + "x" + "]" * 3000 + "(a).", "1:", "nest at most"),
    ("g.cfg", "S -> 'a'\nS 'b'", "2:3", '"->"'),
    ("g.cfg", "S -> 'a", "1:6", "never closed"),
    ("g.cfg", "%start T\nS -> 'a'", "1:8", "T is not defined"),
    ("g.fcfg", "S[SEM=<\\x.f(x))>] -> 'a'", "1:15", "no formula of NLTK's logic"),
    ("g.fcfg", "S[A=b -> 'a'", "1:7", '"," or "]"'),
    ("g.mcfg", 'S --> A [0,1]\nA --> "a"', "1:1", "A has no component 1"),
    ("g.mcfg", 'S --> A [1,0]\nA --> "a"', "1:1", "no child 1"),
    ("g.mcfg", 'S --> "a"\n(* open', "2:1", "never closed"),
    ("g.pmcfg", "initial: [T]\nS → [[T a]] ()", "1:1", "T is not defined"),
    ("g.pmcfg", "S → [[T a]] () # much", "1:18", "expected a weight"),
    ("g.rules", "ROOT\tA\tB\t01\t1\nROOT\tA\tB\t02\t1", "2:10", "expected a yield"),
    ("g.rcg", "S([a]) --> A([a]\n", "1:17", '")"'),
]


@pytest.mark.parametrize(("name", "text", "place", "cause"), BAD, ids=[row[3] for row in BAD])
def test_errors_name_the_place_and_the_cause(write, name, text, place, cause):
    path = write(name, text)
    with pytest.raises(horngram.GrammarError) as raised:
        horngram.load(path)
    heading, _, caret = str(raised.value).split("\n")
    assert heading.startswith(f"{path}:{place}")
    assert cause in heading
    assert caret.strip() == "^"


def test_the_command_shows_the_line_and_exits_with_2(cli, write):
    path = write("g.rcg", "S(X) -> A(X).\n\tA(é, b) -> ε.\n")
    done = cli("parse", path, "a")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.splitlines()[1:] == ["     A(é, b) -> ε.", "     ^"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["parse", "cpoy", "a"], 'did you mean "copy"'),
        (["parse", "/", "a"], "cannot be read"),
        (["parse", "copy", "a", "--start", "Q"], "Q is not defined"),
        (["parse", "copy", "--input", "absent.txt"], "absent.txt: cannot be read"),
        (["parse", "copy", "a", "--limit", "-1"], "whole number"),
        (["parse", "copy", "a", "--timeout", "nan"], "positive number"),
        (["parse", "copy", "a", "--lexicon", "x"], "takes no --lexicon"),
        (["prase"], 'did you mean "parse"'),
        (["test", "copy", "absent"], "cannot be read"),
    ],
)
def test_bad_usage(cli, arguments, cause):
    done = cli(*arguments)
    assert done.returncode == 2
    assert cause in done.stderr


def test_files_that_are_not_text(write):
    with pytest.raises(horngram.GrammarError, match="not a text file"):
        horngram.load(write("g.rcg", bytes(range(256))))
    with pytest.raises(horngram.GrammarError, match=r"g\.rcg:2: is UTF-8 but for the byte 0xe9"):
        horngram.load(write("g.rcg", "S(été).\nS(".encode() + b"\xe9)."))


def test_a_missing_lexicon(write):
    with pytest.raises(horngram.GrammarError, match="--lexicon"):
        horngram.load(write("g.rules", "ROOT\tA\t0\t1\n"))


def test_a_rejection_says_why():
    grammar = horngram.load("english")
    assert 'unknown word "sleps" (did you mean "sleeps"' in grammar.parse("she sleps").message
    assert '"the men see Kim" (words 1-4), as S' in grammar.parse("the men see Kim she").message
    assert '"a a" (words 1-2), as S' in horngram.load("powers").parse("a a a").message
    assert "empty sentence" in grammar.parse("").message
    assert grammar.parse("she sleeps").message is None


def test_inconsistency_is_an_error_for_that_sentence_only(cli, write):
    path = write("g.rcg", "S(a X) -> not S(a X).\nS(b) -> ε.")
    done = cli("parse", path, "a", "b", "--format", "json")
    assert [record["status"] for record in records(done)] == ["error", "accepted"]
    assert "inconsistent" in records(done)[0]["message"]
    assert done.returncode == 2


AWKWARD = [
    "'),halt,('",
    "\\",
    '"',
    "end_of_file",
    "[]",
    "X",
    "_",
    "é😀",
    "a.\n:- halt.",
    "0",
    "%",
    "is",
]


@pytest.mark.parametrize("word", AWKWARD)
@pytest.mark.parametrize("extra", ["", "not None(X)"])
def test_any_text_is_only_text(word, extra):
    quoted = '"' + word.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
    grammar = horngram.loads(
        f"S(X) -> {quoted}[{quoted}={quoted}](X) {extra}. {quoted}[{quoted}={quoted}]({quoted})."
    )
    [parse] = grammar.parse([word])
    node = parse.tree.children[0]
    assert (node.label, node.features, node.children) == (word, {word: word}, (word,))
    assert list(grammar.generate(1)) == [word]
    assert word in horngram.load("copy").parse([word]).message
    assert horngram.loads(grammar.convert("rcg")).recognize([word])


def test_words_that_no_file_can_hold():
    grammar = horngram.loads("S(X Y) -> @eq(X, Y).")
    assert grammar.recognize(["\0\ud800", "\0\ud800"])
    assert not grammar.recognize(["\0a", "\0b"])


def test_an_undefined_answer_is_never_taken_for_no():
    grammar = horngram.loads("S(a) -> not S(a). S(b).")
    for ask in (lambda: grammar.recognize("a"), lambda: list(grammar.generate(1))):
        with pytest.raises(horngram.InconsistentGrammarError):
            ask()


def test_an_argument_that_is_not_utf8(cli):
    assert 'unknown word "ÿ"' in cli("parse", "copy", "\udcff").stdout
