"""Writes a core grammar in the .rcg notation."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from horngram.core.grammar.features import Struct
from horngram.core.grammar.rcg import Argument, Call, Clause, Rcg, Test
from horngram.formalisms.shared import writing

_VARIABLES = "XYZUVW"


def rcg_text(rcg: Rcg, start: str) -> str:
    lines = [f"start {writing.name(start)}.", *(["gaps."] if rcg.gaps else []), ""]
    lines[1:1] = (f"prolog {writing.string(file)}." for file, _ in rcg.own_code)
    return "\n".join([*lines, *map(clause_text, _distinct(rcg.clauses))]) + "\n"


def labels_text(rcg: Rcg, implied: Mapping[str, str | None]) -> str:
    """The statements by which trees keep their labels, but for those that are `implied` anyway."""
    return "".join(
        f"hide {writing.name(name)}.\n"
        if label is None
        else f"show {writing.name(name)} as {writing.name(label)}.\n"
        for name, label in rcg.labels.items()
        if label != implied.get(name, name) and name in rcg.arities
    )


def _distinct(clauses: Iterable[Clause]) -> Iterator[Clause]:
    """A clause that a file repeats counts once, so a feature tells apart those that must not."""
    copies: Counter[Clause] = Counter()
    for clause in clauses:
        key = clause._replace(names=(), lead=None, label=None)
        copies[key] += 1
        marked = Struct((*clause.head.features.features, ("*copy*", str(copies[key]))))
        yield (
            clause._replace(head=clause.head._replace(features=marked))
            if copies[key] > 1
            else clause
        )


def clause_text(clause: Clause) -> str:
    def argument(symbols: Argument) -> str:
        texts = (writing.word(s) if isinstance(s, str) else variable(s) for s in symbols)
        return " ".join(texts) or "ε"

    def variable(number: int) -> str:
        if clause.names:
            return clause.names[number]
        return _VARIABLES[number] if number < len(_VARIABLES) else f"X{number + 1}"

    def call(part: Call) -> str:
        arguments = ", ".join(map(argument, part.arguments))
        return f"{writing.name(part.predicate)}{writing.features(part.features)}({arguments})"

    def test(part: Test) -> str:
        length = [] if part.length is None else [str(part.length)]
        arguments = ", ".join([*length, *map(argument, part.arguments)])
        return f"{'not ' if part.negated else ''}@{part.name}({arguments})"

    negative = (f"not {call(part)}" for part in clause.negative)
    codes = (f"{{{goal.code.written}}}" for goal in clause.goals if goal.code)
    body = " ".join([*map(call, clause.body), *negative, *map(test, clause.tests), *codes])
    return f"{call(clause.head)} -> {body or 'ε'}{writing.weight(clause.weight)}."
