"""Simple types for linearizations. Types also tell concatenation from application."""

from collections.abc import Callable, Mapping
from typing import Any

from horngram.core.semantics.lambdas import (
    Abstraction,
    Application,
    Constant,
    IllTypedError,
    Lambda,
    Name,
    Operation,
    Type,
    equate,
)
from horngram.core.semantics.normalization import APPLY, FIRST, PAIR, SECOND, THEN, WORD
from horngram.core.semantics.term_text import CONNECTIVES, NOT, QUANTIFIERS

Scheme = Any
"""A type as plain data: an atom, the number of a variable, or (is it a pair, left, right)."""
STRING = "string"
Elaborated = Callable[[], Lambda]


def scheme(of: Type, numbers: dict[Type, int] | None = None) -> Scheme:
    numbers, found = {} if numbers is None else numbers, of.find()
    if found.arrow:
        return found.is_pair, *(scheme(part, numbers) for part in found.arrow)
    return found.atom or numbers.setdefault(found, len(numbers))


def instance(of: Scheme, variables: dict[int, Type]) -> Type:
    if isinstance(of, tuple):
        return Type(arrow=(instance(of[1], variables), instance(of[2], variables)), is_pair=of[0])
    return Type(of) if isinstance(of, str) else variables.setdefault(of, Type())


def logical_type(constant: str) -> Type | None:
    negation = (False, "t", "t")
    known: dict[str, Scheme] = {NOT: negation, "⊤": "t", "⊥": "t"} | dict.fromkeys(
        CONNECTIVES, (False, "t", negation)
    )
    known |= dict.fromkeys(QUANTIFIERS, (False, (False, "e", "t"), "t"))
    return instance(known[constant], {}) if constant in known else None


class Inference:
    """Any constant but the logical ones may have any type, as each use tells."""

    def __init__(self, has_strings: bool) -> None:
        self._has_strings = has_strings
        self._open: list[tuple[Application, Type, Type, Type]] = []
        self._concatenations: set[Type] = set()

    def typed(self, term: Lambda, given: Mapping[str, Scheme]) -> tuple[Lambda, Scheme]:
        """The term with its concatenations made explicit, and its type."""
        found, elaborated = self.infer(term, {name: instance(s, {}) for name, s in given.items()})
        self.settle()
        return elaborated(), scheme(found)

    def settle(self, at_once: bool = False) -> None:
        """Decides first the juxtapositions that the types so far tell.

        The others go one at a time, as each may tell more, or for a whole grammar `at_once`.
        """
        while self._open:
            waiting, self._open = self._open, []
            for pending in waiting:
                if pending[1].find().atom or any(part.find().arrow for part in pending[1:]):
                    self._decide(pending)
                else:
                    self._open.append(pending)
            if len(self._open) == len(waiting):
                guessed = len(waiting) if at_once else 1
                for pending in waiting[:guessed]:
                    self._decide(pending)
                del self._open[:guessed]

    def _decide(self, juxtaposition: tuple[Application, Type, Type, Type]) -> None:
        """Where nothing else tells, two things that may be strings are strings."""
        term, function, argument, result = juxtaposition
        may_be_strings = self._has_strings and not any(t.find().arrow for t in juxtaposition[1:])
        if function.find().atom == STRING or (may_be_strings and not function.find().atom):
            self._concatenations.add(result)
            for part, at in ((function, term.at), (argument, term.argument.at), (result, term.at)):
                equate(part, Type(STRING), at)
        elif function.find().atom or function.find().is_pair:
            raise IllTypedError(term.at, f"this has the type {function.text()}, and takes no more")
        else:
            expected = Type()
            equate(function, Type(arrow=(expected, result)), term.at)
            equate(argument, expected, term.argument.at)

    def infer(self, term: Lambda, scope: Mapping[str, Type]) -> tuple[Type, Elaborated]:
        if isinstance(term, Name):
            return scope[term.name], lambda: term
        if isinstance(term, Constant):
            if self._has_strings:
                raise IllTypedError(term.at, f"{term.text} is no string; words stand in quotes")
            return logical_type(term.text) or Type(), lambda: term
        if isinstance(term, Abstraction):
            bound = Type()
            result, body = self.infer(term.body, {**scope, term.variable: bound})
            return Type(arrow=(bound, result)), lambda: term._replace(body=body())
        if isinstance(term, Operation):
            return self._operation(term, scope)
        (function, left), (argument, right) = (self.infer(part, scope) for part in term[:2])
        result = Type()
        self._open.append((term, function, argument, result))

        def elaborated() -> Lambda:
            is_string = result in self._concatenations
            return Operation(THEN if is_string else APPLY, (left(), right()), term.at)

        return result, elaborated

    def _operation(self, term: Operation, scope: Mapping[str, Type]) -> tuple[Type, Elaborated]:
        if term.operator == WORD:
            return Type(STRING), lambda: term
        inferred = [self.infer(operand, scope) for operand in term.operands]
        types = [found for found, _ in inferred]
        if term.operator == PAIR:
            result = Type(arrow=(types[0], types[1]), is_pair=True)
        elif term.operator == APPLY:
            result = Type()
            equate(types[0], Type(arrow=(types[1], result)), term.at)
        elif term.operator in (FIRST, SECOND):
            sides = (Type(), Type())
            equate(types[0], Type(arrow=sides, is_pair=True), term.at)
            result = sides[term.operator == SECOND]
        else:
            result = Type(STRING)
            for found, operand in zip(types, term.operands, strict=True):
                equate(found, result, operand.at)
        return result, lambda: term._replace(operands=tuple(part() for _, part in inferred))
