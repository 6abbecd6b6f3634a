"""Patterns for open classes of words. Python's own can take for ever, and cannot be interrupted."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

_STEP = re.compile(r"(\[\^?(?:[^\[\]\\]|\\.)+\]|\\[dwDW\W]|[^\\()\[\]{}|*+?^$])([*+?]?)")


class PatternError(ValueError):
    def __init__(self, message: str, at: int) -> None:
        super().__init__(message)
        self.at = at


class WordPattern(NamedTuple):
    """An unknown word that it matches is parsed as if it were the `example`."""

    text: str
    example: str
    steps: tuple[tuple[re.Pattern[str], str], ...]
    """The characters that each takes, and "", "?" or "*"."""

    def matches(self, word: str) -> bool:
        states = self._closed({0})
        for character in word:
            states = self._closed(
                {
                    number + (times != "*")
                    for number, (letters, times) in enumerate(self.steps)
                    if number in states and letters.match(character)
                }
            )
        return len(self.steps) in states

    def statement(self) -> str:
        example = self.example.replace("\\", "\\\\").replace('"', '\\"')
        return f'pattern /{self.text}/ as "{example}".\n'

    def _closed(self, states: set[int]) -> set[int]:
        for number, (_, times) in enumerate(self.steps):
            if times and number in states:
                states.add(number + 1)
        return states


def word_pattern(text: str, example: str) -> WordPattern:
    steps, at = list[tuple[re.Pattern[str], str]](), 0
    while at < len(text):
        if not (step := _STEP.match(text, at)):
            parts = r"letters, [a-z], \d, \w and ., each of which *, + or ? may follow"
            raise PatternError(f"a pattern is made of {parts}", at)
        try:
            letters = re.compile(re.sub(r"\\.|([&~|])", lambda s: "\\" + s[0][-1], step[1]))
        except re.error as error:
            raise PatternError(error.msg, at) from None
        steps += [(letters, ""), (letters, "*")] if step[2] == "+" else [(letters, step[2])]
        at = step.end()
    return WordPattern(text, example, tuple(steps))


def with_examples(
    tokens: list[str], patterns: Sequence[WordPattern], known: Collection[str]
) -> list[str]:
    """The first pattern that fits an unknown word decides."""
    return [
        token if token in known else next((p.example for p in patterns if p.matches(token)), token)
        for token in tokens
    ]
