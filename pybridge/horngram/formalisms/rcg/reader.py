"""Reads the .rcg notation."""

from collections import deque
from typing import NamedTuple

from lark import Token

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.features import NO_FEATURES, Struct, variables
from horngram.core.grammar.rcg import Argument, Call, Clause, Test
from horngram.core.text.source import Source
from horngram.core.text.wording import suggestion
from horngram.formalisms.base import Options
from horngram.formalisms.dependency.treebanks.induced import DependencyRcg
from horngram.formalisms.rcg.lexical_clauses import lexical_clauses
from horngram.formalisms.rcg.model import RcgModel
from horngram.formalisms.shared.notation import (
    EMPTY_WORDS,
    Children,
    NotationReader,
    offset,
    text_of,
)

_TESTS = ("@eq", "@eqlen", "@len")


class _Literal(NamedTuple):
    name: Token
    features: Struct
    arguments: list[list[Token]]
    is_test: bool = False
    negated: bool = False


def read_rcg(source: Source, options: Options) -> RcgModel:
    reader = _Reader(source)
    reader.read("rcg", reader.text_for_lark())
    reader.add_lexical_clauses(len(source.text))
    if start := reader.declared_start:
        reader.builder.declare_start(str(start), offset(start))
    written = reader.builder.build(options.start)
    if "dependencies" in reader.switches:
        return DependencyRcg(written, source.name)
    model = RcgModel(written, has_signatures="signatures" in reader.switches)
    return model.unbinarized() if "binarized" in reader.switches else model


class _Reader(NotationReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.builder = RcgBuilder(source)
        self.switches: set[str] = set()
        self._lexical = deque(lexical_clauses(source.text))

    def text_for_lark(self) -> str:
        """With blanks for the clauses that have been read already."""
        pieces, done = list[str](), 0
        for start, end, _ in self._lexical:
            pieces += (self.source.text[done:start], " " * (end - start))
            done = end
        return "".join([*pieces, self.source.text[done:]])

    def add_lexical_clauses(self, before: int) -> None:
        while self._lexical and self._lexical[0][0] < before:
            start, _, clause = self._lexical.popleft()
            self.builder.add(clause, start)

    def switch_statement(self, children: list[Token]) -> None:
        self.switches.add(str(children[0]))

    def gaps_statement(self, _: list[Token]) -> None:
        self.builder.gaps = True

    def argument(self, children: list[Token]) -> list[Token]:
        return [token for token in children if token not in EMPTY_WORDS]

    arguments = body = list

    def call(self, children: Children) -> _Literal:
        name, *features, arguments = children
        return _Literal(name, features[0] if features else NO_FEATURES, arguments)

    def test(self, children: Children) -> _Literal:
        name, arguments = children
        if name not in _TESTS:
            raise self.error(name, f"there is no built-in {name}{suggestion(name, _TESTS)}")
        if len(arguments) != 2:
            raise self.error(name, f"{name} takes two arguments")
        length = arguments[0]
        if name == "@len" and not (
            len(length) == 1 and length[0].isdecimal() and len(length[0]) < 10
        ):
            raise self.error(name, "@len takes a number and an argument, as in @len(3, X)")
        return _Literal(name, NO_FEATURES, arguments, is_test=True)

    def negative_call(self, children: list[_Literal]) -> _Literal:
        return children[0]._replace(negated=True)

    negative_test = negative_call

    def clause(self, children: Children) -> None:
        self.add_lexical_clauses(offset(children[0].name))
        weight = children.pop() if isinstance(children[-1], float) else None
        literals: list[_Literal] = children[1] if len(children) > 1 else []
        positive = [part for part in literals if not part.is_test and not part.negated]
        negative = [part for part in literals if not part.is_test and part.negated]
        written = [children[0], *positive, *negative]
        numbers: dict[str, int] = {}
        head, *calls = [
            Call(str(part.name), _arguments(part.arguments, numbers), part.features)
            for part in written
        ]
        tests = tuple(_test(part, numbers) for part in literals if part.is_test)
        body, negated = tuple(calls[: len(positive)]), tuple(calls[len(positive) :])
        clause = Clause(head, body, negated, tests, weight, names=tuple(numbers))
        self.builder.check_features(clause, offset(written[0].name))
        self._check_negation(children[0], positive, negative)
        self.builder.add(clause, [offset(part.name) for part in written])

    def _check_negation(
        self, head: _Literal, positive: list[_Literal], negative: list[_Literal]
    ) -> None:
        """A negative call is decided before the caller's features are known."""
        from_above = set(variables(head.features))
        from_above -= {name for part in positive for name in variables(part.features)}
        for part in negative:
            if late := sorted(from_above.intersection(variables(part.features))):
                raise self.error(
                    part.name,
                    f"?{late[0]} links the head to a negative call, "
                    "so it must also occur in a positive call",
                )


def _arguments(arguments: list[list[Token]], numbers: dict[str, int]) -> tuple[Argument, ...]:
    return tuple(
        tuple(
            numbers.setdefault(str(token), len(numbers)) if token[0].isupper() else text_of(token)
            for token in argument
        )
        for argument in arguments
    )


def _test(literal: _Literal, numbers: dict[str, int]) -> Test:
    if literal.name == "@len":
        length = int(literal.arguments[0][0])
        return Test("len", _arguments(literal.arguments[1:], numbers), length, literal.negated)
    return Test(literal.name[1:], _arguments(literal.arguments, numbers), None, literal.negated)
