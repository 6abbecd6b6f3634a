"""Kahane's pushdown automaton (section 4.2): its facts for pushdown.pl, and its runs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from horngram.compile.features.slimming import feature_terms
from horngram.core.grammar.features import NO_FEATURES
from horngram.core.parse import Parse
from horngram.core.prolog.compounds import Compound
from horngram.core.prolog.text import atom, write_terms
from horngram.core.text.source import display_width
from horngram.engine.modules import Module
from horngram.engine.query import answers
from horngram.formalisms.dependency.grammar import DependencyGrammar, Move
from horngram.formalisms.dependency.lowering.clauses import START, Clauses
from horngram.formalisms.dependency.read_back import Reading


def _moves(grammar: DependencyGrammar) -> list[Move]:
    return [m for by_reach in grammar.moves.values() for moves in by_reach.values() for m in moves]


def facts(grammar: DependencyGrammar) -> str:
    """Features are encoded as for a grammar with one predicate for each category."""
    clauses, openings = Clauses(grammar), []
    for number, (word, (name, features), _) in enumerate(grammar.entries):
        clauses.add((repr(name), features))
        openings.append(f"pushdown_word({atom(word)},{number},{atom(name)}")
    for number, (rule, side, reach, next_reach) in enumerate(_moves(grammar)):
        (out, into), (name, features) = clauses.handed(rule.governor), rule.dependent
        governor = repr(rule.governor.name)
        clauses.add((governor, out), [(governor, into), (repr(name), features)])
        ends = f"{atom(rule.governor.name)},{atom(name)},{side},{atom(rule.relation)}"
        openings.append(f"pushdown_link({ends},{reach}-{next_reach},{number}")
    for number, ((name, features), _) in enumerate(grammar.roots):
        clauses.add((START, NO_FEATURES), [(repr(name), features)])
        openings.append(f"pushdown_root({atom(name)},{number}")
    terms = feature_terms(dict(enumerate(clauses.lowering().rcg.clauses))).clauses
    lines = (
        f"{text},[{','.join(write_terms(terms[n].calls))}]).\n" for n, text in enumerate(openings)
    )
    return "".join(lines)


def parses(
    grammar: DependencyGrammar,
    module: Module,
    tokens: Sequence[str],
    words: Sequence[str],
    arcs: Sequence[tuple[int, str]] | None,
) -> Iterator[Parse]:
    """Each with its trace. `arcs` has each word's head and relation, if they are given."""
    given: dict[str, object] = {"Words": list(tokens)}
    if arcs is not None:
        given["Arcs"] = [Compound("-", (head, relation)) for head, relation in arcs]
    moves, seen = _moves(grammar), set()
    goal = f"horngram_pushdown:transitions({module}, Words, Arcs, Run)"
    for answer in answers(module.name, goal, given):
        reading, trace = _replayed(grammar, moves, words, answer["Run"])
        if reading.identity() not in seen and not reading.valency_faults(grammar):
            seen.add(reading.identity())
            yield replace(reading.parse(grammar, words), trace=trace)


def keeps_valencies(grammar: DependencyGrammar, run: Sequence[Compound]) -> bool:
    reading, _ = _replayed(grammar, _moves(grammar), [""] * len(run), run)
    return not reading.valency_faults(grammar)


def _replayed(
    grammar: DependencyGrammar, moves: list[Move], words: Sequence[str], run: Sequence[Compound]
) -> tuple[Reading, list[str]]:
    reading, rows = Reading(), []
    stack: list[int] = []
    for transition in run:
        number = transition.args[0]
        if transition.name == "push":
            stack.append(len(reading.entries))
            reading.entries[stack[-1]] = grammar.entries[number]
            action = f"push {words[stack[-1]]}"
        elif transition.name == "link":
            rule = moves[number].rule
            governor, dependent = stack[-2:][:: rule.side]
            reading.arcs[dependent] = (governor, rule)
            if dependent < governor:
                del stack[-2]
            action = f"link ({governor + 1}, {dependent + 1}, {rule.relation})"
        elif transition.name == "pop":
            action = f"pop {words[stack.pop()]}"
        else:
            reading.root, action = grammar.roots[number], "accept"
        cells = (
            f"[{reading.entries[n].category.name},{'+' if n in reading.arcs else '-'},{n + 1}]"
            for n in stack
        )
        rows.append((action, " ".join(cells)))
    width = max(display_width(action) for action, _ in rows) + 2
    return reading, [a + " " * (width - display_width(a)) + cells for a, cells in rows]
