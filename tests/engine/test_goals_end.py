"""A goal with finitely many answers ends, and a malformed one is an error."""

from itertools import islice

import pytest

import horngram
from horngram.core.text.source import Files
from horngram.formats.suite import read_suite
from horngram.runtime.bundled import bundled_grammars

OLD = "S(X Y) -> NP(X) VP(Y). NP(she). NP(he). NP(old X) -> NP(X). VP(sleeps). VP(X on) -> VP(X)."
MEANINGS = """
S[lf=?lf](X Y) -> NP[x=?x](X) VP[x=?x, lf=?lf](Y).
VP[x=?x, lf=sees(?x, ?y)](sees Y) -> NP[x=?y](Y).
NP[x=ann](ann). NP[x=bo](bo). NP[x=old(?x)](old X) -> NP[x=?x](X).
"""
FORMULAS = r"""
S[sem=<?v(?n)>](X Y) -> NP[sem=?n](X) VP[sem=?v](Y).
VP[sem=<\x.sleep(x)>](sleeps). NP[sem=<ann>](ann). NP[sem=<bo>](bo).
"""
NUMBERS = "NP[num=sg](dog). NP[num=pl](dogs). NP[num=?n](big X) -> NP[num=?n](X)."


def sentences(text, goal):
    return sorted(" ".join(found["W"]) for found in horngram.loads(text).query(goal, timeout=10))


@pytest.mark.parametrize(
    ("text", "goal", "expected"),
    [
        (OLD, "parse(W, 'S'('NP'(she), 'VP'(sleeps)))", ["she sleeps"]),
        (OLD, "parse(W, 'S'('NP'(she), 'VP'(sleeps)), _)", ["she sleeps"]),
        (OLD, "parse(W, 'S'('NP'(_), 'VP'(_)))", ["he sleeps", "she sleeps"]),
        (OLD, "W = [he|_], parse(W, 'S'('NP'(_), 'VP'('VP'(_), _)))", ["he sleeps on"]),
        (OLD, "W = [he|_], parse(W, 'S'('NP'(she), 'VP'(sleeps)))", []),
        (OLD, "parse(W, 'S'(_, 'NP'(_)))", []),
        (OLD, "parse(W, 'S'(_, _, _))", []),
        (OLD, "parse(W, 'NP'(_))", []),
        ("S(X) -> S(X). S(a).", "parse(W, 'S'('S'(_Word))), atom(_Word), !", ["a"]),
        ("S(X) -> S(X). S(a).", "parse(W, 'S'('S'(a)))", ["a"]),
        ("S(X) -> S(X). S(a).", "W = [a], parse(W, 'S'(a))", ["a"]),
        (
            "S(X Y) -> A(X, Y). A(a X, b Y) -> A(X, Y). A(c, d).",
            "parse(W, 'S'('A'(_, _)))",
            ["c d"],
        ),
        (MEANINGS, "derives('S', _{lf:sees(old(bo), ann)}, [W])", ["old bo sees ann"]),
        (MEANINGS, "derives('S', _{lf:sees(cy, _)}, [W])", []),
        (MEANINGS, "derives('S', _{lf:hears(_, _)}, [W])", []),
        (MEANINGS, "derives('VP', _{x:old(ann), lf:sees(_, bo)}, [W])", ["sees bo"]),
        (FORMULAS, "derives('S', _F, [[bo, sleeps]]), derives('S', _F, [W])", ["bo sleeps"]),
        (
            FORMULAS + "NP[sem=?n](old X) -> NP[sem=?n](X).",
            "parse(W, 'S'('NP'(_), _))",
            ["ann sleeps", "bo sleeps"],
        ),
        (NUMBERS, "derives('NP', _{num:du}, [W])", []),
    ],
)
def test_a_finite_goal_ends(text, goal, expected):
    assert sentences(text, goal) == expected


def test_a_tree_grammars_tree_gives_its_term():
    grammar = horngram.loads("S -> f(S, S). S -> a.", "rtg")
    found = grammar.query("parse(Term, 'S'(f, 'S'(a), 'S'(a)))", timeout=10)
    assert list(found) == [{"Term": horngram.Compound("f", ("a", "a"))}]


def test_a_tree_is_found_among_very_many():
    goal = """length(W, 30), maplist(=(a), W), W = [_|_Rest],
        foldl([_, T, 'S'(T, 'S'(a))]>>true, _Rest, 'S'(a), _Tree), parse(W, _Tree)"""
    assert len(sentences("S(X Y) -> S(X) S(Y). S(a).", goal)) == 1


@pytest.mark.parametrize("name", bundled_grammars())
@pytest.mark.parametrize("goal", ["parse({}, _Tree)", "parse({}, _Tree, _)"])
def test_a_tree_gives_its_sentence(name, goal):
    grammar = horngram.load(name)
    if grammar._loaded.linearizations or grammar._loaded.model.takes_terms:
        pytest.skip("its sentences are not lists of its leaves")
    suite = read_suite(Files().read(grammar._loaded.stages.path.with_suffix(".suite")))
    shortest = sorted((list(case.words) for case in suite), key=len)
    for words in islice(filter(grammar.recognize, shortest), 3):
        # Each witness of a commutative grammar is compared with the tree, and some have 10,800.
        forest = grammar.parse(words)
        end = "once" if forest.count is None and forest.whole().count > 1000 else "call"
        both = f"once({goal.format('Given')}), {end}({goal.format('W')})"
        found = [answer["W"] for answer in grammar.query(both, Given=words, timeout=10)]
        assert found
        assert all(other == words for other in found)


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        ("derives('NP', _{nmu:pl}, _)", "no feature nmu"),
        ("derives(_, _{nmu:pl}, [[she]])", "no feature nmu"),
        ("phrase(category('NP', _{nmu:pl}), [she])", "no feature nmu"),
        ("derives('NP', _, [[the], [men]])", "each of its arguments: 1, not 2"),
        ("derives('NP', _, [the, men])", "each of its arguments: 1, not 2"),
        ("count([she, sleeps], one)", "Type error"),
        ("parse([she, sleeps], tree)", "Type error"),
        ("parse([she, sleeps], 'S'([she]))", "Type error"),
        ("parse([she, sleeps], _, _{featurs:_})", "Uninstantiated"),
        ("constituent([she, sleeps], 'NP', 0-1)", "Type error"),
        ('constituent([she, sleeps], "NP", _)', "Type error"),
        ("item(_, [a-b])", "Type error"),
        ("next_word([she|_], _, _)", "not sufficiently instantiated"),
        ("next_word([she], [sleeps], _)", "Type error"),
        ("load_grammar(copy), probability([a, a], _)", "weights"),
        ("probability(_, _)", "not sufficiently instantiated"),
        ("load_grammar(copy), sample(_)", "needs weights"),
    ],
)
def test_a_malformed_goal_is_an_error(goal, cause):
    with pytest.raises(horngram.QueryError, match=cause):
        list(horngram.load("english").query(goal, timeout=10))
