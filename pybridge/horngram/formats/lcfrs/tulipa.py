"""TuLiPA's text format for range concatenation grammars."""

import re

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.rcg import Argument, Call, Clause, Symbol
from horngram.core.text.source import Source
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.scanner import Scanner

_START = re.compile(r"#\s*start\s+(\S+)\s*$")
_NAME = re.compile(r"([^\s()]+)\s*\(")
_SYMBOL = re.compile(r"\[([^\]\n]*)\]")
_EMPTY_BODY = re.compile(r"(?i)\[?(?:eps|ε)\]?\s*$")


def read_tulipa(source: Source, options: Options) -> RcgModel:
    builder = RcgBuilder(source)
    for offset, line in source.lines():
        scanner = Scanner(source, offset, offset + len(line))
        if start := scanner.match(_START):
            builder.declare_start(start[1], start.start(1))
        elif not scanner.peek("#") and not scanner.peek("%"):
            numbers: dict[str, int] = {}
            offsets = [scanner.at]
            head = _call(scanner, numbers)
            scanner.require("-->")
            body = []
            while not scanner.match(_EMPTY_BODY) and not scanner.done():
                offsets.append(scanner.at)
                body.append(_call(scanner, numbers))
            builder.add(Clause(head, tuple(body)), offsets)
    return RcgModel(builder.build(options.start))


def _call(scanner: Scanner, numbers: dict[str, int]) -> Call:
    name = scanner.expect(_NAME, "a predicate such as A([a][_X],[_Y])")[1]
    arguments = [_argument(scanner, numbers)]
    while scanner.accept(","):
        arguments.append(_argument(scanner, numbers))
    scanner.require(")")
    return Call(name, tuple(arguments))


def _argument(scanner: Scanner, numbers: dict[str, int]) -> Argument:
    texts = [scanner.expect(_SYMBOL, "a symbol in square brackets")[1].strip()]
    while symbol := scanner.match(_SYMBOL):
        texts.append(symbol[1].strip())
    symbols: list[Symbol] = [
        numbers.setdefault(text, len(numbers)) if text.startswith("_") else text
        for text in texts
        if text.lower() not in ("eps", "")
    ]
    return tuple(symbols)
