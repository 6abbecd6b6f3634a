"""Reads and writes the toolkit's notation. A signature's operators change it as it is read."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple, TypeAlias

from horngram.core.errors import GrammarError
from horngram.core.semantics.lambdas import (
    DEEPEST,
    Abstraction,
    Application,
    Constant,
    IllTypedError,
    Lambda,
    Name,
    check_depth,
)
from horngram.core.semantics.term_text import readable_names, spine
from horngram.core.text.source import Source
from horngram.core.text.wording import quoted, suggestion
from horngram.formalisms.logical.lowering.inference import Scheme
from horngram.formats.acgtk.signatures import Lexicon, Signature

_KEYWORDS = "signature|lexicon|nl_lexicon|end|type|prefix|infix|binder|lambda|Lambda"
_ESCAPED = re.compile(rf"\\({_KEYWORDS})(?![\w'])")
_TOKEN = re.compile(rf"{_ESCAPED.pattern}|\(\*|λ⁰?|:=|<<|->|=>|\w[\w']*|\S")
_COMMENT_SIGN = re.compile(r"\(\*|\*\)")
_LAMBDAS = ("lambda", "Lambda", "λ", "λ⁰")
_ARROWS = ("->", "=>", "→", "⇒", "⊸")
_RESERVED = frozenset([*_LAMBDAS, *"(),:;=.", ":=", "<<", "->", "=>", "end", ""])


class Token(NamedTuple):
    text: str
    at: int


class TermReader:
    def __init__(self, source: Source, start: int = 0, end: int | None = None) -> None:
        self._source = source
        text, end, self._tokens = source.text, len(source.text) if end is None else end, []
        while found := _TOKEN.search(text, start, end):
            start, depth = found.end(), int(found[0] == "(*")
            if not depth:
                self._tokens.append(Token(found[0], found.start()))
            while depth:
                if not (sign := _COMMENT_SIGN.search(text, start, end)):
                    raise source.error(found.start(), "this comment is never closed")
                start, depth = sign.end(), depth + (1 if sign[0] == "(*" else -1)
        self._tokens = [Token("", end), *reversed(self._tokens)]

    def whole_term(self, signature: Signature) -> tuple[Lambda, Scheme | None]:
        """With the type that follows it, as in the toolkit's scripts."""
        term = self._term(signature)
        kind = self._type(signature) if self._takes(":") else None
        self._takes(";")
        self._expect("")
        return term, kind

    def _type(self, signature: Signature, depth: int = 0) -> Scheme:
        self._check_depth(depth)
        if self._takes("("):
            kind = self._type(signature, depth + 1)
            self._expect(")")
        else:
            kind = signature.types[self._known("type", signature.types, signature)]
        return (False, kind, self._type(signature, depth + 1)) if self._takes(*_ARROWS) else kind

    def _term(self, signature: Signature) -> Lambda:
        term = self._infixed(signature, frozenset(), 0)
        try:
            check_depth(term)
        except IllTypedError as error:
            raise self._source.error(error.at, error.message) from None
        return term

    def _infixed(
        self, signature: Signature, bound: frozenset[str], depth: int, least: float = -1e9
    ) -> Lambda:
        term = self._applied(signature, bound, depth)
        while self._next in signature.infixes and signature.infixes[self._next][0] >= least:
            operator = Constant(*self._tokens.pop())
            level, is_right = signature.infixes[operator.text]
            right = self._infixed(signature, bound, depth + 1, level + (0 if is_right else 1e-9))
            term = Application(Application(operator, term, operator.at), right, operator.at)
        return term

    def _applied(self, signature: Signature, bound: frozenset[str], depth: int) -> Lambda:
        """`f(a, b)` is read as `f a b`, since that is how a parse is printed."""
        terms: list[Lambda] = []
        while not terms or self._next in ("(", *_LAMBDAS) or not self._is_end(signature):
            terms += self._operands(signature, bound, depth + 1)
        term = terms[0]
        for argument in terms[1:]:
            term = Application(term, argument, terms[0].at)
        return term

    def _is_end(self, signature: Signature) -> bool:
        return self._next in _RESERVED or self._next in signature.infixes

    def _operands(self, signature: Signature, bound: frozenset[str], depth: int) -> list[Lambda]:
        self._check_depth(depth)
        text, at = self._tokens[-1]
        if self._takes("("):
            if self._next in signature.syntax and self._tokens[-2].text == ")":
                terms: list[Lambda] = [Constant(*self._tokens.pop())]
            else:
                terms = [self._infixed(signature, bound, depth)]
            while self._takes(","):
                terms.append(self._infixed(signature, bound, depth))
            self._expect(")")
            return terms
        if text in bound:
            return [Name(*self._tokens.pop())]
        if not self._takes(*_LAMBDAS):
            self._known("constant", signature.constants, signature)
        if signature.syntax.get(text) == "prefix":
            return [
                Application(Constant(text, at), self._operands(signature, bound, depth + 1)[0], at)
            ]
        if text not in _LAMBDAS and signature.syntax.get(text) != "binder":
            return [Constant(text, at)]
        variables = [self._name("a variable").text]
        while not self._takes("."):
            variables.append(self._name('a variable or "."').text)
        term = self._infixed(signature, bound.union(variables), depth + len(variables))
        for variable in reversed(variables):
            term = Abstraction(variable, term, at)
            term = term if text in _LAMBDAS else Application(Constant(text, at), term, at)
        return [term]

    @property
    def _next(self) -> str:
        return self._tokens[-1].text

    def _takes(self, *texts: str) -> bool:
        return self._next in texts and bool(self._tokens.pop())

    def _expect(self, text: str) -> None:
        if not self._takes(text):
            raise self._expected(quoted(text) if text else "the end")

    def _name(self, what: str) -> Token:
        if self._next in _RESERVED:
            raise self._expected(what)
        return self._tokens.pop()

    def _known(self, what: str, known: Collection[str], owner: Signature | None = None) -> str:
        text, at = self._name(f"a {what}")
        if text not in known:
            missing = f"{owner.name} has no" if owner else "there is no"
            raise self._source.error(at, f"{missing} {what} {text}{suggestion(text, known)}")
        return text

    def _check_depth(self, depth: int) -> None:
        if depth > DEEPEST:
            raise self._source.error(self._tokens[-1].at, f"this may nest at most {DEEPEST} deep")

    def _expected(self, what: str) -> GrammarError:
        found = quoted(self._next) if self._next else "the end"
        return self._source.error(self._tokens[-1].at, f"expected {what}, but found {found}")


def word_of(constant: str) -> str:
    """A keyword serves as a name if a backslash comes before it."""
    return found[1] if (found := _ESCAPED.fullmatch(constant)) else constant


class FileReader(TermReader):
    def __init__(self, source: Source, earlier: "Earlier") -> None:
        super().__init__(source)
        self._earlier = earlier
        self.signatures: dict[str, Signature] = {}
        self.lexicons: dict[str, Lexicon] = {}

    def _signature_named(self) -> Signature:
        name, at = self._tokens[-1]
        if name not in self.signatures and (
            file := self._earlier("signature", self._source, self._tokens[-1])
        ):
            signature = self.signatures[name] = file.signatures[name]
            signature.places = dict.fromkeys(signature.places, at)
        return self.signatures[self._known("signature", self.signatures)]

    def _lexicon_named(self) -> Lexicon:
        name, at = self._tokens[-1]
        if name not in self.lexicons and (
            file := self._earlier("lexicon", self._source, self._tokens[-1])
        ):
            lexicon = self.lexicons[name] = file.lexicons[name]
            lexicon.source.places = dict.fromkeys(lexicon.source.places, at)
        return self.lexicons[self._known("lexicon", self.lexicons)]

    def read(self) -> dict[str, Lexicon]:
        signatures, lexicons = self.signatures, self.lexicons
        while self._next:
            is_signature = self._takes("signature")
            if not is_signature and not self._takes("lexicon", "nl_lexicon"):
                raise self._expected('"signature" or "lexicon"')
            name, at = self._name("a name")
            if name in (signatures if is_signature else lexicons):
                raise self._source.error(at, f"{name} is defined twice")
            try:
                if is_signature:
                    signatures[name] = self._signature(Signature(name))
                elif self._takes("="):
                    lexicons[name] = self._composition()
                else:
                    lexicons[name] = self._lexicon(at)
            except IllTypedError as error:
                raise self._source.error(error.at, error.message) from None
        return lexicons

    def _entries(self, read: Callable[[], None]) -> None:
        self._expect("=")
        while not self._takes("end"):
            read()
            if self._next != "end":
                self._expect(";")

    def _names(self) -> list[Token]:
        names = [self._name("a name")]
        while self._takes(","):
            names.append(self._name("a name"))
        return names

    def _signature(self, signature: Signature) -> Signature:
        self._entries(lambda: self._declaration(signature))
        return signature

    def _declaration(self, signature: Signature) -> None:
        is_operator = self._next in ("infix", "prefix", "binder")
        syntax = self._tokens.pop().text if is_operator and self._tokens[-2].text != ":" else None
        infix = self._precedence(signature) if syntax == "infix" else None
        names, definition = self._names(), None
        is_defined = self._takes("=")
        ahead = (n for n in range(len(self._tokens) - 1, 0, -1) if self._tokens[n].text == ":")
        if self._tokens[next(ahead, 1) - 1].text == "type":
            meaning = self._type(signature) if is_defined else None
            self._expect(":")
            self._expect("type")
            signature.types |= {name: meaning or name for name, _ in names}
            return
        if is_defined:
            definition = self._term(signature)
        self._expect(":")
        kind = self._type(signature)
        for name, at in names:
            if name in signature.constants:
                raise self._source.error(at, f"{name} is declared twice")
            if definition:
                signature.definitions[name] = signature.checked(definition, kind)
            signature.constants[name], signature.places[name] = kind, at
            signature.syntax |= {name: syntax} if syntax else {}
            signature.infixes |= {name: infix} if infix else {}

    def _precedence(self, signature: Signature) -> tuple[float, bool]:
        """`[Right, < +]` groups to the right, and binds less tightly than +."""
        level, is_right = float(len(signature.infixes)), False
        if self._tokens[-2].text not in (":", "=") and self._takes("["):
            while not self._takes("]"):
                if self._takes("<"):
                    other = signature.infixes[self._known("infix", signature.infixes)][0]
                    lower = (rank for rank, _ in signature.infixes.values() if rank < other)
                    level = (other + max(lower, default=other - 1)) / 2
                elif not self._takes(","):
                    is_right = self._name('"]"').text.lower() == "right"
        return level, is_right

    def _lexicon(self, at: int) -> Lexicon:
        self._expect("(")
        source = self._signature_named()
        self._expect(")")
        self._expect(":")
        target = self._signature_named()
        lexicon, written = Lexicon(source, target, {}, {}), dict[str, Lambda]()

        def entry() -> None:
            names = self._names()
            self._expect(":=")
            first = names[0].text
            is_type = first in source.types and not (
                first in source.constants and first in lexicon.types
            )
            known, images = (
                (source.types, lexicon.types) if is_type else (source.constants, written)
            )
            image = self._type(target) if is_type else self._term(target)
            for name, place in names:
                if name not in known or name in images:
                    lacking = f"{source.name} has no {name}{suggestion(name, known)}"
                    raise self._source.error(
                        place, f"{name} is given twice" if name in images else lacking
                    )
                images[name] = image

        self._entries(entry)
        atoms = [name for name, meaning in source.types.items() if name == meaning]
        constants = [name for name in source.constants if name not in source.definitions]
        for name in [
            *(a for a in atoms if a not in lexicon.types),
            *(c for c in constants if c not in written),
        ]:
            raise self._source.error(at, f"this lexicon has no image for {name}")
        for name in constants:
            lexicon.terms[name] = target.checked(
                written[name], lexicon.image(source.constants[name])
            )
        return lexicon

    def _composition(self) -> Lexicon:
        lexicon = self._lexicon_named()
        while self._takes("<<"):
            at, first = self._tokens[-1].at, self._lexicon_named()
            if first.target is not lexicon.source:
                message = f"this gives terms of {first.target.name}, not of {lexicon.source.name}"
                raise self._source.error(at, message)
            lexicon = lexicon.after(first)
        self._takes(";")
        return lexicon


Earlier: TypeAlias = Callable[[str, Source, Token], FileReader | None]
"""Reads the other file that defines a "signature" or a "lexicon" which a file uses."""


def term_text(term: Lambda, signature: Signature) -> str:
    def text(node: Lambda, is_operand: bool = True) -> str:
        head, arguments = spine(node)
        name = str(head[0])
        syntax = signature.syntax.get(name) if isinstance(head, Constant) else None
        if isinstance(node, Abstraction):
            shown = f"lambda {node.variable}. {text(node.body, False)}"
        elif (
            syntax == "binder"
            and len(arguments) == 1
            and isinstance(body := arguments[0], Abstraction)
        ):
            shown = f"{name} {body.variable}. {text(body.body, False)}"
        elif syntax == "infix" and len(arguments) == 2:
            shown = f"{text(arguments[0])} {name} {text(arguments[1])}"
        else:
            shown = " ".join([f"({name})" if syntax else name, *map(text, arguments)])
            is_operand &= bool(arguments)
        return f"({shown})" if is_operand else shown

    return text(readable_names(term), False)
