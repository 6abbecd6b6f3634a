"""Published results on real grammars. scripts/bench runs the long sentences too."""

import csv

import nltk
import pytest

import horngram
from horngram.core.text.source import Files
from horngram.formats.suite import read_suite


@pytest.mark.parametrize(
    ("grammar", "suite", "first"),
    [
        ("atis/atis.cfg", "atis/atis_sentences.txt", 98),
        ("commandtalk/commandtalk.cfg", "commandtalk/commandtalk_sentences.txt", 162),
        ("alvey/alvey.fcfg", "alvey/alvey_sentences.txt", 130),
        ("mcfg-minimalist/engaux.mcfg", "mcfg-minimalist/engaux-sentences.txt", 2),
        ("mcfg-minimalist/larsonian1.mcfg", "mcfg-minimalist/larsonian1-sentences.txt", 28),
        ("mcfg-minimalist/larsonian2.mcfg", "mcfg-minimalist/larsonian2-sentences.txt", 28),
    ],
)
def test_published_counts(data, grammar, suite, first):
    cases = read_suite(Files().read(data / suite))[:first]
    forests = horngram.load(data / grammar).parse_many(case.words for case in cases)
    assert [forest.count for forest in forests] == [case.expected for case in cases]


def test_clingo_on_real_grammars(data):
    cases = read_suite(Files().read(data / "atis/atis_sentences.txt"))[:6]
    grammar = horngram.load(data / "atis/atis.cfg", engine="asp")
    assert [grammar.parse(case.words).count for case in cases] == [case.expected for case in cases]
    grammar = horngram.load(data / "alpino-lcfrs/alpino.rules", engine="asp")
    assert grammar.parse("n ww.pv bw ww.vd let").best()[0].logprob == pytest.approx(-8.9917987854)


def test_alpino_log_probabilities(data):
    grammar = horngram.load(data / "alpino-lcfrs/alpino.rules")
    lines = (data / "alpino-lcfrs/expected.tsv").read_text().splitlines()
    for row in list(csv.DictReader(lines, delimiter="\t"))[:45]:
        found = [parse.logprob for parse in grammar.parse(row["sentence"]).best(2)]
        assert found == pytest.approx(
            [float(row[key]) for key in ("logprob", "second_logprob") if row[key] != "NA"]
        )


def test_ccpc(data):
    grammar = horngram.load(data / "mcfg-ccpc/larsonian1.wmcfg")
    for line in (data / "mcfg-ccpc/larsonian1.train").read_text().splitlines():
        assert grammar.parse(line.split()[1:]).best()[0].logprob < 0


def test_treetools_binarization_keeps_the_language(data):
    plain, binary = (horngram.load(data / f"treetools-rcg/alpino300{s}.rcg") for s in ("", "-bin"))
    sentence = "de man is niet groot ."
    assert plain.parse(sentence).best()[0].tree.label == "VROOT"
    assert binary.recognize(sentence)


@pytest.mark.parametrize(
    ("name", "sentences"),
    [
        ("feat0", ["Kim likes children", "these dog walks", "the dogs disappeared"]),
        ("feat1", ["who do you claim that you like", "rarely do you sing", "you like"]),
        ("german", ["ich folge den Katzen", "ich folge die Katze", "die Katze sieht den Hund"]),
    ],
)
def test_the_nltk_book_agrees_with_nltk(data, name, sentences):
    path = data / f"nltk-book/{name}.fcfg"
    peer = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(path.read_text("utf-8")))
    grammar = horngram.load(path)
    for sentence in sentences:
        assert grammar.parse(sentence).count == len(list(peer.parse(sentence.split())))
