"""Users' own rules and options for clingo, its objectives, and the exported program."""

import math
import pickle
import re
import time
from collections import Counter
from itertools import islice

import clingo
import pytest
from hypothesis import given

import horngram
from horngram.commutative import exact_cover
from oracles import commutative as oracle
from random_grammars import COMPONENT_TYPES, commutative_grammar, examples, randoms

PAIRS = "S(a & X) -> S(X).\nS(a & a & X) -> S(X).\nS(ε)."
CYCLE = "S(X) -> S(X). S(a & b). S(b & a)."


def uses(parse):
    return Counter(map(int, re.findall(r"#(\d+)", parse.derivation)))


def exactly(counts):
    rules = [f":- #count {{ I : use({rule},I) }} != {n}." for rule, n in counts.items()]
    return " ".join([*rules, f":- #count {{ I : use(_,I) }} != {sum(counts.values())}."])


@pytest.mark.parametrize("kind", COMPONENT_TYPES)
@examples(6, deep=30)
@given(random=randoms)
def test_each_use_has_one_atom(kind, random):
    is_recursive = random.random() < 0.6
    rules = commutative_grammar(random, kind, is_recursive)
    grammar = horngram.loads(oracle.text(rules), "cg")
    small = [pair for pair in oracle.derivations(rules, 7).items() if oracle.size(pair[1]) <= 5]
    for text, term in random.sample(small, min(len(small), 2)):
        words = list(min(oracle.language(term)))
        counts = Counter(map(int, re.findall(r"#(\d+)", text)))
        [parse] = grammar.parse(words, asp=exactly(counts))
        assert uses(parse) == counts
        rule = random.choice(sorted(counts))
        others = [t for t, term in small if "".join(words) in oracle.language(term)]
        forest = grammar.parse(words, asp=f":- use({rule},_).")
        assert forest or all(re.search(rf"#{rule}\b", other) for other in others)
        assert all(rule not in uses(parse) for parse in islice(forest.witnesses(), 3))


def test_summed_loops_keep_every_count():
    grammar = horngram.loads(
        "S(X & Y) -> A(X, Y). A(a X, b Y) -> A(X, Y). A(a a X, b b Y) -> A(X, Y). A(a, b)."
    )
    for counts in ({2: 4}, {2: 2, 3: 1}, {3: 2}):
        [parse] = grammar.parse(list("bbbbbaaaaa"), asp=exactly({1: 1, 4: 1} | counts))
        assert uses(parse) == {1: 1, 4: 1} | counts
    assert not grammar.parse(list("bbbbbaaaaa"), asp=":- #count { I : use(2,I) } != 3.")


def test_witnesses_and_rejections_are_under_the_constraints():
    grammar = horngram.loads(PAIRS)
    forest = pickle.loads(pickle.dumps(grammar.parse("a a a", asp=":- not use(2,_).")))
    found = sorted(parse.derivation for parse in forest.witnesses())
    assert found == ["S#1(S#2(S#3))", "S#2(S#1(S#3))"]
    message = grammar.parse("a a a", asp=':- use(R,_), rule(R,"S",1).').message
    assert "satisfies your constraints; without them the sentence is accepted" in message
    assert grammar.parse("a a a").whole().count == 3
    with pytest.raises(horngram.UsageError, match="whole forest"):
        forest.whole()


def test_cycles_that_add_nothing():
    grammar = horngram.loads(CYCLE)
    assert not grammar.parse("a b", asp=":- use(2,_). :- use(3,_).")
    assert len(list(grammar.parse("a b", asp=":- use(1,_).").witnesses())) == 2
    assert uses(grammar.parse("a b", asp=":- use(2,_).").best()[0]) == {3: 1}
    assert uses(grammar.parse("a b", asp=exactly({1: 100, 2: 1})).best()[0])[1] == 100
    with pytest.raises(horngram.LimitError, match="cycle"):
        grammar.parse("a b", asp=exactly({1: 100_000, 2: 1}))


def test_an_objective_goes_before_the_weights_and_names_are_the_users():
    grammar = horngram.loads("S(a & X) -> S(X) [0.9]. S(a & a & X) -> S(X) [0.1]. S(ε).")
    program = "cost(1,5). total(1,7). #show cost/2. #minimize { C@-5,I : use(R,I), cost(R,C) }."
    assert uses(grammar.parse("a a a a a", asp=program).best()[0]) == {1: 1, 2: 2, 3: 1}
    assert uses(grammar.parse("a a a a a", asp="p.").best()[0]) == {1: 5, 3: 1}


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        ("p :- q r.", "syntax error"),
        (":- not use(R,_).", "unsafe variables: 'R' is unsafe"),
        ("{ use(1,1) }.", "use/2 is given"),
        ("_take(1,0).", "underscore"),
        ("p(é).", "character"),
        ("#script (python)\nprint(1)\n#end.", "scripts"),
        ('#include "absent.lp".', "absent.lp"),
    ],
)
def test_mistakes_have_their_place(write, program, cause):
    path = write("own.lp", f"% é\n{program}\n")
    with pytest.raises(horngram.GrammarError, match=re.escape(cause)) as caught:
        horngram.loads(PAIRS).parse("a", asp=path)
    assert (caught.value.file, caught.value.line) == (str(path), 2)


def test_a_misspelt_name_is_noticed(caplog):
    horngram.loads(PAIRS).parse("a", asp=":- uses(1,_).")
    assert "<asp>:1:4: atom does not occur" in caplog.text


def test_options():
    grammar = horngram.loads(PAIRS.replace("X).", "X) [0.5]."))
    for options in (["--parallel-mode=2"], "--config=jumpy --sign-def neg", ["--opt-strategy=bb"]):
        assert uses(grammar.parse("a a a a", clingo=options).best()[0]) == {2: 2, 3: 1}
    for options in (["--nonsense"], ["--enum-mode=brave"], ["--supp-models"], [3], ["0"]):
        with pytest.raises(horngram.UsageError, match="option"):
            grammar.parse("a", clingo=options)
    with pytest.raises(horngram.LimitError):
        grammar.parse("a a a a", clingo=["--solve-limit=0"])


def test_where_clingo_does_not_decide():
    with pytest.raises(horngram.UsageError, match="commutative"):
        horngram.load("copy").parse("a a", asp="")
    with pytest.raises(horngram.UsageError, match="clingo"):
        horngram.loads(PAIRS, engine="prolog").parse("a", asp=":- use(1,_).")


def test_commands(cli, write):
    own, grammar = write("own.lp", ":- use(1,_)."), write("g.cg", PAIRS)
    done = cli("parse", grammar, "a a", "a", "--all", "--asp", own, "--clingo", "--seed=1")
    assert (done.returncode, done.stdout.count("derivation: ")) == (1, 1)
    assert "your constraints" in done.stdout
    done = cli(
        "solve", "exact-cover", write("sets", "1 2\n1\n2 3\n"), "--asp", write("b", ":- use(2,_).")
    )
    assert done.stdout == "no solution that satisfies your constraints\n"
    assert list(exact_cover([[1], [2], [1, 2]]).solutions(asp=":- use(1,_).")) == [[[1, 2]]]


def test_the_export_has_the_same_names():
    program = horngram.loads(PAIRS).convert("asp", "a a a a")
    control = clingo.Control(logger=lambda _, message: pytest.fail(message))
    control.add(program + ':- use(R,_), rule(R,"S",1).')
    control.ground()
    with control.solve(yield_=True) as models:
        [shown] = [model.symbols(shown=True) for model in models]
    assert Counter(s.arguments[0].number for s in shown if s.name == "use") == {2: 2, 3: 1}
    assert 'step("S(in bag 0)","S#2",("S(in bag 0)",),2)' in map(str, shown)


def test_the_weight_0_costs_no_precision():
    rest = "A(x). B(x). R(a & X) -> Q(X). Q(X) -> R(X). R(b). R(a & X) -> Z(X) [0]. Z(X) -> R(X)."
    rules = ["S(X & Y) -> B(X) R(Y) [0.49999].", "S(X & Y) -> A(X) R(Y) [0.5]."]
    for order in (rules, rules[::-1]):
        [parse] = horngram.loads(" ".join([*order, rest])).parse("x b" + " a" * 150)
        assert parse.logprob == pytest.approx(math.log(0.5), abs=1e-9)


def test_an_objective_that_cores_do_not_solve():
    grammar = horngram.loads(
        """S(a & X) -> T(X) [0.4]. T(a & X) -> S(X) [0.4].
        S(a & a & X) -> U(X) [0.25]. U(X) -> S(X). S(b)."""
    )
    [parse] = grammar.parse("b" + " a" * 200, timeout=30)
    assert parse.logprob == pytest.approx(100 * math.log(0.25))


def test_padding_is_counted_before_the_search():
    items = (25, 46, 45, 58, 29, 52, 34, 28, 48, 40, 45, 45)
    blocks = " & ".join([" ".join("a" * n) for n in items] + ["bar"] * 5)
    grammar = horngram.loads(f"S({blocks} & X) -> Pad(X). Pad(a & X) -> Pad(X). Pad(ε).")
    assert not grammar.recognize((["a"] * 100 + ["bar"]) * 5, timeout=30)


def test_large_grammars_take_no_quadratic_time():
    names = range(1500)
    calls = " ".join(f"A{n}(X{n})" for n in names)
    wide = f"S({' & '.join(f'X{n}' for n in names)}) -> {calls}.\n"
    wide += "".join(f"A{n}(w{n}).\n" for n in names)
    deep = "".join(f"A{n}(w{n} & X) -> A{n + 1}(X).\n" for n in names) + "A1500(ε)."
    words = [f"w{n}" for n in names]
    for text in (wide, deep):
        began = time.process_time()
        assert horngram.loads(text, "cg").parse(words).best()[0].term == " & ".join(sorted(words))
        assert time.process_time() - began < 4
