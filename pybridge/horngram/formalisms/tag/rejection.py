"""What features, a lexicon, or the way that bare leaves are read has to do with a rejection."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from horngram.core.grammar.features import NO_FEATURES, Struct, frozen
from horngram.core.text.wording import quoted
from horngram.diagnosis.clashes import CYCLIC, Child, blame
from horngram.formalisms.tag.grammar import Kind, Node, TreeGrammar, TreeTuple
from horngram.formalisms.tag.lowering.instances import Site
from horngram.formalisms.tag.read_back.derivations import Use, unified

_MOST_TREES_RECOMPILED = 60
_ADVICE = "--bare-leaves substitute"


def nearest_clash(grammar: TreeGrammar, roots: Sequence[Use], wanted: Struct) -> str | None:
    """In the derivation that has the fewest. `wanted` has the start symbol's features."""
    if not roots:
        return None
    results = ((unified(grammar, root, search=False), root) for root in roots)
    result, root = min(results, key=lambda pair: len(pair[0].clashes))
    if result.clashes:
        clash = result.clashes[0]
        trees = (_described(result.sites(use)) for use in clash.uses)
        return f"{clash} ({'; '.join(trees)})"
    sites = result.sites(root)
    whole = Child(f"the root ({_described(sites)})", wanted, frozen([sites[0].top])[0])
    return blame("the start symbol", NO_FEATURES, [whole]) or CYCLIC


def _described(sites: Sequence[Site]) -> str:
    tree = sites[0].tree
    words = (site.node.label if site.node.kind is Kind.WORD else site.word for site in sites)
    text = " ".join(filter(None, words))
    shown = "" if text in ("", tree.name) else f", with {quoted(text)},"
    return f"{tree.name}{shown} is at {tree.place}"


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
    groups = [group for group in grammar.tuples if group.family in families]
    other = list(map(_with_substitution, groups))
    if other != groups and len(groups) > _MOST_TREES_RECOMPILED:
        yield f"trees of these words have bare leaves, so {_ADVICE} may change the verdict"
    elif other != groups and accepts(replace(grammar, tuples=other, entries=entries), words):
        yield f"bare leaves decide this: it is accepted with {_ADVICE}"


def _with_substitution(group: TreeTuple) -> TreeTuple:
    def changed(node: Node) -> Node:
        if node.kind is Kind.INNER and node.label and not node.children:
            return node._replace(kind=Kind.SUBSTITUTION, allowed=frozenset())
        return node._replace(children=tuple(map(changed, node.children)))

    return group._replace(
        trees=tuple(tree._replace(root=changed(tree.root)) for tree in group.trees)
    )
