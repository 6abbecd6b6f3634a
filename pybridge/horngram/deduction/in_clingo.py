"""Parses a positive core grammar with clingo's grounder, into the forests that Prolog gives."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import count

from horngram.compile.normal_form.neighbours import EDGE_OF_SENTENCE
from horngram.compile.targets.datalog import Datalog, DatalogRule
from horngram.core.grammar.analysis import derivable
from horngram.core.grammar.rcg import Rcg
from horngram.deduction.base import Deduction, Packed, Piece, Words
from horngram.engine import asp
from horngram.forest.derivation import Step, Steps
from horngram.forest.hypergraph import NOTHING, Hypergraph

_LONGEST_UNFILTERED = 40


class ClingoDeduction(Deduction):
    def __init__(self, rcg: Rcg, program: Datalog, start: str) -> None:
        self.shared_steps = Steps(rcg, [])
        self._program = program
        self._goal = program.goals[start]
        self._sets = list(program.sets)

    def warm_up(self) -> None:
        asp.warm_up()

    def recognize(self, words: Words) -> bool:
        text, _ = self._instance(words, filtered=True)
        return asp.model(text + asp.encoding("accepted"), "parsing") is not None

    def text(self, words: Words) -> str:
        """A program that has an answer set, the forest, exactly if the sentence is accepted."""
        text, rules = self._instance(words, filtered=True)
        return text + "".join(rule.edges for rule in rules) + asp.encoding("accepted")

    def packed(self, words: Words) -> Packed:
        shown = sorted(asp.model(self.text(words), "parsing") or ())
        steps = {Step(None): 0}
        fresh = count(1)
        numbers: dict[tuple[int, ...], int] = defaultdict(lambda: next(fresh))
        edges: dict[int, list[int]] = defaultdict(list)
        for node, label, children, _ in shown:
            step = self._program.steps[label]
            if label and self._program.top_down:
                step = step._replace(ranges=tuple(zip(node[1::2], node[2::2], strict=True)))
            parts = [NOTHING] * (2 - len(children)) + [numbers[tuple(child)] for child in children]
            left = parts[0]
            for part in parts[1:-1]:
                pair = next(fresh)
                edges[pair], left = [0, left, part], pair
            edges[numbers[tuple(node)]] += (steps.setdefault(step, len(steps)), left, parts[-1])
        return Packed(Hypergraph.below(numbers[()], edges).edges[1:] if shown else [], list(steps))

    def longest_piece(self, words: Words) -> Piece | None:
        is_short = len(words) <= _LONGEST_UNFILTERED
        text, rules = self._instance(words, filtered=not is_short)
        for number in {rule.head for rule in rules} & self._program.pieces.keys():
            text += f"#show (I-J,I,{number}) : i{number}(I,J), I < J.\n"
            if is_short and self._program.top_down:
                text += f"c{number}(I,J) :- position(I), position(J), I < J.\n"
        found = sorted(asp.model(text, "parsing") or ())
        if not found:
            return None
        shortfall, start, _ = found[0]
        names = [self._program.pieces[row[2]] for row in found if row[:2] == found[0][:2]]
        return Piece(start, start - shortfall, names)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        vocabulary = list(self._program.words)
        rules = self._relevant(range(len(vocabulary)))
        grammar = self._text(rules) + asp.encoding("sentences") + _unfiltered(rules)
        grammar += f"vocabulary(0..{len(vocabulary) - 1}).\n"
        for length in range(longest + 1):
            found = asp.each_model(f"{grammar}length({length}).", "generating")
            yield from sorted([vocabulary[word] for _, word in sorted(model)] for model in found)

    def _instance(self, words: Words, filtered: bool) -> tuple[str, list[DatalogRule]]:
        numbers = dict(self._program.words)
        sentence = [numbers.setdefault(word, len(numbers)) for word in words]
        rules = self._relevant(sentence)
        text = f"{self._text(rules)}length({len(words)}).\n"
        text += asp.facts("word", ((word, position) for position, word in enumerate(sentence)))
        return text + (self._neighbours(rules, sentence) if filtered else _unfiltered(rules)), rules

    def _text(self, rules: list[DatalogRule]) -> str:
        return "".join([asp.encoding("forest"), self._goal, *(rule.deduction for rule in rules)])

    def _relevant(self, words: Collection[int]) -> list[DatalogRule]:
        """The grounder pays for every rule that it reads, so it gets only those that can fire."""
        given = [(~word, ()) for word in words]
        known = derivable([*given, *((rule.head, rule.needs) for rule in self._program.rules)])
        return [rule for rule in self._program.rules if known.issuperset(rule.needs)]

    def _neighbours(self, rules: list[DatalogRule], sentence: list[int]) -> str:
        classes = [EDGE_OF_SENTENCE, *map(self._program.classes.get, sentence), EDGE_OF_SENTENCE]
        allowed = [
            (number, position)
            for number in {number for rule in rules for number in rule.sets}
            for position, word_class in enumerate(classes)
            if word_class is None or self._sets[number] >> word_class & 1
        ]
        return asp.facts("before", allowed) + "after(Set,P-1) :- before(Set,P).\n"


def _unfiltered(rules: list[DatalogRule]) -> str:
    sets = max((number for rule in rules for number in rule.sets), default=0)
    return f"before(0..{sets},P) :- position(P).\nafter(0..{sets},P) :- position(P).\n"
