"""Word by word, against brute force and against `complete`."""

import gc
import math
import pickle
import weakref
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given

import horngram
import random_grammars
from helpers import records, strings
from horngram.deduction.prefixes import beginnings
from oracles import rcg
from random_grammars import WORDS, examples, randoms

BARN = """
S(X Y) -> NP(X) VP(Y).
NP(the X) -> N(X) [0.99].  NP(the X raced Y) -> N(X) PP(Y) [0.01].
VP(raced X) -> PP(X) [0.5].  VP(fell) [0.5].
PP(past X) -> NP(X).
N(horse) [0.5].  N(barn) [0.5].
"""


def following(sentences, prefix):
    size = len(prefix)
    return {"".join(s[size : size + 1]) for s in sentences if list(s[:size]) == prefix}


def weighted_text(random, fan_out, most):
    clauses = random_grammars.simple_rcg(random, fan_out=fan_out)
    weights = (0.05, 0.1, 0.2, 0.3, most)
    return rcg.text([(head, body, random.choice(weights)) for head, body, _ in clauses])


def assert_sums_are_those_of_complete(text):
    grammar = horngram.loads(text)
    for words in strings(WORDS, 3):
        prefix, whole = grammar.prefix(words), grammar.complete([*words, ...])
        assert bool(prefix) == bool(whole), (text, words)
        if not whole:
            continue
        assert prefix.logprob == pytest.approx(whole.logprob, abs=1e-6), (text, words)
        forests = {word: grammar.complete([*words, word, ...]) for word in WORDS}
        forests = {w: f for w, f in (forests | {"": grammar.parse(words)}).items() if f}
        shares = dict.fromkeys(forests)
        if whole.logprob < math.inf:
            shares = {w: math.exp(forest.logprob - whole.logprob) for w, forest in forests.items()}
        assert prefix.next_words() == pytest.approx(shares, abs=1e-6), (text, words)


@examples(40, deep=400)
@given(randoms)
def test_next_words_within_a_length_are_those_of_the_oracles_sentences(random):
    clauses = random_grammars.simple_rcg(random, fan_out=3)
    grammar = horngram.loads(rcg.text(clauses))
    sentences = rcg.sentences(clauses, 4)
    for words in strings(WORDS, 4):
        expected = following(sentences, words)
        assert grammar.next_words(words, max_length=4) == dict.fromkeys(expected), words
        assert bool(grammar.prefix(words, max_length=4)) == bool(expected)
        assert expected <= set(grammar.next_words(words))


@pytest.mark.parametrize("most", [0.3, 1])
@examples(20, deep=150)
@given(randoms)
def test_weights_are_those_of_complete_even_where_some_diverge(most, random):
    assert_sums_are_those_of_complete(weighted_text(random, 3, most))


@examples(20, deep=200)
@given(randoms)
def test_arrays_give_the_same_weights(random):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(beginnings, "_PROBED_WORDS", 0)
        patch.setattr(beginnings, "_DENSE_ITEMS", -1)
        assert_sums_are_those_of_complete(text := weighted_text(random, 1, 0.3))
        assert_entropies_are_those_of_complete(text)


@examples(20, deep=200)
@given(randoms)
def test_entropies_are_those_of_complete(random):
    assert_entropies_are_those_of_complete(weighted_text(random, 2, 0.3))


def assert_entropies_are_those_of_complete(text):
    from horngram.api.grammar import loaded_grammar
    from horngram.runtime.surprisal import readings

    grammar = horngram.loads(text)
    if not math.isfinite(grammar.prefix().logprob):
        return
    for words in (words for words in strings(WORDS, 3) if grammar.parse(words)):
        *rows, end = readings(loaded_grammar(grammar), words, with_end=True)
        for size, row in enumerate(rows, 1):
            expected = grammar.complete([*words[:size], ...]).entropy
            assert row.entropy == pytest.approx(expected, abs=1e-6), (text, words)
        assert end.entropy == pytest.approx(grammar.parse(words).entropy, abs=1e-6)


def test_a_prefix_is_a_value():
    grammar = horngram.loads(BARN)
    prefix = grammar.prefix("the horse")
    raced, fell, wrong = map(prefix.after, ("raced", "fell", "unicorn"))
    assert prefix.next_words() == {"raced": 0.505, "fell": 0.495}
    assert (raced.words, fell.next_words()) == (("the", "horse", "raced"), {"": 1.0})
    assert fell.logprob == pytest.approx(grammar.parse("the horse fell").logprob)
    assert (bool(wrong), wrong.next_words(), wrong.logprob) == (False, {}, -math.inf)
    assert wrong.after("fell").words == ("the", "horse", "unicorn", "fell")
    assert pickle.loads(pickle.dumps(raced)).next_words() == {"past": 1.0}
    assert horngram.load("anbncn").prefix("a").logprob is None


def test_threads_share_a_prefix():
    start = horngram.loads("S(a X b) -> S(X) [0.5]. S(a X) -> S(X) [0.25]. S(c) [0.25].").prefix()

    def logprob(size):
        prefix = start
        for word in "a" * size + "cb":
            prefix = prefix.after(word)
        return prefix.logprob

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(logprob, range(1, 40))) == list(map(logprob, range(1, 40)))


def test_a_dropped_prefix_is_freed_without_the_collector():
    grammar = horngram.loads(BARN)
    gc.disable()
    try:
        prefix = grammar.prefix("the horse raced past the barn")
        weights = weakref.ref(prefix._read.beginning.column.forward)
        del prefix
        assert weights() is None
    finally:
        gc.enable()


@pytest.mark.parametrize("rule", ["S(a X) -> S(X) [0.5].", "S(X a) -> S(X) [0.5]."])
def test_a_long_list_neither_underflows_nor_slows(rule):
    prefix = horngram.loads(f"{rule} S(a) [0.5].").prefix(["a"] * 5000, timeout=60)
    assert prefix.logprob == pytest.approx(4999 * math.log(0.5))
    assert prefix.next_words() == {"": 0.5, "a": 0.5}


def test_a_tagged_word_is_read_but_never_predicted():
    grammar = horngram.loads("S(X Y) -> N(X) V(Y). N(fish) [0.5]. N(we) [0.5]. V(fish) [0.2].")
    assert grammar.next_words([("Kim", "N")]) == grammar.next_words("we/N") == {"fish": 1.0}
    assert grammar.prefix("we").after(("swim", "V")).logprob == pytest.approx(math.log(0.5))
    assert grammar.next_words("fish") != grammar.next_words([("fish", "V")]) == {}


@pytest.mark.parametrize(
    "text",
    [
        "S(X Y) -> A(X) eq(X, Y). A(a). A(b). A(a X) -> A(X).",
        "S(X & Y & c) -> A(X) A(Y). A(a). A(b a).",
        "gaps. S(X Y Z) -> A(X, Z) B(Y). A(a, b). A(a X, Y) -> A(X, Y). B(c). B(ε).",
    ],
)
def test_other_grammars_need_a_length(text):
    grammar = horngram.loads(text)
    with pytest.raises(horngram.UsageError, match="max_length"):
        grammar.next_words("a")
    sentences = [words for words in strings("abc", 4) if grammar.recognize(words)]
    for words in strings("abc", 2):
        assert set(grammar.next_words(words, max_length=4)) == following(sentences, words)


@examples(30, deep=300)
@given(randoms)
def test_a_mask_allows_just_the_tokens_that_begin_a_text(random):
    words = random.sample(["a", "ab", "a b", "b", "é", "ba"], 3)
    sentences = [random.choices(words, k=random.randint(0, 3)) for _ in range(4)]
    rules = (" ".join(f'"{word}"' for word in sentence) or "ε" for sentence in sentences)
    grammar = horngram.loads("\n".join(f"S({rule})." for rule in rules))
    texts = {(space + " ".join(s)).encode() for s in sentences for space in {"", " " * bool(s)}}
    pieces = [b"a", b"b", b" ", b"\xc3", b"\xa9"]
    tokens = [b"".join(random.choices(pieces, k=random.randint(0, 4))) for _ in range(40)]
    tokens += [*pieces, b"a"]
    end = len(tokens) - 1
    agenda = [(b"", grammar.guide(tokens, end=end))]
    for text, guide in agenda:
        expected = [any(t.startswith(text + token) for t in texts) for token in tokens[:end]]
        assert guide.mask().tolist() == [*expected, text in texts], (sentences, text)
        for number, token in enumerate(tokens[:end]):
            assert bool(guide.after(number)) == expected[number]
            if expected[number] and token and len(agenda) < 40:
                agenda.append((text + token, guide.after(number)))


@pytest.mark.parametrize(("tokens", "end"), [(["a"], 0), ([b"a"], 1), ([b"a"], None), (b"a", 0)])
def test_a_guide_checks_what_it_is_given(tokens, end):
    with pytest.raises(horngram.UsageError, match="token"):
        horngram.load("anbncn").guide(tokens, end=end)


def test_the_rows_of_a_sentence_add_up_to_its_probability(cli, write):
    sentences = ["the horse fell", "the horse raced past the barn fell"]
    path = write("barn.rcg", BARN)
    heading, *rows = cli("surprisal", path, *sentences, "--sentences").stdout.splitlines()
    assert heading.split("\t")[:4] == ["sentence", "position", "word", "surprisal"]
    assert rows[3].split("\t")[:3] == ["1", "4", "</s>"]
    bits = defaultdict(float)
    for number, _, _, surprisal, *_ in map(str.split, rows):
        bits[number] += float(surprisal)
    expected = [-horngram.loads(BARN).parse(s).logprob / math.log(2) for s in sentences]
    assert list(bits.values()) == pytest.approx(expected, abs=1e-4)
    [record] = records(cli("surprisal", path, sentences[0], "--sentences", "--format", "json"))
    assert [row["position"] for row in record["words"]] == [1, 2, 3, 4]
