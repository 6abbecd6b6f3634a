"""Patterns, lattices, next words, surprisal and training, against plain enumeration."""

import math
import pickle
import re
from collections import Counter
from itertools import islice, pairwise, product, takewhile

import pytest
from hypothesis import given

import horngram
import random_grammars as grammars
from helpers import strings, tabled
from oracles import tag as tag_oracle
from oracles.questions import assert_answers, keys
from random_grammars import examples, randoms

ENDLESS = "S(a X) -> S(X) [0.5]. S(b) [0.25]. S(c) [0.25]."


def random_grammar(kind, random):
    if kind == "dep":
        return horngram.loads(grammars.dependency_text(random, random.random() < 0.4), "dep"), "abc"
    if kind in ("tag", "tuples"):
        text = tag_oracle.text(*grammars.tag(random, random.random() < 0.5, kind == "tuples"))
        return horngram.loads(text, rank=2 if kind == "tuples" else None), "ab"
    shape = random.randint(1, 2), random.random() < 0.3
    return horngram.loads(
        grammars.weighted_rcg_text(random, *shape, kind == "features", False)
    ), "abc"


KINDS = pytest.mark.parametrize("kind", ["rcg", "features", "tag", "tuples", "dep"])


@KINDS
@examples(10, deep=40)
@given(random=randoms)
def test_single_holes(kind, random):
    grammar, alphabet = random_grammar(kind, random)
    for length in (1, 2, 3, 4):
        pattern = random.choices([None, None, *alphabet], k=length)
        forests = list(map(grammar.parse, product(*(word or alphabet for word in pattern))))
        if kind == "dep" and sum(forest.count for forest in forests) > 200:
            continue  # Where rules overlap, completions are counted by listing them.
        whole = grammar.complete(pattern)
        assert whole.count == sum(forest.count for forest in forests)
        if whole.count <= 40:
            assert_answers(whole, [p for forest in forests for p in forest], random, depth=1)


@KINDS
@examples(10, deep=40)
@given(random=randoms)
def test_open_ends(kind, random):
    """Of the endless completions, the short ones are compared."""
    grammar, alphabet = random_grammar(kind, random)
    pattern = [*random.choices([None, ..., *alphabet], k=random.randint(0, 2)), ...]
    random.shuffle(pattern)
    fits = re.compile("".join({None: ".", ...: ".*"}.get(item, item) for item in pattern))
    forests = [grammar.parse(s) for s in strings(alphabet, 3) if fits.fullmatch("".join(s))]
    if sum(forest.count for forest in forests) > 40:
        return
    expected = [parse for forest in forests for parse in forest]
    found = list(islice(grammar.complete(pattern), 100))
    assert all(fits.fullmatch(parse.sentence.replace(" ", "")) for parse in found)
    assert keys(parse for parse in found if len(parse.sentence) <= 5) <= keys(expected)
    if len(found) == 100 and found[0].logprob is None:
        expected = [p for p in expected if len(p.sentence) < len(found[-1].sentence)]
    elif len(found) == 100:
        expected = [p for p in expected if p.logprob > found[-1].logprob + 1e-9]
    assert keys(expected) <= keys(found)


@examples(20, deep=200)
@given(random=randoms)
def test_lattices(random):
    grammar, alphabet = random_grammar(random.choice(["rcg", "tag", "dep"]), random)
    spans = [(0, 1), (1, 3), (3, 7), *random.choices([(0, 1), (0, 3), (1, 3), (1, 7), (3, 7)], k=3)]
    arcs = [(*span, random.choice(alphabet), random.random()) for span in spans]
    paths = [
        path
        for length in (1, 2, 3)
        for path in product(arcs, repeat=length)
        if [0, *(arc[1] for arc in path)] == [*(arc[0] for arc in path), 7]
    ]
    forests = [grammar.parse([arc[2] for arc in path]) for path in paths]
    whole = grammar.parse(horngram.Lattice(arcs))
    assert whole.count == sum(forest.count for forest in forests)
    if 0 < whole.count <= 40:
        logs = [
            (parse.logprob or 0) + sum(math.log(arc[3]) for arc in path)
            for path, forest in zip(paths, forests, strict=True)
            for parse in forest
        ]
        assert [parse.logprob for parse in whole] == pytest.approx(sorted(logs, reverse=True))
        assert keys(whole) == keys(parse for forest in forests for parse in forest)
        assert_answers(whole, list(whole), random, depth=1)


@examples(20, deep=200)
@given(random=randoms)
def test_next_words_of_a_finite_language(random):
    def clause(head, calls):
        symbols = [f"X{n}{part}" for n in range(len(calls)) for part in (0, 1)]
        symbols += random.choices("abc", k=random.randint(0, 2 - len(calls)))
        random.shuffle(symbols)
        cut = random.randint(0, len(symbols))
        parts = [symbols] if head == "S" else [symbols[:cut], symbols[cut:]]
        body = " ".join(f"{name}(X{n}0, X{n}1)" for n, name in enumerate(calls))
        arguments = ", ".join(" ".join(part) or "ε" for part in parts)
        return f"{head}({arguments}) -> {body} [{random.random():.2f}]."

    shapes = [("S", "AB"), ("S", "A"), ("A", "B"), ("A", ""), ("B", ""), ("B", "")]
    grammar = horngram.loads("\n".join(clause(*shape) for shape in shapes))
    masses = Counter()
    for parse in grammar.generate_parses(5):
        words = (*parse.sentence.split(), "")
        masses.update({words[:n]: math.exp(parse.logprob) for n in range(len(words) + 1)})
    for prefix in [p for p in masses if "" not in p and masses[p]][:6]:
        shares = {p[-1]: masses[p] / masses[prefix] for p in masses if p and p[:-1] == prefix}
        assert grammar.next_words(prefix) == pytest.approx(shares)
        bits = [math.log2(masses[prefix[:n]] / masses[prefix[: n + 1]]) for n in range(len(prefix))]
        assert grammar.surprisal(prefix) == pytest.approx(bits, abs=1e-9)


def test_prefix_probabilities_with_left_recursion():
    grammar = horngram.loads("S(X a) -> S(X) [0.75]. S(b) [0.25].")
    assert grammar.complete("b a a ...").logprob == pytest.approx(2 * math.log(0.75))
    assert grammar.next_words("b a") == pytest.approx({"a": 0.75, "": 0.25})
    assert grammar.surprisal("b b a") == pytest.approx([0, math.inf, math.inf])
    assert grammar.next_words("a") == {}


def test_words_that_share_a_stand_in_keep_their_weights():
    grammar = horngram.loads(
        "S(X Y) -> N(X) N(Y). N(a) [0.5]. N(b) [0.3]. N(_) [0.2].".replace("(_)", '("_")')
    )
    assert grammar.next_words("b") == pytest.approx({"a": 0.5, "b": 0.3, "_": 0.2})
    assert (grammar.complete("_ _").count, grammar.complete(["_", None]).count) == (9, 3)
    assert pickle.loads(pickle.dumps(grammar.complete("b ..."))).best()[0].sentence == "b a"


@pytest.mark.parametrize("name", ["english", "control", "beans", "john", "copy"])
def test_next_words_lead_to_the_sentences(name):
    grammar = horngram.load(name)
    sentence = list(islice(grammar.generate(6), 5))[-1].split()
    for length, word in enumerate([*sentence, ""]):
        assert word in grammar.next_words(sentence[:length])
    first = [*sentence[:-1], None]
    words = [w for w in grammar.next_words(sentence[:-1]) if w and grammar.parse([*first[:-1], w])]
    assert {p.sentence.split()[-1] for p in grammar.complete(first)} == set(words)
    short = takewhile(
        lambda p: len(p.sentence.split()) <= len(sentence), grammar.complete(sentence)
    )
    assert keys(short).total() == grammar.parse(sentence).count


def test_what_no_chart_parses_is_searched_or_refused():
    primes = horngram.load("primes")
    assert [bool(primes.complete([None] * n)) for n in (2, 3, 4)] == [True, True, False]
    assert tabled(horngram.loads(ENDLESS)).complete("a _").logprob == pytest.approx(math.log(0.25))
    for grammar, cause in [("primes", "undecidable"), ("german", "--rank"), ("balanced", "terms")]:
        with pytest.raises(horngram.UsageError, match=cause):
            horngram.load(grammar).next_words("")
    forest = horngram.load("english").complete("_ sleps")
    assert (forest.unknown_words, forest.message[:20]) == (["sleps"], 'unknown word "sleps"')
    with pytest.raises(horngram.UsageError, match="start < end"):
        horngram.Lattice([(1, 1, "a")])


def test_the_commands(cli, write):
    grammar = write("g.rcg", ENDLESS)
    assert cli("complete", grammar, "a ... b", "--limit=2").stdout == "a b\na a b\n"
    assert cli("complete", grammar, "a", "--next").stdout == "a\t0.5\nb\t0.25\nc\t0.25\n"
    assert cli("complete", grammar, "b _").returncode == 1
    done = cli("surprisal", grammar, "a b")
    assert done.stdout.splitlines()[1:] == [
        "a\t1.0000\t3.0000\t0.0000",
        "b\t2.0000\t0.0000\t3.0000",
    ]
    drawn = cli("generate", grammar, "--sample=400", "--seed=1").stdout.splitlines()
    assert drawn.count("b") == pytest.approx(100, abs=30)
    cyclic = write("h.rcg", "S(X) -> S(X) [0.99]. S(a) [0.9]. S(b b) [1e-9].")
    assert cli("complete", cyclic, "...").stdout == "a\nb b\n"


@KINDS
@examples(10, deep=40)
@given(random=randoms)
def test_training_raises_the_likelihood(kind, random):
    grammar, alphabet = random_grammar(kind, random)
    items = [(s, random.randint(1, 3)) for s in random.sample(strings(alphabet, 3), 12)]
    items = [(s, n) for s, n in items if (f := grammar.parse(s)) and f.logprob != -math.inf]
    if not items or (kind == "dep" and grammar._model.grammar.overlaps):
        return
    logs = []
    trained = grammar.train(items, 3, on_round=lambda _, log: logs.append(log))
    assert all(later >= earlier - 1e-7 for earlier, later in pairwise(logs))
    assert sum(n * trained.parse(s).logprob for s, n in items) == pytest.approx(logs[-1], abs=1e-6)


def test_the_train_command(cli, write):
    grammar = write("g.rcg", "S(a X) -> S(X). S(b). S(c).")
    done = cli("train", grammar, "--input", write("in", "3 a b\n2 x\n1 c\n"), "--jobs=2")
    assert horngram.loads(done.stdout).next_words("") == pytest.approx(
        {"a": 3 / 7, "b": 3 / 7, "c": 1 / 7}
    )
    assert "sentence 2 is skipped" in done.stderr
    assert cli("train", "control", "--input", write("in", "a\n")).returncode == 2


@pytest.mark.parametrize(
    ("sentence", "ending"),
    [
        ("a a b c c", 'word 4, "c", where there could come "b"; one edit gives "a a b b c c"'),
        ("a b c c", 'could come the end; one edit gives "a b c"'),
        ("a x c", 'could come "a", "b"; one edit gives "a b c"'),
        ("a a a", 'only the start of a sentence, and next could come "a", "b"'),
    ],
)
def test_repairs(sentence, ending):
    grammar = horngram.load("anbncn")
    grammar.next_words("")  # So that loading takes none of the time allowed.
    assert grammar.parse(sentence).message.endswith(ending)
