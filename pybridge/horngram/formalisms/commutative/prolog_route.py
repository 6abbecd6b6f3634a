"""Decides membership for a CRG or CCFG with the charts of prolog/formalisms/commutative.pl."""

from collections.abc import Iterator, Sequence
from typing import Any

from horngram.core.grammar.analysis import justified
from horngram.core.lazy import cached_property
from horngram.core.prolog.text import atom, listing
from horngram.engine.modules import Module, PrologText
from horngram.engine.session import session
from horngram.formalisms.commutative.grammar import HEAD
from horngram.formalisms.commutative.lowering.semantic_types import typed_grammar
from horngram.formalisms.commutative.lowering.specialization import Refined
from horngram.formalisms.commutative.lowering.symbols import Symbols
from horngram.formalisms.commutative.lowering.typed import (
    Expression,
    Hole,
    Seal,
    TypedGrammar,
    operands,
)
from horngram.formalisms.commutative.read_back import Use

_UNBOUNDED = 1 << 40


class TooManyVectorsError(Exception):
    pass


class Chart:
    def __init__(self, refined: Refined, smallest_class: str) -> None:
        self.typed: TypedGrammar = typed_grammar(refined, exact=True)
        self._refined = refined
        self._is_regular = smallest_class == "CRG"

    @cached_property
    def module(self) -> Module:
        return Module(self.text())

    def text(self) -> PrologText:
        symbols = Symbols(self.typed, binary_unions=True)
        facts = ["start(top).", *(["nullable."] if self.typed.empty_goal is not None else [])]
        if symbols.goal is not None:
            facts += [f"goal({symbols.goal}).", *["regular."] * self._is_regular]
            facts += self._symbol_facts(symbols)
        return PrologText("commutative", "\n".join(facts) + "\n")

    def _symbol_facts(self, symbols: Symbols) -> Iterator[str]:
        yield from (f"words({s}, {listing(map(atom, run))})." for s, run in symbols.words.items())
        yield from (f"join({s}, {left}, {right})." for s, (left, right) in symbols.joins.items())
        yield from (f"union({s}, {left}, {right})." for s, (left, right) in symbols.unions.items())
        yield from (f"seal({s}, {bag})." for s, bag in symbols.seals.items())
        yield from (f"choice({s}, {r}, {w})." for s, ws in symbols.choices.items() for r, w in ws)
        yield from (f"open_symbol({symbol})." for symbol in sorted(symbols.open))
        for symbol, wires in symbols.choices.items():
            head = self.typed.rules[wires[0][0]].source.head
            if isinstance(head, int) and symbol not in symbols.open:
                yield f"shown({symbol}, {atom(str(self._refined.variants[head].name))})."
        members = {part for pair in symbols.unions.values() for part in pair} - symbols.open
        for member in () if self._is_regular else sorted(members):
            for bag, most in symbols.most({member: 1}, within=symbols.open).items():
                if bag in symbols.open and most:
                    yield f"holds({bag}, {member}, {min(most, _UNBOUNDED)})."

    def witness(self, words: Sequence[str], budget: int | None = None) -> Use | None:
        if not words:
            return self._empty_uses.get(self.typed.empty_goal)
        if self.typed.goal is None:
            return None
        request = f"witness({self.module},{listing(map(atom, words))},{budget or 'unlimited'})"
        result = session.call("commutative", request)
        if result == "many":
            raise TooManyVectorsError
        return self._read(words, iter(result[0])) if result else None

    @cached_property
    def _empty_uses(self) -> dict[int | None, Use]:
        rules = [(n, rule) for n, rule in enumerate(self.typed.rules) if not rule.wires]
        uses: dict[int | None, Use] = {}
        for head, place in justified((rule.head, rule.children) for _, rule in rules).items():
            number, rule = rules[place]
            uses[head] = Use(number, [uses[child] for child in rule.children], {})
        return uses

    def _read(self, words: Sequence[str], steps: Iterator[Any]) -> Use:
        """Walks the terms of the rules in the order in which Prolog did."""

        def expanded() -> tuple[Expression, Use]:
            number = next(steps)
            rule = self.typed.rules[number]
            use = Use(number, [], {})
            # The use stands in for the children that are not empty, until they are read.
            use.children = [self._empty_uses.get(child, use) for child in rule.children]
            return rule.wires[HEAD, 0], use

        agenda = [expanded()]
        root = agenda[0][1]
        while agenda:
            expression, use = agenda.pop()
            if isinstance(expression, Hole):
                agenda.append(expanded())
                use.children[expression.port[0]] = agenda[-1][1]
                continue
            if isinstance(expression, Seal):
                use.tilings[expression.number] = [tuple(words[i:j]) for i, j in next(steps)]
            agenda += [(operand, use) for operand in reversed(operands(expression))]
        return root
