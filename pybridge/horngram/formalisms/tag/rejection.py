"""What a lexicon, or the way that bare leaves are read, has to do with a rejection."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from horngram.core.text.wording import quoted
from horngram.formalisms.tag.grammar import Kind, Node, TreeGrammar, TreeTuple

_MOST_TREES_RECOMPILED = 60
_ADVICE = "--bare-leaves substitute"


def lexical_notes(
    grammar: TreeGrammar,
    words: Sequence[str],
    accepts: Callable[[TreeGrammar, Sequence[str]], bool],
) -> Iterator[str]:
    for word in dict.fromkeys(words):
        if word in grammar.lost_words:
            yield f"{quoted(word)} is in the lexicon, but {grammar.lost_words[word]}"
    if not grammar.doubts_bare_leaves:
        return
    entries = [entry for entry in grammar.entries if set(entry.word.split()) <= set(words)]
    families = {None, *(entry.family for entry in entries)}
    own = [group for group in grammar.tuples if group.family in families]
    other = list(map(_with_substitution, own))
    if other != own and len(own) > _MOST_TREES_RECOMPILED:
        yield f"trees of these words have bare leaves, so {_ADVICE} may change the verdict"
    elif other != own and accepts(replace(grammar, tuples=other, entries=entries), words):
        yield f"bare leaves decide this: it is accepted with {_ADVICE}"


def _with_substitution(group: TreeTuple) -> TreeTuple:
    def changed(node: Node) -> Node:
        if node.kind is Kind.INNER and node.label and not node.children:
            return node._replace(kind=Kind.SUBSTITUTION, allowed=frozenset())
        return node._replace(children=tuple(map(changed, node.children)))

    return group._replace(
        trees=tuple(tree._replace(root=changed(tree.root)) for tree in group.trees)
    )
