"""A core grammar as one Prolog file that runs without Horngram."""

import math
import zlib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from horngram.compile.targets.tabled_program import Export, TabledProgram, tabled_program
from horngram.core.errors import UsageError
from horngram.core.grammar.analysis import strong_components, useful_clauses
from horngram.core.grammar.rcg import BRACES, Clause, Rcg
from horngram.core.prolog.source import clause_texts, tokens, with_tokens
from horngram.core.prolog.text import atom, comment, listing
from horngram.core.resources import folder
from horngram.engine.modules import PrologText

_LIBRARIES = ("queries", "holes", "categories", "tabled", "alternatives", "ranges", "limits")
_INNER = "horngram_alternatives"
"""The module for what needs one of a known name: the author's code, and the hook of one_of/2."""
_GOALS = {
    "recognize": "recognize/1",
    "count": "count/2",
    "parse": "parse/2",
    "derives": "derives/3",
    "item": "item/2",
    "category": "category//2",
}


def standalone_program(
    rcg: Rcg,
    start: str,
    caption: Callable[[Clause], str],
    categories: Mapping[str, str],
    path: Sequence[str],
) -> str:
    """`categories` names the predicates that derives/3 calls; their features lie under `path`."""
    modules = {goal.module for clause in rcg.clauses for goal in clause.goals} - {BRACES}
    files = [*_LIBRARIES, *sorted(module.removeprefix("horngram_") for module in modules)]
    entries = (start, *(predicate for predicate in categories if predicate != start))
    whole = replace(rcg, entries=entries, observed=frozenset(categories))
    # A name of its own keeps two programs apart, whichever modules they are loaded into.
    inner = f"grammar_{zlib.crc32(ascii([*map(caption, rcg.clauses), *entries]).encode()):08x}"
    program = tabled_program(whole, Export(caption, inner))
    grammar = program.text
    if not program.steps:
        grammar += "\n% No clause can be part of a parse.\nderives(_, _) :- fail.\n"
    facts = [f"inner_module({inner})", f"features_path({listing(map(atom, path))})"]
    facts += _hole_facts(whole, program)
    facts += (
        f"callable_category({atom(name)}, {atom(p)}, {rcg.arities[p]}, {int(p in program.slots)})"
        for p, name in categories.items()
    )
    text = f"start({atom(start)}).\n\n{grammar}\n" + "".join(f"{fact}.\n" for fact in facts)
    if rcg.runs_code:  # It comes last, so that the author's operators cannot change a library.
        parts = [_libraries([*files, "goal_calls", "own_code"]), _own_code(rcg), text]
    else:
        parts = [text, _libraries(files)]
    parts = [
        part if part is text else with_tokens(part, lambda t: inner if t == _INNER else t)
        for part in [_text("standalone"), *parts]
    ]
    return "\n".join(parts)


def standalone_text(text: PrologText, vocabulary: Collection[str]) -> str:
    """For a strategy other than tabling, whose grammars are facts."""
    grammar = f"{text.clauses}{_vocabulary_fact(vocabulary)}.\n"
    libraries = _libraries([text.strategy, "queries", "holes", "ranges"])
    return "\n".join([_text(f"standalone_{text.strategy}"), grammar, libraries])


def as_module(program: str, name: str) -> str:
    """A program from here as a module that exports those of the goals that it has."""
    if name in ("", "user", "system"):
        raise UsageError(f"a module of your own cannot be called {name!r}")
    encoding, *clauses = clause_texts(program)
    heads = {found[0]: found for found in map(tokens, clauses) if found}
    exports = ", ".join(indicator for goal, indicator in _GOALS.items() if goal in heads)
    text = "".join(clauses)
    if "inner_module" in heads:
        inner, renamed = heads["inner_module"][2], atom(f"{name}_inner")
        text = with_tokens(text, lambda token: renamed if token == inner else token)
    return f"{encoding}\n:- module({atom(name)}, [{exports}]).{text}"


def author_files(rcg: Rcg) -> Iterator[str]:
    """The grammar's own Prolog files, as parts of another."""
    for file, text in rcg.own_code:
        clauses = (c for c in clause_texts(text) if tokens(c)[:3] != [":-", "module", "("])
        if kept := "".join(clauses).strip():
            yield f"{comment(PurePath(file).name)}\n{kept}\n"


def _own_code(rcg: Rcg) -> str:
    return "\n".join([f":- begin_code({_INNER}).\n", *author_files(rcg), ":- end_code.\n"])


def _vocabulary_fact(words: Collection[str]) -> str:
    return f"vocabulary([{', '.join(map(atom, sorted(words)))}])"


def _hole_facts(rcg: Rcg, program: TabledProgram) -> Iterator[str]:
    yield from ["sentences_are_terms"] * rcg.terms
    yield from [] if rcg.runs_code else [_vocabulary_fact(rcg.vocabulary)]
    if not rcg.extensions and not any(clause.goals for clause in rcg.phrasal):
        yield "monotone"
        yield from ["takes_open_ends"] * (program.is_bounded and not rcg.gaps)
    yield f"longest({_longest(rcg)})"


def _longest(rcg: Rcg) -> float:
    """Infinite wherever there is recursion."""
    by_head: dict[str, list[Clause]] = {}
    for clause in useful_clauses(dict(enumerate(rcg.clauses)), rcg.entries).values():
        by_head.setdefault(clause.head.predicate, []).append(clause)
    below = {p: {call.predicate for c in own for call in c.body} for p, own in by_head.items()}
    lengths: dict[str, int] = {}
    for predicate, *others in strong_components(by_head, below):
        if rcg.extensions or others or predicate in below[predicate]:
            return math.inf
        lengths[predicate] = max(
            len(list(clause.words())) + sum(lengths[call.predicate] for call in clause.body)
            for clause in by_head[predicate]
        )
    return max(lengths.values(), default=0)


def _libraries(names: Sequence[str]) -> str:
    """Their clauses, without the directives that make them modules and import each other."""
    clauses = (clause for name in names for clause in clause_texts(_text(name) + "\n"))
    return "".join(c for c in clauses if not _links_modules(tokens(c))).replace("<module> ", "")


def _links_modules(clause: list[str]) -> bool:
    is_import = clause[:2] == [":-", "use_module"] and clause[3] != "library"
    return is_import or clause[:2] in ([":-", "module"], [":-", "set_prolog_flag"])


def _text(name: str) -> str:
    [path] = folder("prolog").glob(f"*/{name}.pl")
    return path.read_text(encoding="utf-8")
