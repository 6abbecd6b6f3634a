"""Dependency grammars, induced from UD Dutch Alpino."""

import statistics
import time
from collections.abc import Callable, Hashable, Iterator
from functools import cache
from typing import Any, NamedTuple

import horngram
from benchmarks.harness import Row, data, faster, within
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.treebank import Node
from horngram.forest.derivation import PackedForest
from horngram.formalisms.dependency.grammar import Rule
from horngram.formalisms.dependency.lowering.orders import Choice, OrderGrammar
from horngram.formalisms.dependency.treebanks import induction
from horngram.formats.treebank import read_sentences
from horngram.parsing.core_parser import forest_of_nothing


class Gold(NamedTuple):
    key: Hashable
    parts: tuple["Gold", ...] = ()


@cache
def _trees(part: str) -> list[list[Node]]:
    lines = data(f"ud-dutch-alpino/nl_alpino-ud-{part}.conllu").read_text("utf-8").split("\n")
    return [sentence.nodes() for sentence in read_sentences(part, lines)]


def _induced(form: Callable[[Any], Iterator[str]]) -> Any:
    return horngram.loads("\n".join(form(_trees("dev"))))


def _is_projective(nodes: list[Node]) -> bool:
    arcs = [sorted((n, node.head)) for n, node in enumerate(nodes, 1)]
    return not any(a < c < b < d for a, b in arcs for c, d in arcs)


def _holds(forest: PackedForest, key: Callable[[int], Hashable], gold: Gold) -> bool:
    """Whether the forest has the derivation. Clauses whose key is None are passed through."""

    @cache
    def spells(node: int, wanted: tuple[Gold, ...]) -> bool:
        if not node:
            return not wanted
        edges = forest.graph.edges[node]
        for label, left, right in zip(edges[::3], edges[1::3], edges[2::3], strict=True):
            step, inner = forest.steps.steps[label], wanted
            own = None if step.clause is None else key(step.clause)
            if own is not None:
                if [part.key for part in wanted] != [own]:
                    continue
                inner = wanted[0].parts
            is_turned = left and right and step.swapped != (step.order == (1, 0))
            inner = inner[::-1] if is_turned else inner
            cuts = range(len(inner) + 1)
            if any(spells(left, inner[:n]) and spells(right, inner[n:]) for n in cuts):
                return True
        return False

    return bool(forest.graph) and spells(forest.graph.root, (gold,))


def _forest(grammar: Any, nodes: list[Node]) -> PackedForest:
    return grammar._loaded.parser.deduction.forest(
        grammar._loaded.search([node.word for node in nodes], None)[0]
    )


def _has_tree(grammar: Any, nodes: list[Node]) -> bool:
    """In the terms of horngram.formalisms.dependency.halves."""

    def half(n: int, side: int) -> Gold:
        built = Gold("word")
        for d in range(n + side, len(nodes) if side > 0 else -1, side):
            if nodes[d].head == n + 1:
                arc = Gold((nodes[d].relation, side), (built, half(d, -side))[::side])
                built = Gold("join", (arc, half(d, side))[::side])
        return built

    def key(number: int) -> Hashable:
        lowering = grammar._model.lowering
        origin, clause = lowering.origins[number], lowering.rcg.clauses[number]
        if isinstance(origin, Rule):
            return origin.relation, origin.side
        is_between = ") (" in clause.head.predicate
        return None if is_between else "join" if clause.body else "word"

    top = [node.head for node in nodes].index(0)
    return _holds(_forest(grammar, nodes), key, Gold("join", (half(top, -1), half(top, 1))))


def _has_order(grammar: Any, nodes: list[Node]) -> bool:
    """In the order given, each dependent takes the slot after those nearer to its governor."""
    model = grammar._model
    entries = [model.tagged.lexicon[token] for token in model.tokens([n.word for n in nodes])]
    rcg, origins = OrderGrammar(model.tagged, nodes, entries).built()

    def subtree(n: int) -> Gold:
        built = Gold(("word", n, 0))
        for d in (d for d, node in enumerate(nodes) if node.head == n + 1):
            slot = sum(nodes[m].head == n + 1 for m in range(n + 1, d))
            opened = Gold(("open", d, 0), (built, Gold(("slot", 0, slot))))
            built = Gold(("attach", d, 1 if d > n else -1), (opened, subtree(d)))
        return built

    keys = [origin[:3] if isinstance(origin, Choice) else None for origin in origins]
    gold = Gold(("root", 0, 0), (subtree([node.head for node in nodes].index(0)),))
    return _holds(forest_of_nothing(rcg), keys.__getitem__, gold)


def _has_crossing_tree(grammar: Any, nodes: list[Node]) -> bool:
    def shape(clause: Clause) -> Hashable:
        calls = clause.calls() if clause.body else [Call(clause.head.predicate, ())]
        return tuple(call[:2] for call in calls)

    def gold(phrase: induction.Phrase) -> Gold:
        return Gold(shape(phrase.clause), tuple(map(gold, phrase.parts)))

    shapes = list(map(shape, grammar._model.core.clauses))
    return _holds(_forest(grammar, nodes), shapes.__getitem__, gold(induction.derivation(nodes)))


def _share(what: str, found: list[bool]) -> Row:
    return Row(what, f"{sum(found)}/{len(found)}", "all", all(found))


def gold_trees() -> Iterator[Row]:
    atomic, lcfrs = _induced(induction.atomic_grammar), _induced(induction.lcfrs)
    projective = [nodes for nodes in _trees("dev") if _is_projective(nodes)]
    crossing = [nodes for nodes in _trees("dev") if not _is_projective(nodes) and len(nodes) <= 20]
    yield _share("projective tree in its forest", [_has_tree(atomic, t) for t in projective])
    yield _share("gold order among the tree's orders", [_has_order(atomic, t) for t in projective])
    yield _share(
        "non-projective tree in the LCFRS's", [_has_crossing_tree(lcfrs, t) for t in crossing]
    )


def attachment() -> Iterator[Row]:
    grammar = _induced(induction.atomic_grammar)
    times: dict[int, list[float]] = {20: [], 40: []}
    parsed = words = heads = labelled = 0
    for nodes in _trees("test"):
        began = time.perf_counter()
        forest = grammar.parse([node.word for node in nodes])
        best = forest.best() if forest.count else []
        times.get(min(times, key=lambda n: abs(n - len(nodes)))).extend(
            [time.perf_counter() - began] * (min(abs(n - len(nodes)) for n in times) <= 1)
        )
        words += len(nodes)
        for parse in best:
            parsed += 1
            for node, head, relation in zip(nodes, parse.heads, parse.relations, strict=True):
                heads += node.head == head
                labelled += (node.head, node.relation) == (head, relation)
    yield Row("test sentences parsed", f"{parsed}/{len(_trees('test'))}")
    yield Row("attachment scores", f"UAS {heads / words:.1%}, LAS {labelled / words:.1%}")
    yield within("count and best, 19-21 words, median", statistics.median(times[20]), 0.1)
    yield within("count and best, 39-41 words, median", statistics.median(times[40]), 1)


def nltk_dependency() -> Iterator[Row]:
    import nltk

    words = [f"w{n}" for n in range(10)]
    pairs = [
        (a, b) for i, a in enumerate(words) for j, b in enumerate(words) if 0 < abs(i - j) <= 3
    ]
    peer = nltk.DependencyGrammar.fromstring("\n".join(f"'{a}' -> '{b}'" for a, b in pairs))
    rules = (f"{a} -d-> {b} {'after' if a < b else 'before'}." for a, b in pairs)
    grammar = horngram.loads("\n".join([*rules, *(f"words {w}: {w}." for w in words)]))
    began = time.perf_counter()
    trees = {str(tree) for tree in nltk.ProjectiveDependencyParser(peer).parse(words)}
    theirs, began = time.perf_counter() - began, time.perf_counter()
    count = grammar.parse(words).count
    yield faster(
        "10 words, counting, against NLTK's listing", time.perf_counter() - began, theirs, 100
    )
    yield Row("trees, and NLTK's distinct ones", f"{count} and {len(trees)}")


SECTIONS = {f.__name__: f for f in (gold_trees, attachment, nltk_dependency)}
