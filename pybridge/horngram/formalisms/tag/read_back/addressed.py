"""Reads a derivation as `parse` prints it, such as `laughs(1:john, 2:often[souvent])`."""

import re
from collections.abc import Iterator
from itertools import product

from horngram.core.errors import UsageError
from horngram.core.tables import grouped
from horngram.core.text.wording import quoted, suggestion
from horngram.formalisms.tag.grammar import Address, Kind, Member, TreeGrammar, gorn
from horngram.formalisms.tag.lowering.anchoring import anchored
from horngram.formalisms.tag.read_back.derivations import Unification, Use, unified

_ADDRESS = re.compile(r"\s*(\d+(?:\.\d+)*):\s*")
_WORD = re.compile(r"\[(.+?)\](?=\s*(?:[(),]|$))")


def is_addressed(text: str) -> bool:
    """A tree by itself counts, as nothing tells otherwise."""
    _, bracket, inside = text.partition("(")
    return not bracket or bool(_ADDRESS.match(inside))


def addressed_derivation(grammar: TreeGrammar, text: str, start: str) -> tuple[Use, Unification]:
    """A name may stand for a tree of several tuples, and a word for several entries."""
    root, options = _read(grammar, text.strip())
    faults = []
    for chosen in product(*options.values()):
        for use, (member, entry) in zip(options, chosen, strict=True):
            use.member, use.entry = member, entry
        if fault := next(_misfits(grammar, root, start), None):
            faults.append(fault)
            continue
        try:
            result = unified(grammar, root, search=True)
        except IndexError:
            faults.append("a head lacks one of its arguments")
            continue
        if stray := [u for u in root.uses() if u.member.place and u not in result.heads]:
            faults.append(f"the argument {grammar.tree(stray[0].member).name} has no head")
        elif fault := result.fault():
            faults.insert(0, fault)
        else:
            return root, result
    raise UsageError(faults[0])


def _read(
    grammar: TreeGrammar, text: str
) -> tuple[Use, dict[Use, list[tuple[Member, int | None]]]]:
    members = grouped((grammar.tree(member).name, member) for member in grammar.members())
    names = "|".join(map(re.escape, sorted(members, key=len, reverse=True)))
    known = re.compile(rf"(?:{names})(?=\s*(?:[\[(),]|$))")
    options: dict[Use, list[tuple[Member, int | None]]] = {}
    path: list[Use] = []
    at, address = 0, Address()
    while True:
        if not (name := known.match(text, at)):
            found = re.split(r"[\[(),]", text[at:])[0].strip()
            raise UsageError(f"there is no tree {found}{suggestion(found, members)}")
        word, use = _WORD.match(text, name.end()), Use(members[name[0]][0])
        options[use] = [
            (member, entry)
            for member in members[name[0]]
            for entry in _entries(grammar, member, word and word[1])
        ]
        if not options[use]:
            lacking = f"{quoted(word[1])} does not anchor" if word else "a word has to anchor"
            raise UsageError(f"{lacking} {name[0]}")
        if path and path[-1].children.setdefault(address, use) is not use:
            raise UsageError(f"two trees stand at one node of {grammar.tree(path[-1].member).name}")
        signs = re.compile(r"\s*(\(|[\s)]*,?)").match(text, (word or name).end())
        assert signs is not None
        at, closed = signs.end(), signs[1].count(")")
        if at == len(text) and closed == len(path) and signs[1][-1:] not in ("(", ","):
            return next(iter(options)), options
        path = [*path, use] if signs[1] == "(" else path[: max(len(path) - closed, 0)]
        if not path or signs[1][-1:] not in ("(", ",") or not (step := _ADDRESS.match(text, at)):
            raise UsageError(f"this derivation cannot be read from column {at + 1} on")
        at, address = step.end(), tuple(int(n) for n in step[1].split(".") if step[1] != "0")


def _entries(grammar: TreeGrammar, member: Member, word: str | None) -> list[int | None]:
    if (family := grammar.tuples[member.group].family) is None:
        return [] if word else [None]
    numbers = grammar.entries_by_family.get(family, ())
    return [
        n for n in numbers if grammar.entries[n].word == word and anchored(grammar, member.group, n)
    ]


def _misfits(grammar: TreeGrammar, root: Use, start: str) -> Iterator[str]:
    if root.member not in grammar.initials[start]:
        yield f"{grammar.tree(root.member).name} is no initial tree with the root {start}"
    for use in root.uses():
        tree = grammar.tree(use.member)
        nodes = dict(tree.root.walk())
        for address in use.children.keys() - nodes.keys():
            yield f"no tree can stand at node {gorn(address)} of {tree.name}"
        for address, node in nodes.items():
            is_open, child = node.kind is Kind.SUBSTITUTION, use.children.get(address)
            fitting = grammar.attachable(node)
            if child.member not in fitting if child else is_open or node.obligatory:
                name = grammar.tree(child.member).name if child else "ε"
                yield f"{name} does not fit node {gorn(address)} of {tree.name}"
