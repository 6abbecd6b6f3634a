"""Sums over arrays, and parsing under the user's scores."""

import re
import resource
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

import horngram
from benchmarks import peers
from benchmarks.harness import ROOT, Row, data
from benchmarks.questions import ratio
from horngram.core.marks import spanned
from horngram.formalisms.rcg.treebanks.scoring import brackets, punctuation_of
from horngram.formats.treebanks.files import Treebank

_MOST_WORDS_LEARNT, _MOST_WORDS_TESTED = 15, 25


def _cpu(work: Callable[[Any], object], items: Iterable[Any]) -> float:
    seconds = 0.0
    for item in items:
        began = time.process_time()
        work(item)
        seconds += time.process_time() - began
    return seconds


def sums() -> Iterator[Row]:
    rules = data("gum-pcfg/gum.rules")
    sentences = data("gum-pcfg/sentences.txt").read_text("utf-8").splitlines()
    theirs, grammar = sum(peers.dense_prefix_times(rules, sentences)), horngram.load(rules)
    grammar.parse(sentences[0])
    grammar.best(sentences[0], scores={})
    yield ratio("logprob", _cpu(lambda s: grammar.parse(s).logprob, sentences), theirs, 1)
    seconds = _cpu(lambda s: grammar.parse(s).constituents(), sentences)
    yield ratio("constituents()", seconds, theirs, 5)
    ends: list[float] = []
    began = time.process_time()
    grammar.train(sentences, 2, on_round=lambda *_: ends.append(time.process_time()))
    yield ratio("a round of train", ends[1] - ends[0], theirs, 4)
    yield Row("the rest of train", f"{time.process_time() - began - 2 * (ends[1] - ends[0]):.1f} s")

    dice, labels = (
        np.random.default_rng(0),
        {c.label for c in grammar.parse(sentences[-1]).constituents()},
    )

    def with_scores(sentence: str) -> tuple[str, dict[str, Any]]:
        size = len(sentence.split()) + 1
        return sentence, {label: dice.normal(0, 0.5, (size, size)) for label in sorted(labels)}

    seconds = _cpu(lambda pair: grammar.best(pair[0], scores=pair[1]), map(with_scores, sentences))
    yield ratio("best with arrays, beside best", seconds, _cpu(grammar.best, sentences), 2)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    yield Row("the most memory so far", f"{megabytes} MB", "<= 300 MB", megabytes <= 300)


def _trees(name: str, most_words: int) -> list[horngram.Tree]:
    trees = Treebank(str(data(f"gum-pcfg/{name}.ptb")), None).trees()
    return [tree for tree in trees if len(tree.leaves()) <= most_words]


def _words(tree: horngram.Tree) -> list[str]:
    return list(map(str, tree.leaves()))


def _phrases(tree: horngram.Tree) -> list[tuple[str, int, int]]:
    nodes = spanned(tree)[:-1]
    return [(node.label, *runs[0]) for node, runs in nodes if isinstance(node[0], horngram.Tree)]


def _f1(best: Callable[[list[str]], list[horngram.Parse]], golds: list[horngram.Tree]) -> str:
    matched = total = 0
    for gold in golds:
        ignored, parses = punctuation_of(gold), best(_words(gold))
        wanted = brackets(gold, ignored)
        found = brackets(parses[0].tree, ignored) if parses else Counter()
        matched += (wanted & found).total()
        total += wanted.total() + found.total()
    return f"{200 * matched / total:.1f}"


def span_model() -> Iterator[Row]:
    """The recipe, just as the manual has it."""
    recipe: dict[str, Any] = {}
    manual = (ROOT / "docs/scores.md").read_text("utf-8")
    exec(re.findall(r"^# spans.py$(.*?)^```", manual, re.M | re.S)[0], recipe)
    grammar, trees = (
        horngram.induce(data("gum-pcfg/train.ptb")),
        _trees("train", _MOST_WORDS_LEARNT),
    )
    model = recipe["SpanModel"](grammar, sorted({s[0] for tree in trees for s in _phrases(tree)}))
    shuffled = (trees[n] for n in np.random.default_rng(0).permutation(len(trees)))
    seconds = _cpu(lambda tree: model.learn(_words(tree), _phrases(tree)), shuffled)
    yield Row(f"one pass over {len(trees)} trees", f"{seconds:.0f} s")
    golds = _trees("test", _MOST_WORDS_TESTED)
    yield Row(f"F1 of the grammar on {len(golds)} sentences", _f1(grammar.best, golds))
    yield Row("F1 with the span model", _f1(model.decode, golds))


SECTIONS = {f.__name__: f for f in (sums, span_model)}
