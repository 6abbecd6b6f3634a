"""From a refined grammar to clauses over strings, and to the tree grammar of its structures.

A production (refined.py) makes each component of its head from words and from its children's
components, where `$1.0` is component 0 of child 1. A `StringRule` is a production cut down to the
components that the sentence shows. Say a head has the components `$0.0 $1.0` and `$1.1`, and only
the first is wanted. Then child 1 is asked for its first alone:

    string rule   N0($0.0 $1.0) -> N1($0.0) N2($1.0)
    core clause   N0(X Y) -> N1(X) N2(Y)

`core`, `commutative_text` and `acg_text` write string rules in three notations.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from horngram.core.grammar.analysis import derivable
from horngram.core.grammar.rcg import Call, Clause, Rcg, Symbol, Test
from horngram.core.semantics.lambdas import Lambda, Name, Operation, free_names, parts
from horngram.core.semantics.normalization import FREE, WORD
from horngram.core.tables import Numbering, grouped
from horngram.core.walk import preorder
from horngram.formalisms.logical.grammar import Entry, LogicalGrammar, Rule
from horngram.formalisms.logical.lowering.refined import Group, Refined
from horngram.formalisms.logical.lowering.shapes import source_of
from horngram.formalisms.rtg import grammar as rtg
from horngram.formalisms.shared import writing
from horngram.formalisms.shared.acg_text import Constant, constants_text

START = "S"
PASS = "pass"
Origin = Rule | Entry | str | None
"""What a clause builds: a node, a leaf, nothing (None), or what its one call builds (PASS)."""
Wanted = tuple[int, ...]
"""The numbers of the components that are shown."""


class StringCall(NamedTuple):
    predicate: str
    components: list[str]


class StringRule(NamedTuple):
    """Its arguments are strings, or whole terms, over the components of its calls."""

    head: str
    arguments: list[Lambda]
    body: list[StringCall]
    origin: Origin

    def copies(self) -> bool:
        used = [name.name for term in self.arguments for name in free_names(term)]
        return len(set(used)) < len(used)


def string_rules(refined: Refined, keeps_all: bool = False) -> list[StringRule]:
    """A group of alike items has a predicate for each set of components that a sentence may show.

    With `keeps_all`, for a loose refinement, each child is asked for its one component.
    """
    by_head = grouped((production.head, production) for production in refined.productions)
    predicates = Numbering[tuple[Group, Wanted]]()

    def name(group: Group, wanted: Wanted) -> str:
        return f"N{predicates[group, wanted]}"

    def passing(head: str, item: int, wanted: Wanted) -> StringRule:
        variables = [f"${n}" for n in wanted]
        call = StringCall(name((item,), wanted), variables)
        return StringRule(head, [Name(v) for v in variables], [call], PASS)

    rules = [passing(START, item, tuple(range(size))) for item, size in refined.roots.items()]
    for group, wanted in predicates.agenda:
        head = name(group, wanted)
        if group[1:]:
            rules += [passing(head, item, wanted) for item in group]
            continue
        for _, origin, children, outcome in by_head[group[0]]:
            arguments = [outcome.components[n] for n in wanted]
            asked = [(0,)] * len(children) if keeps_all else _asked(arguments, len(children))
            body = [
                StringCall(name(items, numbers), [f"${child}.{n}" for n in numbers])
                for child, (items, numbers) in enumerate(zip(children, asked, strict=True))
            ]
            is_chain = isinstance(origin, Rule) and origin.is_chain
            rules.append(StringRule(head, arguments, body, PASS if is_chain else origin))
    return rules or [StringRule(START, [Name("$0")], [StringCall(START, ["$0"])], PASS)]


def _asked(arguments: list[Lambda], children: int) -> list[Wanted]:
    """For each child, those of its components that the arguments use."""
    used = sorted({source_of(name) for term in arguments for name in free_names(term)})
    return [tuple(n for source, n in used if source == child) for child in range(children)]


def has_free_order(rules: list[StringRule]) -> bool:
    nodes = (node for rule in rules for a in rule.arguments for node in preorder(a, parts))
    return any(isinstance(node, Operation) and node.operator == FREE for node in nodes)


def core(rules: list[StringRule]) -> Rcg:
    return Rcg(tuple(map(_clause, rules)), (START,), dict.fromkeys(rule.head for rule in rules))


def _clause(rule: StringRule) -> Clause:
    """A copy is a new variable, tested by `eq`. A wordless call's empty argument ends the first."""
    numbers: dict[object, int] = {}
    tests: list[Test] = []

    def symbols(term: Lambda) -> Iterator[Symbol]:
        for node in preorder(term, parts):
            if isinstance(node, Name) and node.name in numbers:
                numbers[f"copy {len(numbers)}"] = copy = len(numbers)
                tests.append(Test("eq", ((numbers[node.name],), (copy,))))
                yield copy
            elif isinstance(node, Name):
                yield numbers.setdefault(node.name, len(numbers))
            elif isinstance(node, Operation) and node.operator == WORD:
                yield str(node.operands[0][0])

    arguments = [tuple(symbols(argument)) for argument in rule.arguments] or [()]
    body = []
    for place, (predicate, variables) in enumerate(rule.body):
        if not variables:
            arguments[0] += (numbers.setdefault(place, len(numbers)),)
        passed = [numbers[name] for name in variables] or [numbers[place]]
        body.append(Call(predicate, tuple((number,) for number in passed)))
    origin = rule.origin
    label = origin.name if isinstance(origin, Entry) else None
    label = origin.label or origin.head if isinstance(origin, Rule) else label
    return Clause(Call(rule.head, tuple(arguments)), tuple(body), tests=tuple(tests), label=label)


def commutative_text(rules: list[StringRule]) -> str:
    """In the .cg notation, where a call that shows no words has its one component erased."""

    def variable(name: str) -> str:
        return "X" + name[1:].replace(".", "_")

    text = partial(_text, variable=variable, joint=lambda sign: " & " if sign == FREE else " ")
    lines = []
    for head, arguments, body, _ in rules:
        passed = (", ".join(map(variable, c.components)) or f"E{n}" for n, c in enumerate(body))
        calls = " ".join(f"{c.predicate}({names})" for c, names in zip(body, passed, strict=True))
        lines.append(f"{head}({', '.join(map(text, arguments)) or 'ε'}) -> {calls or 'ε'}.")
    return "\n".join(lines) + "\n"


def _text(term: Lambda, variable: Callable[[str], str], joint: Callable[[str], str]) -> str:
    if not isinstance(term, Operation):
        return variable(str(term[0]))
    if term.operator == WORD:
        return writing.string(str(term.operands[0][0]))
    operands = (_text(operand, variable, joint) for operand in term.operands)
    return f"({joint(term.operator).join(operands)})"


def tree_language(grammar: LogicalGrammar, refined: Refined) -> rtg.TreeLanguage:
    """A node's terminal lists its edges, as in `head+subj`; absent children are left out."""
    by_head = grouped((production.head, production) for production in refined.productions)
    absent = derivable(
        (p.head, [child[0] for child in p.children])
        for p in refined.productions
        if not p.origin or (isinstance(p.origin, Rule) and p.origin.is_chain)
    )
    names = {tuple(refined.roots): grammar.start}
    agenda, rules = list(names), []

    def category(group: Group, symbol: str) -> rtg.Category:
        if group not in names:
            names[group] = f"{symbol}_{len(names)}"
            agenda.append(group)
        return rtg.Category(names[group])

    def rows(rule: Rule, groups: tuple[Group, ...]) -> list[dict[str, rtg.Category]]:
        """The children by edge, for each choice of those that are present."""
        found: list[dict[str, rtg.Category]] = [{}]
        for child, group in zip(rule.children, groups, strict=True):
            present = tuple(item for item in group if item not in absent)
            longer = [
                row | {child.edge: category(present, child.symbol)} for row in found if present
            ]
            found = longer + (found if present != group else [])
        return found

    for group in agenda:
        head, items = rtg.Category(names[group]), list(group)
        for _, origin, children, _ in (p for item in items for p in by_head[item]):
            if isinstance(origin, Entry):
                rules.append(rtg.Rule(head, grammar.entry_text(origin)))
            elif origin and origin.is_chain:
                items += [item for item in children[0] if item not in items]
            elif origin:
                for row in rows(origin, children):
                    edges = [edge for edge in grammar.edges if edge in row]
                    terminal = origin.label or "+".join(edges) or "+"
                    rules.append(rtg.Rule(head, terminal, tuple(row[edge] for edge in edges)))
    return rtg.TreeLanguage(tuple(dict.fromkeys(rules)), rtg.Category(grammar.start))


def acg_text(rules: list[StringRule], linearization: str) -> str:
    def texts(arguments: list[Lambda], places: Mapping[Hashable, str]) -> list[str]:
        return [_text(argument, places.__getitem__, " {} ".format) for argument in arguments]

    constants = [
        Constant(head, [(p, list(names)) for p, names in body], partial(texts, arguments))
        for head, arguments, body, _ in rules
    ]
    return constants_text(constants, START, linearization)
