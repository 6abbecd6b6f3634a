"""GenI's and Jeni's semantic macros and test suites."""

import re
from typing import NamedTuple

from horngram.core.errors import GrammarError
from horngram.core.grammar.features import Bindings, Struct, Value, Var, frozen, instantiate, unify
from horngram.core.semantics.facts import Fact, read_facts
from horngram.core.text.source import Excerpt, Source
from horngram.formalisms.tag.grammar import Literal
from horngram.formats.scanner import Scanner
from horngram.formats.xmg.brackets import bracketed_features, without_comments

_NAME = re.compile(r"[^\s\[\]:]+")
_SEMANTICS = re.compile(r"semantics\s*:\s*\[([^\]]*)\]")
_INTERFACE = re.compile(r"interface\s*:")
_CASE = re.compile(
    r"(?:(?P<title>[^\s\[\]]+)\s+)?semantics\s*:\s*\[(?P<facts>[^\]]*)\]"
    r"(?P<rest>(?:\s*(?:(?!semantics)\w+\s*:\s*)?\[[^\]]*\])*)"
)
_REFERENCE = re.compile(r"\s*(?:(\w+)\s*:\s*)?\[([^\]]*)\]")


class Macro(NamedTuple):
    parameters: Struct
    semantics: tuple[Literal, ...]
    interface: Struct

    def expanded(self, arguments: Struct, scope: str) -> tuple[Struct, tuple[Literal, ...]]:
        """The interface and the literals for these arguments; raises ClashError if they clash."""
        bindings: Bindings = {}
        unify(instantiate(self.parameters, bindings), instantiate(arguments, {}))
        rows = [
            (lit.predicate, lit.label or Var(f"#{n}"), *lit.arguments)
            for n, lit in enumerate(self.semantics)
        ]
        cells = [
            instantiate(value, bindings) for row in [(self.interface,), *rows] for value in row
        ]
        interface, *rest = frozen(cells, scope)
        assert isinstance(interface, Struct)
        values = iter(rest)
        filled = ([next(values) for _ in row] for row in rows)
        return interface, tuple(Literal(row[0], tuple(row[2:]), row[1]) for row in filled)


def read_macros(source: Source) -> dict[str, Macro]:
    scanner, macros = without_comments(source), {}
    while not scanner.done():
        name = scanner.expect(_NAME, "the name of a macro")[0]
        parameters = bracketed_features(scanner)
        found = scanner.expect(_SEMANTICS, "semantics:[...]")
        literals = tuple(
            Literal(
                _value(predicate), tuple(map(_value, arguments)), _value(label) if label else None
            )
            for predicate, arguments, label in read_facts(scanner.source, *found.span(1))
        )
        scanner.expect(_INTERFACE, "interface:[...]")
        macros[name] = Macro(parameters, literals, bracketed_features(scanner))
    return macros


def _value(text: str) -> Value:
    return Var(text) if text.startswith("?") else text


class Case(NamedTuple):
    """Its semantics is read later, so that a faulty one leaves the other cases their results."""

    title: str
    semantics: Excerpt
    references: list[str]

    @property
    def facts(self) -> list[Fact]:
        return read_facts(*self.semantics.place)


def read_cases(source: Source) -> list[Case]:
    """A GenI or Jeni suite; or else one semantics on each line."""
    scanner = without_comments(source)
    text = scanner.source
    if not _SEMANTICS.search(text.text):
        lines = [(at, line) for at, line in text.lines() if not line.lstrip().startswith("#")]
        cases = [Case(line.strip(), Excerpt(text, at, at + len(line)), []) for at, line in lines]
    else:
        cases = []
        while not scanner.done():
            cases.append(_case(scanner))
    if not cases:
        raise GrammarError("there is no semantics here", source.name)
    return cases


def _case(scanner: Scanner) -> Case:
    found = scanner.expect(_CASE, "a title and semantics:[...]")
    title = found["title"] or " ".join(found["facts"].split())
    references = [
        " ".join(s.split())
        for key, s in _REFERENCE.findall(found["rest"])
        if key in ("", "sentence")
    ]
    # Jeni puts the reference into the title, after a plus sign.
    if "+" in title and found["title"]:
        references.append(
            " ".join(title.partition("+")[2].removesuffix(".").replace("_", " ").split())
        )
    return Case(title, Excerpt(scanner.source, *found.span("facts")), references)
