"""NLTK's categories, with their features."""

import ast
import re
import warnings

from horngram.core.grammar import features
from horngram.core.grammar.features import CATEGORY, NO_FEATURES, SLASH, Struct, Tagged, Value, Var
from horngram.formalisms.shared.formulas.values import JOINED, collection_value, written_formula
from horngram.formats.scanner import Scanner

TERMINAL = re.compile(r""""([^"\n]*)"|'([^'\n]*)'""")
_NONTERMINAL = re.compile(r"[\w/](?:(?!-+>)[\w/^<>$.+-])*")
_CATEGORY = re.compile(r"(?:\((\d+)\)\s*)?(\??\w(?:(?!-+>)[\w-])*)?(\[)?")
_SIMPLE_FEATURE = re.compile(r"(?:([+-])(\w+)|(\w+)=(\??\w+))\s*(?:,|(?=\]))")
_NAME = r"""[^\s()<>"'=\[\],-]+(?:-(?!>)[^\s()<>"'=\[\],-]+)*"""
_FEATURE = re.compile(rf"([+-]?)({_NAME})")
_LIST = re.compile(rf"(?:\((\d+)\)\s*)?\[(?!\s*(?:{_NAME}\s*(?:=|->)|[+-](?!\d){_NAME}|\]))")
_STRUCTURE_AHEAD = re.compile(r"(?=(?:\(\d+\)\s*)?\??[\w-]*\[|\??[\w-]+\s*/)")
_REFERENCE = re.compile(r"->\s*\((\d+)\)")
_STRING = re.compile(
    r"""[uU]?[rR]?(?:"{3}.*?"{3}|'{3}.*?'{3}|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
)
_FORMULA = re.compile(r"<((?:[-=]>|[^>\n])*)>")
_ATOM = re.compile(r"\??[\w+-][\w.+-]*")
_ITEM = re.compile(r"\??[\w-][\w.-]*")
_BOOLEANS = {"True": "+", "False": "-"}
_CLOSINGS = {"(": ")", "{": "}", "[": "]"}


class PlainCategories:
    slashes = has_values = False
    tags = 0

    def read(self, scanner: Scanner) -> tuple[str, Struct]:
        return scanner.expect(_NONTERMINAL, "a category")[0], NO_FEATURES


class FeatureCategories(PlainCategories):
    def __init__(self, slashes: bool) -> None:
        self.slashes = slashes
        self._tags: dict[str, Var] = {}

    def read(self, scanner: Scanner) -> tuple[str, Struct]:
        at, self._tags = scanner.at, {}
        structure = self._structure(scanner, 0)
        if isinstance(structure, Tagged):
            structure = structure.value
        assert isinstance(structure, Struct)
        name = dict(structure.features).get(CATEGORY)
        if not isinstance(name, str):
            raise scanner.source.error(at, "expected a category with a name")
        return name, Struct(tuple(pair for pair in structure.features if pair[0] != CATEGORY))

    def _structure(self, scanner: Scanner, depth: int) -> Value:
        if depth > features.DEEPEST:
            raise scanner.source.error(scanner.at, features.TOO_DEEP)
        tag, category, bracket = scanner.expect(_CATEGORY, "a category").groups()
        if not category and not bracket:
            raise scanner.expected("a category")
        variable = self._tag(tag)
        pairs: dict[str, Value] = {CATEGORY: _atom(category)} if category else {}
        while bracket and not scanner.accept("]"):
            at = scanner.at
            name, value = self._feature(scanner, depth)
            if name in pairs:
                raise scanner.source.error(at, f"the feature {name} is given twice")
            pairs[name] = value
        if scanner.accept("/"):
            pairs[SLASH] = self._structure(scanner, depth + 1)
        if (
            self.slashes
        ):  # An absent feature is open, but an absent slash says that there is no gap.
            pairs.setdefault(SLASH, "-")
        structure = Struct(tuple(pairs.items()))
        return Tagged(variable, structure) if variable else structure

    def _feature(self, scanner: Scanner, depth: int) -> tuple[str, Value]:
        if simple := scanner.match(_SIMPLE_FEATURE):
            return (simple[2], simple[1]) if simple[1] else (simple[3], _atom(simple[4]))
        sign, name = scanner.expect(_FEATURE, 'a feature or "]"').groups()
        value: Value = sign
        if not sign:
            if not scanner.peek("->"):
                scanner.require("=")
            value = self._value(scanner, depth + 1, _ATOM)
        if not scanner.accept(",") and not scanner.peek("]"):
            raise scanner.expected('"," or "]"')
        return name, value

    def _value(self, scanner: Scanner, depth: int, atom: re.Pattern[str]) -> Value:
        if depth > features.DEEPEST:
            raise scanner.source.error(scanner.at, features.TOO_DEEP)
        if found := scanner.match(_REFERENCE):
            if found[1] not in self._tags:
                message = (
                    f"no ({found[1]}) comes before this in its category; share with a ?variable"
                )
                raise scanner.source.error(found.start(), message)
            return self._tags[found[1]]
        if found := scanner.match(_LIST):
            variable, value = self._tag(found[1]), self._collection(scanner, "[", depth)
            return Tagged(variable, value) if variable else value
        if scanner.match(_STRUCTURE_AHEAD):
            return self._structure(scanner, depth)
        if found := scanner.match(_STRING):
            text = _unquoted(found[0])
            # To NLTK the string '2' is not the number 2, nor '+' a truth value.
            return f"'{text}'" if re.fullmatch(r"-?\d+|[+-]|None", text) else text
        if found := scanner.match(_FORMULA):
            self.has_values = True
            return written_formula(scanner.source, found[1], found.start(1))
        for opening in "({":
            if scanner.accept(opening):
                return self._collection(scanner, opening, depth)
        return _atom(scanner.expect(atom, "a value")[0])

    def _collection(self, scanner: Scanner, opening: str, depth: int) -> Value:
        self.has_values, closing = True, _CLOSINGS[opening]
        items: list[Value] = []
        scanner.accept("/")
        while not scanner.accept(closing):
            items.append(self._value(scanner, depth + 1, _ITEM))
            if opening != "[" and scanner.accept(JOINED):
                opening = opening[0] + JOINED
            elif not scanner.accept(",") and not scanner.peek(closing):
                raise scanner.expected(f'"," or "{closing}"')
        return collection_value(opening, items)

    def _tag(self, number: str | None) -> Var | None:
        """NLTK's (1) is local to one category."""
        self.tags += bool(number)
        return self._tags.setdefault(number, Var(f"_{self.tags}_{number}")) if number else None


def _atom(text: str) -> Value:
    if text[0] == "?":
        return Var(text[1:])
    return (text.lstrip("0") or "0") if text.isdecimal() else _BOOLEANS.get(text, text)


def _unquoted(literal: str) -> str:
    """NLTK's strings are Python's."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return str(ast.literal_eval(literal.lstrip("uU")))
        except (SyntaxError, ValueError):
            return literal.lstrip("uUrR")[1:-1]
