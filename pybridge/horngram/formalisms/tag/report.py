"""What `check` says of a tree-adjoining grammar."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations, starmap

from horngram.core.findings import Finding, warning
from horngram.core.grammar import analysis
from horngram.core.grammar.features import Struct, variables
from horngram.diagnosis.outline import Mention, Role, Statement, start_statement
from horngram.diagnosis.report import KINDS, Examination, Facts
from horngram.diagnosis.usefulness import Usefulness, doubts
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
    found: Usefulness,
) -> Examination:
    """`usable` has the trees of complete derivations, if those could be found."""
    name, complexity = "TAG", "O(n^6)"
    if grammar.has_arguments:
        name = "TT-MCTAG" if rank is None else f"TT-MCTAG of rank {rank}"
        if rank is None:
            complexity += ", times the lists of pending arguments that occur"
    if grammar.has_features:
        name += " with features"
        complexity += ", times the feature values that occur"
    facts: Facts = {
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
    undefined, faults = _useless(grammar, start)
    useless = {member for _, member in faults}
    sound = [member for member in grammar.members() if member not in useless]
    fault = insertion_fault(grammar, sound if usable is None else usable)
    facts["tree insertion grammar"] = f"no: {fault}" if fault else "yes"
    facts["regular form"] = regular_form(grammar, set(sound) if usable is None else usable)
    findings = [*undefined, *_hopeless_constraints(grammar), *_slips(grammar, useless)]
    findings += (_about(grammar, member, kind) for kind, member in faults)
    because = "its features or its lexicon" if grammar.entries else "its features"
    findings += (
        _about(grammar, member, "unusable", after=f": {because} fit no complete derivation")
        for member in sound
        if usable is not None and member not in usable
    )
    findings += doubts(found, "trees") + grammar.findings
    return Examination(facts, findings, kinds=["warning", *KINDS, *["duplicate"] * bool(families)])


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
        values = (v for lit in tree.semantics for v in (lit.predicate, lit.label, *lit.arguments))
        meant = {name for value in values if value for name in variables(value)}
        # A variable that is in the semantics alone, such as an event's, is no slip.
        linked = [*meant, *meant, *shared[tree.name]]
        yield Statement(tree.place, list(starmap(mention, nodes)), tree.words(), linked)
    yield start_statement(start)


def _about(
    grammar: TreeGrammar, member: Member, kind: str, before: str = "", after: str = ""
) -> Finding:
    tree = grammar.tree(member)
    return Finding(kind, f"{before}{tree.name} ({tree.place}){after}", tree.place)


def _useless(grammar: TreeGrammar, start: str) -> tuple[list[Finding], list[tuple[str, Member]]]:
    """By labels and constraints alone: what is undefined, and each kind of fault with its tree."""
    rules: list[tuple[object, list[object]]] = []
    successors: dict[object, list[object]] = {}
    undefined: dict[str, Finding] = {}
    for label, members in grammar.initials.items():
        successors[label] = list(members)
    for member in grammar.members():
        needed: list[object] = []
        optional: list[object] = []
        for _, node in grammar.tree(member).root.walk():
            if node.kind is Kind.SUBSTITUTION:
                needed.append(node.label)
                if node.label not in grammar.initials:
                    lack = f"no initial tree for {node.label}! in "
                    undefined.setdefault(node.label, _about(grammar, member, "undefined", lack))
            elif node.allowed != frozenset() or node.obligatory:
                successors[node.label, node.allowed] = list(grammar.adjoinable(node))
                (needed if node.obligatory else optional).append((node.label, node.allowed))
        rules.append((member, needed))
        successors[member] = needed + optional
    choices = [(key, trees) for key, trees in successors.items() if not isinstance(key, Member)]
    productive = analysis.derivable(rules + [(key, [t]) for key, trees in choices for t in trees])
    reached = analysis.closure([start], successors)
    kinds = {"unreachable": reached, "unproductive": productive}
    faults = [(kind, m) for kind in kinds for m in grammar.members() if m not in kinds[kind]]
    return list(undefined.values()), faults


def _slips(grammar: TreeGrammar, useless: set[Member]) -> Iterator[Finding]:
    for member in grammar.members():
        tree = grammar.tree(member)
        place, sites = tree.place, {node.label for _, node in tree.nodes(Kind.SUBSTITUTION)}
        if tree.root.label in sites and not tree.is_auxiliary and member in useless:
            yield warning(place, f"{tree.name} has no foot; did you mean {tree.root.label}*?")
        sides = (node.top for _, node in tree.root.walk() if isinstance(node.top, Struct))
        for name in sorted({name for side in sides for name, _ in side.features}):
            if meant := _SIDES.get(name.lower()):
                yield warning(place, f"{name} is read as a feature; did you mean {meant}?")


def _hopeless_constraints(grammar: TreeGrammar) -> Iterator[Finding]:
    for member in grammar.members():
        for address, node in grammar.tree(member).root.walk():
            if node.allowed:
                fitting = {grammar.tree(other).name for other in grammar.adjoinable(node)}
                for name in sorted(node.allowed - fitting):
                    before = f"{name} cannot adjoin at node {gorn(address)} of "
                    yield _about(
                        grammar, member, "warning", before, ", whose label is not its root's"
                    )
