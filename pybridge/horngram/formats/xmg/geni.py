"""GenI's and Jeni's semantic macros and test suites."""

import re
from typing import NamedTuple

from horngram.core.errors import GrammarError
from horngram.core.grammar.features import Bindings, Struct, Value, Var, frozen, instantiate, unify
from horngram.core.semantics.facts import Fact, read_facts
from horngram.core.text.source import Excerpt, Source
from horngram.core.text.wording import suggestion
from horngram.formalisms.tag.grammar import Literal
from horngram.formats.scanner import Scanner
from horngram.formats.xmg.brackets import bracketed_features, without_comments

_NAME = re.compile(r"[^\s\[\]:]+")
_SEMANTICS = re.compile(r"semantics\s*:\s*\[([^\]]*)\]")
_INTERFACE = re.compile(r"interface\s*:")
_CASE = re.compile(
    r"(?P<directives>(?:@\w+\s+)*)(?:(?P<title>[^\s\[\]]+)\s+)?"
    r"semantics\s*:\s*\[(?P<facts>(?:[^\[\]]|\[[^\[\]]*\])*)\]"
    r"(?P<rest>(?:\s*(?:(?!semantics)\w+\s*:\s*)?\[[^\]]*\])*)"
)
_REFERENCE = re.compile(r"\s*(?:(\w+)\s*:\s*)?\[([^\]]*)\]")
_COMMENT = re.compile(r"(?s:/\*.*?\*/)|(?<!\S)#.*")
_DIRECTIVES = ("@strict", "@loose", "@ignore", "@only", "@first", "@start", "@stop", "@morph")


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
            for predicate, arguments, label, _ in read_facts(scanner.source, *found.span(1))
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
    constraints: tuple[tuple[str, str], ...] = ()
    directives: tuple[str, ...] = ()

    @property
    def facts(self) -> list[Fact]:
        return read_facts(*self.semantics.place)


def read_cases(source: Source) -> list[Case]:
    """A GenI or Jeni suite; or else one semantics on each line."""
    blanked = _COMMENT.sub(lambda comment: re.sub(".", " ", comment[0]), source.text)
    scanner = without_comments(Source(source.name, blanked))
    text = scanner.source
    if not _SEMANTICS.search(text.text):
        cases = [
            Case(line.strip(), Excerpt(text, at, at + len(line)), []) for at, line in text.lines()
        ]
    else:
        cases = []
        while not scanner.done():
            cases.append(_case(scanner))
    if not cases:
        raise GrammarError("there is no semantics here", source.name)
    return _chosen(cases)


def _chosen(cases: list[Case]) -> list[Case]:
    """By Jeni's directives."""

    def marked(directive: str) -> list[int]:
        return [n for n, case in enumerate(cases) if directive in case.directives]

    first = min(marked("@start"), default=0)
    last = min((n for n in marked("@stop") if n >= first), default=len(cases) - 1)
    numbers = marked("@only") or dict.fromkeys([*marked("@first"), *range(first, last + 1)])
    return [cases[n] for n in numbers if "@ignore" not in cases[n].directives]


def _case(scanner: Scanner) -> Case:
    found = scanner.expect(_CASE, "a title and semantics:[...]")
    title, directives = found["title"] or "", found["directives"].split()
    for directive in (word for word in directives if word not in _DIRECTIVES):
        message = f"there is no directive {directive}{suggestion(directive, _DIRECTIVES)}"
        raise scanner.source.error(found.start(), message)
    references, constraints = list[str](), []
    for key, text in _REFERENCE.findall(found["rest"]):
        if key == "idxconstraints":
            constraints += re.findall(r"([^\s:]+)\s*:\s*(\S+)", text)
        elif key in ("", "sentence"):
            references += (
                " ".join(one.split()) for one in (re.split(r"(?<=\S),", text) if key else [text])
            )
    # Jeni puts the reference into the title, after a plus sign.
    if "+" in title:
        references.append(
            " ".join(title.partition("+")[2].removesuffix(".").replace("_", " ").split())
        )
    semantics = Excerpt(scanner.source, *found.span("facts"))
    return Case(
        title or " ".join(semantics.split()),
        semantics,
        references,
        tuple(constraints),
        tuple(directives),
    )
