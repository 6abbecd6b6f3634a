"""From the flat rules of prolog/formalisms/dcg.pl to clauses of the core."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.features import DEEPEST, Struct, Value, Var
from horngram.core.grammar.rcg import Call, Clause, Code, Goal, Symbol, Test, code_goal
from horngram.core.grammar.terms import term_value
from horngram.core.prolog.compounds import Compound
from horngram.core.prolog.text import number_of, numeral
from horngram.core.text.source import Source
from horngram.core.walk import fold
from horngram.formalisms.rcg.braces import goal_of
from horngram.formats.dcg.terminals import Alphabet, Terminals

_ANY_WORD = "[Word]"


class Lowering:
    def __init__(
        self, source: Source, heads: Sequence[Any], rules: Sequence[Sequence[Compound]], quotes: str
    ) -> None:
        """A rule is its head and then its items. `heads` has an offset, a name and an arity."""
        self._source, self.builder = source, RcgBuilder(source)
        words = [item.args for rule in rules for item in rule if item.name == "word"]
        known = (term for _, term in words if _is_ground(term))
        self.terminals = Terminals(known, self._alphabet(words, quotes))
        defined = {(name, arity): offset for offset, name, arity in reversed(heads)}
        calls = (item.args for rule in rules for item in rule if item.name == "call")
        named = {*defined, *((name, len(arguments)) for _, name, arguments in calls)}
        self._arities = Counter(name for name, _ in named)
        self.nonterminals = {
            (name, arity): self._predicate(name, arity)
            for _, name, arity in heads
            if isinstance(name, str)
        }
        self._any_word_at: int | None = None
        for number, rule in enumerate(rules):
            self._add(rule, number)
        kept = {(head.args[1], len(head.args[2])) for head, *_ in rules}
        for (name, arity), offset in defined.items():
            if (name, arity) not in kept:
                self._add_without_words(name, arity, offset)
        if self._any_word_at is not None:
            self._add_any_word(self._any_word_at)

    def _alphabet(self, words: Sequence[tuple[Any, ...]], quotes: str) -> Alphabet:
        text = self._source.text
        quoted = [term for offset, term in words if text.startswith(('"', "`", "0'"), offset)]
        if any(isinstance(term, int) for term in quoted):
            return "codes"
        return "chars" if quotes == "chars" and quoted else "tokens"

    def _predicate(self, name: str | Compound, arity: int) -> str:
        if isinstance(name, Compound):
            offset = name.args[0]
            line = self._source.line_at(offset)
            predicate = f"{name.name}@{line}:{offset - self._source.offset_at(line) + 1}"
            self.builder.labels[predicate] = None
            return predicate
        if self._arities[name] == 1 and name != _ANY_WORD and "//" not in name:
            return name
        self.builder.labels[f"{name}//{arity}"] = name
        return f"{name}//{arity}"

    def _add(self, rule: Sequence[Compound], identity: int) -> None:
        (start, name, arguments), offsets = rule[0].args, [rule[0].args[0]]
        symbols: list[Symbol] = []
        calls: list[Call] = []
        goals: list[Goal] = []
        for item in rule[1:]:
            offset, *parts = item.args
            if item.name == "goal":
                goals.append(self._goal(offset, len(calls), *parts))
            elif item.name == "word" and _is_ground(parts[0]):
                symbols.append(self.terminals.word(parts[0]))
            else:
                if item.name == "word":
                    predicate, given = _ANY_WORD, parts
                    self._any_word_at = self._any_word_at or offset
                else:
                    predicate, given = self._predicate(parts[0], len(parts[1])), parts[1]
                symbols.append(len(calls))
                calls.append(Call(predicate, ((len(calls),),), self._features(given, offset)))
                offsets.append(offset)
        features = self._features(arguments, start)
        head = Call(self._predicate(name, len(arguments)), (tuple(symbols),), features)
        self.builder.add(Clause(head, tuple(calls), goals=tuple(goals)), offsets, identity=identity)

    def _goal(self, offset: int, after: int, prolog: str, text: str, shared: list[str]) -> Goal:
        written = text.replace("_F_", "?").replace("_L_", "_")
        return code_goal(Code(self._where(offset), f"{prolog}\n", written, after, ()), shared)

    def _add_without_words(self, name: str | Compound, arity: int, offset: int) -> None:
        """Its goals have no answer, but it is still a nonterminal."""
        free = Struct(tuple((str(n), Var(f"v{n}")) for n in range(1, arity + 1)))
        call = Call(self._predicate(name, arity), ((0,),), free)
        self.builder.add(Clause(call, (call,)), offset)

    def _add_any_word(self, offset: int) -> None:
        head = Call(_ANY_WORD, ((0,),), Struct((("1", Var("term")),)))
        goal = goal_of(self.terminals.reading_goal("X", "?term"), self._where(offset), ["X"], 0)
        one_word = Test("len", ((0,),), 1)
        self.builder.add(Clause(head, tests=(one_word,), goals=(goal,), names=("X",)), offset)
        self.builder.labels[_ANY_WORD] = None

    def _where(self, offset: int) -> str:
        return f"{self._source.name}:{self._source.line_at(offset)}"

    def _features(self, arguments: Sequence[Any], offset: int) -> Struct:
        def value(term: Any, depth: int) -> Value:
            if depth >= DEEPEST:
                message = f"a term may nest at most {DEEPEST} deep, and a list be as long"
                raise self._source.error(offset, message)
            if isinstance(term, list):
                term = Compound("[|]", (term[0], term[1:])) if term else Compound("[]", ())
            if not isinstance(term, Compound):
                return _constant(term)
            if term.name == "$var":
                return Var(term.args[0])
            if term.name == "$string":
                return term_value(term.name, term.args)
            return term_value(term.name, [value(inner, depth + 1) for inner in term.args])

        return Struct(tuple((str(n), value(term, 2)) for n, term in enumerate(arguments, 1)))


def _constant(term: str | float) -> Value:
    if isinstance(term, str):
        return term if number_of(term) is None else term_value("$atom", [term])
    return numeral(term) if isinstance(term, float) else str(term)


def _is_ground(term: Any) -> bool:
    def inside(part: Any) -> Sequence[Any]:
        return part.args if isinstance(part, Compound) else part if isinstance(part, list) else ()

    def is_ground(part: Any, below: list[bool]) -> bool:
        return all(below) and not (isinstance(part, Compound) and part.name == "$var")

    return isinstance(term, str) or fold(term, inside, is_ground)
