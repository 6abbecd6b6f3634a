"""The core grammar, to which every formalism is lowered: an RCG with features and weights.

The definitions are those of Kallmeyer and Parmentier (section 3), and Boullier's for negation.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from horngram.core.grammar.features import NO_FEATURES, Struct, Value, Var, names_in
from horngram.core.lazy import cached_property
from horngram.core.shelf import shelved

Symbol: TypeAlias = int | str
"""A range variable, numbered within its clause, or a word."""
Argument: TypeAlias = tuple[Symbol, ...]
Range: TypeAlias = tuple[int, int]
_MOST_ENTRY_WORDS = 4
BRACES = "horngram_braces"


def coalesced(ranges: Iterable[Range]) -> list[Range]:
    """In order, with those that touch or overlap made one."""
    merged: list[Range] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


class Call(NamedTuple):
    predicate: str
    arguments: tuple[Argument, ...]
    features: Struct = NO_FEATURES


class Test(NamedTuple):
    """A call of `eq`, `eqlen` or `len`."""

    name: str
    arguments: tuple[Argument, ...]
    length: int | None = None
    negated: bool = False


class Goal(NamedTuple):
    """A Prolog goal that a formalism runs on feature values, once the calls have given them."""

    module: str
    name: str
    constants: tuple[int | str, ...]
    values: tuple[tuple[str, Value], ...]
    """Each with the name of its sort: values of one sort are encoded alike."""

    @property
    def code(self) -> "Code | None":
        """If this is the author's own goal."""
        if self.module != BRACES:
            return None
        where, prolog, written = map(str, self.constants[:3])
        after, *ranges = map(int, self.constants[3:])
        return Code(where, prolog, written, after, tuple(ranges))


class Code(NamedTuple):
    where: str
    prolog: str
    """In it the feature variable ?v is _F_v."""
    written: str
    after: int
    """How many of the clause's calls come before it."""
    ranges: tuple[int, ...]
    """The range variables that it mentions."""


def code_goal(code: Code, variables: Iterable[str]) -> Goal:
    """`variables` are the feature variables that it mentions."""
    values = tuple((f"{code.where} {code.written} ?{name}", Var(name)) for name in variables)
    return Goal(BRACES, "braces", (*code[:4], *code.ranges), values)


class Clause(NamedTuple):
    head: Call
    body: tuple[Call, ...] = ()
    negative: tuple[Call, ...] = ()
    tests: tuple[Test, ...] = ()
    weight: float | None = None
    goals: tuple[Goal, ...] = ()
    lead: int | None = None
    """The call to build the clause outward from, if one is known to be rare."""
    names: tuple[str, ...] = ()
    """What the author called the range variables."""
    label: str | None = None
    """What trees in Prolog show for this clause, in place of its predicate."""

    def calls(self) -> tuple[Call, ...]:
        return (self.head, *self.body, *self.negative)

    def right_arguments(self) -> list[Argument]:
        parts: tuple[Call | Test, ...] = (*self.body, *self.negative, *self.tests)
        return [argument for part in parts for argument in part.arguments]

    def words(self) -> Iterator[str]:
        for argument in (*self.head.arguments, *self.right_arguments()):
            yield from (symbol for symbol in argument if isinstance(symbol, str))

    def lone_word(self) -> str | None:
        """The word of a lexical clause, such as `N(dog)`."""
        arguments = self.head.arguments
        if self.body or self.negative or self.tests or self.goals or len(arguments) != 1:
            return None
        return word if len(arguments[0]) == 1 and isinstance(word := arguments[0][0], str) else None

    def is_entry(self) -> bool:
        """Whether it only gives words, each in an argument of its own, as `V(kommt, an)`."""
        symbols = [symbol for argument in self.head.arguments for symbol in argument]
        is_plain = not (self.body or self.negative or self.tests or self.goals)
        is_spread = 0 < len(symbols) == sum(map(bool, self.head.arguments)) <= _MOST_ENTRY_WORDS
        return is_plain and is_spread and all(isinstance(symbol, str) for symbol in symbols)

    def extensions(self) -> set[str]:
        """What this clause uses beyond a simple RCG."""
        right = self.right_arguments()
        on_left = [s for argument in self.head.arguments for s in argument if isinstance(s, int)]
        on_right = [s for argument in right for s in argument if isinstance(s, int)]
        left_set, right_set = set(on_left), set(on_right)
        uses = {
            "combinatorial": len(on_right) != len(right) or any(len(a) != 1 for a in right),
            "non-linear": len(left_set) < len(on_left) or len(right_set) < len(on_right),
            "erasing": left_set != right_set,
            "negation": self.negative,
            "built-in tests": self.tests,
            "Prolog goals": self.goals and self.goals[0].code,
        }
        return {name for name, used in uses.items() if used}


@dataclass(frozen=True)
class Rcg:
    clauses: Sequence[Clause]
    entries: tuple[str, ...]
    """The predicates that a parse may start from; the first is the default."""
    labels: dict[str, str | None] = field(default_factory=dict)
    """Where trees show a predicate under another name, or (None) splice its children in."""
    gaps: bool = False
    """Whether the arguments of a predicate must be in order with words between them."""
    terms: bool = False
    """Whether a sentence is the symbols of a term, which Prolog goals then take as a term."""
    originals: dict[int, int] = field(default_factory=dict)
    """For a clause that is a copy, the one whose number derivations show."""
    observed: frozenset[str] = frozenset()
    """The predicates whose features a chart keeps, even where they decide nothing."""
    own_code: tuple[tuple[str, str], ...] = ()
    """The name and the text of each Prolog file that its goals may call."""
    is_dcg: bool = False
    """Whether its features are a DCG's arguments, which mean just what they do in Prolog."""

    @property
    def runs_code(self) -> bool:
        return "Prolog goals" in self.extensions

    def shown_number(self, clause: int) -> int:
        return self.originals.get(clause, clause) + 1

    def label(self, predicate: str) -> str | None:
        return self.labels.get(predicate, predicate)

    def summarise(self) -> None:
        """Works out now what parsing will ask, so that it is cached with the grammar."""
        _ = self.vocabulary, self.extensions, self.weighted, self.has_features
        _ = self.is_context_free, self.weight_range, self.tags

    def __getstate__(self) -> dict[str, object]:
        state = {k: v for k, v in vars(self).items() if k not in ("lone_words", "phrasal")}
        return state | {"clauses": shelved(self.clauses, _packed, _unpacked)}

    @cached_property
    def lone_words(self) -> list[str | None]:
        return list(map(Clause.lone_word, self.clauses))

    @cached_property
    def phrasal(self) -> list[Clause]:
        """The clauses that are not lexical, which in a large grammar are few."""
        return [c for c, word in zip(self.clauses, self.lone_words, strict=True) if word is None]

    @cached_property
    def arities(self) -> dict[str, int]:
        calls = (
            c for clause in self.clauses for c in (clause.head, *clause.body, *clause.negative)
        )
        return {call.predicate: len(call.arguments) for call in calls}

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        others = (word for clause in self.phrasal for word in clause.words())
        return frozenset([*(word for word in self.lone_words if word is not None), *others])

    @cached_property
    def extensions(self) -> Counter[str]:
        """How many clauses use each extension; empty for a simple RCG."""
        return Counter(name for clause in self.phrasal for name in sorted(clause.extensions()))

    @cached_property
    def weighted(self) -> bool:
        return any(clause.weight is not None for clause in self.clauses)

    @cached_property
    def tags(self) -> frozenset[str]:
        """The categories that rewrite to a word."""
        pairs = zip(self.clauses, self.lone_words, strict=True)
        names = {clause.head.predicate for clause, word in pairs if word is not None}
        names.update(clause.head.predicate for clause in self.phrasal if clause.is_entry())
        return frozenset(filter(None, map(self.label, names)))

    @cached_property
    def weight_range(self) -> tuple[float, float]:
        weights = [clause.weight for clause in self.clauses if clause.weight is not None]
        return min(weights, default=1), max(weights, default=1)

    @cached_property
    def has_features(self) -> bool:
        calls = (call for clause in self.phrasal for call in clause.calls())
        return any(c.head.features.features for c in self.clauses) or any(
            c.features.features for c in calls
        )

    @cached_property
    def feature_names(self) -> frozenset[str]:
        """At any depth, with the reserved ones."""
        values = {call.features for clause in self.clauses for call in clause.calls()}
        return frozenset(name for value in values for name in names_in(value))

    @cached_property
    def is_context_free(self) -> bool:
        """Whether each clause has one argument, which is its calls and words in their order."""

        def is_plain(clause: Clause) -> bool:
            [argument, *others] = clause.head.arguments or [(), ()]
            variables = [((symbol,),) for symbol in argument if isinstance(symbol, int)]
            return not others and variables == [call.arguments for call in clause.body]

        return not self.extensions and all(map(is_plain, self.phrasal))


def _packed(clause: Clause) -> object:
    """Named tuples are slow to pickle, and most clauses of a large grammar are lexical."""
    if clause.lone_word() is None or clause.label is not None:
        return clause
    return (*clause.head, clause.weight)


def _unpacked(packed: Clause | tuple[str, tuple[Argument, ...], Struct, float | None]) -> Clause:
    return packed if isinstance(packed, Clause) else Clause(Call(*packed[:3]), weight=packed[3])
