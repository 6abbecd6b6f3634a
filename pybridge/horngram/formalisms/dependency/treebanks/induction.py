"""Weighted grammars read off a treebank, with each word's first tag as its category."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from horngram.core.grammar.rcg import Call, Clause, coalesced
from horngram.core.tables import grouped
from horngram.core.treebank import Node
from horngram.core.walk import fold
from horngram.formalisms.dependency.grammar import LEFT, RIGHT, Category, Rule
from horngram.formalisms.dependency.tagging import token
from horngram.formalisms.shared import writing
from horngram.formalisms.shared.rcg_text import clause_text

Trees = Iterable[Sequence[Node]]
_START = "ROOT"


def _tag(node: Node) -> str:
    return next(iter(node.word.tags), "X")


def _weight(count: int, total: int) -> str:
    return f"[{count}/{total}]"


def atomic_grammar(trees: Trees) -> Iterator[str]:
    """A rule weighs its share of what its governor does: take a dependent, or stop."""
    words: dict[str, Counter[str]] = defaultdict(Counter)
    roots: Counter[str] = Counter()
    rules: Counter[Rule] = Counter()
    for nodes in trees:
        for place, node in enumerate(nodes, 1):
            words[_tag(node)][str(node.word)] += 1
            if node.head:
                governor, side = (
                    Category(_tag(nodes[node.head - 1])),
                    LEFT if place < node.head else RIGHT,
                )
                rules[Rule(governor, node.relation, Category(_tag(node)), side)] += 1
            else:
                roots[_tag(node)] += 1
    events = Counter({tag: forms.total() for tag, forms in words.items()})
    for rule, count in rules.items():
        events[rule.governor.name] += count
    for tag, count in roots.most_common():
        yield f"root {Category(tag)} {_weight(count, roots.total())}."
    for rule in sorted(rules, key=lambda rule: (rule.governor.name, -rules[rule])):
        yield f"{rule} {_weight(rules[rule], events[rule.governor.name])}."
    for tag, forms in sorted(words.items()):
        total = forms.total()
        entries = (f"{writing.plain_name(w)} {_weight(n, total)}" for w, n in forms.most_common())
        yield f"words {Category(tag)}:\n    " + ",\n    ".join(entries) + "."


class Phrase(NamedTuple):
    """A node of a tree's derivation in the LCFRS."""

    clause: Clause
    parts: tuple["Phrase", ...]
    spans: list[tuple[int, int]]


def lcfrs(trees: Trees) -> Iterator[str]:
    counts: Counter[Clause] = Counter()
    tags: set[str] = set()
    for nodes in trees:
        tags.update(map(_tag, nodes))
        agenda = [derivation(nodes)]
        for phrase in agenda:
            counts[phrase.clause] += 1
            agenda += phrase.parts
    totals: Counter[str] = Counter()
    for clause, count in counts.items():
        totals[clause.head.predicate] += count
    yield from (f"start {_START}.", "gaps.", "dependencies.", "")
    for clause in sorted(counts, key=lambda c: (not c.body, c.head.predicate, -counts[c])):
        weight = _weight(counts[clause], totals[clause.head.predicate])
        yield f"{clause_text(clause)[:-1]} {weight}."
    yield from (clause_text(Clause(Call(tag, ((token("", tag),),)))) for tag in sorted(tags))


def derivation(nodes: Sequence[Node]) -> Phrase:
    """Head outwards, the right side first. A phrase with a gap remembers all that it has taken.

    That keeps the costly, discontinuous part of the grammar sparse.
    """
    below = grouped((node.head - 1, n) for n, node in enumerate(nodes))

    def subtree(n: int, phrases: list[Phrase]) -> Phrase:
        tag, whole = _tag(nodes[n]), dict(zip(below[n], phrases, strict=True))
        phrase = Phrase(Clause(Call(tag, ((str(nodes[n].word),),))), (), [(n, n + 1)])
        history = ""
        right, left = [d for d in whole if d > n], [d for d in reversed(whole) if d < n]
        for stage, dependents in ((f"{tag}:r", right), (f"{tag}:l", left)):
            phrase = _phrase(stage, history, phrase)
            for d in dependents:
                history += f"|{nodes[d].relation}:{_tag(nodes[d])}"
                phrase = _phrase(stage, history, phrase, whole[d])
        governor = f"^{_tag(nodes[nodes[n].head - 1])}" if nodes[n].head else ""
        return _phrase(f"{nodes[n].relation}>{tag}", governor, phrase)

    return _phrase(_START, "", fold(below[-1][0], below.__getitem__, subtree))


def _phrase(name: str, context: str, *parts: Phrase) -> Phrase:
    pieces = sorted(span for part in parts for span in part.spans)
    variable = {span: number for number, span in enumerate(pieces)}
    spans = coalesced(pieces)
    arguments = [tuple(variable[p] for p in pieces if start <= p[0] < end) for start, end in spans]
    head = Call(f"{name}{context}/{len(spans)}" if spans[1:] else name, tuple(arguments))
    body = (Call(p.clause.head.predicate, tuple((variable[s],) for s in p.spans)) for p in parts)
    return Phrase(Clause(head, tuple(body)), parts, spans)
