"""What `check` says of a range concatenation grammar."""

from collections import Counter
from collections.abc import Iterator

from horngram.compile.complexity import degree
from horngram.core.findings import Finding, Place, warning
from horngram.core.grammar.builder import WrittenRcg
from horngram.core.grammar.rcg import Clause, Rcg
from horngram.diagnosis.report import Examination, Facts
from horngram.diagnosis.usefulness import ruled_out, useless_symbols


def rcg_report(written: WrittenRcg, start: str) -> Examination:
    rcg = written.rcg
    exponent = degree(rcg)
    complexity = "O(n)" if exponent == 1 else f"O(n^{exponent})"
    if rcg.has_features:
        complexity += ", times the feature values that occur"
    facts: Facts = {
        "class": _class(rcg),
        "start": _shown_start(rcg, start),
        "clauses": len(rcg.clauses),
        "predicates": len(rcg.arities),
        "words": len(rcg.vocabulary),
        "fan-out": max(rcg.arities.values()),
        "rank": max(len(clause.body) + len(clause.negative) for clause in rcg.clauses),
        "complexity": complexity,
    }
    pairs = list(zip(rcg.clauses, written.places, strict=True))
    rules = [(c.head.predicate, [call.predicate for call in c.calls()[1:]], at) for c, at in pairs]
    needed = ((c.head.predicate, [call.predicate for call in c.body]) for c in rcg.clauses)
    findings = useless_symbols(rules, rcg.entries, needed)
    if rcg.has_features and not rcg.runs_code:
        named = [(f"the rule for {clause.head.predicate}", place) for clause, place in pairs]
        findings += ruled_out(rcg, start, named)
    findings += written.warnings
    findings += (stray for clause, place in pairs for stray in stray_variables(clause, place))
    for word in sorted(word for word in rcg.vocabulary if len(word.split()) != 1):
        findings.append(
            Finding("warning", f'"{word}" is one word, which only a list of words can hold')
        )
    return Examination(facts, findings)


def _shown_start(rcg: Rcg, start: str) -> str:
    if rcg.label(start) is not None:
        return start
    choices = (clause for clause in rcg.clauses if clause.head.predicate == start)
    return ", ".join(clause.body[0].predicate for clause in choices)


def _class(rcg: Rcg) -> str:
    if rcg.extensions:
        name = f"RCG ({', '.join(sorted(rcg.extensions))})"
    elif max(rcg.arities.values()) == 1:
        name = "context-free grammar (simple RCG of fan-out 1)"
    else:
        name = "simple RCG (LCFRS, MCFG)"
    extras = {"features": rcg.has_features, "weights": rcg.weighted}
    present = " and ".join(extra for extra, has in extras.items() if has)
    return f"{name} with {present}" if present else name


def stray_variables(clause: Clause, place: Place) -> Iterator[Finding]:
    """A name that ends with _ says that this is meant."""
    if not clause.names:
        return
    left = Counter(symbol for argument in clause.head.arguments for symbol in argument)
    right = Counter(symbol for argument in clause.right_arguments() for symbol in argument)
    right.update(n for goal in clause.goals if goal.code for n in goal.code.ranges)
    for number, name in enumerate(clause.names):
        if number not in right and len(name) > 2 and name[1:].isalpha():
            yield warning(
                place, f'{name} is a variable and matches anything; a word is "{name}"', name
            )
        elif left[number] + right[number] == 1 and not name.endswith("_"):
            effect = "matches anything" if left[number] else "may lie anywhere in the sentence"
            yield warning(place, f"the variable {name} occurs only once, so it {effect}")
        elif any(argument.count(number) > 1 for argument in clause.head.arguments):
            yield warning(
                place,
                f"{name} twice is one stretch, not a copy; for that, use another name and @eq",
            )
        elif left[number] == 1 < right[number] and len(right) < len(left) and not clause.tests:
            yield warning(
                place, f"the variable {name} is in two calls, which must then cover the same words"
            )
