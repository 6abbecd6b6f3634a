"""What the numbers of the words alone say about a rejection: the same flow, with one bag."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import islice

from horngram.core.findings import Finding
from horngram.core.text.wording import quoted
from horngram.diagnosis.reasons import (
    GAVE_UP,
    hint,
    sought,
)
from horngram.formalisms.commutative.clingo_route.flow import Flow
from horngram.formalisms.commutative.clingo_route.instances import Instance
from horngram.formalisms.commutative.clingo_route.moves import Move, Moves
from horngram.formalisms.commutative.grammar import word_counts
from horngram.formalisms.commutative.lowering.restriction import Restriction
from horngram.formalisms.commutative.lowering.specialization import Refined

_WORDS_SHOWN, _LONGEST = 4, 1000
_TOP, _EDIT, _OTHER_WORD = "top", "edit", ""


def miscount(restriction: Restriction, words: Sequence[str]) -> list[Finding]:
    if len(words) > _LONGEST:
        return [GAVE_UP]
    return sought(lambda: map(hint, _findings(restriction, Counter(words))))


def _findings(restriction: Restriction, counts: Counter[str]) -> Iterator[str]:
    refined = restriction.to(counts.keys())
    if _edits(refined, counts, [None], 0):
        yield "in another order they would be a sentence"
        return
    if surplus := _edits(refined, counts, list(counts), -1):
        yield f"counting shows one word too many: {_either(surplus)}"
    larger = restriction.to(counts.keys() | restriction.examples)
    if missing := _edits(larger, counts, [*counts, _OTHER_WORD], 1):
        yield f"counting shows that a word is missing, such as {_either(missing)}"


def _either(words: Sequence[str]) -> str:
    shown = [quoted(word) for word in words[:_WORDS_SHOWN]] + ["another"] * bool(
        words[_WORDS_SHOWN:]
    )
    return " or ".join(shown)


def _edits(
    refined: Refined, counts: Counter[str], words: Sequence[str | None], change: int
) -> list[str]:
    """The words whose number has to change so, for some sentence to have these counts."""
    instances = [Instance((), _TOP, (start,)) for start in refined.starts]
    examples = {}
    for number, rule in enumerate(refined.rules):
        spelled = list(word_counts(rule).elements())
        others = [word for word in spelled if word not in counts]
        if len(others) <= (_OTHER_WORD in words):
            examples[number] = "".join(others)
            blocks = tuple([(0, word if word in counts else _OTHER_WORD) for word in spelled])
            instances.append(Instance((number,), rule.head, rule.children, blocks))
    moves = [
        *(Move(_EDIT, (), () if w is None else (((0, w), -change),), w) for w in words),
        Move(None, (_TOP, _EDIT), (), None),
        *Moves(instances, _TOP, counts.total()).essential(),
    ]
    totals: dict[Hashable, int] = {(0, word): n for word, n in counts.items()}
    found = []
    solutions = Flow(moves, None, totals=totals).solutions(range(len(words)))
    for solution in islice(solutions, _WORDS_SHOWN + 1):
        edit, _, *made = (moves[m] for m in sorted(+solution))
        used = (examples.get(n, "") for m in made if m.meaning for n in m.meaning.instance.rules)
        found.append(edit.meaning or "".join(used))
    return sorted(found)
