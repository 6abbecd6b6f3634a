"""The shell's files, limits and piped input, and the clauses that it shares with a grammar."""

import pytest

import horngram

WEIGHTED = "S(a b) [0.25]. S(a c) [0.75]."
# Each goal succeeds once.
CHANGES = [
    "noun(cat)",
    "\\+ recognize([dog]), \\+ derives('S', _, [[dog]])",
    "assertz(noun(dog))",
    "count([dog], 1), derives('S', _{w:dog}, [[dog]])",
    "retract(noun(dog))",
    "count([dog], 0), \\+ derives('S', _, [[dog]])",
]


@pytest.fixture
def nouns(write):
    write("nouns.pl", ":- dynamic noun/1.\n:- table known/1.\nnoun(cat).\nknown(W) :- noun(W).\n")
    return write("g.rcg", 'prolog "nouns.pl". S[w=?w](X) -> { X = [?w], known(?w) }.')


def test_what_is_asserted_at_the_prompt_reaches_the_grammar(cli, nouns):
    done = cli("shell", nouns, "--allow-prolog", stdin=".\n".join([*CHANGES, ""]))
    assert done.stdout == "true.\n" * len(CHANGES)


def test_what_a_query_asserts_reaches_that_grammar_alone(nouns):
    grammar, other = (horngram.load(nouns, allow_prolog=True) for _ in range(2))
    for goal in CHANGES:
        assert list(grammar.query(goal)) == [{}]
    list(grammar.query("assertz(noun(owl))"))
    assert grammar.recognize("owl")
    assert not other.recognize("owl")


def test_a_consulted_file_reaches_the_grammar(cli, write):
    grammar = write("g.rcg", "S(X) -> { X = [W], noun(W) }.")
    file = write("more.pl", "noun(owl).\nmember(_, _) :- fail.\nmust_be(_, _) :- fail.\n")
    done = cli("shell", grammar, file, "--allow-prolog", "-g", "count([owl], N)")
    assert (done.stdout, done.returncode) == ("N = 1.\n", 0)


def test_a_grammar_that_is_loaded_later_shares_its_code(cli, nouns):
    goal = f"load_grammar('{nouns}', m), assertz(m:noun(owl)), m:count([owl], N)"
    assert cli("shell", "--allow-prolog", "-g", goal).stdout == "N = 1.\n"


def test_a_dcgs_clauses_are_there_though_no_goal_runs_them(cli):
    assert cli("shell", "geography", "-g", "once(borders(spain, _))").stdout == "true.\n"
    assert cli("shell", "-g", "load_grammar(geography), once(river(_))").stdout == "true.\n"
    assert list(horngram.load("geography").query("once(borders(spain, _))")) == [{}]


def test_files_that_cannot_be_consulted(cli, write):
    missing = cli("shell", "copy", "missing.pl", "-g", "true")
    assert missing.returncode == 2
    assert "missing.pl" in missing.stderr
    faulty = write("faulty.pl", "a(.\nb(1).\n")
    assert cli("shell", "copy", faulty, "-g", "true").returncode == 2
    assert cli("shell", "copy", faulty, stdin="b(X).\n").stdout == "X = 1.\n"


def test_piped_goals_give_one_answer_and_one_more_for_each_semicolon(cli):
    done = cli("shell", "english", stdin="member(X, [1, 2, 3]).\n;\nrecognize([she, Verb]).\n")
    assert (done.stdout, done.returncode) == ("X = 1.\nX = 2.\nVerb = arrives.\n", 0)
    assert "ERROR" not in done.stderr


def test_no_error_ends_the_shell(cli):
    goals = ["foo(", "foo(1)", "throw(up)", "X", "abort", "X = f(X), realize([X], _)", "why(_)"]
    done = cli("shell", "copy", stdin=".\n".join([*goals, "count([a, a], N).\n"]))
    assert (done.stdout, done.returncode) == ("N = 1.\n", 0)
    assert done.stderr.count("ERROR") >= len(goals)


def test_the_timeout_is_for_each_goal(cli, write):
    grammar = write("g.rcg", "S(a) -> { true }. S(b) -> { repeat, fail }.")
    goals = "repeat, fail.\ncount([b], _).\ncount([a], N).\n"
    done = cli("shell", grammar, "--allow-prolog", "--timeout", "2", stdin=goals)
    assert (done.stdout, done.returncode) == ("N = 1.\n", 0)
    assert done.stderr.count("gave up after 2 seconds") == 2
    assert cli("shell", "copy", "--timeout", "0.5", "-g", "recognize(_), fail").returncode == 3


def test_help_shows_modes_and_determinism(cli):
    assert "probability(+Words, -P) is det." in cli("shell", "-g", "help(probability)").stdout
    assert "sample(?Words) is semidet." in cli("shell", "-g", "help").stdout


def test_next_words_and_probabilities():
    grammar = horngram.loads(WEIGHTED)
    assert list(grammar.query("next_word([a], W, P)")) == [
        {"W": "c", "P": pytest.approx(0.75)},
        {"W": "b", "P": pytest.approx(0.25)},
    ]
    assert list(grammar.query('next_word("a b", W, _)')) == [{"W": ""}]
    assert list(grammar.query("probability([a, b], P)")) == [{"P": pytest.approx(0.25)}]
    assert list(grammar.query("probability([b], P)")) == [{"P": 0.0}]
    assert list(horngram.load("anbncn").query("next_word([a, b], W, P)")) == [{"W": "c", "P": None}]


def test_samples_follow_the_weights_and_the_seed():
    grammar = horngram.loads(WEIGHTED)
    goal = "set_random(seed(1)), between(1, 200, _), sample([a, W])"
    drawn = [answer["W"] for answer in grammar.query(goal)]
    assert 25 < drawn.count("b") < 75 < drawn.count("c")
    assert drawn == [answer["W"] for answer in grammar.query(goal)]
    assert not list(grammar.query("sample([b|_])"))
