"""Writes a core grammar of fan-out 1 as tabled DCG rules, one for each of its clauses."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import takewhile

from horngram.compile.features.encoding import ClauseCells, Path, encode
from horngram.compile.features.slimming import by_predicate
from horngram.compile.targets.clause_variables import FEATURE_PREFIX, ClauseVariables, clause_text
from horngram.compile.targets.standalone import author_files
from horngram.core.errors import UsageError
from horngram.core.grammar.features import COMPUTED, Cell, Var
from horngram.core.grammar.rcg import Clause, Rcg, Symbol
from horngram.core.prolog.source import clause_texts, tokens
from horngram.core.prolog.text import atom, comment

_RESERVED = re.compile(
    r"arg|atom_(chars|codes|concat|length)|bagof|call|catch|char_code|clause|close|compare|"
    r"copy_term|findall|functor|(get|put)_char|is|(key)?sort|length|number_(chars|codes)|op|open|"
    r"numbervars|phrase|read|setof|sub_atom|term_variables|writeq?|any_words|\W+"
)
"""Prolog lets no file define these with some number of arguments, or they mean more in a DCG."""
_ANY_WORDS = "any_words([]) --> [].\nany_words([Word|Words]) --> [Word], any_words(Words)."


def dcg_program(rcg: Rcg, start: str, caption: Callable[[Clause], str]) -> str:
    """A nonterminal's arguments are its features, in the order of their names."""
    if COMPUTED in rcg.feature_names:
        raise _refusal("it has formulas, which Prolog's unification does not reduce")
    for clause in rcg.clauses:
        if obstacle := _obstacle(clause):
            raise _refusal(f"{obstacle}, in {caption(clause)}")
    encoded = encode(dict(enumerate(rcg.clauses))).clauses
    used = {
        (call.predicate, path)
        for number, clause in enumerate(rcg.clauses)
        for call, values in zip(clause.calls(), encoded[number].calls, strict=True)
        for path in values
    }
    slots = {p: sorted(paths, key=_place) for p, paths in by_predicate(used).items()}
    rules: dict[str, list[str]] = {predicate: [] for predicate in (start, *rcg.arities)}
    writer = _RuleWriter(slots, {*rules})
    for number, clause in enumerate(rcg.clauses):
        rules[clause.head.predicate].append(writer.rule(clause, encoded[number].cells))
    blocks = [":- encoding(utf8)."] * (not all(r.isascii() for rs in rules.values() for r in rs))
    blocks += (text.rstrip() for text in author_files(rcg))
    for predicate, texts in rules.items():
        paths, name = slots.get(predicate, []), writer.name(predicate)
        names = ", ".join(".".join(path) for path in paths)
        heading = [comment(f"{predicate}({names})")] * bool(paths)
        arguments = f"({', '.join('_' * len(paths))})" if paths else ""
        table = f":- table {name}//{len(paths)}."
        blocks.append(
            "\n".join([*heading, table, *(texts or [f"{name}{arguments} --> {{fail}}."])])
        )
    return "\n\n".join(blocks + [_ANY_WORDS] * writer.needs_any_words) + "\n"


def with_tables(text: str, nonterminals: Iterable[tuple[str, int]]) -> str:
    """An author's DCG as it stands, but with every nonterminal tabled."""
    clauses, first = list(clause_texts(text)), ([":-", "module"], [":-", "encoding"])
    opening = list(takewhile(lambda clause: tokens(clause)[:2] in first, clauses))
    tables = "".join(f":- table {atom(name)}//{arity}.\n" for name, arity in nonterminals)
    rest = "".join(clauses[len(opening) :]).strip()
    return f"{''.join(opening)}\n{tables}\n{rest}\n".lstrip()


def _refusal(cause: str) -> UsageError:
    return UsageError(f"this grammar cannot be converted to dcg: {cause}")


def _place(path: Path) -> list[tuple[int, str]]:
    """Numbered features keep their order."""
    return [(len(name) * name.isdecimal(), name) for name in path]


def _obstacle(clause: Clause) -> str | None:
    if any(len(call.arguments) != 1 for call in clause.calls()):
        return "a DCG has fan-out 1, but a predicate has another number of arguments"
    if clause.negative or any(t.negated or t.length != 1 for t in clause.tests):
        return "a DCG has no negation and no tests of ranges"
    if not all(goal.code for goal in clause.goals):
        return "it has constraints that no DCG rule states"
    left = [symbol for symbol in clause.head.arguments[0] if isinstance(symbol, int)]
    right = [symbol for argument in clause.right_arguments() for symbol in argument]
    is_linear = len({*left}) == len(left) and len({*right}) == len(right) and {*right} <= {*left}
    if not is_linear or any(len(argument) != 1 for argument in clause.right_arguments()):
        return "a DCG rule has each of its parts once, side by side"
    called = {call.arguments[0][0] for call in clause.body}
    if any(called.intersection(goal.code.ranges) for goal in clause.goals if goal.code):
        return "a DCG's goal cannot see the words of a nonterminal"
    return None


class _RuleWriter:
    def __init__(self, slots: Mapping[str, list[Path]], predicates: set[str]) -> None:
        self._slots, self._predicates = slots, predicates
        self.needs_any_words = False

    def name(self, predicate: str) -> str:
        name = predicate
        while _RESERVED.fullmatch(name) or name in self._predicates - {predicate}:
            name += "_"
        return atom(name)

    def rule(self, clause: Clause, cells: ClauseCells) -> str:
        names = ClauseVariables(cells)

        def nonterminal(number: int) -> str:
            predicate, values = clause.calls()[number].predicate, cells.calls[number]
            paths = self._slots.get(predicate, ())
            arguments = ", ".join(names.value(values.get(path) or Cell()) for path in paths)
            return self.name(predicate) + (f"({arguments})" if arguments else "")

        head, symbols = nonterminal(0), clause.head.arguments[0]
        calls = {call.arguments[0][0]: n for n, call in enumerate(clause.body, 1)}
        single = {test.arguments[0][0] for test in clause.tests}
        parts: list[str] = []
        words: dict[Symbol, str] = {}
        for symbol in symbols:
            if isinstance(symbol, str):
                parts.append(f"[{atom(symbol)}]")
            elif symbol in calls:
                parts.append(nonterminal(calls[symbol]))
            elif symbol in single:
                parts.append(words.setdefault(symbol, f"[{names.fresh('Word')}]"))
            else:
                self.needs_any_words = True
                parts.append(f"any_words({words.setdefault(symbol, names.fresh('Words'))})")
        places = [symbols.index(symbol) for symbol in calls]
        goals = list(_goals(clause, cells, names, words))
        for after, text in reversed(goals):
            parts.insert(min(places[after:], default=len(symbols)), text)
        # A table cannot hold a constraint, so the alternatives are tried in turn.
        choices = [f"{{member({name}, {atoms})}}" for name, atoms in names.alternatives()]
        return clause_text(head, "-->", [", ".join(choices + parts) or "[]"]).replace(
            " -->\n    ", " --> ", 1
        )


def _goals(
    clause: Clause, cells: ClauseCells, names: ClauseVariables, words: Mapping[Symbol, str]
) -> Iterator[tuple[int, str]]:
    """Each with the number of calls before it."""
    for goal, values in zip(clause.goals, cells.goals, strict=True):
        code = goal.code
        assert code
        given = {clause.names[number]: words[number] for number in code.ranges}
        for (_, variable), cell in zip(goal.values, values, strict=True):
            assert isinstance(variable, Var)
            given[FEATURE_PREFIX + variable.name] = names.value(cell)
        yield code.after, f"{{ {names.inline(code, given)} }}"
