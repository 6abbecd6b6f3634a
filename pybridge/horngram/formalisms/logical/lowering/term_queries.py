"""Parsing a term, after Kanazawa, "Parsing and Generation as Datalog Queries".

Each atom in a type stands for a node of the term. The principal typing of a rule is then a
Datalog rule, and that of the input a database. Both are written as a core grammar over ε.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from horngram.core.errors import UsageError
from horngram.core.grammar.features import Struct, Value, Var
from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.core.semantics.lambdas import (
    Abstraction,
    Application,
    Constant,
    IllTypedError,
    Lambda,
    Operation,
    Type,
    equate,
    free_names,
    infer,
    parts,
)
from horngram.core.semantics.normalization import normal_form
from horngram.core.walk import preorder
from horngram.formalisms.logical.grammar import LogicalGrammar, Rule
from horngram.formalisms.logical.lowering.clauses import PASS, Origin
from horngram.formalisms.logical.lowering.inference import logical_type

Atom = tuple[str, list[Type]]
_QUERY = " query"


class Query(NamedTuple):
    rcg: Rcg
    origins: list[Origin]


class TermProgram:
    def __init__(self, grammar: LogicalGrammar, linearization: str) -> None:
        self._grammar = grammar
        self._types: dict[str, Type] = {name: Type() for name in grammar.nonterminals}
        terms = [(r, normal_form(o.term)) for r in grammar.rules for o in r.options[linearization]]
        self._rules: list[tuple[Rule, Clause]] = []
        try:
            for rule, term in terms:
                given = {child.variable: self._types[child.symbol] for child in rule.children}
                equate(infer(term, given, self._constant_type), self._types[rule.head], 0)
            for rule, term in terms:
                self._rules.append((rule, self._clause(rule, term)))
        except IllTypedError as error:
            cause = f"{linearization} cannot be parsed because of {grammar.located(rule)}"
            raise UsageError(f"{cause}: {error.message}") from None

    @property
    def constants(self) -> set[str]:
        return {name[1:] for name in self._types if name.startswith(" ")}

    def query(self, term: Lambda) -> Query:
        """For a normal term over `constants`. One of the wrong type raises IllTypedError."""
        root, facts = self._typing(term, {}, self._grammar.start)
        _share_equal_subterms(facts)
        numbers: dict[Type, int] = {}

        def call(predicate: str, nodes: list[Type], variable: bool) -> Call:
            values = [str(numbers.setdefault(node.find(), len(numbers))) for node in nodes]
            return _call(predicate, values, (0,) if variable else ())

        database = list(dict.fromkeys(Clause(call(*fact, False)) for fact in facts))
        known = {name for name, _ in facts} | self._grammar.nonterminals
        rules = [(r, c) for r, c in self._rules if all(b.predicate in known for b in c.body)]
        top = Clause(Call(_QUERY, ((0,),)), (call(*root, True),))
        origins: list[Origin] = [PASS, *(rule for rule, _ in rules), *[None] * len(database)]
        return Query(Rcg((top, *(clause for _, clause in rules), *database), (_QUERY,)), origins)

    def _constant_type(self, term: Constant | Operation) -> Type:
        if isinstance(term, Operation):
            raise IllTypedError(0, "it has a string or a pair")
        return self._types.setdefault(f" {term.text}", logical_type(term.text) or Type())

    def _typing(
        self, term: Lambda, given: Mapping[str, Type], symbol: str
    ) -> tuple[Atom, list[Atom]]:
        facts: list[Atom] = []

        def occurrence(constant: Constant | Operation) -> Type:
            own = _template(self._constant_type(constant))
            facts.append((f" {constant[0]}", list(_nodes(own))))
            return own

        whole = _template(self._types[symbol])
        head = (symbol, list(_nodes(whole)))
        equate(infer(term, given, occurrence), whole, 0)
        if any(node.find().arrow for _, nodes in (head, *facts) for node in nodes):
            raise IllTypedError(0, "a function stands where none can")
        return head, facts

    def _clause(self, rule: Rule, term: Lambda) -> Clause:
        given = {child.variable: _template(self._types[child.symbol]) for child in rule.children}
        body = [(child.symbol, list(_nodes(given[child.variable]))) for child in rule.children]
        _check_almost_linear(term, given)
        head, facts = self._typing(term, given, rule.head)
        numbers: dict[Type, int] = {}

        def call(atom: Atom, argument: tuple[int, ...]) -> Call:
            names = (f"n{numbers.setdefault(node.find(), len(numbers))}" for node in atom[1])
            return _call(atom[0], list(map(Var, names)), argument)

        calls = tuple(call(atom, (n,)) for n, atom in enumerate([*body, *facts]))
        return Clause(call(head, tuple(range(len(calls)))), calls)


def _call(predicate: str, values: Sequence[Value], argument: tuple[int, ...]) -> Call:
    features: list[tuple[str, Value]] = [(f"a{n}", value) for n, value in enumerate(values)]
    return Call(predicate, (argument,), Struct(tuple(features)))


def _template(of: Type) -> Type:
    arrow = of.find().arrow
    return Type(arrow=(_template(arrow[0]), _template(arrow[1]))) if arrow else Type()


def _nodes(template: Type) -> Iterator[Type]:
    if not template.arrow:
        yield template
    for part in template.arrow or ():
        yield from _nodes(part)


def _share_equal_subterms(facts: list[Atom]) -> None:
    """A rule may copy an atomic subterm, so equal ones are one node."""
    merged = True
    while merged:
        merged = False
        results: dict[object, Type] = {}
        for name, (*arguments, result) in reversed(facts):
            first = results.setdefault((name, *(node.find() for node in arguments)), result)
            merged |= first.find() is not result.find()
            equate(result, first, 0)


def _check_almost_linear(term: Lambda, children: Mapping[str, Type]) -> None:
    """Each variable is used, and one that is used twice is no function."""
    binders = [(n.variable, n.body) for n in preorder(term, parts) if isinstance(n, Abstraction)]
    for variable, body in [*binders, *((name, term) for name in children)]:
        uses = Counter(name.name for name in free_names(body))[variable]
        heads = (n.function for n in preorder(body, parts) if isinstance(n, Application))
        is_function = any(head[0] == variable for head in heads) or (
            variable in children and children[variable].arrow
        )
        if not uses or (uses > 1 and is_function):
            raise IllTypedError(0, "it copies a function" if uses else "it deletes a variable")
