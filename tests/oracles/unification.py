"""Feature structures as sets of path equations, solved by closing them under congruence.

A value is a dictionary, a "?variable", or atoms joined by "|". A path is a tuple whose first
element names a root.
"""

from graphlib import CycleError, TopologicalSorter


def text(value):
    if isinstance(value, dict):
        return f"[{', '.join(f'{name}={text(inner)}' for name, inner in value.items())}]"
    return value


def equations(path, value, scope):
    """What it takes for `value`, with its variables in `scope`, to stand at `path`."""
    if isinstance(value, dict):
        yield path, dict
        for name, inner in value.items():
            yield from equations((*path, name), inner, scope)
    elif value.startswith("?"):
        yield path, ((scope, value),)
    else:
        yield path, frozenset(value.split("|"))


def solvable(facts):
    """Each fact equates a path with a path, with a set of atoms, or with `dict`, any structure."""
    paths = {side for fact in facts for side in fact if isinstance(side, tuple)}
    paths = {path[:n] for path in paths for n in range(1, len(path) + 1)}
    classes = {path: frozenset([path]) for path in paths}
    pending = [fact for fact in facts if isinstance(fact[1], tuple)]
    while pending:
        for left, right in pending:
            merged = classes[left] | classes[right]
            classes.update(dict.fromkeys(merged, merged))
        arcs = {}
        pending = [
            (path, other)
            for path in paths
            if len(path) > 1
            and classes[other := arcs.setdefault((classes[path[:-1]], path[-1]), path)]
            != classes[path]
        ]
    below = {}
    for path in paths:
        if len(path) > 1:
            below.setdefault(classes[path[:-1]], set()).add(classes[path])
    structures = set(below) | {classes[path] for path, value in facts if value is dict}
    atoms = {}
    for path, value in facts:
        if isinstance(value, frozenset):
            atoms[classes[path]] = atoms.get(classes[path], value) & value
    return all(atoms.values()) and structures.isdisjoint(atoms) and _acyclic(below)


def _acyclic(below):
    try:
        TopologicalSorter(below).prepare()
    except CycleError:
        return False
    return True
