"""The context-free grammar of Kahane's section 5, made unambiguous: right dependents come first."""

import re

from horngram.core.errors import UsageError
from horngram.core.grammar.features import NO_FEATURES, OneOf, Struct, Tagged, Value, Var
from horngram.core.grammar.rcg import Call, Rcg
from horngram.core.tables import fresh_name
from horngram.formalisms.dependency.grammar import LEFT, RIGHT, Category, DependencyGrammar
from horngram.formalisms.dependency.lowering.clauses import Clauses, Lowering, with_values
from horngram.formalisms.dependency.lowering.stages import Needs, Stage, steps

_MOST_NEEDS_IN_NAMES = 256
"""Up to here valencies add no features, so clingo and NLTK's plain parsers can take the grammar."""


def phrase_structure(grammar: DependencyGrammar, bracketed: bool = False) -> Lowering:
    """A clause's origin is what it says of the tree. If `bracketed`, so do its words."""
    clauses, needs = Clauses(grammar), Needs(grammar)
    has_counters = needs.combinations() > _MOST_NEEDS_IN_NAMES
    kinds = [*map(Category, grammar.categories), *{e.category: None for e in grammar.entries}]
    starts = {k: Stage(RIGHT, 0, () if has_counters else tuple(needs.of(k).items())) for k in kinds}
    stages = steps(grammar, ((kind.name, stage) for kind, stage in starts.items()))
    names: dict[object, str] = {}
    taken: set[str] = set()
    labels: dict[str, str | None] = {}

    def name(category: str, stage: str = "") -> str:
        if (category, stage) not in names:
            stem = _plain(category) + stage
            names[category, stage] = fresh_name(stem, taken, lambda n: "_" * (n - 1))
        return names[category, stage]

    growing: dict[tuple[str, Stage], str] = {}
    for (category, side), found in stages.items():
        for number, stage in enumerate(found):
            suffix = f"_{'l' if side == LEFT else 'r'}{stage.reach or ''}"
            growing[category, stage] = name(category, suffix + f"_{number}" * bool(stage.needs))
    start = name("START", "_")
    for root, weight in grammar.roots:
        clauses.add((start, NO_FEATURES), [(name(root.name), root.features)], None, weight, "root")
    for (category, side), found in stages.items():
        passed = clauses.handed(category)[0]
        kept = {c: Var(c) for c in needs.names(category, "least", "most") if has_counters}
        met = {c: "0" for c in needs.names(category, "least") if has_counters}
        counting, finished = with_values(passed, kept), with_values(passed, met)
        for stage, moves in found.items():
            current = growing[category, stage]
            if side == RIGHT:
                left = growing[category, Stage(LEFT, 0, stage.needs)]
                clauses.add((left, counting), [(current, counting)], origin=side)
            elif stage.may_end:
                clauses.add((name(category), passed), [(current, finished)], origin=side)
            for rule, following in moves:
                out, into = clauses.handed(rule.governor)
                dependent = name(rule.dependent.name), rule.dependent.features
                arc = name(rule.relation, f"_{dependent[0]}")
                if (arc, "defined") not in names:
                    names[arc, "defined"], labels[arc] = arc, rule.relation
                    below = clauses.handed(rule.dependent.name)[0]
                    around = (("(",), (":", rule.relation, ")")) if bracketed else ((), ())
                    clauses.add((arc, below), [(dependent[0], below)], origin=(arc,), around=around)
                changes = needs.changes(rule, needs.counters) if has_counters else [({}, {})]
                for before, after in changes:
                    head = growing[category, following], with_values(out, kept | after)
                    body = [(current, with_values(into, kept | before)), (arc, dependent[1])]
                    clauses.add(head, body[::side], None, rule.weight, "arc")
    for entry in grammar.entries:
        category, features = entry.category
        for relation, need in needs.of(entry.category).items() if has_counters else ():
            features = with_values(features, needs.counters(category, relation, need))
        head = growing[category, starts[entry.category]], features
        clauses.add(head, word=entry.word, weight=grammar.weight_of(entry), origin=entry)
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
