"""The programs that `convert` writes for plain swipl."""

import subprocess

import pytest

import horngram

PRONOUNS = """
S[lf=?lf](X Y) -> NP[case=nom, x=?x](X) VP[x=?x, lf=?lf](Y).
NP[case=nom|acc, x=kim](kim).  NP[case=nom, x=she](she).  NP[case=acc, x=she](her).
NP[case=?c, x=old(?x)](old X) -> NP[case=?c, x=?x](X).
VP[x=?x, lf=sleeps(?x)](sleeps).
"""


def swipl(goal, *files):
    command = ["swipl", "-f", "none", "-g", goal, "-t", "halt", *files]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.stderr == ""
    return done.stdout


@pytest.mark.parametrize(
    ("goal", "printed"),
    [
        ("derives('S', _{lf:X}, [[old, kim, sleeps]])", "sleeps(old(kim))"),
        ("phrase(category('NP', _{x:X}), [old, she, sleeps], [sleeps])", "old(she)"),
        ("_NP = category('NP', _{case:X}), phrase((_NP, _NP), [kim, her])", "acc"),
        ("_NP = category('NP', _{case:_}), findall(1, phrase((_NP, _NP, _NP), [kim, she, her]), X)",
         "[]"),
        ("findall(R, recognize([sleeps|R]), X)", "[]"),
        ("findall(R, recognize([she|R]), X)", "[[sleeps]]"),
        ("findall(R, derives('NP', _, [[kim|R]]), X)", "[[]]"),
    ],
)  # fmt: skip
def test_goals_of_a_module(write, goal, printed):
    path = write("g.pl", horngram.loads(PRONOUNS).convert("prolog", module="pronouns"))
    assert swipl(f"use_module('{path}'), {goal}, print(X)") == printed


def test_features_have_their_own_names():
    text = horngram.loads(PRONOUNS).convert("prolog")
    assert "[case=Case, x=kim]) :-\n    one_of(Case, [acc,nom])" in text


def test_modules_leave_user_and_each_other_alone(cli, write):
    names = {"one": "english", "two": "english", "three": "latin"}
    texts = {m: cli("convert", g, "--to=prolog", f"--module={m}").stdout for m, g in names.items()}
    loads = (f"use_module('{write(f'{m}.pl', text)}', [])" for m, text in texts.items())
    goal = """forall(member(M, [one, two]), M:recognize("she sleeps")),
        three:recognize("rosam amat puella"),
        forall(member(P, [recognize/1, holds/2, word/2]), \\+ current_predicate(user:P))"""
    assert swipl(f"{', '.join(loads)}, {goal}") == ""
    assert cli("convert", "copy", "--to=rcg", "--module=m").returncode == 2


@pytest.mark.parametrize("form", ["prolog", "dcg"])
def test_goals_are_inline_and_the_authors_code_is_kept(write, tmp_path, form):
    write("own.pl", ":- op(700, xfx, spells).\nword(W, N) :- atom_length(W, N).\n[W] spells W.")
    rule = "S[n=?n](X) -> { X spells W, word(W, ?n) % its length\n}."
    grammar = horngram.load(write("g.rcg", f'prolog "own.pl".\n{rule}'), allow_prolog=True)
    text = grammar.convert(form)
    assert "spells W, word(W, N" in text
    assert str(tmp_path) not in text
    goal = "derives('S', _{n:N}, [[four]])" if form == "prolog" else "phrase('S'(N), [four])"
    assert swipl(f"{goal}, print(N)", write("g.pl", text)) == "4"


def test_a_dcg_has_a_rule_for_each_clause(write):
    text = horngram.loads(PRONOUNS).convert("dcg")
    assert text.count("-->") == PRONOUNS.count(").")
    assert "'S'(Lf) --> 'NP'(nom, X), 'VP'(Lf, X)." in text
    goal = "phrase('S'(X), [old, kim, sleeps]), \\+ phrase('S'(_), [her, sleeps]), print(X)"
    assert swipl(goal, write("g.pl", text)) == "sleeps(old(kim))"
    for name in ("copy", "count5"):
        with pytest.raises(horngram.UsageError, match="fan-out 1"):
            horngram.load(name).convert("dcg")


@pytest.mark.parametrize("form", ["prolog", "dcg"])
def test_a_dcgs_goals_keep_their_operators(write, form):
    rules = ":- table e//1.\ne(V) --> e(A), [+], [B], {V is A+B}.\ne(V) --> [V], {number(V)}."
    text = horngram.loads(rules, "dcg", allow_prolog=True).convert(form)
    assert "V is A+B" in text
    goal = "derives(e, _{1:X}, [[1, +, 2]])" if form == "prolog" else "phrase(e(X), [1, +, 2])"
    assert swipl(f"{goal}, print(X)", write("g.pl", text)) == "3"
