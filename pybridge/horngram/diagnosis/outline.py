"""A grammar's statements, reduced to the names that a slip of the keyboard can spoil."""

from collections.abc import Collection, Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from horngram.core.findings import START_SYMBOL, Place
from horngram.core.grammar.analysis import derivable
from horngram.core.grammar.features import NO_FEATURES, Value, variables
from horngram.core.grammar.rcg import Clause

NAMES_OF_NOTHING = frozenset(["epsilon", "Epsilon", "ϵ", "ɛ", "∅"])


class Role(Enum):
    GIVES = "gives"
    ASKS = "asks"
    LABELS = "labels"


class Mention(NamedTuple):
    role: Role
    category: str
    features: Value = NO_FEATURES


class Statement(NamedTuple):
    place: Place
    mentions: Sequence[Mention]
    words: Collection[str] = ()
    linked: Collection[str] = ()
    """The feature variables that it also uses outside its categories."""

    def categories(self, role: Role) -> list[str]:
        return [mention.category for mention in self.mentions if mention.role is role]


def clause_statement(clause: Clause, place: Place) -> Statement:
    head, *calls = clause.calls()
    asked = (Mention(Role.ASKS, call.predicate, call.features) for call in calls)
    linked = [name for goal in clause.goals for _, v in goal.values for name in variables(v)]
    mentions = (Mention(Role.GIVES, head.predicate, head.features), *asked)
    words = [word for argument in head.arguments for word in argument if isinstance(word, str)]
    return Statement(place, mentions, words, linked)


def start_statement(category: str, features: Value = NO_FEATURES) -> Statement:
    return Statement(START_SYMBOL, [Mention(Role.ASKS, category, features)])


def within_reach(statements: Sequence[Statement], words: Iterable[str]) -> set[Place]:
    """The places that a parse of these words could use, if what looks like a slip were mended."""

    def rules(some: Iterable[Statement]) -> list[tuple[str, list[str]]]:
        return [(name, s.categories(Role.ASKS)) for s in some for name in s.categories(Role.GIVES)]

    given, productive = set(words), derivable(rules(statements))
    given.update(mention.category for s in statements for mention in s.mentions)
    given.update(NAMES_OF_NOTHING, "&")
    fitting = [s for s in statements if given.issuperset(s.words) or "|" in s.words]
    hopeless = {name for s in statements for name in s.categories(Role.ASKS)} - productive
    found = derivable([*rules(fitting), *((name, []) for name in hopeless)])
    return {s.place for s in fitting if found.issuperset(s.categories(Role.ASKS))}
