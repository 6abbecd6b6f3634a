"""Word by word, and token by token."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any

from horngram.core.bounds.budget import Budget
from horngram.core.errors import UsageError
from horngram.runtime.arguments import words_of
from horngram.runtime.loaded import LoadedGrammar

if TYPE_CHECKING:  # NumPy takes long to import.
    import numpy as np
    from numpy.typing import NDArray

    from horngram.runtime.guides import Place, Spelling
    from horngram.runtime.prefixes import Read


class Prefix:
    """The first words of a sentence. It is true if some sentence begins so.

    It never changes, so threads and the hypotheses of a beam can share it.

    >>> prefix = horngram.load("anbncn").prefix("a a")
    >>> list(prefix.after("b").next_words()), bool(prefix.after("c")), prefix.words
    (['b'], False, ('a', 'a'))
    """

    __slots__ = ("__weakref__", "_read")

    def __init__(self, read: "Read") -> None:
        self._read = read

    def after(self, word: str | tuple[str, str], *, timeout: float | None = None) -> "Prefix":
        """With one more word, for that word's work alone.

        >>> horngram.load("anbncn").prefix().after("a")
        <Prefix 'a'>
        """
        return Prefix(Budget(timeout).run(self._read.after, *words_of([word])))  # type: ignore[arg-type]

    def next_words(self, *, timeout: float | None = None) -> dict[str, float | None]:
        """As `Grammar.next_words`.

        >>> horngram.loads("S(a) [0.25]. S(a b) [0.75].").prefix("a").next_words()
        {'b': 0.75, '': 0.25}
        """
        return Budget(timeout).run(self._read.next_words)

    @property
    def words(self) -> tuple[str, ...]:
        """Those that have been read.

        >>> horngram.load("anbncn").prefix("a a").words
        ('a', 'a')
        """
        return tuple(self._read.words())

    @property
    def logprob(self) -> float | None:
        """The natural logarithm of the weight of all that begins so; None without weights.

        >>> round(horngram.loads("S(a b) [0.5]. S(c) [0.5].").prefix("a").logprob, 3)
        -0.693
        """
        return Budget(None).run(self._read.logprob)

    def __bool__(self) -> bool:
        return self._read.beginning is not None

    def __repr__(self) -> str:
        return f"<Prefix {' '.join(self.words)!r}{'' if self else ' of no sentence'}>"

    def __reduce__(self) -> tuple[object, ...]:
        asked = self._read.asked
        return prefix_of, (self._read.grammar, self.words, asked.max_length, asked.is_exact)


def prefix_of(
    grammar: LoadedGrammar, words: Sequence[str], max_length: int | None, exact: bool
) -> Prefix:
    from horngram.runtime import prefixes

    grammar.require_length(words)
    read = prefixes.empty(grammar, max_length, exact=exact)
    for word in words:
        read = read.after(word)
    return Prefix(read)


class Guide:
    """Says which of a language model's tokens keep a text within a grammar. It never changes.

    It is true if the text so far begins some sentence.

    >>> guide = horngram.load("anbncn").guide([b"a", b" a", b" b", b" c", b""], end=4)
    >>> guide.after(0).mask().tolist()
    [False, True, True, False, False]
    """

    __slots__ = ("__weakref__", "_has_ended", "_places", "_spelling")

    def __init__(
        self, spelling: "Spelling", places: "Sequence[Place]", has_ended: bool = False
    ) -> None:
        self._spelling, self._places, self._has_ended = spelling, places, has_ended

    def mask(self, *, timeout: float | None = None) -> "NDArray[np.bool_]":
        """For each token, whether it may come next. After the end, only that may come again.

        >>> horngram.loads("S(a).").guide([b"a", b"b", b""], end=2).mask().tolist()
        [True, False, False]
        """
        mask = Budget(timeout).run(self._spelling.mask, self._places)
        mask[self._spelling.end] |= self._has_ended
        return mask

    def after(self, token: int, *, timeout: float | None = None) -> "Guide":
        """After a token that is not allowed, none is.

        >>> horngram.loads("S(a).").guide([b"a", b"b", b""], end=2).after(0).mask().tolist()
        [False, False, True]
        """
        spelling, budget = self._spelling, Budget(timeout)
        token = _token(token, len(spelling.tokens))
        if token == spelling.end:
            return Guide(
                spelling, [], self._has_ended or budget.run(spelling.can_end, self._places)
            )
        text = spelling.tokens[token]
        return Guide(
            spelling, [] if text is None else budget.run(spelling.after, self._places, text)
        )

    def __bool__(self) -> bool:
        return bool(self._places) or self._has_ended


def guide_of(
    grammar: LoadedGrammar, tokens: Iterable[bytes | None], end: int, max_length: int | None
) -> Guide:
    from horngram.runtime import prefixes
    from horngram.runtime.guides import Spelling

    if isinstance(tokens, str | bytes | dict) or not isinstance(tokens, Iterable):
        raise UsageError("give the tokens as a list, with the bytes of each at its number")
    texts = list(tokens)
    for number, text in enumerate(texts):
        if not isinstance(text, bytes | None):
            raise UsageError(
                f"a token is bytes, or None if it is never allowed; {number} is {text!r}"
            )
    end, empty = _token(end, len(texts)), prefixes.empty(grammar, max_length).beginning
    spelling = Spelling(empty.vocabulary if empty else [], texts, end)
    return Guide(spelling, spelling.first_places(empty))


def _token(token: Any, size: int) -> int:
    """A tensor of one integer will do."""
    number = token if isinstance(token, Integral) or not hasattr(token, "item") else token.item()
    if not (isinstance(number, Integral) and 0 <= int(number) < size):
        raise UsageError(f"a token is a number from 0 to {size - 1}, not {token!r}")
    return int(number)
