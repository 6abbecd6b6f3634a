"""What `check` says of a tree-adjoining grammar."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations, starmap

from horngram.core.grammar import analysis
from horngram.core.grammar.features import Struct, variables
from horngram.core.grammar.outline import Mention, Role, Statement, start_statement
from horngram.formalisms.base import Report
from horngram.formalisms.tag.grammar import (
    Address,
    ElementaryTree,
    Kind,
    Member,
    Node,
    TreeGrammar,
    gorn,
)
from horngram.formalisms.tag.insertion import insertion_fault
from horngram.formalisms.tag.regular_form import regular_form

_SIDES = {"top": "top", "bot": "bot", "bottom": "bot"}


def tag_report(
    grammar: TreeGrammar,
    start: str,
    rank: int | None,
    usable: set[Member] | None,
    limit: str | None,
) -> Report:
    """`usable` has the trees of complete derivations, if those could be found."""
    name, complexity = "TAG", "O(n^6)"
    if grammar.has_arguments:
        name = "TT-MCTAG" if rank is None else f"TT-MCTAG of rank {rank}"
        if rank is None:
            complexity += ", times the lists of pending arguments that occur"
    if grammar.has_features:
        name += " with features"
        complexity += ", times the feature values that occur"
    facts: dict[str, str | int] = {
        "class": name,
        "start": start,
        "trees": sum(len(group.trees) for group in grammar.tuples),
        "initial trees": sum(map(len, grammar.initials.values())),
        "auxiliary trees": sum(map(len, grammar.auxiliaries.values())),
    }
    if grammar.has_arguments:
        facts["tuples"] = sum(len(group.trees) > 1 for group in grammar.tuples)
    if families := {group.family for group in grammar.tuples} - {None}:
        facts |= {"families": len(families), "lexical entries": len(grammar.entries)}
    facts["complexity"] = complexity
    findings = {"warning": list(_hopeless_constraints(grammar)), **_useless(grammar, start)}
    reported = {*findings["unreachable"], *findings["unproductive"]}
    sound = [member for member in grammar.members() if located(grammar, member) not in reported]
    findings["warning"] += _slips(grammar, reported)
    fault = insertion_fault(grammar, sound if usable is None else usable)
    facts["tree insertion grammar"] = f"no: {fault}" if fault else "yes"
    facts["regular form"] = regular_form(grammar, set(sound) if usable is None else usable)
    if usable is None:
        cause = limit or "it takes SWI-Prolog"
        findings["warning"].append(f"which trees features rule out is not known: {cause}")
    else:
        if limit:
            findings["warning"].append(f"features may rule out more trees than are listed: {limit}")
        because = "its features or its lexicon" if grammar.entries else "its features"
        unused = (located(grammar, member) for member in sound if member not in usable)
        findings["unusable"] = [f"{tree}: {because} fit no complete derivation" for tree in unused]
    for kind, found in grammar.findings.items():
        findings[kind] = findings.get(kind, []) + found
    return Report(facts, findings)


def tag_outline(grammar: TreeGrammar, start: str) -> Iterator[Statement]:
    """XMG writes the trees that have a family."""

    def mention(address: Address, node: Node) -> Mention:
        role = Role.ASKS if node.kind is Kind.SUBSTITUTION else Role.LABELS
        sides = (side.features for side in (node.top, node.bot) if isinstance(side, Struct))
        features = Struct(tuple(dict.fromkeys(pair for side in sides for pair in side)))
        return Mention(role if address else Role.GIVES, node.label, features)

    def used(tree: ElementaryTree) -> set[str]:
        sides = (side for _, node in tree.root.walk() for side in (node.top, node.bot))
        return {name for side in sides for name in variables(side)}

    if any(group.family is not None or group.classes for group in grammar.tuples):
        return
    shared: dict[str, set[str]] = defaultdict(set)
    for group in grammar.tuples:
        for tree, other in permutations(group.trees, 2):
            shared[tree.name] |= used(tree) & used(other)
    for tree in {tree.name: tree for group in grammar.tuples for tree in group.trees}.values():
        nodes = [pair for pair in tree.root.walk() if pair[1].kind is not Kind.WORD]
        values = (v for own in tree.semantics for v in (own.predicate, own.label, *own.arguments))
        meant = {name for value in values if value for name in variables(value)}
        # A variable that is in the semantics alone, such as an event's, is no slip.
        linked = [*meant, *meant, *shared[tree.name]]
        yield Statement(f"line {tree.line}", list(starmap(mention, nodes)), tree.words(), linked)
    yield start_statement(start)


def located(grammar: TreeGrammar, member: Member) -> str:
    return f"{grammar.tree(member).name} (line {grammar.tree(member).line})"


def _useless(grammar: TreeGrammar, start: str) -> dict[str, list[str]]:
    """By labels and constraints alone."""
    rules: list[tuple[object, list[object]]] = []
    successors: dict[object, list[object]] = {}
    undefined: dict[str, str] = {}
    for label, members in grammar.initials.items():
        successors[label] = list(members)
    for member in grammar.members():
        needed: list[object] = []
        optional: list[object] = []
        for _, node in grammar.tree(member).root.walk():
            if node.kind is Kind.SUBSTITUTION:
                needed.append(node.label)
                if node.label not in grammar.initials:
                    undefined.setdefault(node.label, located(grammar, member))
            elif node.allowed != frozenset() or node.obligatory:
                successors[node.label, node.allowed] = list(grammar.adjoinable(node))
                (needed if node.obligatory else optional).append((node.label, node.allowed))
        rules.append((member, needed))
        successors[member] = needed + optional
    choices = [(key, trees) for key, trees in successors.items() if not isinstance(key, Member)]
    productive = analysis.derivable(rules + [(key, [t]) for key, trees in choices for t in trees])
    reached = analysis.closure([start], successors)
    members = list(grammar.members())
    return {
        "undefined": [f"no initial tree for {label}! in {at}" for label, at in undefined.items()],
        "unreachable": [located(grammar, m) for m in members if m not in reached],
        "unproductive": [located(grammar, m) for m in members if m not in productive],
    }


def _slips(grammar: TreeGrammar, useless: set[str]) -> Iterator[str]:
    for member in grammar.members():
        tree = grammar.tree(member)
        sites = {node.label for _, node in tree.nodes(Kind.SUBSTITUTION)}
        if (
            tree.root.label in sites
            and not tree.is_auxiliary
            and located(grammar, member) in useless
        ):
            yield f"line {tree.line}: {tree.name} has no foot; did you mean {tree.root.label}*?"
        sides = (node.top for _, node in tree.root.walk() if isinstance(node.top, Struct))
        for name in sorted({name for side in sides for name, _ in side.features}):
            if meant := _SIDES.get(name.lower()):
                yield f"line {tree.line}: {name} is read as a feature; did you mean {meant}?"


def _hopeless_constraints(grammar: TreeGrammar) -> Iterator[str]:
    for member in grammar.members():
        for address, node in grammar.tree(member).root.walk():
            if node.allowed:
                fitting = {grammar.tree(other).name for other in grammar.adjoinable(node)}
                for name in sorted(node.allowed - fitting):
                    place = f"node {gorn(address)} of {located(grammar, member)}"
                    yield f"{name} cannot adjoin at {place}, whose label is not its root's"
