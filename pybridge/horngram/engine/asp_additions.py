"""Checks the rules and the options that a user gives to clingo, before they meet any program."""

import logging
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from horngram.core.errors import GrammarError, HorngramError, UsageError
from horngram.core.text.source import Source
from horngram.engine import asp

_MESSAGE = re.compile(r"(.*?):(\d+):(\d+)(?:-[\d:]+)?: (error|info|warning|note): (.*)", re.S)
_GIVEN_TEXT = "<string>"
# Each of these would change which answer sets there are, or how many are looked at.
_FIXED = {
    "solve": ("models", "enum_mode", "opt_mode", "opt_stop", "project"),
    "asp": ("supp_models",),
}


class Statement(NamedTuple):
    text: str
    is_objective: bool


def check_options(options: Sequence[str]) -> None:
    if options and (fault := asp.in_worker(_fault_of_options, list(options))):
        raise UsageError(fault)


def statements(source: Source, given: Sequence[tuple[str, int]]) -> list[Statement]:
    """With its includes, and without what it shows. It may read the `given` predicates."""
    found, notes = asp.in_worker(_read, Source(source.name, source.text), list(given))
    if isinstance(found, HorngramError):
        raise found
    for note in notes:
        logging.getLogger("horngram").warning("%s", note)
    return found


def _fault_of_options(options: list[str]) -> str | None:
    import clingo

    try:
        chosen, usual = clingo.Control(options), clingo.Control()
    except (RuntimeError, ValueError) as error:
        cause = re.sub(r"In context '.*?': ", "", " ".join(str(error).split()))
        return f"clingo does not take these options: {cause}"
    for group, keys in _FIXED.items():
        ours, theirs = getattr(usual.configuration, group), getattr(chosen.configuration, group)
        for key in (key for key in keys if key in ours.keys):
            if getattr(ours, key) != getattr(theirs, key):
                return f"clingo's option --{key.replace('_', '-')} is Horngram's to set"
    return None


def _read(
    source: Source, given: list[tuple[str, int]]
) -> tuple[list[Statement] | HorngramError, list[str]]:
    import clingo
    from clingo import ast

    messages: list[str] = []
    read: list[Any] = []
    # clingo's own messages would cut such a character in two, and fail.
    bare = re.sub(
        r'%\*.*?\*%|%[^\n]*|"(?:\\.|[^"\\\n])*"', lambda m: " " * len(m[0]), source.text, flags=re.S
    )
    if odd := re.search(r"[^\x01-\x7f]", bare) or re.search("[\0\ud800-\udfff]", source.text):
        return source.error(odd.start(), "clingo cannot read this character here"), []
    try:
        ast.parse_string(source.text, read.append, logger=lambda _, text: messages.append(text))
        for statement in read:
            if fault := _fault(statement, given):
                file, line, column = statement.location.begin
                return _located(source, f"{file}:{line}:{column}: error: {fault}"), []
        hidden = (ast.ASTType.ShowSignature, ast.ASTType.ShowTerm, ast.ASTType.ProjectAtom)
        kept = [s for s in read if s.ast_type not in (*hidden, ast.ASTType.ProjectSignature)]
        control = clingo.Control(logger=lambda _, text: messages.append(text))
        with ast.ProgramBuilder(control) as builder:
            for statement in kept:
                builder.add(statement)
        control.add("".join(f"#defined {name}/{arity}." for name, arity in given))
        control.ground([("base", [])])
    except RuntimeError as error:
        errors = [message for message in messages if ": error: " in message]
        return _located(source, (errors or [str(error)])[0]), []
    notes = [str(_located(source, message)).partition("\n")[0] for message in messages]
    texts = [Statement(str(s), s.ast_type == ast.ASTType.Minimize) for s in kept]
    return [s for s in texts[1:] if not s.text.startswith("%")], notes


def _fault(statement: Any, given: list[tuple[str, int]]) -> str | None:
    kind = statement.ast_type.name
    if kind == "Script":
        return "scripts are not run"
    atoms = [statement.atom] if kind == "External" else []
    if kind == "Rule":
        head = statement.head
        parts = [head] if head.ast_type.name == "Literal" else head.elements
        parts = [p.condition if p.ast_type.name == "HeadAggregateElement" else p for p in parts]
        literals = [p.literal if "literal" in p.keys() else p for p in parts]  # noqa: SIM118
        atoms = [one.atom for one in literals if one.ast_type.name == "Literal" and not one.sign]
    terms = [atom.symbol for atom in atoms if atom.ast_type.name == "SymbolicAtom"]
    for term in [term for pooled in terms for term in pooled.unpool()]:
        if term.ast_type.name == "Function":
            if (term.name, len(term.arguments)) in given:
                name = f"{term.name}/{len(term.arguments)}"
                return f"{name} is given, so it may stand only in a body or a condition"
            if term.name.startswith("_"):
                return "names that begin with an underscore are Horngram's"
    return None


def _located(source: Source, message: str) -> GrammarError:
    first, *others = re.split(r"\n(?=\S)", message.strip())
    if not (found := _MESSAGE.match(first)):
        return GrammarError(" ".join(message.split()), source.name)
    notes = [note[5] for note in map(_MESSAGE.match, others) if note]
    # After "in:" comes the statement as clingo has rewritten it.
    text = " ".join(": ".join([found[5].partition(" in:\n")[0], *notes]).split())
    line, column = int(found[2]), int(found[3])
    if found[1] != _GIVEN_TEXT:
        return GrammarError(text, found[1], line, column)
    return source.error(source.offset_at(line, column), text)
