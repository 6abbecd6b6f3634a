"""The answers to questions about a forest, from a list of its parses."""

import math
from collections import Counter

import pytest

from horngram import Tree


def constituents(parse):
    found = []
    for node in parse.tree.subtrees():
        places = {word.position for word in node.leaves()}
        starts = sorted(n for n in places if n - 1 not in places)
        ends = sorted(n + 1 for n in places if n + 1 not in places)
        if isinstance(node, Tree) and places:
            found.append((node.label, tuple(zip(starts, ends, strict=True))))
    return found


def arcs(parse):
    pairs = zip(parse.heads, parse.relations, strict=True)
    return [(head, n, relation) for n, (head, relation) in enumerate(pairs, 1)]


def keys(parses):
    return Counter(
        (p.sentence, p.tree.bracket(features=True), p.derivation, p.term) for p in parses
    )


def weighed(parses):
    return Counter((str(parse.tree), round(parse.logprob or 0, 9)) for parse in parses)


def assert_answers(forest, parses, random, depth=2):
    """`parses` are what the forest should hold."""
    if keys(forest) != keys(parses) and all(parse.rules for parse in parses):
        # Equally good choices among overlapping dependency rules may show different features.
        assert (forest.count, weighed(forest)) == (len(parses), weighed(parses))
        return
    assert (forest.count, keys(forest)) == (len(parses), keys(parses))
    if not parses:
        assert (forest.constituents(), forest.sample(2), forest.entropy) == ([], [], 0)
        return
    is_weighted = parses[0].logprob is not None
    weights = [math.exp(parse.logprob) if is_weighted else 1 for parse in parses]
    total = sum(weights)
    expected = (math.log(total) if total else -math.inf) if is_weighted else None
    assert forest.logprob == pytest.approx(expected)
    if total:
        entropy = -sum(w / total * math.log2(w / total) for w in weights if w)
        assert forest.entropy == pytest.approx(entropy, abs=1e-9)
        possible = keys(parse for parse, weight in zip(parses, weights, strict=True) if weight)
        assert keys(forest.sample(3, seed=1)).keys() <= possible.keys()
    if parses[0].term and parses[0].derivation is None:
        return  # The leaves of an abstract structure do not tell where its words are.
    questions = [(forest.constituents, constituents)]
    questions += [(forest.arcs, arcs)] * (parses[0].heads is not None)
    for question, marks_of in questions:
        counts, masses = Counter(), Counter()
        for parse, weight in zip(parses, weights, strict=True):
            for mark in marks_of(parse):
                counts[mark] += 1
                masses[mark] += weight
        rows = question()
        assert sorted(row[:-1] for row in rows) == sorted((*m, n) for m, n in counts.items())
        shares = [masses[row[:-2]] / total if total else None for row in rows]
        assert [row.probability for row in rows] == pytest.approx(shares, abs=1e-9)
    if depth and (rows := forest.constituents()):
        label, ranges, *_ = random.choice(rows)
        for narrowed, wanted in ((forest.containing, True), (forest.without, False)):
            kept = [p for p in parses if ((label, ranges) in constituents(p)) == wanted]
            assert_answers(narrowed(label, *ranges), kept, random, depth - 1)
