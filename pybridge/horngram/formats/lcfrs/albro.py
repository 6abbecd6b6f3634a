"""The .mcfg of Albro's and Guillaumin's tools, and ccpc's weighted .wmcfg."""

import re

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.text.source import Source
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.lcfrs.pmcfg import Reference, Rule, add_rules
from horngram.formats.scanner import Scanner, read_weight

_COMMENT = re.compile(r'"[^"\n]*"|(\(\*.*?\*\))', re.S)
_WEIGHT = re.compile(r"[\d.]+\s*/\s*[\d.]+(?=\s)|[\d.][\d.eE+-]*(?=\s+[^\s-]\S*\s*--?>)")
_NAME = re.compile(r'(?:(?!--?>)[^\s\["])+')
_ARROW = re.compile(r"--?>")
_WORD = re.compile(r'"([^"\n]*)"')
_REFERENCE = re.compile(r"(\d{1,9})\s*,\s*(\d{1,9})")
_EPSILON = re.compile(r"(?i)epsilon|eps")


def read_albro(source: Source, options: Options) -> RcgModel:
    blanked = Source(source.name, without_comments(source.text))
    rules = [_rule(Scanner(blanked, at, at + len(line))) for at, line in blanked.lines()]
    builder = RcgBuilder(source)
    add_rules(builder, rules)
    return RcgModel(builder.build(options.start))


def without_comments(text: str) -> str:
    """Comments become blanks, so that everything else keeps its line and column."""
    return _COMMENT.sub(lambda match: re.sub(r".", " ", match[0]) if match[1] else match[0], text)


def _rule(scanner: Scanner) -> Rule:
    at = scanner.at
    if scanner.peek("(*"):
        raise scanner.source.error(at, "this comment is never closed")
    fraction = scanner.match(_WEIGHT)
    weight = read_weight(fraction[0], scanner.source, at) if fraction else None
    head = scanner.expect(_NAME, "a nonterminal")[0]
    scanner.expect(_ARROW, '"-->"')
    if word := scanner.match(_WORD):
        scanner.finish()
        return Rule(head, (), (tuple(word[1].split()),), weight, at)
    children = [scanner.expect(_NAME, "a nonterminal or a word in quotes")[0]]
    while child := scanner.match(_NAME):
        children.append(child[0])
    # A weighted rule without components is context-free.
    in_order = tuple((number, 0) for number in range(len(children)))
    components = [in_order if scanner.done() and weight is not None else _component(scanner)]
    while not scanner.done():
        components.append(_component(scanner))
    return Rule(head, tuple(children), tuple(components), weight, at)


def _component(scanner: Scanner) -> tuple[Reference, ...]:
    scanner.require("[")
    references = []
    while not scanner.accept("]"):
        if not scanner.match(_EPSILON):
            found = scanner.expect(_REFERENCE, "a child and a component, such as 0,1")
            references.append((int(found[1]), int(found[2])))
        if not scanner.accept(";") and not scanner.peek("]"):
            raise scanner.expected('";" or "]"')
    return tuple(references)
