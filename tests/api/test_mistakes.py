"""Ordinary mistakes, planted in the bundled grammars. The mistakes are model-written.

A message counts if it names the line to mend and what is wrong there. It is the error of loading,
or else the rejection of a good sentence, or else what `check` finds.
"""

import re

import pytest

import horngram
from conftest import ROOT
from horngram.runtime.bundled import bundled_grammars

ENGLISH, TELESCOPE = "english.rcg", "Kim sees the man with a telescope"
LATIN, SCRAMBLED = "puella pulchram puellam amat", "dass es der Mechaniker zu reparieren verspricht"
MISTAKES = [
    (ENGLISH, "VP[num=?n](Y) [0.9]", "Vp[num=?n](Y) [0.9]", "she sleeps", '"VP"'),
    (ENGLISH, "N[num=sg](man)", "N[nmu=sg](man)", "the man sleeps", '"num"'),
    (ENGLISH, "N[num=sg](man)", "N[num=sing](man)", "the man sleeps", "sing"),
    (ENGLISH, "V[num=pl, -object](sleep)", "V[num=sg, -object](sleep)", "the men sleep", "num is"),
    (ENGLISH, '("Kim")', "(Kim)", "Kim sleeps", "Kim is a variable"),
    (ENGLISH, "NP[case=acc](X).", "NP[case=acc](X)", TELESCOPE, '"."'),
    (ENGLISH, "S(X Y) ->", "S(XY) ->", "she sleeps", "XY"),
    (ENGLISH, "VP[num=?n](X) -> V[num=?n,", "VP[num=?n](X) -> V[num=?m,", "she sleeps", "?m"),
    (ENGLISH, "case=nom](X) VP[num=?n]", "case=nom](X) VP[num=N]", "she sleeps", "?N"),
    (ENGLISH, "PP(with X)", "PP(with, X)", TELESCOPE, "2 arguments"),
    (ENGLISH, "Det(the)", "Dte(the)", "the man sleeps", '"Det"'),
    (ENGLISH, "+object](X) NP[case=acc](Y)", "+object](X) NP[case=acc](X)", "she sees her", "Y"),
    ("copy.rcg", "A(ε, ε) -> ε.", "A(ε, ε) -> A(ε, ε).", "a a", "unproductive"),
    ("anbncn.rcg", "A(X, Y, Z).\nA(ε", "A(X, Y, Z)).\nA(ε", "a b c", '")"'),
    ("chase.tag", "Det! (N", "Det (N", "Rex chases the cats", "Det"),
    ("chase.tag", "often) VP[idx=?e]*", "often) VP[idx=?e]", "Rex often chases Rex", "VP"),
    ("chase.tag", "rex = (NP[", "rex = (Np[", "Rex chases the cats", '"NP"'),
    ("chase.tag", "cats = (NP[num=pl", "cats = (NP[num=plural", "the cats chase Rex", "plural"),
    ("radis.tag", "le = (N[bot=[det=+", "le = (N[bot=[det=-", "le radis est creux", "det is"),
    (
        "german.tag",
        "(Det[case=nom, num=sg] der)",
        "(Det[kase=nom, num=sg] der)",
        SCRAMBLED,
        '"case"',
    ),
    ("german.tag", "tuple reparieren: object.", "tuple reparieren: objekt.", SCRAMBLED, '"object"'),
    ("agreement.dep", "sees[num=sg]", "sees[num=pl]", "a dog sees", "num is"),
    ("agreement.dep", "N -mod-> A at", "N -mod-> Adj at", "a small dog sees", "Adj"),
    ("agreement.dep", "N[num=?n] before.", "N[num=?n] after.", "dogs see", "subj"),
    ("agreement.dep", "words P: in.", "words P: in", "dogs see", '"."'),
    ("latin.cg", "Noun[case=acc, num=sg, gen=f]", "Noun[case=acc, num=sg, gen=m]", LATIN, "gen is"),
    ("latin.cg", "Adjunct(saepe)", "Adjuct(saepe)", "puella saepe cantat", '"Adjunct"'),
    ("balanced.rtg", "S[height=zero]", "S[heigth=zero]", "leaf", '"height"'),
    (
        "french.lg",
        "homme: noun, masculine",
        "homme: noun, masculin",
        "un chien marche",
        '"masculine"',
    ),
    ("montague.acg", "DOG: N;", "DOG: NP;", "a dog sleeps", "DOG"),
]
# The first names the category but not the line, and the second another clash that is as near.
MISSED = {"A(ε, ε) -> A(ε, ε).", "Noun[case=acc, num=sg, gen=m]", "DOG: NP;"}


def told(text, name, sentence):
    try:
        grammar = horngram.loads(text, name.partition(".")[2])
    except horngram.GrammarError as error:
        return f"line {error.line}: {error.message}"
    findings = grammar.check().findings.items()
    found = (f"{kind}: {finding}" for kind, own in findings for finding in own)
    return grammar.parse(sentence).message or "\n".join(found)


@pytest.mark.parametrize(("name", "right", "wrong", "sentence", "clue"), MISTAKES)
def test_the_message_leads_to_the_fix(name, right, wrong, sentence, clue):
    text = (ROOT / "grammars" / name).read_text("utf-8")
    message = told(text.replace(right, wrong, 1), name, sentence)
    line = text[: text.index(right)].count("\n") + 1
    is_told = bool(re.search(rf"line {line}\b", message)) and clue in message
    assert is_told == (wrong not in MISSED), message


@pytest.mark.parametrize("name", bundled_grammars())
def test_a_sound_grammar_has_no_slips(name):
    warnings = horngram.load(name, lazy=True).check().findings.get("warning", [])
    assert [text for text in warnings if text.startswith("line")] == []
