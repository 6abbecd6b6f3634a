"""A linearization's normal form: pure terms under conditions (Kirman, section 3.5)."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial, reduce
from itertools import product
from math import prod
from typing import NamedTuple

from lark import Token

from horngram.core.semantics.lambdas import (
    Abstraction,
    Application,
    Constant,
    Lambda,
    Name,
    Operation,
    free_names,
    parts,
    with_parts,
)
from horngram.core.semantics.normalization import APPLY, EMPTY, FREE, PAIR, THEN, word
from horngram.core.semantics.term_text import NOT
from horngram.core.text.source import Source
from horngram.core.text.wording import suggestion
from horngram.formalisms.logical.grammar import Option
from horngram.formalisms.logical.logic.formulas import Formula
from horngram.formalisms.logical.logic.paths import ANY_EDGE, HERE, Path
from horngram.formalisms.logical.reading.formula_reader import FormulaReader, Way
from horngram.formalisms.logical.reading.syntax import Syntax, kind, place
from horngram.formalisms.shared.notation import text_of

_CONSTANTS = {
    "term_iff": "⇔",
    "term_implies": "⇒",
    "term_or": "∨",
    "term_and": "∧",
    "term_not": NOT,
}
_OPERATORS = {"term_free": FREE, "term_then": THEN, "pair": PAIR, "term_apply": APPLY}
_QUANTIFIERS = {"forall": "∀", "exists": "∃", "exists!": "∃!", "∄": "∃"}
_BELOW = Path("then", (Path("star", (ANY_EDGE,)), ANY_EDGE))
_MOST_OPTIONS = 5000


class Context(NamedTuple):
    """What the free names of a term may be."""

    is_constant: Callable[[str], bool]
    root: str = ""
    children: Collection[str] = ()
    local: Mapping[str, Syntax] = {}
    nested: Mapping[str, Way] = {}


class Macros:
    def __init__(self, source: Source, reader: FormulaReader, context: Context) -> None:
        self._source, self._reader, self._context = source, reader, context
        self._build = reader.formulas

    def options(self, node: Syntax) -> list[Option]:
        options = self._options(node)
        for name in self._local_order():
            values = self._options(self._context.local[name])
            options = [new for old in options for new in self._with(old, name, values)]
            self._check_size(node, len(options))
        return [self._finished(option) for option in options]

    def _local_order(self) -> list[str]:
        """Each before those that it uses."""
        local, order = self._context.local, list[str]()

        def visit(name: str, above: tuple[str, ...]) -> None:
            if name in above:
                cycle = " uses ".join((*above, name))
                raise self._source.error(
                    place(local[name]), f"this definition is circular: {cycle}"
                )
            if name not in order:
                used = (n.name for o in self._options(local[name]) for n in free_names(o.term))
                for other in dict.fromkeys(other for other in used if other in local):
                    visit(other, (*above, name))
                order.append(name)

        for name in local:
            visit(name, ())
        return order[::-1]

    def _with(self, option: Option, name: str, values: list[Option]) -> Iterator[Option]:
        """A local definition sees the variables that are bound where it is used."""
        if all(used.name != name for used in free_names(option.term)):
            yield option
            return
        for value in values:
            term = _replaced(option.term, partial(_if_named, name, value.term))
            yield from self._joint(term, [option, value])

    def _joint(self, term: Lambda, options: Collection[Option]) -> Iterator[Option]:
        conditions = dict.fromkeys(c for option in options for c in option.conditions)
        if not any(self._build.negation(condition) in conditions for condition in conditions):
            yield Option(term, tuple(conditions))

    def _options(self, node: Syntax) -> list[Option]:
        form, at = kind(node), place(node)
        if form == "options":
            return list(self._alternatives(node.children))
        if form == "variable_use":
            name = str(node.children[0])
            return [Option(EMPTY if name == "ε" else Name(name, at))]
        if form == "words":
            words = text_of(node.children[0]).split()
            return [Option(Operation(THEN, tuple(word(text, at) for text in words), at))]
        tokens = [child for child in node.children if isinstance(child, Token)]
        choices = [self._options(child) for child in node.children if not isinstance(child, Token)]
        self._check_size(node, prod(map(len, choices)))
        return [
            option
            for chosen in product(*choices)
            for option in self._joint(_built(form, tokens, [c.term for c in chosen], at), chosen)
        ]

    def _alternatives(self, nodes: list[Syntax]) -> Iterator[Option]:
        earlier: list[Formula] = []
        for node in nodes:
            *guard, body = node.children
            conditions: list[Formula] = []
            if guard == ["else"]:
                if node is not nodes[-1]:
                    raise self._source.error(place(node), "else must be the last option")
                conditions = [self._build.negation(self._closed(c)) for c in earlier]
            elif guard:
                conditions = [self._condition(guard[0])]
                earlier += conditions
            for option in self._options(body):
                yield from self._joint(option.term, [Option(EMPTY, tuple(conditions)), option])

    def _condition(self, node: Syntax) -> Formula:
        context = self._context
        tokens = [node] if isinstance(node, Token) else node.scan_values(lambda _: True)
        requests = {name for token in tokens for name in re.findall(r"\?\w+", token)}
        if not context.root and not context.children:
            raise self._source.error(place(node), "only a rule's terms can have conditions")
        names = (context.root, *context.children, *requests)
        return self._reader.in_rule(node, names, context.nested)

    def _closed(self, formula: Formula) -> Formula:
        return reduce(
            lambda f, name: self._build.exists(name, f), sorted(_requested(formula)), formula
        )

    def _finished(self, option: Option) -> Option:
        build, context = self._build, self._context
        asking, groups = [c for c in option.conditions if _requested(c)], list[set[str]]()
        for names in (set(_requested(condition)) for condition in asking):
            joined = names.union(*(group for group in groups if group & names))
            groups = [*(group for group in groups if not group & names), joined]
        requests = {
            names: build.all_of(c for c in asking if not c.free.isdisjoint(names))
            for names in sorted(tuple(sorted(group)) for group in groups)
        }

        def resolved(used: Name) -> Lambda:
            if used.name in context.nested:
                if term := context.nested[used.name][2]:
                    return term
                raise self._source.error(used.at, f"the nested node {used.name} has no term")
            if used.name in context.children or any(used.name in group for group in groups):
                return used
            if used.name in ("Ω", "⊤", "⊥") or (
                used.name[0] != "?" and context.is_constant(used.name)
            ):
                return Constant(*used)
            advice = suggestion(used.name, [*context.children, *context.local])
            advice = advice or f'; a word is written "{used.name}"'
            raise self._source.error(used.at, f"the variable {used.name} is not bound{advice}")

        top = context.root or next(iter(context.children), "")
        strays = (
            self._closed(build.all_of([f, build.negation(build.meet(HERE, _BELOW, top, name))]))
            for names, f in requests.items()
            for name in names
        )
        return Option(
            _replaced(option.term, resolved),
            tuple(c for c in option.conditions if not _requested(c)),
            tuple(requests.items()),
            build.any_of(strays) if requests else None,
            tuple(map(self._closed, requests.values())),
        )

    def _check_size(self, node: Syntax, size: int) -> None:
        if size > _MOST_OPTIONS:
            raise self._source.error(
                place(node), f"this has more than {_MOST_OPTIONS} alternatives"
            )


def _if_named(name: str, value: Lambda, used: Name) -> Lambda:
    return value if used.name == name else used


def _requested(formula: Formula) -> list[str]:
    return [name for name in formula.free if name.startswith("?")]


def _built(form: str, tokens: list[Token], terms: list[Lambda], at: int) -> Lambda:
    if form == "application":
        return Application(terms[0], terms[1], at)
    if form in _CONSTANTS:
        constant: Lambda = Constant(_CONSTANTS[form], at)
        return reduce(lambda function, term: Application(function, term, at), terms, constant)
    if form != "binder":
        return Operation(_OPERATORS.get(form) or str(tokens[0]), tuple(terms), at)
    quantifier, tokens = (tokens[0], tokens[1:]) if tokens[0].type == "QUANTIFIER" else ("", tokens)
    symbol = quantifier and _QUANTIFIERS.get(quantifier, str(quantifier))
    term = terms[0]
    for variable in reversed(tokens):
        term = Abstraction(str(variable), term, at)
        term = Application(Constant(symbol, at), term, at) if symbol else term
    return Application(Constant(NOT, at), term, at) if quantifier == "∄" else term


def _replaced(
    term: Lambda, new: Callable[[Name], Lambda], bound: frozenset[str] = frozenset()
) -> Lambda:
    if isinstance(term, Name):
        return term if term.name in bound else new(term)
    bound |= {term.variable} if isinstance(term, Abstraction) else set()
    return with_parts(term, [_replaced(part, new, bound) for part in parts(term)], keeps_place=True)
