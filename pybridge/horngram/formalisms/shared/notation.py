"""Reads Horngram's own notations with lark: the parts that they share."""

import math
import re
from collections.abc import Sequence
from functools import cache
from importlib import resources
from typing import Any

from lark import Lark, Token, UnexpectedInput
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive

from horngram.core.errors import GrammarError, HorngramError
from horngram.core.findings import Place
from horngram.core.grammar.features import (
    DEEPEST,
    TOO_DEEP,
    ClashError,
    OneOf,
    Struct,
    Tagged,
    Value,
    Var,
    depth,
    instantiate,
)
from horngram.core.grammar.terms import term_value
from horngram.core.text.source import Source
from horngram.formalisms.shared.syntax_errors import syntax_error

Children = list[Any]
"""What lark hands to a rule's method: tokens, and what the methods for its parts returned."""
EMPTY_WORDS = ("ε", "eps", '""')


class NotationReader(Transformer_NonRecursive[Token, Any]):
    """A formalism's reader adds a method for each rule of its .lark file."""

    takes_formulas = False
    takes_factors = True

    def __init__(self, source: Source) -> None:
        super().__init__(visit_tokens=False)
        self.source = source
        self.declared_start: Token | None = None

    def parse(self, formalism: str, start: str = "start", text: str | None = None) -> Any:
        """`text` stands in for the source's, character for character."""
        parser = _parser(formalism, start)
        try:
            return parser.parse(text or self.source.text)
        except UnexpectedInput as error:
            raise syntax_error(self.source, text or self.source.text, parser, error) from None

    def read(self, formalism: str, text: str | None = None, start: str = "start") -> Any:
        try:
            return self.transform(self.parse(formalism, start, text))
        except VisitError as error:
            if isinstance(error.orig_exc, HorngramError):
                raise error.orig_exc from None
            raise

    def error(self, token: Token, message: str) -> GrammarError:
        return self.source.error(offset(token), message)

    def place(self, token: Token) -> Place:
        return self.source.place(offset(token))

    def runs_on(self, head: Token, calls: Sequence[Token]) -> str | None:
        """Without its period, a rule takes the facts on the next lines for its own calls."""
        for call in calls[1:]:
            if self.source.text[offset(call) - 1] == "\n":
                place = self.place(call)
                return f"the rule for {head} goes on into {place}; is its period missing?"
        return None

    def start_statement(self, children: list[Token]) -> None:
        if self.declared_start not in (None, children[0]):
            raise self.error(children[0], f"the start symbol is already {self.declared_start}")
        self.declared_start = children[0]

    def name(self, children: list[Token]) -> Token:
        token = children[0]
        if token == '""':
            raise self.error(token, "a name cannot be empty")
        return token.update(value=text_of(token))

    key = name

    def features(self, children: list[tuple[Token, Value]]) -> Struct:
        seen: set[str] = set()
        for key, value in children:
            if key in seen:
                raise self.error(key, f"the feature {key} is given twice")
            seen.add(key)
            if depth(value) > DEEPEST:
                raise self.error(key, TOO_DEEP)
        return Struct(tuple((str(key), value) for key, value in children))

    def valued_feature(self, children: Children) -> tuple[Token, Value]:
        return children[0], children[1]

    def signed_feature(self, children: list[Token]) -> tuple[Token, Value]:
        return children[1], str(children[0])

    def variable(self, children: list[Token]) -> Var:
        return Var(children[0][1:])

    def tagged(self, children: Children) -> Tagged:
        return Tagged(self.variable(children), children[1])

    def atoms(self, children: list[Token]) -> Value:
        atoms = sorted({text_of(token) for token in children})
        return atoms[0] if len(atoms) == 1 else OneOf(tuple(atoms))

    def term_value(self, children: Children) -> Struct:
        name, *arguments = children
        if any(depth(argument) > DEEPEST for argument in arguments):
            raise self.error(name, TOO_DEEP)
        return term_value(text_of(name), arguments)

    def formula(self, children: list[Token]) -> Value:
        if not self.takes_formulas:
            raise self.error(
                children[0], "a formula can be a value in .rcg, .cg and NLTK's notation only"
            )
        from horngram.formalisms.shared.formulas.values import written_formula

        return written_formula(self.source, children[0][1:-1], offset(children[0]) + 1)

    def weight(self, children: list[Token]) -> float:
        """Only a factor, such as 2.5x, may be above 1."""
        [token] = children
        numerator, _, denominator = token.removesuffix("x").partition("/")
        divisor = float(denominator or 1)
        weight = float(numerator) / divisor if divisor else math.inf
        is_factor = self.takes_factors and token.endswith("x")
        if not (weight <= 1 or (is_factor and weight < math.inf)):
            raise self.error(token, "a weight is a probability, from 0 to 1")
        return weight


def read_features(source: Source) -> Struct:
    reader = NotationReader(source)
    features: Struct = reader.read("rtg", start="features")
    try:
        instantiate(features, {})
    except ClashError as clash:
        raise source.error(0, f"these features contradict each other: {clash}") from None
    return features


@cache
def _parser(formalism: str, start: str) -> Lark:
    package = resources.files("horngram.formalisms")
    files = (package / folder / "notation.lark" for folder in (formalism, "shared"))
    text = "\n".join(file.read_text(encoding="utf-8") for file in files)
    return Lark(text, parser="lalr", start=start, maybe_placeholders=False)


def offset(token: Token) -> int:
    return token.start_pos or 0


_ESCAPES = {"n": "\n"}
"""Released files have any other letter stand for itself, so there can be no more."""


def text_of(token: Token) -> str:
    """What a token spells, without its quotes and escapes."""
    if token.type != "STRING":
        return str(token)
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), token[1:-1])
