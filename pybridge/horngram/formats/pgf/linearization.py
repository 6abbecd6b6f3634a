"""From an abstract tree to its sentences in one language, one for each choice of variants."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from horngram.core.errors import GrammarError
from horngram.core.tables import grouped
from horngram.core.walk import distinct
from horngram.formats.pgf.grammar import (
    LITERAL_NAMES,
    STRING,
    Language,
    Mark,
    Pre,
    Rule,
    Symbol,
    Symbols,
    capitalized,
)
from horngram.formats.pgf.trees import Head, Literal, Term, head_text

_Argument: TypeAlias = tuple[Term, int]
"""A subtree, and the sort that its parent asks for."""
_Choice: TypeAlias = tuple[Sequence[Symbols], Sequence[_Argument]]
_Pending: TypeAlias = "tuple[Symbol, Sequence[_Argument], _Pending] | None"


class Linearizer:
    def __init__(self, language: Language) -> None:
        self.language = language
        self._rules = dict(grouped((rule.function, rule) for rule in language.rules))
        self._by_sort: dict[tuple[Head, int], list[Rule]]
        self._by_sort = grouped(((rule.function, rule.sort), rule) for rule in language.rules)

    def lacks(self, function: str) -> bool:
        return function not in self._rules

    def texts(self, root: Term, category: str | None) -> Iterator[str]:
        if (text := self.stand_in(root.head)) is not None:
            return iter([text])
        fitting = self._fitting(root)
        every = (
            symbols
            for sort in self.language.sorts_of(category or "")
            for form in self.language.sentence_forms(sort)
            for symbols in self._expansions(form, (root, sort), fitting)
        )
        return distinct(text for text in map(spelled, every) if text is not None)

    def stand_in(self, head: Head) -> str | None:
        """What is written for a subtree that no rule builds."""
        if isinstance(head, Literal):
            return head.text
        return "?" if head is None else f"[{head}]" if self.lacks(head) else None

    def rules(self, function: Head, sort: int) -> list[Rule]:
        """With those of the sorts that are coerced to this one."""
        members = self.language.members(sort)
        return [rule for member in members for rule in self._by_sort.get((function, member), ())]

    def defaults(self, sort: int) -> list[tuple[Symbols, ...]]:
        """The ways to make the fields of a stand-in."""
        members, defaults = self.language.members(sort), self.language.defaults
        return list(distinct((fields for m in members for fields in defaults.get(m, ())), id))

    def field(self, head: Head, fields: Sequence[Symbols], number: int) -> Symbols:
        if number >= len(fields):
            lack = f"{head_text(head)} lacks the field {number}"
            raise GrammarError(f"is corrupt: in {self.language.name}, {lack}")
        return fields[number]

    def _fitting(self, root: Term) -> dict[Term, dict[int, list[Rule]]]:
        """For each subtree that has rules, those that its arguments allow, by their sort."""
        found: dict[Term, dict[int, list[Rule]]] = {}

        def fits(term: Term, sort: int) -> bool:
            return term not in found or not found[term].keys().isdisjoint(members(sort))

        members = self.language.members
        for term in reversed(list(root.nodes())):
            if isinstance(term.head, str) and not self.lacks(term.head):
                rules = self._rules[term.head]
                fit = (rule for rule in rules if all(map(fits, term.arguments, rule.arguments)))
                found[term] = dict(grouped((rule.sort, rule) for rule in fit))
        return found

    def _choices(
        self, term: Term, sort: int, fitting: dict[Term, dict[int, list[Rule]]]
    ) -> list[_Choice]:
        members = self.language.members(sort)
        if (text := self.stand_in(term.head)) is None:
            rules = (rule for member in members for rule in fitting[term].get(member, ()))
            return [(r.fields, list(zip(term.arguments, r.arguments, strict=True))) for r in rules]
        string = [(Term(Literal(STRING, text)), STRING)]
        return [(fields, string) for fields in self.defaults(sort)]

    def _expansions(
        self, form: Symbols, root: _Argument, fitting: dict[Term, dict[int, list[Rule]]]
    ) -> Iterator[list[Symbol]]:
        """A subtree's rule is chosen when one of its fields is first needed, and then kept."""
        branches: list[tuple[_Pending, list[Symbol], dict[Term, _Choice]]]
        branches = [(_pushed(form, [root], None), [], {})]
        while branches:
            pending, written, chosen = branches.pop()
            while pending:
                symbol, arguments, rest = pending
                if not isinstance(symbol, tuple):
                    if symbol is Mark.NON_EXISTENT:
                        break
                    written.append(symbol)
                    pending = rest
                    continue
                term, sort = arguments[symbol[0]]
                if term not in chosen:
                    is_literal = sort in LITERAL_NAMES
                    if not (choices := [] if is_literal else self._choices(term, sort, fitting)):
                        if (text := self.stand_in(term.head)) is None:
                            break
                        pending = _pushed(tuple(text.split()), (), rest)
                        continue
                    others = reversed(choices[1:])
                    branches += ((pending, written[:], chosen | {term: c}) for c in others)
                    chosen[term] = choices[0]
                fields, below = chosen[term]
                pending = _pushed(self.field(term.head, fields, symbol[1]), below, rest)
            else:
                yield written


def _pushed(symbols: Symbols, arguments: Sequence[_Argument], pending: _Pending) -> _Pending:
    for symbol in reversed(symbols):
        pending = symbol, arguments, pending
    return pending


def spelled(symbols: Sequence[Symbol]) -> str | None:
    """None if a form does not exist. A `pre` looks at the next word, so the last comes first."""
    agenda, backwards, following = list(symbols), list[Symbol](), None
    while agenda:
        if isinstance(symbol := agenda.pop(), Pre):
            fit = (f for f, starts in symbol.alternatives if (following or "").startswith(starts))
            agenda += symbol.default if following is None else next(fit, symbol.default)
        else:
            backwards.append(symbol)
            following = symbol if isinstance(symbol, str) else following
    pieces, space, capitals = list[str](), "", None
    for symbol in reversed(backwards):
        if isinstance(symbol, str):
            pieces += space, capitalized(symbol, capitals)
            space, capitals = " ", None
        elif symbol is Mark.NON_EXISTENT:
            return None
        elif symbol in (Mark.BIND, Mark.SOFT_BIND):
            space = ""
        elif symbol is Mark.ALL_CAPIT or (symbol is Mark.CAPIT and not capitals):
            capitals = symbol
    return "".join(pieces)
