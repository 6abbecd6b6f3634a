"""A core grammar as one Prolog file that runs without Horngram."""

import re
from collections.abc import Callable

from horngram.compile.targets.tabled_program import tabled_program
from horngram.core.grammar.rcg import Clause, Rcg
from horngram.core.resources import folder
from horngram.engine.modules import PrologText
from horngram.engine.terms import atom

_LIBRARIES = ("queries", "tabled", "ranges", "limits")
_MODULE_DIRECTIVES = re.compile(r"^:- (module\(.*?\]\)|use_module\([\w'./]+\))\.\n", re.M | re.S)


def standalone_program(rcg: Rcg, start: str, caption: Callable[[Clause], str]) -> str:
    modules = {goal.module for clause in rcg.clauses for goal in clause.goals}
    files = [*_LIBRARIES, *sorted(module.removeprefix("horngram_") for module in modules)]
    goals_here = tuple(
        clause._replace(goals=tuple(goal._replace(module="user") for goal in clause.goals))
        for clause in rcg.clauses
    )
    grammar, steps = tabled_program(Rcg(goals_here, (start,), rcg.labels, rcg.gaps), caption)
    grammar = "sentences_are_terms.\n\n" * rcg.terms + grammar
    if not steps:
        grammar += "\n% No clause can be part of a parse.\nderives(_) :- fail.\n"
    return _assembled("standalone", f"start({atom(start)}).\n\n{grammar}", files)


def standalone_text(text: PrologText) -> str:
    """For a strategy other than tabling, whose grammars are facts."""
    return _assembled(
        f"standalone_{text.strategy}", text.clauses, [text.strategy, "queries", "ranges"]
    )


def _assembled(header: str, grammar: str, files: list[str]) -> str:
    libraries = (_MODULE_DIRECTIVES.sub("", _text(name)).replace("<module> ", "") for name in files)
    return "\n".join([_text(header), grammar, *libraries])


def _text(name: str) -> str:
    [path] = folder("prolog").glob(f"*/{name}.pl")
    return path.read_text(encoding="utf-8")
