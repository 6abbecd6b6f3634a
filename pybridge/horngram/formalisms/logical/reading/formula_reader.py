"""From the syntax of a formula to the formula, with its definitions expanded."""

import re
from collections.abc import Collection, Mapping

from horngram.core.errors import GrammarError
from horngram.core.semantics.lambdas import Lambda
from horngram.core.text.source import Source
from horngram.core.text.wording import counted_noun, suggestion
from horngram.formalisms.logical.logic.formulas import ABSENT, Formula, Formulas
from horngram.formalisms.logical.logic.paths import ANY_EDGE, HERE, Path
from horngram.formalisms.logical.reading.syntax import Syntax, kind, place

Scope = Mapping[str, str]
Way = tuple[str, tuple[str, ...], Lambda | None]
"""To a variable inside a nested node: the rule's root, the edges from there, and its term."""
Nested = Mapping[str, Way]
_BUILT_IN = ("some", "none")
_INNER = "•"
_PATHS = {"dom": ANY_EDGE, "ε": HERE, "∅": Path("or")}


class FormulaReader:
    def __init__(self, source: Source, edges: Collection[str], properties: Collection[str]) -> None:
        self.formulas = Formulas()
        self._source, self._edges, self._properties = source, edges, properties
        self._definitions: dict[str, tuple[list[str], Syntax]] = {}
        self._open: list[str] = []
        self._expanded: dict[object, Formula] = {}

    def define(self, statements: list[Syntax]) -> None:
        for name, parameters, body in statements:
            if name in self._definitions or name in _BUILT_IN:
                raise self._error(name, f"{name} is already defined")
            self._definitions[name] = (_names(parameters), body)
        for name, parameters, _ in statements:
            self._expansion(name, _names(parameters), 0)

    def in_rule(self, node: Syntax, names: Collection[str], nested: Nested) -> Formula:
        """A variable of a nested node is the one node at the end of its path from the root."""
        build = self.formulas
        formula = self.formula(node, {name: name for name in (*names, *nested)})
        for name in sorted(formula.free & nested.keys()):
            root, edges, _ = nested[name]
            path = Path("then", tuple(Path("edge", edge=edge) for edge in edges))
            formula = build.exists(
                name, build.all_of([build.meet(HERE, path, root, name), formula])
            )
        return formula

    def formula(self, node: Syntax, scope: Scope, depth: int = 0) -> Formula:
        """A bound variable is named after its `depth`, so that none is ever captured."""
        build, form = self.formulas, kind(node)
        if form == "atom":
            relation, arguments = node.children
            names = [self._variable(arguments, name, scope) for name in _names(arguments)]
            return self._atom(relation, names, depth)
        if form == "quantified":
            quantifier, *variables, body = node.children
            return self._quantified(quantifier, variables, body, scope, depth)
        if form == "equation":
            left, sign, right = node.children
            same = build.same(
                self._variable(left, left, scope), self._variable(right, right, scope)
            )
            return same if sign == "=" else build.negation(same)
        if form not in ("negation", "both", "either", "implies", "iff"):
            raise self._error(node, "expected a formula, such as noun(x) or subj(x, y)")
        parts = [self.formula(child, scope, depth) for child in node.children]
        if form == "iff":
            return build.all_of([build.implies(*parts), build.implies(*reversed(parts))])
        if form in ("both", "either"):
            return build.all_of(parts) if form == "both" else build.any_of(parts)
        return build.implies(*parts) if form == "implies" else build.negation(*parts)

    def _quantified(
        self, quantifier: str, variables: list[str], body: Syntax, scope: Scope, depth: int
    ) -> Formula:
        build, bound, other = self.formulas, f"#{depth}", f"#{depth + 1}"
        is_unique = quantifier.endswith("!")

        def inner(name: str) -> Formula:
            extended, deeper = {**scope, variables[0]: name}, depth + 1 + is_unique
            if variables[1:]:
                return self._quantified(quantifier, variables[1:], body, extended, deeper)
            return self.formula(body, extended, deeper)

        if quantifier == "∄":
            return build.negation(self._quantified("∃", variables, body, scope, depth))
        if quantifier in ("∀", "forall"):
            return build.negation(build.exists(bound, build.negation(inner(bound))))
        if not is_unique:
            return build.exists(bound, inner(bound))
        second = build.exists(
            other, build.all_of([inner(other), build.negation(build.same(bound, other))])
        )
        two = build.exists(bound, build.all_of([inner(bound), second]))
        return build.all_of([build.exists(bound, inner(bound)), build.negation(two)])

    def _atom(self, relation: Syntax, names: list[str], depth: int) -> Formula:
        build = self.formulas
        if not kind(relation):
            is_property = len(names) == 1 and relation in self._properties
            # In its own definition, a name that is also a property's means the property.
            if relation in self._definitions and not (
                is_property and self._open[-1:] == [relation]
            ):
                return self._expansion(relation, names, depth)
            if relation in _BUILT_IN and len(names) == 1:
                absent = build.has(ABSENT, names[0])
                return absent if relation == "none" else build.negation(absent)
            if relation == ABSENT and len(names) == 1:
                return build.has(ABSENT, names[0])
            if relation == _INNER and len(names) == 1:
                return build.exists(f"#{depth}", build.meet(HERE, ANY_EDGE, names[0], f"#{depth}"))
            if is_property:
                return build.has(str(relation), names[0])
            if len(names) != 2 or relation not in (*self._edges, *_PATHS):
                known = [*self._definitions, *self._properties, *self._edges, *_BUILT_IN]
                what = "property or predicate" if len(names) == 1 else "edge or predicate"
                cause = f"of {counted_noun(len(names), 'argument')} called {relation}"
                others = [name for name in known if name != relation]
                raise self._error(
                    relation, f"there is no {what} {cause}{suggestion(relation, others)}"
                )
        if len(names) != 2:
            raise self._error(relation, "a path relates two nodes")
        sides = (
            map(self._path, relation.children)
            if kind(relation) == "meeting"
            else (HERE, self._path(relation))
        )
        left, right = sides
        return build.meet(left, right, *names)

    def _expansion(self, name: Syntax, arguments: list[str], depth: int) -> Formula:
        parameters, body = self._definitions[name]
        if name in self._open:
            cycle = " uses ".join([*self._open[self._open.index(name) :], name])
            raise self._error(name, f"this definition is circular: {cycle}")
        if len(arguments) != len(parameters):
            raise self._error(name, f"{name} takes {counted_noun(len(parameters), 'argument')}")
        key = (str(name), *arguments, depth)
        if key not in self._expanded:
            self._open.append(name)
            self._expanded[key] = self.formula(
                body, dict(zip(parameters, arguments, strict=True)), depth
            )
            self._open.pop()
        return self._expanded[key]

    def _path(self, node: Syntax) -> Path:
        form = kind(node)
        if not form:
            if node in self._edges:
                return Path("edge", edge=str(node))
            if node not in _PATHS:
                raise self._error(node, f"there is no edge {node}{suggestion(node, self._edges)}")
            return _PATHS[node]
        if form == "repetition":
            part, sign = self._path(node.children[0]), node.children[1]
            star = Path("star", (part,))
            return {"*": star, "+": Path("then", (star, part)), "?": Path("or", (part, HERE))}[sign]
        if form not in ("choice_of_paths", "sequence_of_paths"):
            raise self._error(node, "expected a path of edges")
        return Path(
            "or" if form == "choice_of_paths" else "then", tuple(map(self._path, node.children))
        )

    def _variable(self, at: Syntax, name: str, scope: Scope) -> str:
        if name not in scope:
            raise self._error(at, f"the variable {name} is not bound")
        return scope[name]

    def _error(self, node: Syntax, message: str) -> GrammarError:
        return self._source.error(place(node), message)


def _names(arguments: str) -> list[str]:
    return re.findall(r"[^\s(),]+", arguments)
