"""phrase/2,3 on a DCG. The grammars are model-written."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import horngram
from oracles import dcg
from random_grammars import examples

SUMS = 'e(A+B) --> e(A), "+", e(B).\ne(N) --> n(N).\nn(1) --> [1].\nn(2) --> [2].\n'


def load(text, **options):
    return horngram.loads(text, "dcg", **options)


def values(grammar, goal, name="X"):
    return sorted(str(answer[name]) for answer in grammar.query(goal))


def test_rules_that_run_as_clauses_have_the_occurs_check():
    grammar = load(
        "s(X) --> [W], {atom(W)}, t(X, X).  t(Y, [Y]) --> [].  t(b, b) --> [].", allow_prolog=True
    )
    assert values(grammar, "phrase(s(X), [a])") == ["b"]


@pytest.mark.parametrize("goals", ["none", "lookups", "code"])
@examples(4, deep=70)
@given(random=st.randoms(use_true_random=True))
def test_answers_are_those_of_tabled_prolog(goals, random, tmp_path_factory):
    text = dcg.random_dcg(random, goals)
    expected = dcg.tabled_answers(text, tmp_path_factory.mktemp("dcg"))
    grammar = load(text, allow_prolog=True)
    [answer] = grammar.query(dcg.answers_goal())
    assert answer["Answers"] == expected, text
    for words in ([], ["a"], ["b"], ["a", "a"], ["a", "b"], ["b", "a"], ["b", "b"]):
        start = f"[{','.join(words)}]-s("
        accepted = any(line.startswith(start) and line.endswith("-none") for line in expected)
        assert grammar.recognize(words) == accepted, (text, words)


@pytest.mark.parametrize(
    ("text", "sentence", "goal", "value"),
    [
        ('s(X) --> "ab", [X].', "a b c", "phrase(s(X), `abc`)", "99"),
        ("s(X) --> [0'a, X].", "a 1", "phrase(s(X), `a1`)", "49"),
        (
            ':- set_prolog_flag(double_quotes, chars).\ns(X) --> "1", [X].',
            "1 b",
            "phrase(s(X), ['1', b])",
            "b",
        ),
        ("s(X) --> [n(X)].", "n(3)", "phrase(s(X), [n(3)])", "3"),
        ('s(p) --> ["the", 1.5].', "the 1.5", 'phrase(s(X), ["the", 1.5])', "p"),
        ("s(X) --> [X], {X > 2}.", "3", "phrase(s(X), [3])", "3"),
    ],
)
def test_terminals(text, sentence, goal, value):
    grammar = load(text, allow_prolog=True)
    assert str(next(iter(grammar.parse(sentence))).features["1"]) == value
    assert values(grammar, goal) == [value]


def test_lookups_leave_the_vocabulary_known():
    text = "s --> w(N), w(N).\nw(N) --> [W], {lex(W, N)}.\nlex(a, 1). lex(b, 1). lex(c, 2).\n"
    grammar = load(text, allow_prolog=True)
    assert values(grammar, "phrase(s, [a, X])") == ["a", "b"]
    assert values(grammar, "lex(X, 2)") == ["c"]


def test_a_dynamic_lexicon_is_asked_each_time():
    grammar = load("s --> [W], {n(W)}.\n:- dynamic n/1.\nn(a).\n", allow_prolog=True)
    assert values(grammar, "phrase(s, [X])") == ["a"]
    assert values(grammar, "assertz(n(b)), phrase(s, [X])") == ["a", "b"]


def test_the_files_clauses_may_call_its_rules():
    grammar = load(f"{SUMS}value(Ws, X) :- phrase(e(T), Ws), X is T.\n", allow_prolog=True)
    assert values(grammar, "value([1, 0'+, 2], X)") == ["3"]


@pytest.mark.parametrize("goal", ["", ", {atom(a)}"])
@pytest.mark.parametrize("name", ["length", "name", "count", "member", "phrase"])
def test_a_nonterminal_may_have_any_name(name, goal):
    grammar = load(f"{name} --> [a]{goal}.", allow_prolog=True)
    assert values(grammar, f"phrase({name}, Ws), length(Ws, X)") == ["1"]


def test_a_meaning_gives_its_sentences_and_then_ends():
    assert values(load(SUMS), "phrase(e(2+1), X)") == ["[2, 43, 1]"]


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        ("which country borders spain", "france, portugal"),
        ("which countries does rhone cross", "france, switzerland"),
        ("how many rivers cross a country that borders spain", "4"),
        ("does every country that rhone crosses border italy", "yes"),
    ],
)
def test_geography(cli, question, answer):
    goal = f"phrase(question(_Q), [{question.replace(' ', ', ')}]), call(_Q)"
    assert cli("shell", "geography", "-g", goal).stdout == f"{answer}\ntrue.\n"


def test_a_goal_may_load_a_dcg_and_call_it(cli):
    goal = "phrase([a], [a]), load_grammar(geography), phrase(do(N), [does]), country(spain)"
    assert cli("shell", "-g", goal).stdout == "N = sg.\n"


def test_a_closure_may_be_passed_down():
    grammar = load(
        "s(X, Y) --> some(w(sg), X), [and], many(v, Y).\n"
        "some(P, [X|Xs]) --> call(P, X), many(P, Xs).\n"
        "many(_, []) --> [].\nmany(P, [X|Xs]) --> call(P, X), many(P, Xs).\n"
        "w(sg, 1) --> [a].\nw(pl, 2) --> [b].\nv(3) --> [c].\n"
    )
    counts = [grammar.parse(s).count for s in ("a a and c", "a and", "b and", "a c and", "and")]
    assert counts == [1, 1, 0, 0, 0]
    assert values(grammar, "phrase(s(X, _), [a, a, and, c])") == ["[1, 1]"]
    assert values(grammar, "phrase(many(w(pl), X), [b])") == ["[2]"]


def test_a_nonterminal_without_rules_is_sought_among_the_users():
    grammar = load("s(X) --> [_], extra(X).")
    assert values(grammar, "assertz(extra(p, S, S)), phrase(s(X), [a])") == ["p"]
