"""Automata against the direct meaning of random formulas, and parsing against linearization."""

import re
from collections import defaultdict
from contextlib import suppress
from functools import cache
from itertools import islice, product

from hypothesis import given

import horngram
from helpers import strings
from random_grammars import examples, randoms

LEXICON = "word a: w, red. word b: w. rule T -> w."
NODE = "rule T -> x:{l: y:T, r: z:T?}"


def random_path(random, depth=2):
    """In the notation, and as a Python pattern."""
    if not depth or random.random() < 0.3:
        return random.choice([("l", "l"), ("r", "r"), ("dom", ".")])
    (a, p), (b, q) = random_path(random, depth - 1), random_path(random, depth - 1)
    sign = random.choice("*+?| ")
    if sign in "*+?":
        return f"({a}){sign}", f"(?:(?:{p}){sign})"
    return f"({a} {sign} {b})", f"(?:{p}{sign.strip()}{q})"


def random_formula(random, names, depth):
    """In the notation, and as a function of the nodes (address to label) and an assignment."""
    u, v = random.choice(names), random.choice(names[-2:])
    kind = random.choice(
        ["red", "none", "=", "path", "up"] if not depth else ["not", "and", "or", "∃", "∃!", "∀"]
    )
    if kind in ("red", "none"):
        return f"{kind}({v})", lambda t, e: t[e[v]] == {"red": "a", "none": None}[kind]
    if kind == "=":
        return f"{u} = {v}", lambda t, e: e[u] == e[v]
    if kind in ("path", "up"):
        (a, p), (b, q) = random_path(random) if kind == "up" else ("", ""), random_path(random)

        def meets(t, e):
            n = max(n for n in range(len(e[u]) + 1) if e[v].startswith(e[u][:n]))
            return bool(re.fullmatch(p, e[u][n:]) and re.fullmatch(q, e[v][n:]))

        return f"{a + ' ↑ ' if a else ''}{b}({u}, {v})", meets
    if kind in ("not", "and", "or"):
        (a, f), (b, g) = (random_formula(random, names, random.randrange(depth)) for _ in "ab")
        if kind == "not":
            return f"not ({a})", lambda t, e: not f(t, e)
        return f"({a}) {kind} ({b})", lambda t, e: (all if kind == "and" else any)(
            [f(t, e), g(t, e)]
        )
    new = f"v{len(names)}"
    a, f = random_formula(random, [*names, new], depth - 1)

    def quantified(t, e):
        count = sum(f(t, e | {new: node}) for node in t)
        return {"∃": count > 0, "∃!": count == 1, "∀": count == len(t)}[kind]

    return f"{kind} {new}. {a}", quantified


@cache
def trees(size):
    if size == 1:
        return ["a", "b"]
    both = (product(trees(n), trees(size - 1 - n)) for n in range(1, size - 1))
    return [
        *((tree, None) for tree in trees(size - 1)),
        *(pair for pairs in both for pair in pairs),
    ]


def nodes(tree, address=""):
    if not isinstance(tree, tuple):
        return {address: tree}
    return {address: "•"} | nodes(tree[0], address + "l") | nodes(tree[1], address + "r")


def written(tree):
    if not isinstance(tree, tuple):
        return tree
    return "{" + ", ".join(f"{e}: {written(t)}" for e, t in zip("lr", tree, strict=True) if t) + "}"


@examples(20, deep=200)
@given(random=randoms)
def test_automata_agree_with_the_definitions(random):
    text, meaning = random_formula(random, ["x", "y", "z"], 3)
    grammar = horngram.loads(f"{NODE} where {text}. {LEXICON}", "lg")
    valid = set()
    for tree in (tree for size in range(1, 6) for tree in trees(size)):
        labels = nodes(tree)
        inner = [a for a, label in labels.items() if label == "•"]
        holds = all(meaning(labels, {"x": a, "y": a + "l", "z": a + "r"}) for a in inner)
        assert (grammar.violation(written(tree)) is None) == holds
        valid |= {written(tree)} if holds else set()
    assert sorted(grammar.structures(5)) == sorted(valid)


@examples(20, deep=200)
@given(random=randoms)
def test_parsing_inverts_linearization(random):
    """Each node shows a word, so a sentence of five words has at most five nodes."""
    first, second = (random_formula(random, ["x", "y", "z"], 2)[0] for _ in "ab")
    terms = [" ".join(random.sample(["y", "z", random.choice(['"a"', '"b"'])], 3)) for _ in "abc"]
    options = f"{{ {first} -> {terms[0]} | {second} -> {terms[1]} | else -> {terms[2]} }}"
    grammar = horngram.loads(f"strings s. {NODE} s = {options}. {LEXICON}", "lg")
    expected = defaultdict(list)
    for tree in (written(tree) for size in range(1, 6) for tree in trees(size)):
        for sentence in grammar.realizations(tree):
            expected[sentence].append(tree)
    for sentence in map(" ".join, strings("ab", 5)):
        forest = grammar.parse(sentence)
        assert forest.count == len(expected[sentence])
        assert sorted(parse.term for parse in forest) == sorted(expected[sentence])


# Few, since nothing bounds `realizations` here, and one grammar in ten takes very long.
@examples(2, deep=2)
@given(random=randoms)
def test_every_realization_parses_back(random):
    """With copies, deletions and requests, in strings and in terms."""

    def options(parts, joined):
        condition, wanted = (random_formula(random, names, 1)[0] for names in ("xyz", ["x", "?q"]))
        a, b, c = (random.choices([*parts, "y", "z"], k=random.randint(1, 3)) for _ in "abc")
        request = f"| dom+(x, ?q) and ({wanted}) -> {joined(['?q', *c])}"
        request *= random.randint(0, 1)
        return f"{{ {condition} -> {joined(a)} {request} | else -> {joined(b)} }}"

    words = options(['"a"', '"c"'], " ".join)
    terms = options(["c", r"(g \v. f v y)"], lambda parts: "f " + " ".join(parts))
    text = f"strings s. terms t. constants f, g, c. {NODE} s = {words}; t = {terms}. {LEXICON}"
    views = {name: horngram.loads(text, "lg", linearization=name) for name in "st"}
    for tree in map(written, random.sample(trees(3) + trees(4), 2)):
        for name, grammar in views.items():
            for realization in islice(grammar.realizations(tree), 2):
                with suppress(horngram.LimitError):
                    forest = grammar.parse(realization, timeout=2)
                    parses = [parse.term for parse in islice(forest.witnesses(), 30)]
                    assert tree in parses or len(parses) == 30
                    assert all(realization in grammar.realizations(own) for own in parses[:5])
                    if len(parses) < 30:
                        other = "t" if name == "s" else "s"
                        expected = {r for own in parses for r in grammar.realizations(own, other)}
                        assert set(grammar.translate(realization, other, timeout=2)) == expected
