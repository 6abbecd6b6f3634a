"""rustomata's .pmcfg and .cfg."""

import re
from collections.abc import Callable
from typing import TypeVar

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.rcg import Call
from horngram.core.text.source import Source
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.lcfrs.pmcfg import Reference, Rule, add_rules
from horngram.formats.scanner import Scanner, read_weight

Item = TypeVar("Item")

_INITIAL = re.compile(r"initial\s*:")
_TOKEN = re.compile(r'"((?:[^"\\\n]|\\.)*)"|((?:(?!=>)[^\s\\"→,;)\]%#-])+)')
_ARROW = re.compile(r"→|->|=>")
_VARIABLE = re.compile(r"Var\s+(\d{1,9})\s+(\d{1,9})")
_TERMINAL = re.compile(r'T(?=[\s"])')
_NONTERMINAL = re.compile(r'Nt(?=[\s"])')
_TUPLE_AHEAD = re.compile(r"(?=\[\s*(?:\[|\]\s*\())")
_WEIGHT = re.compile(r"#\s*([^\s%]*)")
_COMMENT = re.compile(r"%.*")


def read_rustomata(source: Source, options: Options) -> RcgModel:
    initial: dict[str, int] = {}
    rules = []
    for offset, line in source.lines():
        scanner = Scanner(source, offset, offset + len(line))
        if scanner.match(_INITIAL):
            initial.update(dict.fromkeys(_list(scanner, "[]", _token), offset))
        elif not scanner.peek("%"):
            rules.append(_rule(scanner))
        scanner.match(_COMMENT)
        scanner.finish()
    builder = RcgBuilder(source)
    add_rules(builder, rules)
    if options.start is not None or not initial:
        return RcgModel(builder.build(options.start))
    for name, offset in initial.items():
        written = builder.build(name, declared_at=offset)
    if len(initial) > 1:
        written = written.under_new_start([Call(name, ((0,),)) for name in initial])
    return RcgModel(written)


def _rule(scanner: Scanner) -> Rule:
    at = scanner.at
    head = _token(scanner)
    scanner.expect(_ARROW, '"→"')
    children: list[str] = []

    def symbol(scanner: Scanner) -> Reference | str:
        if variable := scanner.match(_VARIABLE):
            return int(variable[1]), int(variable[2])
        if scanner.match(_NONTERMINAL):
            children.append(_token(scanner))
            return len(children) - 1, 0
        scanner.expect(_TERMINAL, '"T word", "Var i j" or "Nt name"')
        return _token(scanner)

    def component(scanner: Scanner) -> tuple[Reference | str, ...]:
        return tuple(item for item in _list(scanner, "[]", symbol) if item != "")

    if scanner.match(_TUPLE_AHEAD):
        components = _list(scanner, "[]", component)
        children = _list(scanner, "()", _token)
    else:
        components = [component(scanner)]
    weight = None
    if found := scanner.match(_WEIGHT):
        weight = read_weight(found[1], scanner.source, found.start(1))
    return Rule(head, tuple(children), tuple(components), weight, at)


def _list(scanner: Scanner, brackets: str, item: Callable[[Scanner], Item]) -> list[Item]:
    scanner.require(brackets[0])
    items = []
    while not scanner.accept(brackets[1]):
        items.append(item(scanner))
        if not scanner.accept(",") and not scanner.peek(brackets[1]):
            raise scanner.expected(f'"," or "{brackets[1]}"')
    return items


def _token(scanner: Scanner) -> str:
    found = scanner.expect(_TOKEN, "a name")
    return found[2] or re.sub(r"\\(.)", r"\1", found[1])
