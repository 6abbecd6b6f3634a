"""Says where two parses of one sentence differ, in any formalism."""

from collections import Counter
from collections.abc import Iterator, Sequence

from horngram.core.grammar.rcg import Range
from horngram.core.marks import spanned
from horngram.core.parse import Parse
from horngram.core.text.wording import listed, quoted, stretch
from horngram.core.tree import Tree, features_text

_MOST_SHOWN = 2


def difference(parse: Parse, other: Parse) -> str:
    """What `parse` has in place of what `other` has, of the first kind in which they differ."""
    spelled = {word.position: str(word) for one in (parse, other) for word in one.tree.leaves()}
    words = [spelled.get(n, "") for n in range(max(spelled, default=0) + 1)]
    for mine, theirs in zip(_descriptions(parse, words), _descriptions(other, words), strict=True):
        if Counter(mine) != Counter(theirs):
            return _contrast(mine, theirs)
    kinds = [key for key in ("semantics", "frame") if getattr(parse, key) != getattr(other, key)]
    return f"it has the same nodes, but not the same {kinds[0] if kinds else 'derivation'}"


def _descriptions(parse: Parse, words: Sequence[str]) -> Iterator[list[str]]:
    yield _arcs(parse) if parse.heads else []
    nodes = spanned(parse.phrase_tree)
    for with_features in (False, True):
        yield [_named(*node, words, with_features) for node in nodes]
    yield [node.label for node in parse.derivation_tree.subtrees()] if parse.derivation_tree else []


def _contrast(mine: Sequence[str], theirs: Sequence[str]) -> str:
    added, lost = (list(Counter(a) - Counter(b)) for a, b in ((mine, theirs), (theirs, mine)))
    sides = [
        f"{verb} {listed(names, _MOST_SHOWN)}"
        for verb, names in (("has", added), ("lacks", lost))
        if names
    ]
    return f"it {' and '.join(sides)}"


def _arcs(parse: Parse) -> list[str]:
    words = sorted(parse.tree.leaves(), key=lambda word: word.position)

    def named(number: int) -> str:
        word = words[number - 1]
        return quoted(word) + (f" (word {number})" if words.count(word) > 1 else "")

    pairs = zip(parse.heads or (), parse.relations or (), strict=True)
    return [
        f"{named(n)} as {f'{relation} of {named(head)}' if head else 'the root'}"
        for n, (head, relation) in enumerate(pairs, 1)
    ]


def _named(node: Tree, ranges: Sequence[Range], words: Sequence[str], with_features: bool) -> str:
    name = node.label + (features_text(node.features) if with_features else "")
    if not ranges:
        return f"an empty {name}"
    is_one = sum(end - start for start, end in ranges) == 1
    places = (f"{end}" if end == start + 1 else f"{start + 1}-{end}" for start, end in ranges)
    return f"{name} {stretch(words, ranges)} ({'word' if is_one else 'words'} {', '.join(places)})"
