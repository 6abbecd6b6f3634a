"""Reads the .lg and .acg notations."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from itertools import product

from horngram.core.errors import GrammarError, UsageError
from horngram.core.lazy import cached_property
from horngram.core.semantics.lambdas import Application, Constant, Lambda, Name, Operation
from horngram.core.semantics.normalization import EMPTY, FIRST, PAIR, SECOND, THEN, nameless, word
from horngram.core.text.source import Source
from horngram.core.text.wording import suggestion
from horngram.formalisms import base
from horngram.formalisms.logical.grammar import (
    Child,
    Constraint,
    Entry,
    LogicalGrammar,
    Option,
    Options,
    Rule,
)
from horngram.formalisms.logical.logic.formulas import ABSENT
from horngram.formalisms.logical.lowering.images import with_one_image_each
from horngram.formalisms.logical.model import LogicalModel
from horngram.formalisms.logical.reading.formula_reader import FormulaReader, Way
from horngram.formalisms.logical.reading.macros import Context, Macros
from horngram.formalisms.logical.reading.syntax import Syntax, kind, place, read_syntax
from horngram.formalisms.shared.notation import text_of


def read_logical(source: Source, options: base.Options) -> LogicalModel:
    return LogicalModel(_Reader(source).grammar(options.start)).viewed(options.linearization)


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._all: dict[str, list[list[Syntax]]] = defaultdict(list)
        for statement in read_syntax(source).children:
            self._all[kind(statement)].append(statement.children)
        self._is_string = self._linearizations()
        self._constants = {name for (ids,) in self._all["constants"] for name in ids.children}
        self._heads = {str(rule[0]) for rule in self._all["rule"]}
        self._heads |= {str(_tokens(constant)[-1]) for constant in self._all["constant"]}
        words = self._all["word"]
        self._declared = {str(p) for w in words for choice in _of(w, "choice") for p in choice}
        self._properties = self._declared | {text_of(n) for w in words for n in w[0].children}
        edges = {
            str(e.children[0]) for rule in self._all["rule"] for e in rule[1].find_data("edge")
        }
        self._nested_rules: list[Rule] = []
        self._formulas = FormulaReader(source, edges, self._properties)
        self._formulas.define(self._all["define"])

    def grammar(self, start: str | None) -> LogicalGrammar:
        entries = _told_apart(entry for word in self._all["word"] for entry in self._entries(word))
        constants = list(map(self._constant, self._all["constant"]))
        notices = tuple(with_one_image_each(constants, self._is_string, self._source))
        rules = [*map(self._rule, self._all["rule"]), *self._nested_rules, *constants]
        if not rules:
            raise GrammarError("there are no rules", self._source.name)
        if start is not None and start not in self._heads:
            raise UsageError(f"no rule builds {start}{suggestion(start, self._heads)}")
        declared = [self._symbol(name, self._heads) for (name,) in self._all["axiom"]]
        absent = {n: [Option(EMPTY if s else Constant("Ω"))] for n, s in self._is_string.items()}
        absent |= self._options([d for (d,) in self._all["absent"]], None)
        return LogicalGrammar(
            self._source,
            start or [*declared, *self._heads & {"S"}, min(rules, key=lambda r: r.at).head][0],
            entries,
            rules,
            self._is_string,
            absent,
            frozenset(self._formulas.formulas.properties),
            notices,
        )

    def _linearizations(self) -> dict[str, bool]:
        found: dict[str, bool] = {}
        for form, ids in self._all["declaration"]:
            for name in ids.children:
                if name in found:
                    raise self._error(name, f"{name} is already declared")
                found[str(name)] = form == "strings"
        return found

    def _entries(self, parts: list[Syntax]) -> list[Entry]:
        given = self._options([part for part in parts if kind(part) == "definition"], None)
        entries = []
        for name in parts[0].children:
            at, text = place(name), text_of(name)
            if not text.split():
                raise self._error(name, 'a word needs a name; to leave it silent, realize it as ""')
            spoken = Operation(THEN, tuple(word(part, at) for part in text.split()), at)
            usual = {
                n: [Option(spoken if s else Constant(text, at))] for n, s in self._is_string.items()
            }
            for properties in product(*_of(parts, "choice")):
                chosen = frozenset(map(str, properties))
                labels = chosen | ({text} - self._declared - {ABSENT})
                entries.append(Entry(text, chosen, usual | given, at, labels))
        return entries

    def _rule(self, parts: list[Syntax]) -> Rule:
        head, right, *items = parts
        nested: dict[str, Way] = {}
        root = "" if kind(right) == "child" else str([*_tokens(right.children), "#root"][0])
        children = self._children(right, str(head), (root, (), None), nested)
        variables = [child.variable for child in children]
        for name in (name for name in (root, *variables) if name in nested):
            raise self._error(right, f"{name} stands twice in this rule")
        constraints = tuple(
            Constraint(
                self._formulas.in_rule(node, [root, *variables], nested),
                self._line_after(where),
                place(node),
            )
            for where, node in _of(items, "constraint")
        )
        local = {str(name): term for name, term in _of(items, "local")}
        context = Context(self._constants.__contains__, root, variables, local, nested)
        options = self._options([item for item in items if kind(item) == "definition"], context)
        passed = [] if root else [Option(Name(variables[0], place(right)))]
        options = dict.fromkeys(self._is_string, passed) | options
        return Rule(str(head), root, children, constraints, options, place(head))

    def _children(
        self, node: Syntax, head: str, above: Way, nested: dict[str, Way]
    ) -> tuple[Child, ...]:
        """A nested node gets a rule of its own, which hands up its children's terms in pairs."""
        if kind(node) == "child":
            return (self._child("", node),)
        (root, path, term), at, edges = above, place(node), _of(node.children, "edge")
        children = []
        for number, (edge, inner) in enumerate(edges):
            way = (*path, str(edge))
            inner_term: Lambda = Name(f"#{edge}", at) if term is None else term
            for side in [SECOND] * number + [FIRST] * (number + 1 < len(edges)) if term else ():
                inner_term = Operation(side, (inner_term,), at)
            named: dict[str, Way] = {}
            if kind(inner) == "child":
                children.append(self._child(str(edge), inner))
                named = {children[-1].variable: (root, way, inner_term)} if path else {}
            else:
                below = self._children(inner, head, (root, way, inner_term), nested)
                children.append(Child(str(edge), f"#{edge}", self._nested_rule(head, below, at)))
                named = {str(name): (root, way, None) for name in _tokens(inner.children)}
            for name in named.keys() & nested.keys():
                raise self._error(inner, f"{name} stands twice in this rule; name its nodes apart")
            nested |= named
        for names in ([child.edge for child in children], [root, *(c.variable for c in children)]):
            if repeated := next((name for name in names if names.count(name) > 1), None):
                raise self._error(node, f"{repeated} stands twice in this rule")
        return tuple(children)

    def _nested_rule(self, head: str, children: tuple[Child, ...], at: int) -> str:
        name = f"{head}_part{len(self._nested_rules) + 1}"
        while name in self._heads | self._properties:
            name += "_"
        terms: list[Lambda] = [Name(child.variable, at) for child in reversed(children)]
        term = reduce(lambda rest, first: Operation(PAIR, (first, rest), at), terms)
        options = {linearization: [Option(term)] for linearization in self._is_string}
        self._nested_rules.append(Rule(name, "#root", children, (), options, at))
        return name

    def _child(self, edge: str, node: Syntax) -> Child:
        optional = node.children[-1] == "?"
        names = node.children[: -1 if optional else None]
        if optional and not edge:
            raise self._error(node, "only the child at the end of an edge can be optional")
        symbol = self._symbol(names[-1], self._heads | self._properties | {ABSENT})
        return Child(edge, str(names[0]) if names[1:] else edge or symbol, symbol, optional)

    @cached_property
    def _constants_called(self) -> Counter[Syntax]:
        return Counter(parts[0] for parts in self._all["constant"])

    def _constant(self, parts: list[Syntax]) -> Rule:
        if higher := next((part for part in parts if kind(part) == "function_type"), None):
            raise self._error(
                higher, "only second-order types are allowed: no argument is a function"
            )
        name, *arguments, head = _tokens(parts)
        if self._constants_called[name] > 1:
            raise self._error(name, f"there are two constants called {name}")
        children = tuple(
            Child(str(n), f"#child{n}", self._symbol(symbol, self._heads))
            for n, symbol in enumerate(arguments, 1)
        )

        def applied(term: Lambda) -> Lambda:
            at = place(name)
            return reduce(
                lambda f, child: Application(f, Name(child.variable, at), at), children, term
            )

        given = self._options([part for part in parts if kind(part) == "definition"], None)
        if missing := [
            linearization for linearization in self._is_string if linearization not in given
        ]:
            raise self._error(name, f"{name} has no term in {missing[0]}")
        options = {n: [Option(applied(option.term)) for option in one] for n, one in given.items()}
        return Rule(str(head), "#root", children, (), options, place(name), str(name))

    def _options(self, definitions: list[Syntax], context: Context | None) -> Options:
        """Outside rules, any free name in a term that is no string is a constant."""
        options: Options = {}
        for ids, term in (definition.children for definition in definitions):
            for name in ids.children:
                if name not in self._is_string:
                    advice = (
                        suggestion(name, self._is_string)
                        or f': add "strings {name}." or "terms {name}."'
                    )
                    raise self._error(name, f"the linearization {name} is not declared{advice}")
                if name in options:
                    raise self._error(name, f"{name} is given twice; alternatives are {{a | b}}")
                closed = Context((lambda _: False) if self._is_string[name] else (lambda _: True))
                options[str(name)] = Macros(
                    self._source, self._formulas, context or closed
                ).options(term)
        return options

    def _symbol(self, name: Syntax, known: set[str]) -> str:
        if name not in known:
            raise self._error(
                name, f"there is no nonterminal or property {name}{suggestion(name, known)}"
            )
        return str(name)

    def _line_after(self, token: Syntax) -> str:
        rest = self._source.text[place(token) + len(token) :]
        return re.split(r"[;%\n]", rest.strip(), maxsplit=1)[0].strip().removesuffix(".")

    def _error(self, node: Syntax, message: str) -> GrammarError:
        return self._source.error(place(node), message)


def _told_apart(entries: Iterable[Entry]) -> list[Entry]:
    """What is said twice counts once. Homonyms get a number as one more property."""
    alike: dict[object, dict[object, Entry]] = defaultdict(dict)
    for entry in entries:
        terms = sorted(entry.options.items())
        key = tuple(tuple(nameless(option.term) for option in options) for _, options in terms)
        alike[entry.name, entry.properties].setdefault(key, entry)
    return [
        replace(entry, properties=entry.properties | {str(number)}) if len(homonyms) > 1 else entry
        for homonyms in alike.values()
        for number, entry in enumerate(homonyms.values(), 1)
    ]


def _of(nodes: list[Syntax], form: str) -> list[list[Syntax]]:
    return [node.children for node in nodes if kind(node) == form]


def _tokens(nodes: list[Syntax]) -> list[Syntax]:
    return [node for node in nodes if not kind(node)]
