"""What a value keeps, when it is only wanted as a part of one term or of some sentences.

A part that cannot appear there becomes JUNK. It is not dropped, since a rule further up may erase
it. So the values are finitely many, and yet no structure is lost.
"""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby

from horngram.core.semantics.lambdas import (
    Abstraction,
    Application,
    Constant,
    Lambda,
    Name,
    Operation,
    free_names,
    parts,
    with_parts,
)
from horngram.core.semantics.normalization import FREE, PAIR, THEN, WORD, nameless, normal_form
from horngram.core.semantics.term_text import spellings, spine
from horngram.core.walk import preorder

JUNK = Constant("\tjunk")


class Target(ABC):
    def __init__(self, size: int) -> None:
        self._largest = 120 + 6 * size
        self.has_given_up = False

    def reduced(self, term: Lambda) -> Lambda | None:
        """Variables alone can grow without end, as Church's numerals do."""
        term = self._reduced(term)
        if sum(1 for _ in preorder(term, parts)) <= self._largest:
            return term
        self.has_given_up = True
        return None

    @abstractmethod
    def is_met(self, term: Lambda) -> bool: ...

    @abstractmethod
    def _reduced(self, term: Lambda) -> Lambda: ...

    def _within(self, term: Lambda) -> Lambda:
        """For a term whose parts may yet be erased one by one."""
        below = [self._reduced(part) for part in parts(term)]
        if below[:1] == [JUNK] and not (isinstance(term, Operation) and term.operator == PAIR):
            return JUNK
        return with_parts(term, below)


class TermTarget(Target):
    """Terms are compared up to η."""

    def __init__(self, term: Lambda) -> None:
        nodes = list(preorder(term := _eta_reduced(term), parts))
        super().__init__(len(nodes))
        self._key = nameless(normal_form(term))
        self._uses: dict[str, list[list[Lambda]]] = defaultdict(list)
        partial = {id(node.function) for node in nodes if isinstance(node, Application)}
        for head, arguments in (spine(node) for node in nodes if id(node) not in partial):
            if isinstance(head, Constant):
                self._uses[head.text].append(arguments)

    def is_met(self, term: Lambda) -> bool:
        return nameless(normal_form(_eta_reduced(term))) == self._key

    def _reduced(self, term: Lambda) -> Lambda:
        head, arguments = spine(term)
        if not isinstance(head, Constant):
            return self._within(term)
        for wanted in self._uses.get(head.text, ()):
            # There may be fewer arguments so far, or more that η will take away.
            if all(map(_may_be_a_variable, arguments[len(wanted) :])) and all(
                _fits(arg, other, {}) for arg, other in zip(arguments, wanted, strict=False)
            ):
                return self._rigid(term)
        return JUNK

    def _rigid(self, term: Lambda) -> Lambda:
        if isinstance(term, Abstraction) or isinstance(spine(term)[0], Constant):
            return with_parts(term, [self._rigid(part) for part in parts(term)])
        return self._within(term)


def _may_be_a_variable(term: Lambda) -> bool:
    while isinstance(term, Abstraction):
        term = term.body
    return not isinstance(spine(term)[0], Constant)


def _fits(term: Lambda, wanted: Lambda, bound: Mapping[str, str]) -> bool:
    """`bound` pairs the variables that constants bind; the others may become anything."""
    if isinstance(term, Abstraction):
        if not isinstance(wanted, Abstraction):
            name = f"η{term.variable}"
            wanted = Abstraction(name, Application(wanted, Name(name)))
        return _fits(term.body, wanted.body, {**bound, term.variable: wanted.variable})
    head, arguments = spine(term)
    if isinstance(head, Operation) or (isinstance(head, Name) and head.name not in bound):
        return True
    if isinstance(wanted, Abstraction):
        name = f"η{wanted.variable}"
        return _fits(Application(term, Name(name)), wanted.body, {**bound, name: wanted.variable})
    other, others = spine(wanted)
    paired = Name(bound[head.name]) if isinstance(head, Name) else head
    return (
        (type(paired), paired[0]) == (type(other), other[0])
        and len(arguments) == len(others)
        and all(_fits(a, b, bound) for a, b in zip(arguments, others, strict=True))
    )


def _eta_reduced(term: Lambda) -> Lambda:
    term = with_parts(term, list(map(_eta_reduced, parts(term))))
    if isinstance(term, Abstraction) and isinstance(body := term.body, Application):
        is_last = isinstance(body.argument, Name) and body.argument.name == term.variable
        if is_last and all(name.name != term.variable for name in free_names(body.function)):
            return body.function
    return term


class Sentences(Target):
    """Those of at most `longest` words; or, with `words`, just that one."""

    def __init__(self, longest: int, words: Sequence[str] | None = None) -> None:
        super().__init__(longest)
        self._longest = longest
        self._words = words
        self._stock = Counter(words or ())
        self._text = _joined(words or ())

    def is_met(self, term: Lambda) -> bool:
        words = _shown(term)
        is_string = all(map(_is_string, preorder(term, _operands)))
        if not is_string or self._words is None:
            return is_string
        return Counter(words) == self._stock and tuple(self._words) in spellings(term)

    def _reduced(self, term: Lambda) -> Lambda:
        if not _is_string(term):
            return self._within(term)
        term = with_parts(term, [self._reduced(part) for part in _operands(term)] or parts(term))
        words = _shown(term)
        if JUNK in _operands(term) or len(words) > self._longest:
            return JUNK
        if self._words is None:
            return term
        in_order = _operands(term) if term[0] == THEN else ()
        runs = (list(run) for is_word, run in groupby(in_order, _is_word) if is_word)
        texts = (_joined([word for part in run for word in _shown(part)]) for run in runs)
        is_possible = Counter(words) <= self._stock and all(text in self._text for text in texts)
        return term if is_possible else JUNK


def _joined(words: Sequence[str]) -> str:
    return "\n".join(["", *words, ""])


def _is_word(term: Lambda) -> bool:
    return isinstance(term, Operation) and term.operator == WORD


def _is_string(term: Lambda) -> bool:
    return isinstance(term, Operation) and term.operator in (WORD, THEN, FREE)


def _operands(term: Lambda) -> tuple[Lambda, ...]:
    return parts(term) if _is_string(term) and not _is_word(term) else ()


def _shown(term: Lambda) -> list[str]:
    """The words that stay as long as the string does."""
    return [str(parts(node)[0][0]) for node in preorder(term, _operands) if _is_word(node)]
