"""Names the clash of features that stands between some words and a witness."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from horngram.core.grammar.features import NO_FEATURES, Struct
from horngram.core.text.wording import stretch
from horngram.diagnosis.clashes import CYCLIC, Child, blame, built
from horngram.formalisms.commutative.grammar import CommutativeGrammar, word_counts
from horngram.formalisms.commutative.read_back import Derivations

Solver = Callable[[CommutativeGrammar], Derivations | None]


def clash(grammar: CommutativeGrammar, words: Sequence[str], solved: Solver) -> str | None:
    """A witness without features has chance clashes, so only one is left out if that will do."""
    given = set(words)
    rules = [w for w in grammar.rules if grammar.erasing or word_counts(w.rule).keys() <= given]
    numbered = (w._replace(rule=w.rule._replace(origin=n)) for n, w in enumerate(rules))
    kept = replace(grammar, rules=tuple(numbered))
    names = Counter(name for w in rules for part in w.features for name, _ in part.features)
    if not names or not (loose := solved(_without(kept, set(names)))):
        return None
    near = filter(None, (solved(_without(kept, {name})) for name, _ in names.most_common()))
    return _first_clash(kept, next(near, loose), words)


def _without(grammar: CommutativeGrammar, names: set[str]) -> CommutativeGrammar:
    def kept(struct: Struct) -> Struct:
        return Struct(tuple(pair for pair in struct.features if pair[0] not in names))

    rules = (w._replace(features=tuple(map(kept, w.features))) for w in grammar.rules)
    return replace(grammar, rules=tuple(rules), root=kept(grammar.root))


def _first_clash(
    grammar: CommutativeGrammar, derivations: Derivations, words: Sequence[str]
) -> str:
    found: list[tuple[Child, Counter[str]]] = []
    for number, children in derivations:
        rule, (head, *calls), place, *_ = grammar.rules[number]
        parts = [found[n][0]._replace(asked=call) for n, call in zip(children, calls, strict=True)]
        if cause := blame(f"the rule for {rule.head} at {place}", head, parts):
            return cause
        counts = sum((found[n][1] for n in children), word_counts(rule))
        covered = [word for word in dict.fromkeys(words) if word in counts]
        name = f"{rule.head} {stretch(covered, [(0, len(covered))])}"
        found.append((built(name, place, head, parts), counts))
    whole = found[-1][0]._replace(asked=grammar.root)
    return blame("the start symbol", NO_FEATURES, [whole]) or CYCLIC
