"""All the parses of one sentence."""

import math
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from itertools import islice
from typing import Any, Literal, TypeVar

from horngram.api.display import forest_svg
from horngram.core.errors import HorngramError, LimitError, TimeLimitError, UsageError
from horngram.core.grammar.rcg import Range
from horngram.core.lazy import cached_property
from horngram.core.marks import Arc, Constituent, Kind
from horngram.core.numbers import plain_number
from horngram.core.parse import Parse
from horngram.core.rules import RuleUse
from horngram.parsing.base import Analysis, Rejected
from horngram.runtime import rejections
from horngram.runtime.arguments import whole_number
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.outcomes import Outcome
from horngram.runtime.questions import Questions, runs

Answer = TypeVar("Answer")
Row = TypeVar("Row", Arc, Constituent)


class Forest:
    """True if the sentence is accepted. Iterating gives its parses lazily, best first.

    >>> forest = horngram.loads("S(X Y) -> S(X) S(Y). S(a).").parse("a a a")
    >>> forest.count, [str(parse.tree) for parse in forest]
    (2, ['(S (S (S a) (S a)) (S a))', '(S (S a) (S (S a) (S a)))'])

    A forest can be pickled, and takes its grammar along. What the search left of its timeout
    bounds each later question, such as `count` or a pass over the parses.

    A forest from `Grammar.parse_many` may stand for a sentence on which the search failed. Its
    `status` and `message` then say so, and asking anything else raises that error.
    """

    def __init__(self, grammar: LoadedGrammar, outcome: Outcome, is_scored: bool = False) -> None:
        self._is_scored = is_scored
        self.words = tuple(outcome.words)
        _, self._outcome, self._budget = outcome
        self._grammar = grammar

    @property
    def sentence(self) -> str:
        """The `words` that were parsed, with blanks between them.

        >>> horngram.load("english").parse(["she", "sleeps"]).sentence
        'she sleeps'
        """
        return " ".join(self.words)

    @property
    def status(self) -> Literal["accepted", "rejected", "timeout", "error"]:
        """The last two are for a sentence of a batch on which the search failed.

        >>> horngram.load("english").parse("she sleep").status
        'rejected'
        """
        if isinstance(self._outcome, HorngramError):
            return "timeout" if isinstance(self._outcome, TimeLimitError) else "error"
        return "accepted" if self else "rejected"

    @cached_property
    def message(self) -> str | None:
        """Why the sentence was not accepted.

        >>> horngram.load("copy").parse("a a").message is None
        True
        """
        return rejections.message(self._grammar, Outcome(self.words, self._outcome, self._budget))

    @property
    def unknown_words(self) -> list[str]:
        """The words of the sentence that the grammar lacks, each once.

        >>> horngram.load("english").parse("she sleps").unknown_words
        ['sleps']
        """
        return self._grammar.unknown(self.words)

    @cached_property
    def count(self) -> int | float | None:
        """The exact number of parses, or `math.inf`; None for a commutative grammar's witness.

        >>> horngram.load("english").parse("Kim sees the man with a telescope").count
        2
        """
        return self._once(self._analysis.count)

    def best(self, k: int = 1) -> list[Parse]:
        """The `k` most probable parses; without weights, the `k` smallest.

        >>> print(horngram.load("english").parse("she sleeps").best()[0].tree)
        (S (NP she) (VP (V sleeps)))
        """
        most = min(whole_number("number of parses", k), sys.maxsize)
        parses = (self.whole() if most > 1 else self)._analysis.parses  # noqa: SLF001
        return copy(self._budget).run(lambda: list(islice(parses(), most)))

    def whole(self) -> "Forest":
        """The forest of all the witnesses, where this has one; otherwise this forest itself.

        >>> horngram.loads("S(a & X) -> S(X). S(b & X) -> S(X). S(ε).").parse("a b").whole().count
        2
        """
        budget, analysis = copy(self._budget), self._analysis
        if (whole := budget.run(analysis.whole)) is analysis:
            return self
        return Forest(self._grammar, Outcome(self.words, whole, budget))

    def witnesses(self) -> Iterator[Parse]:
        """Each derivation of a commutative grammar once, lazily; for any other, each parse.

        >>> forest = horngram.loads("S(a & X) -> S(X). S(b & X) -> S(X). S(ε).").parse("a b")
        >>> sorted(parse.derivation for parse in forest.witnesses())
        ['S#1(S#2(S#3))', 'S#2(S#1(S#3))']
        """
        return copy(self._budget).each(self._analysis.witnesses)

    @cached_property
    def logprob(self) -> float | None:
        """The logarithm of the sum of all parses' weights; inf if it diverges, None without any.

        >>> forest = horngram.loads("S(X Y) -> S(X) S(Y) [0.5]. S(a) [0.5].").parse("a a a")
        >>> round(forest.logprob, 3), forest.entropy
        (-2.773, 1.0)
        """
        if not self:
            return -math.inf if self._is_scored or self._grammar.model.is_weighted else None
        return self._once(self._questions.logprob)

    @cached_property
    def entropy(self) -> float:
        """In bits, over the parses. Without weights they are equally likely.

        >>> horngram.loads("S(X) -> A(X). S(a). A(a).").parse("a").entropy
        1.0
        """
        return self._once(self._questions.entropy) if self else 0.0

    def constituents(self) -> list[Constituent]:
        """The nodes of all the parses' trees that cover words, by place and then by label.

        >>> horngram.load("english").parse("she sleeps").constituents()[0]
        Constituent(label='NP', ranges=((0, 1),), count=1, probability=1.0)
        """
        return self._marginals("constituents", Constituent)

    def arcs(self) -> list[Arc]:
        """The arcs of all the parses of a dependency grammar, by dependent and then by head.

        >>> [arc[:3] for arc in horngram.load("beans").parse("Peter eats beans").arcs()]
        [(2, 1, 'subj'), (0, 2, 'root'), (2, 3, 'obj')]
        """
        if not self._grammar.has_arcs:
            raise UsageError("only the parses of a dependency grammar have arcs")
        return self._marginals("arcs", Arc)

    def rules(self) -> list[RuleUse]:
        """The rules that the parses use, in the order of `Grammar.rules`.

        >>> forest = horngram.loads("S(X Y) -> S(X) S(Y). S(a). S(b).").parse("a a a")
        >>> [(use.rule.text, use.count, use.probability) for use in forest.rules()]
        [('S(X Y) -> S(X) S(Y).', 4, 2.0), ('S(a) -> ε.', 6, 3.0)]
        """

        def rows() -> list[RuleUse]:
            rules, found = self._grammar.rules, self._questions.uses(self._grammar.model.rule_of)
            return [RuleUse(rules[number], count, share) for number, count, share in found]

        return copy(self._budget).run(rows) if self else []

    def fold(
        self,
        value: Callable[[str, tuple[Range, ...]], Any],
        plus: Callable[[Any, Any], Any] = operator.add,
        times: Callable[[Any, Any], Any] = operator.mul,
    ) -> Any:
        """The `plus`, over all parses, of the `times` of the values of each one's constituents.

        It does not list them, so the operations must be those of a commutative semiring. A forest
        without parses gives 0, and a parse without constituents 1.

        >>> forest = horngram.load("english").parse("Kim sees the man with a telescope")
        >>> forest.fold(lambda label, ranges: label == "NP", max, lambda a, b: a + b)
        4
        """
        if not all(map(callable, (value, plus, times))):
            raise UsageError("a fold takes functions: value(label, ranges), plus and times")
        return copy(self._budget).run(self._questions.fold, value, plus, times) if self else 0

    def containing(self, label: str, *ranges: Range) -> "Forest":
        """The forest of the parses that have this constituent.

        >>> forest = horngram.load("english").parse("Kim sees the man with a telescope")
        >>> forest.containing("NP", (2, 7)).count, forest.without("NP", (2, 4)).count
        (1, 0)
        """
        return self._narrowed(label, ranges, True)

    def without(self, label: str, *ranges: Range) -> "Forest":
        """The forest of the parses that lack this constituent.

        >>> forest = horngram.load("english").parse("Kim sees the man with a telescope")
        >>> forest.without("NP", (2, 7)).count
        1
        """
        return self._narrowed(label, ranges, False)

    def sample(self, k: int = 1, *, seed: int | None = None) -> list[Parse]:
        """`k` parses, drawn independently by weight; none from an empty forest.

        >>> [parse.sentence for parse in horngram.load("copy").parse("a a").sample(2, seed=1)]
        ['a a', 'a a']
        """
        wanted = whole_number("number of samples", k)
        seed = plain_number(seed)
        if seed is not None and not isinstance(seed, int):
            raise UsageError(f"a seed is a whole number, not {seed!r}")
        return copy(self._budget).run(lambda: self._questions.sample(wanted, seed)) if self else []

    def _marginals(self, kind: Kind, row: type[Row]) -> list[Row]:
        def rows() -> list[Row]:
            # There may be 100,000, and a named tuple's own constructor is twice as slow.
            found, make = self._questions.marginals(kind), tuple.__new__
            return [make(row, one[0] + one[1:]) for one in found]

        return copy(self._budget).run(rows) if self else []

    def _narrowed(self, label: str, ranges: Iterable[Range], wanted: bool) -> "Forest":
        place, budget = runs(ranges), copy(self._budget)
        if not self:
            return self
        analysis = budget.run(lambda: self._questions.narrowed(label, place, wanted))
        return Forest(self._grammar, Outcome(self.words, analysis, budget), self._is_scored)

    @cached_property
    def _questions(self) -> Questions:
        return Questions(self._analysis)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_questions"}

    def __bool__(self) -> bool:
        return not isinstance(self._analysis, Rejected)

    def __iter__(self) -> Iterator[Parse]:
        return copy(self._budget).each(self._analysis.parses)

    def __repr__(self) -> str:
        try:
            count = self.count if self.status == "accepted" else None
        except LimitError:
            count = None
        if count is None:
            return f"<Forest of {self.sentence!r}: {self.status}>"
        huge = count != math.inf and int(count).bit_length() > 1000
        size = f"about 10^{math.log10(count):.0f}" if huge else count
        return f"<Forest of {self.sentence!r}: {size} {'parse' if count == 1 else 'parses'}>"

    def _repr_html_(self) -> str:
        """For Jupyter: the first parses."""
        message = self.message

        def drawn() -> str:
            is_accepted = self.status == "accepted"
            count, parses = (self.count, list(islice(self, 3))) if is_accepted else (None, [])
            return forest_svg(self.sentence, self.status, count, parses, message)

        return copy(self._budget).run(drawn)

    def _once(self, work: Callable[[], Answer]) -> Answer:
        """Work whose result is kept is charged for good; work that fails is not."""
        budget = copy(self._budget)
        try:
            answer = budget.run(work)
        except LimitError as error:
            raise self._grammar.advised(error) from None
        self._budget = budget
        return answer

    @property
    def _analysis(self) -> Analysis:
        if isinstance(self._outcome, HorngramError):
            raise self._outcome
        return self._outcome
