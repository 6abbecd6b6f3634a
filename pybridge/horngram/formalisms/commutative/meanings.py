"""The features of a commutative grammar that only build a meaning; the search does without."""

from collections.abc import Sequence

from horngram.compile.features.slimming import feature_terms
from horngram.core.grammar.features import COMPUTED, Cell, Struct, Tagged, names_in
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.walk import fold
from horngram.forest.derivation import Derivation
from horngram.formalisms.commutative.grammar import CommutativeGrammar, WrittenRule
from horngram.formalisms.commutative.read_back import Derivations


def wordless(written: WrittenRule) -> Clause:
    names = map(str, (written.rule.head, *written.rule.children))
    head, *body = (Call(name, (), part) for name, part in zip(names, written.features, strict=True))
    return Clause(head, tuple(body))


def has_meanings(grammar: CommutativeGrammar) -> bool:
    """Whether it has a `sem`, or values that nest, each of which would be a nonterminal."""
    structures = {part for written in grammar.rules for part in written.features}
    return any(
        name == "sem" or isinstance(value.value if isinstance(value, Tagged) else value, Struct)
        for structure in structures
        for name, value in structure.features
    )


def without_meanings(grammar: CommutativeGrammar) -> Sequence[WrittenRule]:
    """Its rules with just the features that can reject something."""
    root = Clause(Call("", ()), (Call(grammar.start, (), grammar.root),))
    slots = feature_terms(dict(enumerate([*map(wordless, grammar.rules), root]))).slots
    tested = {(category, path[0]) for category, paths in slots.items() for path in paths}

    def kept(call: Call) -> Struct:
        return Struct(tuple(f for f in call.features.features if (call.predicate, f[0]) in tested))

    return [w._replace(features=tuple(map(kept, wordless(w).calls()))) for w in grammar.rules]


def compares_formulas(written: WrittenRule) -> bool:
    """For a rule that is without its meanings."""
    return any(COMPUTED in names_in(part) for part in written.features)


def root_features(grammar: CommutativeGrammar, derivations: Derivations, depth: int = 0) -> Cell:
    """Of a witness, or of its first child at that depth."""
    from horngram.formalisms.shared.formulas.evaluation import cells_of

    root: Derivation = fold(
        len(derivations) - 1,
        lambda node: derivations[node][1],
        lambda node, children: Derivation(derivations[node][0], children),
    )
    top = root
    for _ in range(depth):
        top = top.children[0]
    return cells_of(root, lambda rule: wordless(grammar.rules[rule]))[top]
