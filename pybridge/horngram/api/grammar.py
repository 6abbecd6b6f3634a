"""A loaded grammar."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from horngram.api.forest import Forest
from horngram.api.realization import Realization
from horngram.core.bounds.budget import Budget
from horngram.core.bounds.sizes import LONGEST_SENTENCE_WORDS
from horngram.core.errors import HorngramError, LimitError, UsageError
from horngram.core.lazy import cached_property
from horngram.core.parse import Parse
from horngram.core.semantics.facts import read_facts
from horngram.core.text.source import Source
from horngram.core.text.tokenization import Tokenizer
from horngram.core.treebank import TaggedWord
from horngram.engine.query import answers
from horngram.formalisms.base import Compiled
from horngram.formats.treebank import read_sentences

if TYPE_CHECKING:
    from concurrent.futures import Executor

Sentence: TypeAlias = str | Sequence[str] | Sequence[tuple[str, str]]


class Grammar:
    """Made by `load` and `loads`. Any thread may use it.

    A sentence is a string, split at white space, or a list of words. A `timeout` is in seconds,
    and running out of it raises `TimeLimitError`.
    """

    def __init__(self, compiled: Compiled) -> None:
        self._compiled = compiled
        self._model = compiled.model
        self._parser = compiled.model.parser(compiled.program)

    def parse(self, sentence: Sentence, *, timeout: float | None = None) -> Forest:
        words = _words(sentence)
        return self._forest(words, *self._search(words, timeout))

    def recognize(self, sentence: Sentence, *, timeout: float | None = None) -> bool:
        return Budget(timeout).run(lambda: self._parser.recognize(self._spelled(_words(sentence))))

    def tokenize(self, sentence: Sentence) -> list[str]:
        """Splits off punctuation and folds case, as far as the grammar's words call for it."""
        words = _words(sentence)
        return words if self._model.reads_terms else self._tokenizer(words)

    def parse_many(
        self,
        sentences: Iterable[Sentence],
        *,
        jobs: int = 1,
        executor: "Executor | None" = None,
        timeout: float | None = None,
    ) -> Iterator[Forest]:
        """Yields a forest for each sentence, in order, from `jobs` processes or an executor.

        A sentence that fails does not end the batch: see `Forest.status`.
        """
        from horngram.api.batches import in_order

        if isinstance(sentences, str):
            raise UsageError("parse_many takes a list of sentences; for one, use parse")
        Budget(timeout)
        results = in_order(self, Grammar._search, map(_words, sentences), timeout, jobs, executor)
        return (self._forest_or_failure(words, result) for words, result in results)

    def generate(self, max_length: int, *, timeout: float | None = None) -> Iterator[str]:
        """Yields each sentence of at most `max_length` words once, shortest first."""
        if not isinstance(max_length, int) or max_length < 0:
            raise UsageError(f"the length must be 0 or more, not {max_length!r}")
        self._model.require_complete()
        return Budget(timeout).each(
            lambda: map(self._model.sentence, self._parser.sentences(max_length))
        )

    def generate_parses(self, max_length: int, *, timeout: float | None = None) -> Iterator[Parse]:
        """Yields the parses of the sentences that `generate` gives."""
        sentences = self.generate(max_length)
        return Budget(timeout).each(lambda: (p for text in sentences for p in self.parse(text)))

    def linearize(self, tree: str, *, timeout: float | None = None) -> Forest:
        """The orders of one dependency tree, given in CoNLL-U, as a forest of ordered trees."""
        if not self._model.has_arcs:
            raise UsageError(
                "linearize orders dependency trees; for abstract structures, use realizations"
            )
        sentences = list(read_sentences("<tree>", _text("tree", tree).split("\n")))
        if len(sentences) != 1:
            raise UsageError(f"expected one tree in CoNLL-U, not {len(sentences)}")
        budget = Budget(timeout)
        return Forest(sentences[0], budget.run(self._model.orders, sentences[0].nodes()), budget)

    def translate(
        self, sentence: Sentence, to: str, *, timeout: float | None = None
    ) -> Iterator[str]:
        """Yields each realization in `to` of the sentence's structures, once."""
        words = _words(sentence)
        return Budget(timeout).each(lambda: self._model.translated(self._parser, words, to).texts)

    def realizations(
        self, structure: str, to: str | None = None, *, timeout: float | None = None
    ) -> Iterator[str]:
        """Yields each realization of an abstract structure; an invalid one has none."""
        source = _source("structure", structure)
        return Budget(timeout).each(
            lambda: self._model.linearized(source, 0, len(source.text), to).texts
        )

    def violation(self, structure: str, *, timeout: float | None = None) -> str | None:
        """Why an abstract structure is not valid, or None if it is."""
        return Budget(timeout).run(self._model.fault, _source("structure", structure))

    def structures(self, max_nodes: int, *, timeout: float | None = None) -> Iterator[str]:
        """Yields the valid abstract structures of at most `max_nodes` nodes, smallest first."""
        if not isinstance(max_nodes, int) or max_nodes < 0:
            raise UsageError(f"the size must be 0 or more, not {max_nodes!r}")
        return Budget(timeout).each(
            lambda: (p.term or "" for p in self._model.structures(max_nodes))
        )

    def corresponds(
        self,
        sentence: Sentence,
        heads: Sequence[int],
        relations: Sequence[str],
        *,
        timeout: float | None = None,
    ) -> bool:
        """Whether a dependency grammar allows this tree, as in CoNLL-U, in this order."""
        if len(heads) != len(relations):
            raise UsageError("give one head and one relation for each word")
        arcs = [(h, r if h else "root") for h, r in zip(heads, relations, strict=True)]
        return any(Budget(timeout).each(lambda: self._parser.automaton(_words(sentence), arcs)))

    def automaton(self, sentence: Sentence, *, timeout: float | None = None) -> Iterator[Parse]:
        """Yields the trees that a dependency grammar's pushdown automaton finds, with traces."""
        return Budget(timeout).each(lambda: self._parser.automaton(_words(sentence), None))

    def is_empty(self, *, timeout: float | None = None) -> bool:
        """Whether the grammar derives nothing at all, features included."""
        self._model.require_complete()
        return Budget(timeout).run(self._model.is_empty)

    def realize(self, semantics: str, *, timeout: float | None = None) -> Realization:
        """The sentences of a TAG that express a flat semantics such as `sleep(e, x) rex(x)`."""
        source = _source("semantics", semantics)
        budget = Budget(timeout)
        budget.run(self._model.prepare_realization)
        found = budget.run(lambda: self._model.realized(read_facts(source, 0, len(source.text))))
        return Realization(found._replace(sentences=budget.each(lambda: found.sentences)))

    def derive(
        self, term: str, *, left_corner: bool = False, timeout: float | None = None
    ) -> Parse:
        """What a term of a TAG's regular tree grammar, or of its left-corner form, stands for."""
        return Budget(timeout).run(self._model.derived, _source("term", term).text, left_corner)

    def query(
        self, goal: str, /, *, timeout: float | None = None, **bindings: Any
    ) -> Iterator[dict[str, Any]]:
        """Yields the answers to a Prolog goal; keyword arguments bind its variables."""
        yield from Budget(timeout).each(lambda: answers(self._parser.module.name, goal, bindings))

    def __reduce__(self) -> tuple[Any, ...]:
        return Grammar, (self._compiled,)

    def __repr__(self) -> str:
        return f"<Grammar with {len(self._model.vocabulary)} words>"

    def _spelled(self, words: Sequence[str]) -> list[str]:
        self._model.require_complete()
        if len(words) > LONGEST_SENTENCE_WORDS:
            raise LimitError(f"gave up: a sentence may have {LONGEST_SENTENCE_WORDS:,} words")
        return self._model.spelled(words)

    def _search(self, words: Sequence[str], timeout: float | None) -> tuple[Any, Budget]:
        budget = Budget(timeout)
        return budget.run(lambda: self._parser.search(self._spelled(words))), budget

    def _forest_or_failure(self, words: Sequence[str], result: Any) -> Forest:
        try:
            is_failure = isinstance(result, HorngramError)
            return Forest(words, result) if is_failure else self._forest(words, *result)
        except LimitError as error:
            return Forest(words, error)

    def _forest(self, words: Sequence[str], result: Any, budget: Budget) -> Forest:
        analysis = budget.run(lambda: self._parser.analysis(self._spelled(words), words, result))

        def why_rejected() -> str:
            helps = not self._knows(words) and self._knows(self.tokenize(words))
            advice = "; try --tokenize, which splits off punctuation and ignores case"
            return analysis.why_rejected() + advice * helps

        return Forest(words, replace(analysis, why_rejected=why_rejected), budget)

    def _knows(self, words: Sequence[str]) -> bool:
        return all(word in self._model.vocabulary for word in words)

    @cached_property
    def _tokenizer(self) -> Tokenizer:
        return Tokenizer(self._model.vocabulary)


def _source(what: str, text: str) -> Source:
    return Source.of_text(f"<{what}>", _text(what, text))


def _text(what: str, text: str) -> str:
    if not isinstance(text, str):
        raise UsageError(f"give the {what} as a string, not as {text!r}")
    return text


def _is_pair(word: object) -> bool:
    return isinstance(word, tuple) and [isinstance(part, str) for part in word] == [True, True]


def _words(sentence: Sentence) -> list[str]:
    if isinstance(sentence, str):
        return sentence.split()
    given: list[Any] = list(sentence) if isinstance(sentence, Iterable) else [sentence]
    words = [TaggedWord(w[0], w[1:]) if _is_pair(w) else w for w in given]
    if not all(isinstance(word, str) for word in words):
        raise UsageError(f"a sentence is a string or a list of strings, not {sentence!r}")
    return words
