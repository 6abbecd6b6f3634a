"""A grammar's rules as users see them."""

from typing import NamedTuple

from horngram.core.findings import Place


class Rule(NamedTuple):
    """A clause, a tree or a word's entry, with the `file` and `line` where it is written.

    The `text` is spelled as Horngram writes it, after the rule's name if it has one. For a rule of
    a template, a comment gives the use. What a rule lacks, such as a `weight`, is None.
    """

    text: str
    file: str
    line: int | None
    weight: float | None


class RuleUse(NamedTuple):
    """A `rule` that parses use, with a `count` and `probability` as a `Constituent`."""

    rule: Rule
    count: int | float  # type: ignore[assignment]
    probability: float | None


class PlacedRule(NamedTuple):
    """As a model gives it, which need not know its main file."""

    text: str
    place: Place
    weight: float | None = None

    def shown(self, main_file: str) -> Rule:
        text, place = self.text, self.place
        text = f"{place.rule}: {text}" if place.rule else text
        text = f"{text}  % as used at {place.use}" if place.use else text
        return Rule(text, place.file or main_file, place.line or None, self.weight)
