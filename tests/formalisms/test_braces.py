"""Prolog goals in clauses."""

import subprocess

import pytest

import horngram

SUMS = """
S[value=?v](X plus Y) -> Number[value=?a](X) S[value=?b](Y) { ?v is ?a + ?b }.
S[value=?v](X) -> Number[value=?v](X).
Number[value=?v](X) -> { X = [W], atom_number(W, ?v) }.
"""


def test_open_classes_and_arithmetic():
    grammar = horngram.loads(SUMS, allow_prolog=True)
    [parse] = grammar.parse("20 plus 15 plus 7")
    assert parse.features == {"value": "42"}
    assert not grammar.parse("20 plus plus")
    assert list(grammar.query("derives('S', _{value:V}, [[1, plus, 2]])")) == [{"V": 3}]
    with pytest.raises(horngram.UsageError, match="any word"):
        grammar.complete("_")


def test_code_never_runs_unless_it_is_allowed(cli, write, tmp_path):
    mark = tmp_path / "mark"
    write("own.pl", f":- open('{mark}', write, S), close(S).\nname([W]) :- upcase_atom(W, W).")
    padding = "".join(f"P{n}(X Y) -> S(X) P{n + 1}(Y).\n" for n in range(3000))  # So it is cached.
    path = write("g.rcg", 'prolog "own.pl".\nS(X) -> { name(X) }.\n' + padding)
    for _ in range(2):
        for command in (["parse", path, "KIM"], ["check", path]):
            done = cli(*command)
            assert (done.returncode, mark.exists()) == (2, False)
            assert "g.rcg:1:" in done.stderr
        done = cli("parse", path, "KIM", "Kim", "--allow-prolog", "--jobs=2", "--limit=0")
        assert done.stdout.startswith("KIM: accepted, 1 parse\nKim: rejected")
        mark.unlink()


@pytest.mark.parametrize(
    ("goal", "cause"),
    [("X = [W], _ is W + 1", "Arithmetic"), ("nothing(X)", "nothing/1"), ("X = = 1", "Syntax")],
)
def test_an_error_names_the_clause(goal, cause):
    with pytest.raises(horngram.GrammarError, match=f":2: .*{cause}"):
        horngram.loads(f"S(X) -> A(X).\nA(X) -> {{ {goal} }}.", allow_prolog=True).parse("a")


def test_conversions_keep_the_goals(write):
    grammar = horngram.loads(SUMS, allow_prolog=True)
    again = horngram.loads(grammar.convert("rcg"), allow_prolog=True)
    assert again.best("1 plus 2")[0].features == {"value": "3"}
    goal = "derives('S', _{value:V}, [[1, plus, 2]]), print(V)"
    command = ["swipl", "-g", goal, "-t", "halt", write("g.pl", grammar.convert("prolog"))]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("3", "")
