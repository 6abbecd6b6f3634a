"""What makes long sentences and large lexicons quick must not change an answer."""

import pickle
import random
from itertools import combinations_with_replacement

import pytest
from hypothesis import given
from hypothesis import strategies as st

import horngram
from helpers import strings, tabled
from horngram.api.grammar import loaded_grammar
from horngram.compile.features.wordless import wordless
from horngram.engine.session import session
from horngram.formalisms.rcg import reader
from random_grammars import examples

BLOCKS = """Block -> '{' Decls Stmts '}' | Stmt Stmts 'never'
Decls -> Decls Decl | Decl
Decl -> 'int' 'x' ';'
Stmts -> Stmts Stmt | Stmt
Stmt -> 'x' ';'"""


@pytest.mark.parametrize("features", [False, True])
def test_left_recursive_lists_take_linear_work(features):
    text = BLOCKS.replace("Stmt ", "Stmt[F=?f] ").replace("Stmt[F=?f] ->", "Stmt[F=a] ->")
    grammar = horngram.loads(f"{text}\nStmts -> Stmt[F=b]" if features else BLOCKS)

    def inferences(size):
        words = ("{ " + "int x ; " * size + "x ; " * size + "}").split()
        assert grammar.parse(words).count == 1
        before = session.call("server", "system:statistics(inferences)")
        assert grammar.recognize(words)
        return session.call("server", "system:statistics(inferences)") - before

    assert inferences(1000) < 11 * inferences(100)


@examples(20, deep=200)
@given(seed=st.integers(0, 10**6))
def test_the_context_free_chart_and_reader_agree_with_the_general_ones(seed):
    dice = random.Random(seed)
    rules = [f"{name} -> '{word}'" for name in "SAB" for word in "abc" if dice.random() < 0.6]
    for _ in range(6):
        right = dice.choices(["S", "A", "B", "'a'"], k=dice.choice([0, 1, 2, 2, 3]))
        rules.append(f"{dice.choice('SAB')} -> {' '.join(right)}")
    grammar = horngram.loads("\n".join(["S -> A B", *rules]), "cfg")
    general = tabled(grammar)
    for words in dice.sample(strings("abc", 4), 8):
        forest = grammar.parse(words)
        assert forest.count == general.parse(words).count
        if forest:
            analysis = forest._analysis
            slow = (grammar._model.read_back(derivation, words) for derivation in analysis.forest)
            assert all(parse == next(slow) for parse in forest.best(20))


def test_words_that_are_alike_keep_their_clauses_and_weights():
    grammar = horngram.loads(
        "S(X Y) -> N(X) V(Y).\nN(dog) [0.5].\nN(cow) [0.1].\nV(runs).\nV(dog) [0.3].\nV(cow) [0.2]."
    )
    [parse] = grammar.parse("cow cow")
    assert (parse.derivation, parse.logprob) == (
        "S#1<0-2>(N#3<0-1>, V#6<1-2>)",
        pytest.approx(-3.912, abs=1e-3),
    )
    assert "cow runs" in grammar.generate(2)
    assert [a["T"].args[0].args for a in grammar.query("parse([cow, dog], T)")] == [("cow",)]


def test_a_large_grammar_comes_back_from_its_pickle():
    words = "".join(f"N[n={n % 3}](w{n}) [0.{n + 1}].\n" for n in range(2500))
    grammar = horngram.loads(f"S(X Y) -> N[n=?n](X) N[n=?n](Y).\n{words}")
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(grammar))))
    assert list(copy.parse("w2499 w3")) == list(grammar.parse("w2499 w3")) != []
    assert (copy.convert("rcg"), copy.check()) == (grammar.convert("rcg"), grammar.check())


PIECES = [
    *(
        "N(a).",
        "N(b) -> ε.",
        'N("A b") [0.5].',
        '"x y"[f=a, g=b](c.) → ε [1e-3].',
        "N(X).",
        "N(eps).",
    ),
    *(
        "N[f=a,f=b](a).",
        "N(a) [2].",
        "S(X) -> N(X)",
        "S(X) ->",
        "% N(z). N(y).\n",
        'S("N(a). N(q).").',
    ),
    *("start N.", "not(a).", "N(a, b).", "N(", "."),
]


@given(
    pieces=st.lists(st.sampled_from(PIECES + PIECES[:4] * 4), max_size=7),
    blank=st.sampled_from(" \n"),
)
def test_lexical_clauses_are_read_as_lark_reads_them(pieces, blank):
    def read():
        try:
            return horngram.loads(blank.join(pieces), "rcg", lazy=True)._model._written
        except horngram.GrammarError as error:
            return str(error)

    quick = read()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reader, "lexical_clauses", lambda _: ())
        slow = read()
    # With two faults in a text, either may be met first.
    assert quick == slow or (isinstance(quick, str) and isinstance(slow, str))


def test_numpy_is_imported_only_where_it_is_used(python):
    program = """import horngram, sys
horngram.load("english").parse("she sleeps").best()
horngram.loads("S(a X) -> S(X) [0.5]. S(a) [0.5].").best("a " * 50)
print("numpy" in sys.modules)"""
    assert python(program).stdout == "False\n"


def test_the_best_trees_are_printed_as_each_alone(cli, write):
    grammar = write("g.pcfg", "S -> S S [0.3] | 'a' [0.5] | S E [0.2]\nE -> [1.0]")
    done = cli("parse", grammar, "a a a a a", "--best=40", "--format=bracket")
    parses = horngram.load(grammar).best("a a a a a", 40)
    assert done.stdout.splitlines() == [str(parse.tree) for parse in parses]


def _wide_grammar(values):
    """One word allows every value of a feature, and each value has a word of its own."""
    names = [f"v{n}" for n in range(values)]
    return f"S(X Y) -> A[f=?x](X) B[f=?x](Y). A[f={'|'.join(names)}](a).\n" + "".join(
        f"B[f={name}]({name}).\n" for name in names
    )


def test_a_wide_disjunction_is_compiled_in_linear_space():
    def size(values):
        clauses = loaded_grammar(horngram.loads(_wide_grammar(values))).model.core.clauses
        return len(wordless(dict(enumerate(clauses))).text)

    assert size(1000) < 12 * size(100)


@pytest.mark.parametrize("seed", range(5))
def test_wide_disjunctions_intersect_as_sets_do(seed):
    dice, names = random.Random(seed), [f"v{n}" for n in range(60)]
    sets = [set(dice.sample(names[:45], size)) for size in (44, 30, 20, 3, 2, 1, 1, 1)]
    sets += [{"v50", "v51"}, {"v51", "v52"}, {"v51"}, {"v52"}, {"v55", "v56"}, {"v55"}, {"v59"}]
    grammar = horngram.loads(
        "S(X Y Z) -> W[f=?x](X) W[f=?x](Y) W[f=?x](Z).\n"
        + "".join(f"W[f={'|'.join(sorted(s))}](w{n}).\n" for n, s in enumerate(sets))
    )
    for three in combinations_with_replacement(range(len(sets)), 3):
        fits = bool(set.intersection(*(sets[n] for n in three)))
        assert grammar.parse([f"w{n}" for n in three]).count == fits


def test_check_finds_the_one_value_that_a_wide_disjunction_lacks():
    report = str(horngram.loads(_wide_grammar(2000) + "B[f=other](b).", lazy=True).check())
    assert report.count("its features fit no complete derivation") == 1
