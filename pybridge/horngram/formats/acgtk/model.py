"""The toolkit's grammars as logical models: each lexicon is a linearization."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import reduce
from typing import Self

from horngram.core.errors import GrammarError, UsageError
from horngram.core.findings import Finding
from horngram.core.semantics.lambdas import (
    Abstraction,
    Application,
    IllTypedError,
    Lambda,
    Name,
    Operation,
    constants,
    parts,
    with_parts,
)
from horngram.core.semantics.normalization import APPLY, EMPTY, THEN, normal_form, word
from horngram.core.text.source import Excerpt, Files, Source
from horngram.core.text.wording import suggestion
from horngram.diagnosis.outline import Statement
from horngram.diagnosis.report import Examination, Facts
from horngram.formalisms.base import Options
from horngram.formalisms.capabilities import Translated
from horngram.formalisms.logical.grammar import Child, LogicalGrammar, Option, Rule
from horngram.formalisms.logical.lowering.inference import Scheme
from horngram.formalisms.logical.model import Inverses, LogicalModel
from horngram.formalisms.logical.parsers import Refusal
from horngram.formalisms.rtg.grammar import TreeLanguage
from horngram.formats.acgtk.neighbours import Neighbours
from horngram.formats.acgtk.signatures import Lexicon, Signature, arguments_of, substituted
from horngram.formats.acgtk.syntax import FileReader, TermReader, term_text, word_of
from horngram.parsing.base import Parser


def read_acgtk(source: Source, options: Options, files: Files) -> LogicalModel:
    lexicons = FileReader(source, Neighbours(files).defining).read()
    if not lexicons:
        raise GrammarError("there is no lexicon, so this is no grammar yet", source.name)
    return AcgtkModel(source, lexicons, options.start).viewed(options.linearization)


class AcgtkModel(LogicalModel):
    """It has a logical grammar for each signature that some lexicon starts from."""

    def __init__(self, source: Source, lexicons: dict[str, Lexicon], start: str | None) -> None:
        self._lexicons = lexicons
        self._grammars: dict[str, LogicalGrammar] = {}
        signatures = {lexicon.source.name: lexicon.source for lexicon in lexicons.values()}
        types = [name for signature in signatures.values() for name in signature.types]
        if start is not None and start not in types:
            raise UsageError(f"there is no abstract type {start}{suggestion(start, types)}")
        for signature in signatures.values():
            views = {name: one for name, one in lexicons.items() if one.source is signature}
            self._grammars |= dict.fromkeys(views, _grammar(source, signature, views, start))
        targets = {lexicon.target.name for lexicon in lexicons.values()}

        def preference(name: str) -> tuple[bool, bool]:
            return lexicons[name].source.name in targets, not self._grammars[name].is_string[name]

        self._usual = min(lexicons, key=preference)
        super().__init__(self._grammars[self._usual])

    def viewed(self, linearization: str | None) -> Self:
        model, name = copy(self), linearization or self._usual
        if name not in self._grammars:
            known = ", ".join(self._grammars)
            advice = suggestion(name, self._grammars) or f"; there are: {known}"
            raise UsageError(f"there is no lexicon {name}{advice}")
        model.grammar, model.view = self._grammars[name], name
        return model

    def compile(self, engine: str) -> Inverses:
        views = {id(grammar): self.viewed(name) for name, grammar in self._grammars.items()}
        programs = (LogicalModel.compile(view, engine) for view in views.values())
        return {name: inverse for program in programs for name, inverse in program.items()}

    def parser(self, program: Inverses) -> Parser[object]:
        return Refusal(self._obstacle) if self._obstacle else super().parser(program)

    @property
    def _obstacle(self) -> str | None:
        signature = self._lexicons[self.view].source
        higher = next((name for name in _constants(signature) if _is_higher(signature, name)), None)
        return higher and (
            f"{higher} takes a function, and only a second-order abstract language can be "
            "parsed, listed or converted; linearize works at any order"
        )

    def _tree_language(self) -> TreeLanguage:
        self.require_complete()
        return super()._tree_language()

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        self.require_complete()
        return super().converted(form, words)

    def require_complete(self) -> None:
        if self._obstacle:
            raise UsageError(self._obstacle)

    def examined(self) -> Examination:
        if not self._obstacle:
            return super().examined()
        facts: Facts = {
            "class": "ACG of higher order",
            "start": self.grammar.start,
            "constants": len(_constants(self._lexicons[self.view].source)),
            "linearizations": ", ".join(self.grammar.is_string),
        }
        return Examination(facts, [Finding("warning", self._obstacle)])

    def outline(self) -> Iterable[Statement]:
        """The rules lack the constants that take a function, so they would show false slips."""
        return () if self._obstacle else super().outline()

    def tokens(self, words: Sequence[str]) -> list[str]:
        """A string may also be written as the toolkit does: `a + b`, or `lambda z. a (b z)`."""
        target, text = self._lexicons[self.view].target, " ".join(words)
        is_term = "+" in text or text.startswith("lambda ")
        if self.lacks_sentences or not is_term or all(w in self.vocabulary for w in words):
            return super().tokens(words)
        names = constants(self.read_term(words))
        return [word_of(name) for name in names if name not in target.infixes]

    def read_term(self, tokens: Sequence[str]) -> Lambda:
        target = self._lexicons[self.view].target
        source = Source.of_text("<term>", " ".join(tokens).partition(":")[0])
        try:
            return target.checked(TermReader(source).whole_term(target)[0], None)
        except IllTypedError as error:
            raise source.error(error.at, error.message) from None

    def term_text(self, term: Lambda, linearization: str) -> str:
        return term_text(term, self._lexicons[linearization].target)

    def linearized(self, structure: Excerpt, target: str | None) -> Translated:
        model = self.viewed(target or self.view)
        lexicon, fault = self._lexicons[model.view], model.violation(structure)

        def texts() -> Iterator[str]:
            (term, kind), start = model.abstract(structure), model.grammar.start
            term = substituted(lexicon.source.checked(term, kind), lexicon.terms)
            if model.lacks_sentences or lexicon.image(kind) != lexicon.image(start):
                yield term_text(term, lexicon.target)
            else:
                string = _native(term, lexicon.image(kind), lexicon, start)
                yield from model.term_texts([string], model.view, set())

        return Translated(iter(()) if fault else texts(), lambda: fault or "")

    def violation(self, structure: Excerpt) -> str | None:
        try:
            self._lexicons[self.view].source.checked(*self.abstract(structure))
        except IllTypedError as error:
            return f"it is ill-typed at column {error.at - structure.place[1] + 1}: {error.message}"
        return None

    def abstract(self, structure: Excerpt) -> tuple[Lambda, Scheme]:
        term, kind = TermReader(*structure.place).whole_term(self._lexicons[self.view].source)
        return term, kind or self.grammar.start


def _constants(signature: Signature) -> list[str]:
    return [name for name in signature.constants if name not in signature.definitions]


def _is_higher(signature: Signature, name: str) -> bool:
    return any(isinstance(kind, tuple) for kind in arguments_of(signature.constants[name])[0])


def _grammar(
    source: Source, signature: Signature, lexicons: dict[str, Lexicon], start: str | None
) -> LogicalGrammar:
    atoms = [name for name, meaning in signature.types.items() if name == meaning]
    if not atoms:
        raise GrammarError(f"the signature {signature.name} has no types", source.name)
    start = next(name for name in (start, "S", "s", *atoms) if name and name in atoms)
    is_string = {name: _is_string(one, one.image(start)) for name, one in lexicons.items()}
    rules = []
    for constant in (name for name in _constants(signature) if not _is_higher(signature, name)):
        kind, at = signature.constants[constant], signature.places[constant]
        arguments, head = arguments_of(kind)
        children = tuple(Child(str(n), f"#child{n}", atom) for n, atom in enumerate(arguments, 1))
        options = {}
        for name, lexicon in lexicons.items():
            term = lexicon.terms[constant]
            term = _native(term, lexicon.image(kind), lexicon, start) if is_string[name] else term
            applied = reduce(lambda f, child: Application(f, Name(child.variable)), children, term)
            options[name] = [Option(_explicit(applied))]
        rules.append(Rule(head, "#root", children, (), options, at, constant))
    absent = {name: [Option(EMPTY)] for name in lexicons}
    return LogicalGrammar(source, start, [], rules, is_string, absent, frozenset(), is_typed=True)


def _is_string(lexicon: Lexicon, kind: Scheme) -> bool:
    """A function from an atom to itself, or an atom with +; and all that is used is words."""
    types = lexicon.target.constants
    is_function = isinstance(kind, tuple) and isinstance(kind[1], str) and kind[1] == kind[2]
    is_joined = isinstance(kind, str) and types.get("+") == (False, kind, (False, kind, kind))
    used = {name for term in lexicon.terms.values() for name in constants(term)}
    used -= {"+"} if is_joined else set()
    return (is_function or is_joined) and all(types[name] == kind for name in used)


def _native(term: Lambda, kind: Scheme, lexicon: Lexicon, start: str) -> Lambda:
    """With Horngram's own strings in place of the signature's, which are the image of `start`."""
    string = lexicon.image(start)

    def constant(name: str, scheme: Scheme) -> Lambda:
        if arguments_of(scheme)[0][1:]:
            return Abstraction("a", Abstraction("b", Operation(THEN, (Name("a"), Name("b")))))
        return converted(word(word_of(name)), scheme, inwards=True)

    def converted(inner: Lambda, scheme: Scheme, inwards: bool, depth: int = 0) -> Lambda:
        if not isinstance(scheme, tuple):
            return inner
        name = Name(f"s{depth}")
        if scheme == string:
            prefixing = Abstraction(name.name, Operation(THEN, (inner, name)))
            return prefixing if inwards else Application(inner, EMPTY)
        applied = Application(inner, converted(name, scheme[1], not inwards, depth + 1))
        return Abstraction(name.name, converted(applied, scheme[2], inwards, depth + 1))

    types = lexicon.target.constants
    values = {name: constant(name, types[name]) for name in set(constants(term))}
    return normal_form(converted(substituted(term, values), kind, inwards=False))


def _explicit(term: Lambda) -> Lambda:
    """So that no application is taken for a concatenation."""
    below = tuple(map(_explicit, parts(term)))
    if isinstance(term, Application):
        return Operation(APPLY, below)
    return with_parts(term, below, keeps_place=True)
