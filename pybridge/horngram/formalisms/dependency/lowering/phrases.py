"""The context-free grammar of Kahane's section 5, made unambiguous: right dependents come first."""

import re

from horngram.core.errors import UsageError
from horngram.core.grammar.features import NO_FEATURES, OneOf, Struct, Tagged, Value, Var
from horngram.core.grammar.rcg import Call, Rcg
from horngram.formalisms.dependency.grammar import LEFT, DependencyGrammar
from horngram.formalisms.dependency.lowering.clauses import Clauses, Lowering
from horngram.formalisms.dependency.lowering.stages import Stage, Stages


def phrase_structure(grammar: DependencyGrammar, bracketed: bool = False) -> Lowering:
    """A clause's origin is what it says of the tree. If `bracketed`, so do its words."""
    clauses, stages = Clauses(grammar), Stages(grammar)
    names: dict[object, str] = {}
    taken: set[str] = set()
    labels: dict[str, str | None] = {}

    def name(category: str, stage: str = "") -> str:
        if (category, stage) not in names:
            text = _plain(category) + stage
            while text in taken:
                text += "_"
            names[category, stage] = text
            taken.add(text)
        return names[category, stage]

    growing: dict[tuple[str, Stage], str] = {}
    for (category, side), steps in stages.steps.items():
        for number, stage in enumerate(steps):
            suffix = f"_{'l' if side == LEFT else 'r'}{stage.reach or ''}"
            growing[category, stage] = name(category, suffix + f"_{number}" * bool(stage.needs))
    start = name("START", "_")
    for root, weight in grammar.roots:
        clauses.add((start, NO_FEATURES), [(name(root.name), root.features)], None, weight, "root")
    for (category, side), steps in stages.steps.items():
        passed = clauses.handed(category)[0]
        for stage, moves in steps.items():
            current = growing[category, stage]
            if stage.may_end:
                following = growing[category, stage.then] if stage.then else name(category)
                clauses.add((following, passed), [(current, passed)], origin=side)
            for rule, after in moves:
                out, into = clauses.handed(rule.governor)
                dependent = name(rule.dependent.name), rule.dependent.features
                arc = name(rule.relation, f"_{dependent[0]}")
                if (arc, "defined") not in names:
                    names[arc, "defined"], labels[arc] = arc, rule.relation
                    below = clauses.handed(rule.dependent.name)[0]
                    around = (("(",), (":", rule.relation, ")")) if bracketed else ((), ())
                    clauses.add((arc, below), [(dependent[0], below)], origin=(arc,), around=around)
                body = [(current, into), (arc, dependent[1])][::side]
                clauses.add((growing[category, after], out), body, None, rule.weight, "arc")
    for entry in grammar.entries:
        for stage in stages.starts(entry.category):
            head = (growing[entry.category.name, stage], entry.category.features)
            clauses.add(head, word=entry.word, weight=entry.weight, origin=entry)
    return clauses.lowering(start, labels | dict.fromkeys([start, *growing.values()]))


def category_symbols(grammar: DependencyGrammar) -> dict[str, str]:
    """The categories, by the symbols that stand for their whole phrases."""
    return {_plain(category): category for category in grammar.categories}


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", "_", name)


def nltk_text(rcg: Rcg) -> str:
    """Without weights, as NLTK wants those of a symbol to sum to 1."""
    lines = [f"%start {rcg.entries[0]}"]
    for clause in rcg.clauses:
        right = [*map(_symbol, clause.body), *map(_quoted, clause.words())]
        lines.append(f"{_symbol(clause.head)} -> {' '.join(right)}")
    return "\n".join(dict.fromkeys(lines)) + "\n"


def _symbol(call: Call) -> str:
    return call.predicate + (_value(call.features) if call.features.features else "")


def _value(value: Value) -> str:
    if isinstance(value, OneOf | Tagged):
        raise UsageError("NLTK's notation lacks disjunctions and named values; try --to rcg")
    if isinstance(value, Struct):
        return f"[{', '.join(f'{key}={_value(inner)}' for key, inner in value.features)}]"
    return f"?{value.name}" if isinstance(value, Var) else _quoted(value)


def _quoted(text: str) -> str:
    if "'" in text and '"' in text:
        raise UsageError(f"NLTK's notation cannot quote {text}; try --to rcg")
    return f'"{text}"' if "'" in text else f"'{text}'"
