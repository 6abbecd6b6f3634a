"""Prolog's goals run both ways, and give what their Python twins give."""

import math
import os
import subprocess
from itertools import islice

import pytest

import horngram
from horngram import Compound
from horngram.core.text.source import Files
from horngram.formats.suite import read_suite
from horngram.runtime.bundled import bundled_grammars


def values(grammar, goal, most=None, **bindings):
    answers = islice(grammar.query(goal, timeout=60, **bindings), most)
    return [own["X"] if len(own) == 1 else tuple(own.values()) for own in answers]


def as_term(tree, numbered):
    if isinstance(tree, horngram.Word):
        return Compound("=", (tree.position, str(tree))) if numbered else str(tree)
    return Compound(tree.label, tuple(as_term(child, numbered) for child in tree.children))


@pytest.mark.parametrize("name", bundled_grammars())
def test_each_goal_gives_what_python_gives(name):
    grammar = horngram.load(name)
    suite = read_suite(Files().read(grammar._loaded.stages.path.with_suffix(".suite")))
    for case in sorted(suite, key=lambda case: len(case.words))[:6]:
        words = list(case.words)
        forest = grammar.parse(words)
        assert bool(list(grammar.query("recognize(W)", W=words))) == bool(forest)
        if forest.count is not None:
            count = "inf" if forest.count == math.inf else forest.count
            assert values(grammar, "count(W, X)", W=words) == [count]
        parses = forest.best(4)
        found = list(islice(grammar.query("parse(W, Tree, Info)", W=words), len(parses) or 1))
        assert len(values(grammar, "parse(W, X)", len(parses) or 1, W=words)) == len(parses)
        for parse, answer in zip(parses, found, strict=True):
            positions = [word.position for word in parse.tree.leaves()]
            assert answer["Tree"] == as_term(parse.tree, positions != list(range(len(positions))))
            for key in ("logprob", "semantics", "heads", "relations", "term", "derivation"):
                assert answer["Info"].get(key) == getattr(parse, key)
            assert answer["Info"].get("features") == parse.features
        if forest and forest.count not in (None, math.inf):
            expected = [
                (own.label, [Compound("-", pair) for pair in own.ranges])
                for own in forest.constituents()
            ]
            assert values(grammar, "constituent(W, L, R)", W=words) == expected


@pytest.mark.parametrize(
    ("name", "longest"),
    [
        ("english", 3),
        ("copy", 4),
        ("powers", 4),
        ("john", 4),
        ("beans", 3),
        ("french", 2),
        ("g1", 3),
    ],
)
def test_an_unbound_sentence_is_each_sentence_once_and_the_shortest_first(name, longest):
    grammar = horngram.load(name)
    expected = list(grammar.generate(longest))
    *found, later = values(grammar, "recognize(X)", len(expected) + 1)
    assert sorted(map(" ".join, found)) == sorted(expected)
    assert [len(words) for words in found] == sorted(map(len, found))
    assert len(later) > longest


def test_holes_end_where_the_language_does():
    grammar = horngram.loads("S(X Y) -> A(X) A(Y). A(a). A(b). A(X) -> A(X).")
    assert sorted(values(grammar, "recognize([a|X])")) == [["a"], ["b"]]
    assert sorted(values(grammar, "recognize([X, X])")) == ["a", "b"]
    # Each sentence has endless parses, and yet each gets its turn.
    assert len({tuple(words) for words in values(grammar, "parse(X, _)", 30)}) == 4


def test_categories_are_called_with_features():
    english = horngram.load("english")
    assert values(english, "derives('NP', X, [[she]])") == [{"case": "nom", "num": "sg"}]
    assert values(english, "derives('NP', _{num:X}, [[the, men]])") == ["pl"]
    assert not values(english, "derives('NP', _{case:acc}, [[she]])")
    assert ["the", "men"] in values(english, "derives('NP', _{num:pl}, [X])", 4)
    assert values(english, "derives(X, _, [[sleeps]])") == ["VP", "V"]
    assert values(horngram.load("anbncn"), "derives('A', _, [[a, a], _, X])") == [["c", "c"]]
    mixed = "phrase((category('NP', _{num:X}), [and], category('NP', _)), [she, and, the, men])"
    assert values(english, mixed) == ["sg"]


@pytest.mark.parametrize(
    ("name", "category", "words"),
    [("chase", "NP", ["Rex"]), ("beans", "N", ["red", "beans"]), ("montague", "NP", ["a", "dog"])],
)
def test_categories_of_other_formalisms(name, category, words):
    assert values(horngram.load(name), "derives(X, _, [W])", W=words) == [category]


def test_translations_and_realizations():
    montague, chase = horngram.load("montague"), horngram.load("chase")
    assert values(montague, 'translate(en, "John sleeps", sem, X)') == ["sleep john"]
    found = values(chase, "realize([chase(e, x, y), rex(x), cats(y)], X)")
    assert list(map(" ".join, found)) == list(chase.realize("chase(e, x, y) rex(x) cats(y)"))


def test_the_users_clauses_leave_the_grammar_alone():
    goal = "assertz(word(a, b, c)), assertz(derives(_)), count([a, a], X)"
    assert values(horngram.load("copy"), goal) == [1]


def test_several_grammars_and_make(cli, write):
    path = write("g.rcg", "S(a).")
    goal = f"""load_grammar(copy, c), c:recognize([b, A]), recognize([B]),
        open('{path}', write, _S), format(_S, "S(b).", []), close(_S), make, recognize([C])"""
    assert cli("shell", path, "-g", goal).stdout == "A = b, B = a, C = b.\n"


def test_reports(cli):
    assert cli("shell", "copy", "-g", "rules('S')").stdout.startswith("S(X Y) -> A(X, Y).\n")
    assert "unknown word" in cli("shell", "copy", "-g", "why([c])").stdout
    lines = cli("shell", "english", "-g", "trace_parse([she, sleeps])").stdout.splitlines()
    assert lines[:3] == [
        "Call: S(she sleeps)",
        "  Call: NP(she)",
        "  Exit: NP[case=nom,num=sg](she)",
    ]


def test_help_covers_each_goal(cli):
    goal = "module_property(horngram_goals, exports(_E)), member(_I, _E), arg(1, _I, N), help(N)"
    done = cli("shell", "-g", goal)
    names = [line[4:-1] for line in done.stdout.splitlines() if line.startswith("N = ")]
    assert len(names) > 15
    assert all(f"\n{name}(" in "\n" + done.stdout for name in names)


def test_two_exported_grammars_live_together(cli, write):
    files = [
        write(f"{name}.pl", cli("convert", name, "--to", "prolog").stdout)
        for name in ("english", "copy")
    ]
    goal = f"""load_files(e:'{files[0]}', []), load_files(c:'{files[1]}', []),
        findall(W, e:recognize([she, W]), A), once(c:recognize([b|B])),
        e:derives('NP', _{{num:C}}, [[the, men]]), print(A-B-C)"""
    done = subprocess.run(
        ["swipl", "-g", goal, "-t", "halt"],
        capture_output=True,
        text=True,
        env=os.environ | {"LC_ALL": "C"},
    )
    assert (done.stdout, done.stderr) == ("[arrives,sleeps]-[b]-pl", "")
