"""Names the items, blocks and steps of a sentence's program, for those who read it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence

from horngram.core.tables import Numbering
from horngram.engine import asp
from horngram.formalisms.commutative.clingo_route.candidates import Candidates
from horngram.formalisms.commutative.clingo_route.instances import Instance
from horngram.formalisms.commutative.clingo_route.moves import Link, Move, Sealed
from horngram.formalisms.commutative.clingo_route.tilings import Letter, Rest
from horngram.formalisms.commutative.grammar import CommutativeGrammar
from horngram.formalisms.commutative.lowering.typed import TypedGrammar

_MOST_WORDS_SHOWN = 8


def heading() -> str:
    return (
        "% This has an answer set exactly if the grammar accepts the sentence. Run it with\n"
        f"%   clingo {' '.join(asp.SEARCH)} FILE\n"
        "% and add any files of your own, whose rules may read use/2 and rule/3.\n\n"
    )


class Names:
    def __init__(
        self, written: CommutativeGrammar, typed: TypedGrammar, candidates: Candidates
    ) -> None:
        self._candidates = candidates
        origins = [rule.source.origin for rule in typed.rules]
        self._labels = [
            "" if n is None else f"{written.rules[n].rule.head}#{n + 1}" for n in origins
        ]
        self._categories = {
            rule.head: label.rpartition("#")[0]
            for rule, label in zip(typed.rules, self._labels, strict=True)
        }
        self._goals = (typed.goal or 0, typed.empty_goal or 0)
        self._names: dict[tuple[bool, Hashable], str] = {}
        self._taken = Counter[str]()

    def __call__(self, key: Hashable, is_block: bool = False) -> str:
        """Items that differ only in their features or their types get a number."""
        if (is_block, key) not in self._names:
            name = self._block(key) if is_block else self._item(key)
            self._taken[name] += 1
            suffix = f" {self._taken[name]}" * (self._taken[name] > 1)
            self._names[is_block, key] = asp.string(name + suffix)
        return self._names[is_block, key]

    def steps(
        self, moves: Sequence[Move], made: Iterable[int], free: Mapping[Hashable, Instance]
    ) -> str:
        """The input of asp/steps.lp, for moves that have one instance each."""
        steps, needs, left_out = [], list[tuple[object, str]](), Numbering[Hashable]()
        for m in made:
            if (link := moves[m].meaning) is None:
                link = Link(free[moves[m].head], ())
            if isinstance(link, Link):
                steps.append((m, *self._step(link.instance)))
                others = [c for n, c in enumerate(link.instance.children) if n not in link.kept]
                needs += [(m, self(child)) for child in others]
                left_out.add(others)
        for item in left_out.agenda:
            needs += [(self(item), self(child)) for child in free[item].children]
            left_out.add(free[item].children)
        only = [self._step(free[item]) for item in left_out]
        facts = asp.facts("_step", steps) + asp.facts("_only", only) + asp.facts("_needs", needs)
        return asp.encoding("steps") + facts

    def _step(self, instance: Instance) -> tuple[str, str, str]:
        rules = " ".join(filter(None, (self._labels[rule] for rule in instance.rules[::-1])))
        children = ",".join(map(self, instance.children)) + "," * (len(instance.children) == 1)
        return self(instance.head), asp.string(rules), f"({children})"

    def _item(self, item: Hashable) -> str:
        if isinstance(item, Sealed):
            return f"the words of bag {item.bag}"
        if isinstance(item, Rest):
            return f"stretch {item.stretch} of bag {item.bag} from {item.position}"
        assert isinstance(item, tuple)
        nonterminal, values = item
        if nonterminal in self._goals:
            return "sentence"
        shown = (f"in bag {v}" if isinstance(v, int) else self._words(v) for v in values)
        return f"{self._categories.get(nonterminal) or 'part'}({', '.join(shown)})"

    def _block(self, block: Hashable) -> str:
        assert isinstance(block, tuple)
        kind = "word" if isinstance(block, Letter) else "block"
        return f"{kind} {self._words(block[1])} of bag {block[0]}"

    def _words(self, content: str) -> str:
        words = " ".join(self._candidates.words_of(content[:_MOST_WORDS_SHOWN]))
        return words + f" ... {len(content)} words" * (len(content) > _MOST_WORDS_SHOWN)
