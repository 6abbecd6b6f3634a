"""Reads the .rcg notation."""

import re
from collections import deque
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lark import Token

from horngram.core.errors import GrammarError
from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.features import COMPUTED, LIST, NO_FEATURES, Struct, variables
from horngram.core.grammar.rcg import Argument, Call, Clause, Test
from horngram.core.text.source import Files, Source
from horngram.core.text.wording import suggestion
from horngram.formalisms.base import Options
from horngram.formalisms.dependency.treebanks.induced import DependencyRcg
from horngram.formalisms.rcg.braces import goal_of, masked
from horngram.formalisms.rcg.lexical_clauses import lexical_clauses
from horngram.formalisms.rcg.model import RcgModel
from horngram.formalisms.shared.notation import (
    EMPTY_WORDS,
    Children,
    NotationReader,
    offset,
    text_of,
)

NOT_ALLOWED = (
    "this is Prolog code, which can do anything that you can;"
    " if you trust it, give --allow-prolog (allow_prolog=True in Python)"
)
_MISTAKEN_OPERATORS = {
    "|": "alternatives stand in round brackets, as in (a | b)",
    "&": "for free word order, name the file .cg",
}
_BARRED_WORD = re.compile(r"\w+(?:\|\w+)+")
_TESTS = ("@eq", "@eqlen", "@len")


class _Literal(NamedTuple):
    name: Token
    features: Struct
    arguments: list[list[Token]]
    is_test: bool = False
    negated: bool = False


def read_rcg(source: Source, options: Options, files: Files) -> RcgModel:
    reader = _Reader(source, files if options.allow_prolog else None)
    reader.read("rcg", reader.text_for_lark())
    reader.add_lexical_clauses(len(source.text))
    if start := reader.declared_start:
        reader.builder.declare_start(str(start), offset(start))
    written = reader.builder.build(options.start)
    written = replace(written, rcg=replace(written.rcg, own_code=tuple(reader.own_code.items())))
    for name in reader.labelled:
        if name not in (known := written.rcg.arities):
            raise reader.error(name, f"there is no predicate {name}{suggestion(name, known)}")
    if "dependencies" in reader.switches:
        return DependencyRcg(written, source.name)
    has_signatures = "signatures" in reader.switches
    model = RcgModel(written, "lowercase" in reader.switches, has_signatures)
    if written.rcg.has_features and written.rcg.feature_names & {COMPUTED, LIST}:
        from horngram.formalisms.rcg.formula_model import FormulaModel

        model = FormulaModel(written, has_signatures=has_signatures)
    return model.unbinarized() if "binarized" in reader.switches else model


class _Reader(NotationReader):
    takes_formulas = True

    def __init__(self, source: Source, files: Files | None) -> None:
        """Without `files`, Prolog code is refused."""
        super().__init__(source)
        self._files, self._text = files, masked(source.text)
        self.own_code: dict[str, str] = {}
        self.builder = RcgBuilder(source)
        self.switches: set[str] = set()
        self.labelled: list[Token] = []
        self._lexical = deque(lexical_clauses(self._text))

    def text_for_lark(self) -> str:
        """With blanks for the clauses that have been read already."""
        pieces, done = list[str](), 0
        for start, end, _ in self._lexical:
            pieces += (self._text[done:start], " " * (end - start))
            done = end
        return "".join([*pieces, self._text[done:]])

    def add_lexical_clauses(self, before: int) -> None:
        while self._lexical and self._lexical[0][0] < before:
            start, _, clause = self._lexical.popleft()
            self.builder.add(clause, start)

    def switch_statement(self, children: list[Token]) -> None:
        self.switches.add(str(children[0]))

    def label_statement(self, children: list[Token]) -> None:
        self.labelled.append(children[0])
        self.builder.labels[str(children[0])] = str(children[1]) if children[1:] else None

    def prolog_statement(self, children: list[Token]) -> None:
        path = Path(self.place(children[0]).file or self.source.name).parent / text_of(children[1])
        files = self._allowed(children[0])
        try:
            self.own_code[str(files.absolute(path))] = files.read(path).text
        except GrammarError as error:
            raise self.error(children[1], str(error)) from None

    def _allowed(self, code: Token) -> Files:
        if self._files is None:
            raise self.source.error(offset(code) + code.find("{") * ("{" in code), NOT_ALLOWED)
        return self._files

    def gaps_statement(self, _: list[Token]) -> None:
        self.builder.gaps = True

    def argument(self, children: list[Token]) -> list[Token]:
        for token in children if children[1:] else ():
            if token in _MISTAKEN_OPERATORS:
                self.builder.warn(
                    offset(token), f"{token} is a word here; {_MISTAKEN_OPERATORS[token]}"
                )
        for token in children:
            if token.type != "STRING" and _BARRED_WORD.fullmatch(token):
                choice = f"({' | '.join(token.split('|'))})"
                self.builder.warn(
                    offset(token),
                    f'{token} is one word; write {choice}, or "{token}" if you mean it',
                )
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
        code = children.pop() if isinstance(children[-1], Token) else None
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
        text = None
        if code is not None:
            self._allowed(code)
            text = self.source.text[
                offset(code) + code.index("{") + 1 : offset(code) + len(code) - 1
            ]
            where = self.source.where(offset(written[0].name))
            clause = clause._replace(goals=(goal_of(text, where, clause.names, len(body)),))
        self.builder.check_features(clause, offset(written[0].name))
        self._check_negation(children[0], positive, negative)
        if doubt := self.runs_on(children[0].name, [part.name for part in literals]):
            self.builder.warn(offset(children[0].name), doubt)
        self.builder.add(clause, [offset(part.name) for part in written], identity=text)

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
