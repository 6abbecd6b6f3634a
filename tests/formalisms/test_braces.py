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


def _loaded(text):
    return horngram.loads(text, "rcg", allow_prolog=True)


def test_variables_stay_shared():
    grammar = _loaded("""
        S[lf=?lf](N V) -> NP[x=?x](N) VP[x=?x, lf=?lf](V).
        S(X Y Z) -> NP[x=?a](X) Be[left=?a, right=?b](Y) NP[x=?b](Z).
        Be[left=?l, right=?r](is) -> { ?l = ?r }.
        VP[x=?x, lf=?lf](sleeps) -> { ?lf = sleeps(?x) }.
        NP[x=john](john).  NP[x=ann](ann).""")
    assert grammar.best("john sleeps")[0].features["lf"].text == "sleeps(john)"
    assert [grammar.parse(f"ann is {name}").count for name in ("ann", "john")] == [1, 0]


def test_a_goal_refines_a_term():
    grammar = _loaded("""
        S[sem=?s](X Y) -> NP[sem=?n](X) VP[sem=?v](Y) { ?v = ?n^(?s) }.
        NP[sem=john](john).  VP[sem=?v](sleeps) -> { ?v = A^sleeps(A) }.""")
    assert grammar.best("john sleeps")[0].features["sem"].text == "sleeps(john)"


def test_a_list_is_a_value():
    grammar = _loaded("S[words=?v](X) -> { ?v = X }.")
    assert list(grammar.query("derives('S', _{words:V}, [[a, b]])")) == [{"V": ["a", "b"]}]
    assert list(grammar.query("derives('S', _{words:[a, b]}, [[a, b]])"))
    assert not list(grammar.query("derives('S', _{words:[b, a]}, [[a, b]])"))


@pytest.mark.parametrize(
    ("text", "accepted", "rejected"),
    [
        # Alternatives narrow.
        ("S(X Y) -> A[c=?c](X) B[c=?c](Y). A[c=nom|acc](a). B[c=?c](X) -> { X = [?c] }.",
         "a acc", "a dat"),
        # A goal sees what its caller gives.
        ("S(X) -> A[n=2](X). A[n=?n](X) -> { ?n > 0, length(X, ?n) }.", "a a", "a"),
        # The word 3 is the grammar's 3.
        ("S(X) -> A[n=3](X). A[n=?n](X) -> { X = [?n] }.", "3", "4"),
        ("S(X) -> A[n=3](X). A[n=?n](X) -> { X = [a], ?n \\= 3 ; X = [b] }.", "b", "a"),
        # The occurs check.
        ("S(X) -> A[a=?x, b=?x](X). A[a=?a, b=?b](X) -> { X = [a], ?a = f(?b) ; X = [b] }.",
         "b", "a"),
        # Calls that would grow without end are answered from the words upward.
        ("S(X) -> V[n=z](X) { true }. V[n=?n](X o) -> V[n=s(?n)](X). V[n=s(z)](v).",
         "v o", "v o o"),
        ("S(X) -> A[c=p|q](X) not B[c=p|q](X) { true }. A[c=p](X). B[c=q|r](b).", "a", "b"),
    ],
)  # fmt: skip
def test_features_reach_the_goals(text, accepted, rejected):
    assert [_loaded(text).parse(words).count for words in (accepted, rejected)] == [1, 0]


COUNTER = "s --> a(3).\na(0) --> [].\na(N) --> { N > 0, M is N - 1 }, [a], a(M)."
GIVEN = "s --> a(s(s(z))), [b].\na(z) --> [a].\na(s(N)) --> a(N)."
SUM = "e(V) --> e(A), [+], [B], {V is A + B}.\ne(V) --> [V], {number(V)}."


@pytest.mark.parametrize(("text", "words"), [(COUNTER, "a a a"), (GIVEN, "a b"), (SUM, "1 + 2")])
def test_a_dcg_passes_its_arguments_down(text, words):
    grammar = horngram.loads(text, "dcg", allow_prolog=True)
    assert [grammar.parse(sentence).count for sentence in (words, f"a {words}")] == [1, 0]


@pytest.mark.parametrize("rule", ["a(N) --> a(s(N)), [a].", "a(s(N)) --> a(N)."])
def test_a_term_that_grows_without_end_meets_the_limit(cli, write, rule):
    path = write("g.pl", f"s --> a(X), b(X).\n{rule}\na(z) --> [a].\nb(s(z)) --> [b].")
    done = cli("parse", path, "a b")
    assert (done.returncode, "grew beyond" in done.stdout + done.stderr) == (3, True)


@pytest.mark.parametrize("rule", ["a(N) --> {M is N + 1}, a(M).", "a(_) --> t(X), u(X)."])
def test_endless_small_values_meet_a_limit(rule):
    rules = f"s --> a(0).\n{rule}\nt(f(X, Y)) --> t(X), t(Y).\nt(z) --> [].\nu(f(z, z)) --> [a]."
    with pytest.raises(horngram.LimitError, match="without reading a word"):
        horngram.loads(rules + "\na(_) --> [a].", "dcg", allow_prolog=True).parse("a")
