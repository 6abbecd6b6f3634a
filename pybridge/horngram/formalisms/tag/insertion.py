"""Whether a TAG is a tree insertion grammar (Schabes and Waters), and so parses in cubic time."""

from collections.abc import Collection

from horngram.formalisms.tag.grammar import ElementaryTree, Kind, Member, TreeGrammar, gorn


def insertion_fault(grammar: TreeGrammar, usable: Collection[Member]) -> str | None:
    """Why the usable trees are no TIG. Root adjunction stands for its simultaneous adjunction."""
    sides = {m: _sides(grammar.tree(m)) for m in sorted(usable) if grammar.tree(m).is_auxiliary}
    for member, has in sides.items():
        if len(has) != 1:
            fault = "has words on both sides of its foot" if has else "adds nothing beside its foot"
            return f"{grammar.tree(member).name} {fault}"
    for member, has in sides.items():
        tree = grammar.tree(member)
        foot = tree.nodes(Kind.FOOT)[0][0]
        for address, node in list(tree.root.walk())[1:]:
            on_spine = address == foot[: len(address)]
            for other in (m for m in grammar.adjoinable(node) if m in sides):
                if sides[other] != has if on_spine else (address < foot) not in has:
                    place = f"node {gorn(address)} of {tree.name}"
                    name = grammar.tree(other).name
                    return f"{name} at {place} puts words on both sides of the foot"
    return None


def _sides(tree: ElementaryTree) -> set[bool]:
    """True for the left of the foot."""
    foot = tree.nodes(Kind.FOOT)[0][0]
    silent = (Kind.INNER, Kind.FOOT)
    return {
        address < foot
        for address, node in tree.root.walk()
        if node.kind not in silent and node.label
    }
