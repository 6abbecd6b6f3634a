"""NLTK's .cfg, .pcfg and .fcfg."""

import re
from collections.abc import Iterator

from horngram.core.grammar import features
from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.features import CATEGORY, NO_FEATURES, SLASH, Struct, Tagged, Value, Var
from horngram.core.grammar.rcg import Call, Clause, Symbol
from horngram.core.text.source import Source
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.nltk.logic import LAMBDA_VALUE, SemanticModel, lambda_value
from horngram.formats.nltk.repeats import repeated_rules
from horngram.formats.scanner import Scanner, read_weight

_DIRECTIVE = re.compile(r"%\s*start\s+")
_ARROW = re.compile(r"-+>|→")
_NONTERMINAL = re.compile(r"[\w/](?:(?!-+>)[\w/^<>$.+-])*")
_TERMINAL = re.compile(r""""([^"\n]*)"|'([^'\n]*)'""")
_PROBABILITY = re.compile(r"\[\s*([\d.][\d.eE+-]*)\s*\]")
_LINE_END = re.compile(r"#.*|\Z", re.S)
# Most of a large grammar. Once a head has been read, its other words are added in one step.
_LEXICAL_RULE = re.compile(
    r"""(\w+(?:\[[\w=, +-]*\])?) *-> *('[^'\n]+'|"[^"\n]+") *(?:\[(0\.[0-9]+|1(?:\.0)?)\])?\s*"""
)

_CATEGORY = re.compile(r"(?:\((\d+)\))?(\??\w(?:(?!-+>)[\w-])*)?(\[)?")
_SIMPLE_FEATURE = re.compile(r"(?:([+-])(\w+)|(\w+)=(\??\w+))\s*(?:,|(?=\]))")
_FEATURE = re.compile(r"""([+-]?)([^\s()<>"'=\[\],-]+(?:-(?!>)[^\s()<>"'=\[\],-]+)*)""")
_STRUCTURE_AHEAD = re.compile(r"(?=(?:\(\d+\))?\??[\w-]*\[|\??[\w-]+\s*/)")
_REFERENCE = re.compile(r"->\s*\((\d+)\)")
_ATOM = re.compile(r"\??[\w+-][\w.+-]*")
_BOOLEANS = {"True": "+", "False": "-"}


def read_nltk(source: Source, options: Options) -> RcgModel:
    builder = RcgBuilder(source)
    unquoted = re.sub(r"""#.*|"[^"\n]*"|'[^'\n]*'""", "", source.text)
    featured = re.search(r"[\w-]\[\s*[^\d\s.]|/\?", unquoted) or source.extension == "fcfg"
    reader = _FeatureCategories(slashes="/" in unquoted) if featured else _PlainCategories()
    start_features = reader.without_gap(())
    heads: dict[str, tuple[str, Struct]] = {}
    for scanner in _statements(source):
        lexical = _LEXICAL_RULE.fullmatch(scanner.source.text, scanner.at, scanner.end)
        if lexical and lexical[1] in heads:
            name, own = heads[lexical[1]]
            weight = float(lexical[3]) if lexical[3] else None
            builder.add(
                Clause(Call(name, ((lexical[2][1:-1],),), own), (), (), (), weight), scanner.at
            )
        elif scanner.match(_DIRECTIVE):
            at = scanner.at
            name, wanted = reader.read(scanner)
            start_features = wanted if options.start is None else start_features
            builder.declare_start(name, at)
            scanner.expect(_LINE_END, "the end of the line")
        else:
            head = _read_production(scanner, reader, builder)
            if lexical:
                heads[lexical[1]] = head
    written = builder.build(options.start, customary=())
    if featured and (repeats := repeated_rules(written.rcg.clauses)):
        written = written.without(repeats, "only repeats a more general rule, and counts once")
    if start_features.features:
        written = written.under_new_start([Call(written.rcg.entries[0], ((0,),), start_features)])
    return SemanticModel(written) if re.search(r"=\s*<", unquoted) else RcgModel(written)


def _statements(source: Source) -> Iterator[Scanner]:
    """One for each line, where a line that ends in a backslash goes on."""
    joined = Source(source.name, re.sub(r"(?m)^(?!\s*#)(.*)\\([ \t]*)$", "\\1\x1c\\2", source.text))
    start = None
    for offset, line in joined.lines():
        start = offset if start is None else start
        if not line.rstrip(" \t").endswith("\x1c"):
            scanner = Scanner(joined, start, offset + len(line))
            start = None
            if not scanner.peek("#"):
                yield scanner
    if start is not None:
        yield Scanner(joined, start, len(joined.text))


def _read_production(
    scanner: Scanner, reader: "_PlainCategories", builder: RcgBuilder
) -> tuple[str, Struct]:
    at = scanner.at
    name, head_features = reader.read(scanner)
    scanner.expect(_ARROW, '"->"')
    while True:
        symbols: list[Symbol] = []
        body: list[Call] = []
        weight = None
        while not (ended := scanner.match(_LINE_END)) and not scanner.accept("|"):
            if terminal := scanner.match(_TERMINAL):
                word = terminal[1] or terminal[2]
                symbols += [word] if word else []
            elif probability := scanner.match(_PROBABILITY):
                weight = read_weight(probability[1], scanner.source, probability.start())
                if weight > 1:
                    raise scanner.source.error(probability.start(), "a probability is at most 1")
            elif scanner.peek("'") or scanner.peek('"'):
                raise scanner.source.error(scanner.at, "this quotation mark is never closed")
            else:
                predicate, own = reader.read(scanner)
                symbols.append(len(body))
                body.append(Call(predicate, ((len(body),),), own))
        clause = Clause(Call(name, (tuple(symbols),), head_features), tuple(body), weight=weight)
        if reader.tags:
            builder.check_features(clause, at)
        builder.add(clause, at)
        if ended:
            return name, head_features


class _PlainCategories:
    slashes = False
    tags = 0

    def read(self, scanner: Scanner) -> tuple[str, Struct]:
        return scanner.expect(_NONTERMINAL, "a category")[0], NO_FEATURES

    def without_gap(self, pairs: tuple[tuple[str, Value], ...]) -> Struct:
        """An absent feature is open, but an absent slash says that there is no gap."""
        has_slash = any(name == SLASH for name, _ in pairs)
        return Struct((*pairs, (SLASH, "-")) if self.slashes and not has_slash else pairs)


class _FeatureCategories(_PlainCategories):
    def __init__(self, slashes: bool) -> None:
        self.slashes = slashes
        self._scope = 0

    def read(self, scanner: Scanner) -> tuple[str, Struct]:
        at = scanner.at
        self._scope += 1  # NLTK's (1) tags are local to one category.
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
        pairs: dict[str, Value] = {CATEGORY: _atom(category)} if category else {}
        while bracket and not scanner.accept("]"):
            at = scanner.at
            name, value = self._feature(scanner, depth)
            if name in pairs:
                raise scanner.source.error(at, f"the feature {name} is given twice")
            pairs[name] = value
        if scanner.accept("/"):
            pairs[SLASH] = self._structure(scanner, depth + 1)
        structure = self.without_gap(tuple(pairs.items()))
        return Tagged(self._tag(tag), structure) if tag else structure

    def _feature(self, scanner: Scanner, depth: int) -> tuple[str, Value]:
        if simple := scanner.match(_SIMPLE_FEATURE):
            return (simple[2], simple[1]) if simple[1] else (simple[3], _atom(simple[4]))
        sign, name = scanner.expect(_FEATURE, 'a feature or "]"').groups()
        value: Value = sign
        if not sign:
            if reference := scanner.match(_REFERENCE):
                value = self._tag(reference[1])
            else:
                scanner.require("=")
                value = self._value(scanner, depth)
        if not scanner.accept(",") and not scanner.peek("]"):
            raise scanner.expected('"," or "]"')
        return name, value

    def _value(self, scanner: Scanner, depth: int) -> Value:
        if scanner.match(_STRUCTURE_AHEAD):
            return self._structure(scanner, depth + 1)
        if quoted := scanner.match(_TERMINAL):
            text = quoted[1] or quoted[2] or ""
            # To NLTK the string '2' is not the number 2, nor '+' a truth value.
            return f"'{text}'" if re.fullmatch(r"-?\d+|[+-]", text) else text
        if term := scanner.match(LAMBDA_VALUE):
            return lambda_value(scanner.source, term)
        for opening, kind in (("(", "sequences"), ("{", "sets")):
            if scanner.peek(opening):
                raise scanner.source.error(
                    scanner.at, f"{kind} are not supported as feature values"
                )
        return _atom(scanner.expect(_ATOM, "a value")[0])

    def _tag(self, number: str) -> Var:
        self.tags += 1
        return Var(f"_{self._scope}_{number}")


def _atom(text: str) -> Value:
    return Var(text[1:]) if text[0] == "?" else _BOOLEANS.get(text, text)
