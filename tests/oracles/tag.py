"""TAG and TT-MCTAG by listing derivation trees and checking the definitions on each.

A node is a dictionary with a label and a kind: "inner", "word", "!" or "*". A derivation is a
tree's name with a tuple of (address, derivation).
"""

from collections import Counter
from functools import cache
from itertools import permutations, product

from oracles import unification


def nodes(node, address=()):
    yield address, node
    for number, child in enumerate(node.get("children", ()), 1):
        yield from nodes(child, (*address, number))


def text(trees, tuples):
    def written(node):
        if node["kind"] == "word":
            return node["label"] or "ε"
        sides = {side: node[side] for side in ("top", "bot") if node.get(side)}
        label = node["label"] + (unification.text(sides) if sides else "")
        if node["kind"] != "inner":
            return label + node["kind"]
        names = "" if node["allowed"] is None else f"{{{', '.join(node['allowed'])}}}"
        mark = (
            f"@OA{names}" if node["obligatory"] else names and f"@SA{names}".replace("SA{}", "NA")
        )
        return f"({label}{mark} {' '.join(map(written, node['children']))})"

    lines = [f"tree {name} = {written(root)}." for name, root in trees.items()]
    return "\n".join(lines + [f"tuple {head}: {', '.join(rest)}." for head, rest in tuples.items()])


def is_auxiliary(root):
    return any(node["kind"] == "*" for _, node in nodes(root))


def derivations(trees, most_words):
    """Every saturated derivation from S with at most that many words; each tree must have one."""

    @cache
    def of_tree(name, room):
        own = sum(node["kind"] == "word" and node["label"] != "" for _, node in nodes(trees[name]))
        partial = [((), own)] if own <= room else []
        for address, node in nodes(trees[name]):
            if node["kind"] in ("inner", "!"):
                fitting = [
                    other
                    for other, root in trees.items()
                    if root["label"] == node["label"]
                    and is_auxiliary(root) == (node["kind"] == "inner")
                    and (node.get("allowed") is None or other in node["allowed"])
                ]
                optional = node["kind"] == "inner" and not node["obligatory"]
                partial = partial * optional + [
                    ((*children, (address, child)), used + size)
                    for children, used in partial
                    for other in fitting
                    for child, size in of_tree(other, room - used)
                ]
        return [((name, children), used) for children, used in partial]

    starts = [n for n, root in trees.items() if root["label"] == "S" and not is_auxiliary(root)]
    return [derivation for name in starts for derivation, _ in of_tree(name, most_words)]


def derived(trees, derivation, under_foot=None):
    """The derived tree in brackets."""
    name, children = derivation
    attached = dict(children)

    def written(node, address):
        if node["kind"] == "word":
            return node["label"]
        if node["kind"] != "inner":
            return under_foot if node["kind"] == "*" else derived(trees, attached[address])
        below = (written(c, (*address, n)) for n, c in enumerate(node["children"], 1))
        own = f"({' '.join(filter(None, (node['label'], *below)))})"
        return derived(trees, attached[address], own) if address in attached else own

    return written(trees[name], ())


def written(derivation):
    name, children = derivation
    inner = ", ".join(f"{'.'.join(map(str, a)) or 0}:{written(child)}" for a, child in children)
    return f"{name}({inner})" if inner else name


def uses(derivation, path=()):
    yield path, derivation
    for address, child in derivation[1]:
        yield from uses(child, (*path, address))


def assignments(trees, tuples, derivation):
    """Each way to satisfy MC and SN-TTL, as a dictionary from arguments' paths to their heads'."""
    names = {path: name for path, (name, _) in uses(derivation)}
    places = {}
    for path, name in names.items():
        places.setdefault(name, []).append(path)

    def local(head, argument):
        steps = argument[len(head) :]
        first = names.get(argument[: len(head) + 1])
        below = argument[: len(head)] == head and steps
        return below and is_auxiliary(trees[first]) and not any(steps[1:])

    ways = []
    for head, arguments in tuples.items():
        for argument in arguments:
            heads, found = places.get(head, []), places.get(argument, [])
            orders = permutations(heads) if len(heads) == len(found) else ()
            ways.append([zip(found, o, strict=True) for o in orders if all(map(local, o, found))])
    for choice in product(*([dict(pairs) for pairs in way] for way in ways)):
        yield {argument: head for part in choice for argument, head in part.items()}


def rank(tuples, derivation):
    """The most arguments that lie below an adjunction site while their heads do not."""
    longest = 0
    for path, below in uses(derivation):
        seen = Counter(name for _, (name, _) in uses(below))
        pending = sum(seen[a] - seen[head] for head, rest in tuples.items() for a in rest)
        longest = max(longest, pending if path else 0)
    return longest


def unifies(trees, derivation, heads):
    facts = []
    for path, (name, children) in uses(derivation):
        attached = dict(children)
        for address, node in nodes(trees[name]):
            top, bot = (((path, address, side),) for side in ("top", "bot"))
            for place, side in ((top, "top"), (bot, "bot")):
                facts += unification.equations(place, node.get(side, {}), heads.get(path, path))
            if address not in attached:
                facts.append((top, bot))
                continue
            child, root = (*path, address), trees[attached[address][0]]
            facts.append((top, ((child, (), "top"),)))
            facts += [(bot, ((child, a, "bot"),)) for a, n in nodes(root) if n["kind"] == "*"]
    return unification.solvable(facts)


def valid(trees, tuples, derivation):
    return any(
        unifies(trees, derivation, heads) for heads in assignments(trees, tuples, derivation)
    )
