import itertools
import math

import pytest
from hypothesis import given

import horngram
from helpers import strings, tabled
from oracles import unification
from random_grammars import WORDS, feature_structure, randoms


def count(text, sentence):
    grammar = horngram.loads(text, "rcg")
    found = grammar.parse(sentence).count
    assert tabled(grammar).parse(sentence).count == found
    return found


def _derivations(rules, category, words, node=""):
    """The equations of every derivation, whether or not they can be solved."""
    for (name, features), body in rules:
        own = list(unification.equations((node,), features, node))
        if name == category and [body] == words:
            yield own
        elif name == category and not isinstance(body, str):
            for side, (_, wanted) in zip("lr", body, strict=True):
                own += unification.equations((node + side,), wanted, node)
            for cut in range(1, len(words)):
                lefts = _derivations(rules, body[0][0], words[:cut], node + "l")
                rights = _derivations(rules, body[1][0], words[cut:], node + "r")
                yield from (own + left + right for left, right in itertools.product(lefts, rights))


@pytest.mark.parametrize("depth", [0, 2])
@given(random=randoms)
def test_counts_agree_with_solving_each_derivations_equations(depth, random):
    def category(name=None):
        return name or random.choice("SA"), feature_structure(random, depth)

    def call(category, argument):
        return f"{category[0]}{unification.text(category[1])}({argument})"

    rules = [(category(name), word) for name in "SA" for word in WORDS]
    rules += [(category(name), (category(), category())) for name in "SSA"]
    lines = (
        f"{call(head, body)} [0.{n + 1}]."
        if isinstance(body, str)
        else f"{call(head, 'X Y')} -> {call(body[0], 'X')} {call(body[1], 'Y')} [0.{n + 1}]."
        for n, (head, body) in enumerate(rules)
    )
    grammar = horngram.loads("\n".join(lines), "rcg")
    other = tabled(grammar)
    for words in random.sample(strings(WORDS, 4)[3:], 3):
        expected = sum(map(unification.solvable, _derivations(rules, "S", words)))
        assert grammar.parse(words).count == other.parse(words).count == expected
        assert len(list(grammar.parse(words))) == expected


@pytest.mark.parametrize(
    ("first", "second", "third"),
    list(itertools.product(["a", "a|b", "b|c", "a|b|c", "d"], repeat=3)),
)
def test_disjunctions_intersect(first, second, third):
    grammar = horngram.loads(
        f"""S[v=?v](X Y Z) -> A[v=?v](X) B[v=?v](Y) C[v=?v](Z).
        A[v={first}](a). B[v={second}](b). C[v={third}](c)."""
    )
    common = sorted(set.intersection(*(set(text.split("|")) for text in (first, second, third))))
    values = [parse.features["v"] for parse in grammar.parse("a b c")]
    assert values == ([common if len(common) > 1 else common[0]] if common else [])


def test_features_are_resolved_across_the_tree():
    [parse] = horngram.load("english").parse("the men see Kim")
    nodes = {node.label + "".join(node.leaves()): node.features for node in parse.tree.subtrees()}
    assert nodes["Detthe"] == {"num": "pl"}
    assert nodes["NPKim"] == {"num": "sg", "case": "acc"}
    assert "(Det[num=pl] the)" in parse.tree.bracket(features=True)


def test_a_shared_structure_shares_what_it_does_not_mention():
    text = """S(X Y) -> A[agr=?a:[per=3]](X) B[agr=?a](Y).
    A[agr=[num=sg]](a). B[agr=[num=sg]](b). B[agr=[num=pl]](c). B[agr=[per=1]](d)."""
    assert [count(text, f"a {word}") for word in "bcd"] == [1, 0, 0]


def test_features_that_nothing_reads_do_not_unpack_the_forest():
    text = "S[t=[l=?l, r=?r]](X Y) -> S[t=?l](X) S[t=?r](Y). S[t=leaf](a)."
    assert count(text, "a " * 30) == math.comb(58, 29) // 30
    assert horngram.loads(text).parse("a a").best()[0].features == {"t": {"l": "leaf", "r": "leaf"}}


def test_nested_features_count():
    text = """S(X Y) -> A[n=?n](X) B[n=?n](Y).
    A[n=zero](ε). A[n=[s=?n]](a X) -> A[n=?n](X).
    B[n=zero](ε). B[n=[s=?n]](b X) -> B[n=?n](X)."""
    assert [count(text, s) for s in ("a " * 40 + "b " * 40, "a a b")] == [1, 0]


def test_structures_are_finite():
    assert count("S(X) -> A[f=?x, g=[h=?x]](X). A[f=?y, g=?y](a).", "a") == 0


def test_endless_features_are_a_limit_and_no_rejection():
    grammar = horngram.loads("S(X) -> A[n=z](X). A[n=z](a). A[n=[s=?n]](X) -> A[n=?n](X).")
    for variant in (grammar, tabled(grammar)):
        with pytest.raises(horngram.LimitError, match="feature structure grew"):
            variant.parse("a")


def test_negation_sees_the_features_of_positive_calls():
    text = """S(X) -> N[num=?n](X) not Mass[num=?n](X).
    N[num=sg](fish). N[num=pl](fish). Mass[num=sg](fish)."""
    [parse] = horngram.loads(text).parse("fish")
    assert parse.tree.children[0].features == {"num": "pl"}


def test_an_open_feature_in_a_negative_call_means_any_value():
    text = "S(X) -> not A[f=?x](X). A[f=x](a)."
    assert [count(text, word) for word in "ab"] == [0, 1]


def test_a_rejection_says_when_features_alone_are_the_cause():
    grammar = horngram.load("english")
    assert grammar.parse("the men sleeps").message.startswith("it fails only because of features: ")
    assert "features" not in grammar.parse("men the sleep").message


@pytest.mark.parametrize(
    ("notation", "text", "start", "sentences"),
    [
        ("rcg", "S[n=1](a). S[n=2](b).", "S", "ab"),
        ("cg", "S[n=1](a & a) -> ε. S[n=2](b) -> ε.", "S", ["a a", "b"]),
        ("tag", "tree a = (S[n=1] a). tree b = (S[n=2] b).", "S", "ab"),
        ("rtg", "S[n=1] -> a. S[n=2] -> b.", "S", "ab"),
        ("dep", "words V: a[n=1], b[n=2].", "V", "ab"),
        ("fcfg", "% start S\nS[n=1] -> 'a'\nS[n=2] -> 'b'", "S", "ab"),
    ],
)
def test_a_start_symbol_takes_features(notation, text, start, sentences):
    grammar = horngram.loads(text, notation)
    assert [bool(grammar.parse(own, start=f"{start}[n=1]")) for own in sentences] == [True, False]
    assert list(horngram.loads(text, notation, start=f"{start}[n=2]").generate(2)) == ["b"]
    assert all(map(grammar.recognize, sentences))
