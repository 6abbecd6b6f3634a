"""Each route against a brute-force enumeration of terms, on random grammars of every class."""

import math
import re
from itertools import islice

import pytest
from hypothesis import given, reject

import horngram
from helpers import strings
from oracles import commutative as oracle
from random_grammars import COMPONENT_TYPES, WORDS, commutative_grammar, examples, randoms

LONGEST = 6


def witnessed_language(rules, parse):
    """The oracle's own reading of the witness's derivation."""

    def value(node):
        rule = rules[int(node.label.partition("#")[2]) - 1]
        assert [name for name, _ in rule[2]] == [child.label[0] for child in node.children]
        return oracle.applied(rule, list(map(value, node.children)))

    return oracle.language(value(parse.derivation_tree)[0])


def test_a_witness_whose_cycle_has_a_side_branch():
    grammar = horngram.loads(
        r"""S(X[b & b]) -> A(X). S(Y & X) -> S(X) S(Y). A(\T. X[T][Y[a]]) -> B(X) A(Y). A(\T. T).
        B(\T. \U. X[Y[(((b b) & U) T) & a & a]]) -> A(X) A(Y). B(\T. \U. U & T)."""
    )
    assert grammar.parse(list("aaabab")).best()[0].sentence == "a a a b a b"


@pytest.mark.parametrize("kind", COMPONENT_TYPES)
@examples(10, deep=40)
@given(random=randoms)
def test_routes_agree_with_the_terms(kind, random):
    recursive = random.random() < 0.6
    rules = commutative_grammar(random, kind, recursive)
    terms = [term for term in oracle.derivations(rules, 7).values() if oracle.size(term) <= LONGEST]
    members = set().union(*map(oracle.language, terms))
    engines = ["asp", "prolog"] if kind in ("CRG", "CCFG") else ["asp"]
    grammars = [horngram.loads(oracle.text(rules), "cg", engine=engine) for engine in engines]
    generated = {sentence.replace(" ", "") for sentence in grammars[0].generate(LONGEST)}
    # With recursion the oracle misses long derivations; those members must prove themselves.
    assert generated >= members if recursive else generated == members
    tried = random.sample(sorted(generated), min(len(generated), 6))
    tried += ["".join(random.sample(member, len(member))) for member in tried]
    tried += map("".join, random.sample(strings(WORDS, 4), 3))
    for letters in tried:
        for grammar in grammars:
            forest = grammar.parse(list(letters))
            assert bool(forest) == (letters in generated)
            assert all(letters in witnessed_language(rules, parse) for parse in forest)


@pytest.mark.parametrize("kind", COMPONENT_TYPES)
@examples(10, deep=40)
@given(random=randoms)
def test_every_witness_comes_once_and_the_best_first(kind, random):
    rules, most = commutative_grammar(random, kind, random.random() < 0.6), 40
    weights = [random.choice([0.1, 0.35, 0.8, 1]) for _ in rules]
    lines = zip(oracle.text(rules).splitlines(), weights, strict=True)
    grammar = horngram.loads("\n".join(f"{line[:-1]} [{w}]." for line, w in lines), "cg")

    def logprob(text):
        return sum(math.log(weights[int(n) - 1]) for n in re.findall(r"#(\d+)", text))

    expected = oracle.by_sentence(rules, 7, LONGEST)
    for letters in random.sample(sorted(expected), min(len(expected), 3)):
        try:
            parses = list(islice(grammar.parse(list(letters), timeout=4).witnesses(), most))
        except horngram.TimeLimitError:  # Membership is NP-hard, and a few grammars show it.
            reject()
        texts = [parse.derivation for parse in parses]
        assert len(set(texts)) == len(texts)
        assert all(letters in witnessed_language(rules, parse) for parse in parses)
        assert len(texts) == most or set(texts) >= expected[letters]
        assert parses[0].logprob == pytest.approx(logprob(texts[0]))
        assert parses[0].logprob >= max(map(logprob, [*texts, *expected[letters]])) - 1e-6


def without_bags(term):
    if isinstance(term, str):
        return term
    return (term[0].replace("⊗", "⊙"), *map(without_bags, term[1:]))


@pytest.mark.parametrize("kind", COMPONENT_TYPES)
@examples(10, deep=40)
@given(random=randoms)
def test_conversions_keep_the_derivations(kind, random):
    rules = commutative_grammar(random, kind, recursive=False)
    rules = [(head, list(map(without_bags, terms)), calls) for head, terms, calls in rules]
    grammar = horngram.loads(oracle.text(rules), "cg")
    expected = oracle.by_sentence(rules, 99, LONGEST)
    for form in ("rcg", "acg"):
        converted = horngram.loads(grammar.convert(form), form)
        assert {s.replace(" ", "") for s in converted.generate(LONGEST)} == expected.keys()
        for letters, texts in islice(expected.items(), 4):
            assert converted.parse(list(letters)).count == len(texts)


@pytest.mark.parametrize("kind", COMPONENT_TYPES)
@examples(10, deep=40)
@given(random=randoms)
def test_the_parikh_image(kind, random):
    grammar = horngram.loads(oracle.text(commutative_grammar(random, kind, True)), "cg")
    image = grammar.check().facts.get("Parikh image")
    found = set()
    for part in image.split(" or ") if image not in (None, "empty") else ():
        words = [""]
        for counts, star in re.findall(r"\{(.*?)\}(\*?)", part):
            own = "".join(w * int(n) for w, n in re.findall(r"(\w+): (\d+)", counts))
            words = [w + own * n for w in words for n in (range(LONGEST + 1) if star else [1])]
            words = [w for w in words if len(w) <= LONGEST]
        found |= {"".join(sorted(w)) for w in words}
    assert image is None or found == {"".join(sorted(s.split())) for s in grammar.generate(LONGEST)}
