"""A weighted grammar in the .rcg notation from phrase structures, which may be discontinuous.

Each node is binarized to the right. A label remembers `vertical` - 1 of its ancestors, and the rest
of a node remembers its next `horizontal` children (Klein and Manning, "Accurate Unlexicalized
Parsing"). Weights are relative frequencies.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from horngram.core.grammar.rcg import Call, Clause, Range, coalesced
from horngram.core.tree import Tree, Word
from horngram.core.walk import fold
from horngram.formalisms.rcg.treebanks.marks import marked
from horngram.formalisms.rcg.treebanks.punctuation import fan_out, move_punctuation
from horngram.formalisms.rcg.treebanks.signatures import signatures
from horngram.formalisms.shared import writing
from horngram.formalisms.shared.rcg_text import clause_text

_START = "|<start>"
_CLASS_WEIGHTS = (1, 0.1, 0.01)
"""What a rare word adds to each of its classes. A wide one serves if the others are unseen."""
_BORROWED, _LEAST_SHARE = 0.5, 0.03
"""A rare word may have the likely tags of its class too, as if it had been seen this much more."""


class Settings(NamedTuple):
    horizontal: int = 1
    vertical: int = 2
    rare: int = 1


class _Phrase(NamedTuple):
    """A node or a word, with where it lies."""

    ranges: list[Range]
    label: str
    predicate: str | None


def phrase_grammar(
    trees: Iterable[Tree], settings: Settings, moves_punctuation: bool = False
) -> Iterator[str]:
    counts, before, after = _Counts(settings), 0, 0
    for tree in trees:
        if moves_punctuation:
            before = max(before, fan_out(tree))
            move_punctuation(tree)
            after = max(after, fan_out(tree))
        counts.add(tree)
    if moves_punctuation:
        yield f"% With punctuation moved, the trees' fan-out is {after}; it was {before}."
    yield from counts.lines()


class _Counts:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._rules: dict[Clause, float] = defaultdict(float)
        self._tags: dict[str, Counter[str]] = defaultdict(Counter)
        """By word."""
        self._classes: dict[str, tuple[str, ...]] = {}
        self._roots: Counter[str] = Counter()

    def add(self, tree: Tree) -> None:
        def below(
            task: tuple[Tree | Word, tuple[str, ...]],
        ) -> list[tuple[Tree | Word, tuple[str, ...]]]:
            node, ancestors = task
            if isinstance(node, Word):
                return []
            nearest = (node.label, *ancestors)[: self._settings.vertical - 1]
            return [(child, nearest) for child in node.children]

        top: tuple[Tree | Word, tuple[str, ...]] = (tree, ())
        self._roots[fold(top, below, self._phrase).predicate or ""] += 1

    def _phrase(self, task: tuple[Tree | Word, tuple[str, ...]], parts: list[_Phrase]) -> _Phrase:
        node, ancestors = task
        if isinstance(node, Word):
            self._classes.setdefault(str(node), signatures(node, node.position == 0))
            return _Phrase([(node.position, node.position + 1)], str(node), None)
        if len(parts) == 1 and parts[0].predicate is None:
            self._tags[parts[0].label][node.label] += 1
            return _Phrase(parts[0].ranges, node.label, node.label)
        parts.sort()
        rest = parts[-1:]
        for first in range(len(parts) - 2, 0, -1):
            siblings = [part.label for part in parts[first : first + self._settings.horizontal]]
            rest = [self._rule(node.label, siblings, ancestors, [parts[first], *rest])]
        return self._rule(node.label, None, ancestors, [*parts[:-1][:1], *rest])

    def _rule(
        self,
        label: str,
        siblings: list[str] | None,
        ancestors: tuple[str, ...],
        parts: list[_Phrase],
    ) -> _Phrase:
        pieces = sorted((piece, side) for side, part in enumerate(parts) for piece in part.ranges)
        ranges = coalesced(piece for piece, _ in pieces)
        variables = [piece for piece, side in pieces if parts[side].predicate is not None]
        symbols = {
            piece: variables.index(piece) if piece in variables else parts[side].label
            for piece, side in pieces
        }
        arguments = tuple(
            tuple(symbol for piece, symbol in symbols.items() if start <= piece[0] < end)
            for start, end in ranges
        )
        body = tuple(
            Call(part.predicate, tuple((symbols[piece],) for piece in part.ranges))
            for part in parts
            if part.predicate is not None
        )
        predicate = marked(label, siblings, ancestors, len(ranges))
        self._rules[Clause(Call(predicate, arguments), body)] += 1
        return _Phrase(ranges, label, predicate)

    def lines(self) -> Iterator[str]:
        rules, start = dict(self._rules), next(iter(self._roots))
        if len(self._roots) > 1:
            start = _START
            for root, count in self._roots.items():
                rules[Clause(Call(start, ((0,),)), (Call(root, ((0,),)),))] = count
        for word, tags in self._lexicon().items():
            rules.update({Clause(Call(tag, ((word,),))): count for tag, count in tags.items()})
        totals: dict[str, float] = defaultdict(float)
        for clause, weight in rules.items():
            totals[clause.head.predicate] += weight
        yield f"% Read off {self._roots.total()} trees."
        yield from (f"start {writing.name(start)}.", "binarized.")
        yield from ["signatures."] if self._settings.rare else []
        yield from ["gaps."] if any(len(clause.head.arguments) > 1 for clause in rules) else []
        for clause in sorted(
            rules, key=lambda c: (c.lone_word() is not None, c.head.predicate, -rules[c])
        ):
            yield clause_text(clause._replace(weight=rules[clause] / totals[clause.head.predicate]))

    def _lexicon(self) -> dict[str, dict[str, float]]:
        """For each word or class, how often it had each tag."""
        lexicon = {word: dict[str, float](tags) for word, tags in self._tags.items()}
        if not self._settings.rare or not lexicon:
            return lexicon
        most = max(self._settings.rare, min(tags.total() for tags in self._tags.values()))
        rare = [word for word, tags in self._tags.items() if tags.total() <= most]
        classes: dict[str, Counter[str]] = defaultdict(Counter)
        wider: dict[str, str] = {}
        weights: dict[str, float] = {}
        for word in rare:
            narrowing = self._classes[word]
            wider |= {word: narrowing[0], narrowing[0]: narrowing[1]}
            weights |= dict(zip(narrowing[::-1], _CLASS_WEIGHTS[::-1], strict=True))
            for name in dict.fromkeys(narrowing):
                classes[name].update(self._tags[word])
        for name, tags in classes.items():
            lexicon[name] = {tag: count * weights[name] for tag, count in tags.items()}
        for name, lender in wider.items():
            total = classes[lender].total()
            for tag, count in classes[lender].items():
                if count >= _LEAST_SHARE * total:
                    lexicon[name][tag] = lexicon[name].get(tag, 0) + _BORROWED * count / total
        return lexicon
