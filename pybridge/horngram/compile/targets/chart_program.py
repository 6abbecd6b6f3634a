"""Writes a simple RCG as the facts that prolog/chart/chart.pl runs; that file describes them."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from horngram.compile.normal_form.binarization import BinaryGrammar
from horngram.compile.normal_form.boundaries import meeting, ranges_text
from horngram.compile.normal_form.corners import corners
from horngram.compile.normal_form.ordering import OrderedRule
from horngram.compile.normal_form.passes import NormalForm
from horngram.core.grammar.rcg import Rcg
from horngram.core.prolog.text import atom, listing
from horngram.core.tables import Numbering
from horngram.forest.derivation import Shape, Step


class SkeletonRule(NamedTuple):
    head: int
    parts: tuple[int, ...]
    shape: Shape
    step: int


class Skeleton(NamedTuple):
    """The rules over forms without their features, from which bounds on costs are worked out."""

    rules: list[SkeletonRule]
    words: dict[str, int]
    entries: dict[str, int]
    """The form of each start symbol that has words."""
    index_keys: list[tuple[int, int, bool]]
    """For each, the trigger, its component that is looked up, and whether that is touching."""


class ChartProgram(NamedTuple):
    text: str
    steps: list[Step]
    word_facts: dict[str, str]
    skeleton: Skeleton | None


def chart_program(rcg: Rcg, normal: NormalForm) -> ChartProgram:
    writer = _Writer(rcg, normal)
    facts = [*writer.facts(), *_unifications(normal.binary, normal.unbounded)]
    skeleton = writer.skeleton() if rcg.weighted else None
    return ChartProgram("\n".join(facts) + "\n", list(writer.steps), writer.word_facts, skeleton)


def _unifications(binary: BinaryGrammar, unbounded: bool) -> Iterator[str]:
    if unbounded:
        yield "unbounded."
    for (left, right, head, *goals), number in binary.unifications.items():
        yield f"unification({number},{left},{right},{head},{listing(goals)})."


class _Writer:
    def __init__(self, rcg: Rcg, normal: NormalForm) -> None:
        self._rcg = rcg
        binary, self._ordered, self._categories, self._entries, self._neighbours, _ = normal
        self._corners = corners(normal.ordered, normal.categories)
        self._goals = [(), *(texts[3:] for texts in binary.unifications)]
        self.steps = Numbering([Step(None)])  # The edges that leave the root have step 0.
        classes = self._neighbours.classes.items()
        self.word_facts = {self._categories[f].word or "": f"{f},{kind}" for f, kind in classes}
        self._empties = count()
        self._empty_uses: list[str] = []
        self._shapes = Numbering[Shape]()
        self._sets = Numbering([-1])
        self._index_keys = Numbering[tuple[int, int, bool, int]]()

    def facts(self) -> Iterator[str]:
        if any(
            self._goals[rule.origin.unification] for rule in self._ordered.rules if not rule.shape
        ):
            yield "empties_have_goals."
        yield from sorted(map(self._rule, self._ordered.rules), key=lambda text: text[0])
        yield from self._empty_uses
        yield from (f"word({atom(word)},{fact})." for word, fact in self.word_facts.items())
        for form in self._entries:
            name = atom(self._categories[form].predicate or "")
            yield f"entry({name},{len(self._ordered.forms[form].components)},{form})."
        for (form, component, touching, boundary), key in self._index_keys.items():
            kind = "touching" if touching else "apart"
            yield f"index_key({form},{key},{kind},{2 * component + 1},{boundary})."
            if touching and component == 0 and self._corners.below[form]:
                yield f"corners({key},{self._corners.below[form]:#x})."
        for shape, number in self._shapes.items():
            yield f"shape({number},{ranges_text(shape)})."
        forms = self._ordered.forms
        if not self._goals[1:] and all(len(form.components) < 2 for form in forms):
            yield f"context_free({len(forms)})."
        yield from self._forms()
        yield from self._classes()

    def skeleton(self) -> Skeleton:
        rules = [SkeletonRule(r.head, r.parts, r.shape, self._step(r)) for r in self._ordered.rules]
        words = {self._categories[form].word or "": form for form in self._neighbours.classes}
        starts = (form for form in self._entries if self._ordered.forms[form].components)
        entries = {self._categories[form].predicate or "": form for form in starts}
        return Skeleton(rules, words, entries, [key[:3] for key in self._index_keys])

    def _step(self, rule: OrderedRule) -> int:
        is_swapped = bool(rule.shape) and rule.shape[-1][-1] == 0
        step = Step(rule.origin.clause, rule.origin.order, is_swapped, shape=rule.shape)
        return self.steps[step]

    def _rule(self, rule: OrderedRule) -> str:
        origin = rule.origin
        step = self._step(rule)
        if not rule.shape:
            left, right = [*rule.parts, "none", "none"][:2]
            number = next(self._empties)
            self._empty_uses += [f"empty_use({part},{number})." for part in rule.parts or ["none"]]
            return f"empty({number},{left},{right},{step},{rule.head},{origin.unification})."
        side = rule.shape[-1][-1]
        trigger, others = rule.parts[side], rule.parts[:side] + rule.parts[side + 1 :]
        unification = origin.unification if side else -origin.unification
        shape = self._shapes[rule.shape]
        after = self._sets[self._neighbours.after[rule.head, len(rule.shape) - 1]]
        common = f"{step},{rule.head},{after},{shape},{unification}"
        if not others or not self._ordered.forms[others[0]].components:
            return f"unary({trigger},{common},{others[0] if others else 'none'})."
        where = meeting(rule.shape)
        key = self._index_keys[trigger, where.component, where.touching, where.trigger_boundary]
        first = self._sets[
            self._neighbours.first[trigger, where.component] if where.touching else -1
        ]
        kind = "touching" if where.touching else "apart"
        return f"binary({others[0]},{first},{kind},{key},{where.waiting_boundary},{common})."

    def _forms(self) -> Iterator[str]:
        sides = (self._neighbours.before, self._neighbours.after)
        for number, form in enumerate(self._ordered.forms):
            word, predicate, arguments = self._categories[number]
            if word is None and form.components:
                gap = int(self._rcg.gaps and predicate is not None)
                sets = (
                    self._sets[side[number, n]]
                    for n in range(len(form.components))
                    for side in sides
                )
                corner = self._corners.bit.get(number, -1)
                yield f"surroundings({number},{gap},{corner},{listing(sets)})."
            if predicate is not None:
                places = {arguments[n]: place for place, n in enumerate(form.components, 1)}
                layout = listing(places.get(n, 0) for n in range(self._rcg.arities[predicate]))
                label = self._rcg.label(predicate)
                shown = "hidden" if label is None else f"shown({atom(label)})"
                yield f"form({number},{atom(predicate)},{shown},{layout})."

    def _classes(self) -> Iterator[str]:
        """Turns the table around: for each class, a bit for each set that it belongs to."""
        width = 1 + max(self._neighbours.classes.values(), default=0)
        everything = (1 << width) - 1
        rows = [format(classes & everything, f"0{width}b") for classes in reversed(self._sets)]
        for number, column in enumerate(zip(*rows, strict=True)):
            yield f"class({width - 1 - number},{int(''.join(column), 2):#x})."
        yield f"class(any,{(1 << len(rows)) - 1:#x})."
