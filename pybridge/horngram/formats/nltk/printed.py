"""What `print(grammar)` writes in NLTK, which that cannot read back: a category may be any sign."""

import ast
import re

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.rcg import Call, Clause, Symbol
from horngram.core.text.source import Source
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.nltk.grammar import read_nltk
from horngram.formats.scanner import read_weight

_HEADING = re.compile(r"\s*(Grammar with \d+ productions \(start state = )(.*)\) *$", re.M)
_RULE = re.compile(r"\s*(\S+) ->(.*?)(?: \[([\d.e+-]+)\])?\s*")
_SYMBOL = re.compile(r"""('(?:[^'\\]|\\.)+'|"(?:[^"\\]|\\.)+")(?!\S)|\S+""")


def read_printed(source: Source, options: Options) -> RcgModel:
    if not (heading := _HEADING.match(source.text)):
        raise source.error(0, "expected: Grammar with N productions (start state = S)")
    if heading[2].endswith("]"):  # Categories with features are printed as they are read.
        opening = source.text[: heading.start(1)] + "%start".ljust(len(heading[1]))
        text = f"{opening}{heading[2]} {source.text[heading.end(2) + 1 :]}"
        return read_nltk(Source(source.name, text, "fcfg"), options)
    builder = RcgBuilder(source)
    builder.declare_start(heading[2], heading.start(2))
    for offset, line in list(source.lines())[1:]:
        if not (rule := _RULE.fullmatch(line)):
            raise source.error(offset, 'expected a category, "->", and what it rewrites to')
        symbols: list[Symbol] = []
        body: list[Call] = []
        for symbol in _SYMBOL.finditer(rule[2]):
            try:
                symbols.append(ast.literal_eval(symbol[1]) if symbol[1] else len(body))
            except (SyntaxError, ValueError):
                raise source.error(
                    offset + rule.start(2) + symbol.start(), "a faulty escape"
                ) from None
            body += [] if symbol[1] else [Call(symbol[0], ((len(body),),))]
        weight = read_weight(rule[3], source, offset + rule.start(3)) if rule[3] else None
        builder.add(Clause(Call(rule[1], (tuple(symbols),)), tuple(body), weight=weight), offset)
    return RcgModel(builder.build(options.start, customary=()))
