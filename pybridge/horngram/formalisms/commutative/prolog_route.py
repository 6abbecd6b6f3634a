"""Decides membership for a CRG or CCFG with the charts of prolog/formalisms/commutative.pl."""

from collections.abc import Iterator, Sequence
from typing import Any

from horngram.engine.modules import Module, PrologText
from horngram.engine.session import session
from horngram.engine.terms import atom, listing
from horngram.formalisms.commutative.grammar import HEAD
from horngram.formalisms.commutative.lowering.semantic_types import (
    Expression,
    Hole,
    Seal,
    TypedGrammar,
    operands,
)
from horngram.formalisms.commutative.lowering.specialization import Live
from horngram.formalisms.commutative.lowering.symbols import Symbols
from horngram.formalisms.commutative.read_back import Use

_UNBOUNDED = 1 << 40


class TooManyVectorsError(Exception):
    pass


def prolog_text(grammar: TypedGrammar, symbols: Symbols, smallest_class: str) -> PrologText:
    facts = ["start(top).", *(["nullable."] if grammar.empty_goal is not None else [])]
    if symbols.goal is not None:
        facts += [f"goal({symbols.goal}).", *(["regular."] if smallest_class == "CRG" else [])]
        facts += _symbol_facts(grammar, symbols, with_members=smallest_class == "CCFG")
    return PrologText("commutative", "\n".join(facts) + "\n")


def _symbol_facts(grammar: TypedGrammar, symbols: Symbols, with_members: bool) -> Iterator[str]:
    yield from (f"words({s}, {listing(map(atom, words))})." for s, words in symbols.words.items())
    yield from (f"join({s}, {left}, {right})." for s, (left, right) in symbols.joins.items())
    yield from (f"union({s}, {left}, {right})." for s, (left, right) in symbols.unions.items())
    yield from (f"seal({s}, {bag})." for s, bag in symbols.seals.items())
    yield from (f"choice({s}, {r}, {w})." for s, wires in symbols.choices.items() for r, w in wires)
    yield from (f"open_symbol({symbol})." for symbol in sorted(symbols.open))
    for symbol, wires in symbols.choices.items():
        name = grammar.rules[wires[0][0]].source.rule.head
        if isinstance(name, Live) and symbol not in symbols.open:
            yield f"shown({symbol}, {atom(str(name.variant.name))})."
    members = {part for pair in symbols.unions.values() for part in pair} - symbols.open
    for member in sorted(members) if with_members else ():
        for bag, most in symbols.most({member: 1}, within=symbols.open).items():
            if bag in symbols.open and most:
                yield f"holds({bag}, {member}, {min(most, _UNBOUNDED)})."


def prolog_witness(
    module: Module,
    grammar: TypedGrammar,
    words: Sequence[str],
    budget: int | None,
) -> Use | None:
    request = f"witness({module},{listing(map(atom, words))},{budget or 'unlimited'})"
    result = session.call("commutative", request)
    if result == "many":
        raise TooManyVectorsError
    return _read(grammar, words, iter(result[0])) if result else None


def _read(grammar: TypedGrammar, words: Sequence[str], steps: Iterator[Any]) -> Use:
    """Walks the terms of the rules in the order in which Prolog did."""

    def expanded() -> tuple[Expression, Use]:
        number = next(steps)
        rule = grammar.rules[number]
        use = Use(number, [], [[] for _ in range(rule.seals())])
        [wire] = (wire for (owner, _), wire in rule.wires.items() if owner == HEAD)
        return wire, use

    agenda = [expanded()]
    root = agenda[0][1]
    found: dict[Use, dict[int, Use]] = {}
    while agenda:
        expression, use = agenda.pop()
        if isinstance(expression, Hole):
            agenda.append(expanded())
            found.setdefault(use, {})[expression.port[0]] = agenda[-1][1]
            continue
        if isinstance(expression, Seal):
            use.tilings[expression.number] = [tuple(words[i:j]) for i, j in next(steps)]
        agenda += [(operand, use) for operand in reversed(operands(expression))]
    for use, children in found.items():
        use.children = [children[place] for place in sorted(children)]
    return root
