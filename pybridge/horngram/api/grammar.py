"""A loaded grammar: every question that can be put to one."""

import logging
import os
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from copy import copy
from functools import cache
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

from horngram.api import diagnosis, holes
from horngram.api.arguments import FileName, Sentence, excerpt, file_source, whole_number, words_of
from horngram.api.bundled import SUITE_SUFFIX
from horngram.api.display import grammar_html
from horngram.api.forest import Forest
from horngram.api.results import Realization, Translation
from horngram.api.stages import Stages
from horngram.api.suites import SuiteResult, Verdict, judged
from horngram.core.automaton import Hole, Lattice
from horngram.core.bounds.budget import Budget
from horngram.core.bounds.sizes import LONGEST_SENTENCE_WORDS
from horngram.core.errors import HorngramError, LimitError, TimeLimitError, UsageError
from horngram.core.lazy import cached_property
from horngram.core.parse import Parse
from horngram.core.semantics.facts import INTERFACE, Fact, read_facts
from horngram.core.text.source import Source, composed
from horngram.diagnosis.notes import Notes
from horngram.diagnosis.report import Report
from horngram.engine.modules import Module, PrologText
from horngram.engine.query import answers
from horngram.formalisms import capabilities as can
from horngram.formalisms.base import AnyCompiled, AnyModel, Options, Parser
from horngram.formats import treebank as conllu
from horngram.formats.suite import read_suite

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from horngram.api.goals.service import Workspace

Failure = TypeVar("Failure", bound=HorngramError)
_SLOW_SECONDS = 5
_ADVICE = "--best K (`best` in Python) finds the K most probable parses without the whole forest"


@cache
def _advise_once() -> None:
    logging.getLogger("horngram.progress").info(_ADVICE)


class Grammar:
    """Made by `load`, `loads` and `induce`. Any thread may use it, and it can be pickled.

    A sentence is a string, split at white space, or a list of words. A `timeout` is in seconds,
    and running out of it raises `TimeLimitError`. What a formalism cannot do raises `UsageError`.
    """

    def __init__(self, compiled: Stages | AnyCompiled, text: str = "") -> None:
        if not isinstance(compiled, Stages):
            compiled = Stages(Source("<text>", text), Options(), given=compiled)
        self._stages = compiled
        self._last_words: Sequence[str] | None = None
        self._derived: dict[Hashable, Grammar] = {}
        """For another start symbol or linearization, or to call categories."""

    @property
    def text(self) -> str:
        """The text that the grammar was read from, without any other files that it names."""
        return self._stages.source.text

    # Parsing

    def parse(
        self,
        sentence: Sentence | Lattice,
        *,
        start: str | None = None,
        timeout: float | None = None,
    ) -> Forest:
        """All the parses of a sentence, as a forest, which is false for a rejection.

        `start` is another start symbol, which may have features: `"NP[num=pl]"`.

        >>> horngram.load("english").parse("Kim sees the man with a telescope").count
        2
        """
        if start is not None:
            budget = Budget(timeout)
            return budget.run(budget.run(self._started, start).parse, sentence, timeout=timeout)
        if isinstance(sentence, Lattice):
            return self._completed(sentence, [arc[2] for arc in sentence.arcs], timeout)
        words = words_of(sentence)
        return self._forest(words, *self._search(words, timeout))

    def best(self, sentence: Sentence, k: int = 1, *, timeout: float | None = None) -> list[Parse]:
        """Exactly the `k` most probable parses, without the whole forest; none for a rejection.

        >>> grammar = horngram.loads("S(X Y) -> S(X) S(Y) [0.4]. S(a) [0.6].")
        >>> round(grammar.best("a a")[0].logprob, 3)
        -1.938
        """
        words, most = words_of(sentence), min(whole_number("number of parses", k), sys.maxsize)
        return Budget(timeout).run(
            lambda: self._parser.best(self._tokens(words), words, most) if most else []
        )

    def recognize(self, sentence: Sentence, *, timeout: float | None = None) -> bool:
        """Whether the grammar accepts a sentence. This is quicker than `parse`."""
        words = self._last_words = words_of(sentence)
        return Budget(timeout).run(lambda: self._parser.recognize(self._tokens(words)))

    def tokenize(self, sentence: Sentence) -> list[str]:
        """Splits off punctuation and folds case, as far as the grammar's words call for it.

        >>> horngram.load("english").tokenize("She sleeps.")
        ['she', 'sleeps']
        """
        return self._tokenizer(words_of(sentence))

    def parse_many(
        self,
        sentences: Iterable[Sentence],
        *,
        jobs: int = 1,
        executor: "Executor | None" = None,
        timeout: float | None = None,
    ) -> Iterator[Forest]:
        """Yields a forest for each sentence, in order, from `jobs` processes or an executor.

        `timeout` is for each sentence. One that fails does not end the batch: see `Forest.status`.
        """
        from horngram.api.batches import in_order

        if isinstance(sentences, str):
            raise UsageError("parse_many takes a list of sentences; for one, use parse")
        Budget(timeout)
        results = in_order(self, Grammar._search, map(words_of, sentences), timeout, jobs, executor)
        return (self._forest_or_failure(words, result) for words, result in results)

    # Sentences with holes

    def complete(self, pattern: holes.Pattern, *, timeout: float | None = None) -> Forest:
        """The parses of all sentences that fit: `_` is any one word, and `...` any number of words.

        In a list they are None and Ellipsis.

        >>> [parse.sentence for parse in horngram.load("copy").complete("a _ _ b")]
        ['a b a b']
        """
        words = holes.pattern_of(pattern)
        return self._completed(words, words, timeout)

    def next_words(
        self, prefix: Sentence, *, timeout: float | None = None
    ) -> dict[str, float | None]:
        """The words with which some sentence goes on, and "" if it may end here.

        Each has its probability given the prefix, the highest first, or None without weights.

        >>> horngram.load("anbncn").next_words("a a b")
        {'b': None}
        """
        words = words_of(prefix)
        return Budget(timeout).run(holes.next_words, self, words)

    def surprisal(self, sentence: Sentence, *, timeout: float | None = None) -> list[float]:
        """In bits, for each word given those before it; infinite from an impossible word on.

        >>> bits = horngram.loads("S(a b) [0.25]. S(a c) [0.75].").surprisal("a b")
        >>> [round(own, 3) for own in bits]
        [0.0, 2.0]
        """
        rows = holes.readings(self, words_of(sentence), entropies=False)
        return Budget(timeout).run(lambda: [row.surprisal for row in rows])

    # The grammar as a whole

    def train(
        self,
        sentences: Iterable[Sentence | tuple[Sentence, float]],
        rounds: int = 10,
        *,
        jobs: int = 1,
        executor: "Executor | None" = None,
        timeout: float | None = None,
        on_progress: Callable[[int, int], object] = lambda *_: None,
        on_round: Callable[[int, float], object] = lambda *_: None,
    ) -> "Grammar":
        """A grammar whose weights fit the sentences better, by expectation maximization.

        A sentence may come with its frequency. One that has no parse within `timeout` is logged and
        skipped. `on_progress` gets the number of sentences parsed, and of all; `on_round` gets the
        rounds done, from 0, and the log likelihood then.

        >>> horngram.loads("S(a). S(b).").train([("a", 3), "b"]).text.splitlines()[-2:]
        ['S(a) -> ε [0.75].', 'S(b) -> ε [0.25].']
        """
        from horngram.api import training

        model = can.offered(self._complete_model, can.Learns)
        rounds, items = whole_number("rounds", rounds), list(training.with_frequencies(sentences))

        def parsed() -> Iterator[tuple[Forest, float]]:
            words = [own for own, _ in items]
            forests = self.parse_many(words, jobs=jobs, executor=executor, timeout=timeout)
            for done, (forest, (_, frequency)) in enumerate(zip(forests, items, strict=True), 1):
                yield forest, frequency
                on_progress(done, len(items))

        parameters, data = model.parameters(), list(training.examples(model, parsed()))
        weights = Budget(None).run(lambda: training.trained(parameters, data, rounds, on_round))
        text, notation, options = model.with_weights(weights)
        return Grammar(Stages(Source("<trained>", text), options, notation))

    def generate(self, max_length: int, *, timeout: float | None = None) -> Iterator[str]:
        """Yields each sentence of at most `max_length` words once, shortest first.

        >>> list(horngram.load("anbncn").generate(6))
        ['', 'a b c', 'a a b b c c']
        """
        longest, model = whole_number("length", max_length), self._complete_model
        return Budget(timeout).each(lambda: map(model.sentence, self._parser.sentences(longest)))

    def generate_parses(self, max_length: int, *, timeout: float | None = None) -> Iterator[Parse]:
        """Yields the parses of the sentences that `generate` gives."""
        sentences = self.generate(max_length)
        return Budget(timeout).each(lambda: (p for text in sentences for p in self.parse(text)))

    def is_empty(self, *, timeout: float | None = None) -> bool:
        """Whether the grammar derives nothing at all, features included."""
        return Budget(timeout).run(can.offered(self._complete_model, can.DecidesEmptiness).is_empty)

    def check(self, *, timeout: float | None = None) -> Report:
        """The grammar's class, size and complexity, and its useless symbols and likely slips.

        >>> report = horngram.loads("S(X) -> A(X).").check()
        >>> report.facts["clauses"], report.findings["undefined"]
        (1, ['A (line 1)'])
        """
        return Budget(timeout).run(lambda: diagnosis.examined(self._model).report())

    def convert(
        self, to: str, sentence: Sentence | None = None, *, timeout: float | None = None
    ) -> str:
        """The grammar's text in another form, such as "rcg" or "prolog"; "asp" takes a `sentence`.

        >>> horngram.loads(horngram.load("john").convert("rcg")).check().facts["fan-out"]
        2
        """
        if (to == "asp") != (sentence is not None):
            raise UsageError("give a sentence with --to asp, and with no other form")
        words = None if sentence is None else list(map(composed, words_of(sentence)))
        return Budget(timeout).run(can.offered(self._model, can.Converts).converted, to, words)

    def test(
        self,
        suite: FileName | TextIO | None = None,
        *,
        tokenize: bool = False,
        jobs: int = 1,
        executor: "Executor | None" = None,
        timeout: float | None = None,
        on_verdict: Callable[[Verdict], object] = lambda _: None,
    ) -> SuiteResult:
        """Runs a suite: a file's name or an open file, or else the .suite file beside the grammar.

        The options are those of `parse_many`. `on_verdict` is called as each sentence is done.

        >>> horngram.load("copy").test(io.StringIO("a a\\n* a b"))
        <SuiteResult: 2 passed, 0 failed>
        """
        if suite is None:
            if self._stages.path is None:
                raise UsageError("this grammar has no file, so name its suite")
            suite = self._stages.path.with_suffix(SUITE_SUFFIX)
        cases, verdicts = read_suite(file_source(suite)), []
        batch = (self.tokenize(case.words) if tokenize else case.words for case in cases)
        forests = self.parse_many(batch, jobs=jobs, executor=executor, timeout=timeout)
        for case, forest in zip(cases, forests, strict=True):
            verdicts.append(judged(case, forest))
            on_verdict(verdicts[-1])
        return SuiteResult(verdicts)

    def evaluate(
        self,
        treebank: FileName,
        *,
        tags: bool = False,
        punctuation: bool = False,
        jobs: int = 1,
        executor: "Executor | None" = None,
        timeout: float | None = None,
        on_error: Callable[[HorngramError], object] | None = None,
        on_progress: Callable[[int, int], object] = lambda *_: None,
    ) -> dict[str, float]:
        """Scores the best parses of a treebank's sentences, as the `eval` command does.

        The keys are "precision", "recall" and "f1", or "uas" and "las", all in percent; and
        "parsed" and "sentences". With `tags`, words are parsed with their gold tags. `on_error`
        gets faulty trees and failed searches, which are otherwise raised. `on_progress` gets the
        number of sentences done, and of all.
        """
        from horngram.api.evaluation import Settings, scores

        settings = Settings(tags, punctuation, Budget(timeout).seconds)
        return scores(self, os.fspath(treebank), settings, jobs, executor, on_error, on_progress)

    def query(
        self, goal: str, /, *, timeout: float | None = None, **bindings: object
    ) -> Iterator[dict[str, Any]]:
        """Yields the answers to a Prolog goal; other keyword arguments bind its variables.

        >>> list(horngram.load("copy").query("count(Words, N)", Words=["a", "a"]))
        [{'N': 1}]
        """
        from horngram.api.goals.service import Service

        reply = Service(self._workspace, self).reply
        yield from Budget(timeout).each(lambda: answers(self._goals.name, goal, bindings, reply))

    # Dependency grammars

    def linearize(self, tree: str | conllu.Sentence, *, timeout: float | None = None) -> Forest:
        """The orders of one dependency tree, given in CoNLL-U, as a forest of ordered trees."""
        if not isinstance(self._model, can.HasArcs):
            raise UsageError(
                "linearize orders dependency trees; for abstract structures, use realizations"
            )
        sentence, budget = conllu.one_tree(tree), Budget(timeout)
        orders = budget.run(can.offered(self._model, can.OrdersTrees).orders, sentence.nodes())
        return Forest(sentence, orders, budget, self)

    def corresponds(
        self,
        sentence: Sentence,
        heads: Sequence[int],
        relations: Sequence[str],
        *,
        timeout: float | None = None,
    ) -> bool:
        """Whether a dependency grammar allows this tree, as in CoNLL-U, in this order.

        >>> horngram.load("beans").corresponds("Peter eats", [2, 0], ["subj", "root"])
        True
        """
        model, words = can.offered(self._model, can.HasAutomaton), words_of(sentence)
        if not len(heads) == len(relations) == len(words):
            raise UsageError("give one head and one relation for each word")
        arcs = [(h, r if h else "root") for h, r in zip(heads, relations, strict=True)]
        return any(Budget(timeout).each(lambda: model.runs(self._pushdown, words, arcs)))

    def automaton(self, sentence: Sentence, *, timeout: float | None = None) -> Iterator[Parse]:
        """Yields the trees that a dependency grammar's pushdown automaton finds, with traces."""
        model, words = can.offered(self._model, can.HasAutomaton), words_of(sentence)
        # The automaton can take exponentially long to find that there is none.
        return Budget(timeout).each(
            lambda: model.runs(self._pushdown, words, None) if self.recognize(words) else ()
        )

    # Logical grammars and ACGs

    def translate(
        self, sentence: Sentence, to: str, *, timeout: float | None = None
    ) -> Translation:
        """Yields each realization in the linearization `to` of the sentence's structures, once.

        >>> list(horngram.load("montague").translate("John sleeps", "sem"))
        ['sleep john']
        """
        model, forest = (
            can.offered(self._model, can.Linearizes),
            self.parse(sentence, timeout=timeout),
        )
        texts, why_none = model.translated(forest._analysis, to)
        explained = can.Translated(texts, lambda: forest.message or why_none())
        return Translation(explained, copy(forest._budget))

    def realizations(
        self, structure: str, to: str | None = None, *, timeout: float | None = None
    ) -> Translation:
        """Yields each realization of an abstract structure; an invalid one has none.

        >>> list(horngram.load("montague").realizations("SLEEP(A(DOG))"))
        ['a dog sleeps', 'a hound sleeps']
        """
        model, budget = can.offered(self._model, can.Linearizes), Budget(timeout)
        return Translation(
            budget.run(model.linearized, excerpt("structure", structure), to), budget
        )

    def violation(self, structure: str, *, timeout: float | None = None) -> str | None:
        """Why an abstract structure is not valid, or None if it is."""
        model = can.offered(self._model, can.Linearizes)
        return Budget(timeout).run(model.violation, excerpt("structure", structure))

    def structures(self, max_nodes: int, *, timeout: float | None = None) -> Iterator[str]:
        """Yields the valid abstract structures of at most `max_nodes` nodes, smallest first."""
        most, model = whole_number("size", max_nodes), can.offered(self._model, can.Linearizes)
        return Budget(timeout).each(lambda: (p.term or "" for p in model.structures(most)))

    # Tree-adjoining grammars

    def realize(
        self,
        semantics: str,
        *,
        constraints: Iterable[tuple[str, str]] = (),
        timeout: float | None = None,
    ) -> Realization:
        """The sentences of a TAG that express a flat semantics.

        Each of `constraints` is a feature and a value that exactly one tree has in its interface.

        >>> sorted(horngram.load("chase").realize("chase(e, x, y) rex(x) cats(y)"))
        ['Rex chases the cats', 'the cats are chased by Rex']
        """
        text, model = excerpt("semantics", semantics), can.offered(self._model, can.Realizes)
        budget = Budget(timeout)
        budget.run(model.prepare_realization)
        wanted = [Fact(INTERFACE, (name, value)) for name, value in constraints]
        return Realization(
            budget.run(lambda: model.realized(read_facts(*text.place) + wanted)), budget
        )

    def derive(
        self, term: str, *, left_corner: bool = False, timeout: float | None = None
    ) -> Parse:
        """What a term of a TAG's regular tree grammar, or of its left-corner form, stands for."""
        text, model = excerpt("term", term), can.offered(self._model, can.DerivesFromTerms)
        return Budget(timeout).run(model.derived, text, left_corner)

    def __reduce__(self) -> tuple[object, ...]:
        return Grammar, (self._stages.detached(),)

    def __repr__(self) -> str:
        return f"<Grammar with {len(self._compiled.model.vocabulary)} words>"

    def _repr_html_(self) -> str:
        return grammar_html(self)

    @property
    def _model(self) -> AnyModel:
        return self._stages.model

    @property
    def _complete_model(self) -> AnyModel:
        self._model.require_complete()
        return self._model

    @property
    def _compiled(self) -> AnyCompiled:
        return self._stages.compiled

    @cached_property
    def _parser(self) -> Parser[object]:
        return self._model.parser(self._compiled.program)

    @cached_property
    def _findings(self) -> Notes:
        return Notes(self._model.outline(), self._model.findings)

    @cached_property
    def _goals(self) -> Module:
        """Where the user's goals run, and their clauses stay."""
        return Module(PrologText("goals", ""))

    @cached_property
    def _workspace(self) -> "Workspace":
        from horngram.api.goals.service import Workspace

        return Workspace(self._stages.allows_prolog)

    @cached_property
    def _pushdown(self) -> Module:
        return Module(can.offered(self._model, can.HasAutomaton).pushdown())

    @cached_property
    def _tokenizer(self) -> Callable[[Sequence[str]], list[str]]:
        return self._compiled.model.tokenizer()

    def _started(self, start: str) -> "Grammar":
        if not isinstance(start, str):
            raise UsageError(f"a start symbol is a string, not {start!r}")
        if ("start", start) not in self._derived:
            self._derived["start", start] = Grammar(self._stages.started(start))
        return self._derived["start", start]

    def _tokens(self, words: Sequence[str]) -> list[str]:
        model = self._complete_model
        if len(words) > LONGEST_SENTENCE_WORDS < model.size(words):
            raise LimitError(f"gave up: a sentence may have {LONGEST_SENTENCE_WORDS:,} words")
        return model.tokens(words)

    def _search(self, words: Sequence[str], timeout: float | None) -> tuple[object, Budget]:
        """The part of parsing that a worker does."""
        budget, self._last_words = Budget(timeout), words
        try:
            found = budget.run(lambda: self._parser.search(self._tokens(words)))
        except LimitError as error:
            raise self._advised(error) from None
        if budget.spent > _SLOW_SECONDS and self._model.is_weighted:
            _advise_once()
        return found, budget

    def _advised(self, error: Failure) -> Failure:
        """A limit that a whole forest passed may leave room for the best parses."""
        text = str(error)
        is_of_size = isinstance(error, TimeLimitError) or "memory" in text.lower()
        is_due = is_of_size and self._model.is_weighted and _ADVICE not in text
        return type(error)(f"{text}; {_ADVICE}") if is_due else error

    def _forest(self, words: Sequence[str], found: object, budget: Budget) -> Forest:
        analysis = budget.run(lambda: self._parser.analysis(self._tokens(words), words, found))
        return Forest(words, analysis, budget, self)

    def _completed(
        self, given: Sequence[str] | Lattice, words: Sequence[str], timeout: float | None
    ) -> Forest:
        budget = Budget(timeout)
        return Forest(words, budget.run(lambda: holes.completions(self, given)), budget, self)

    def _forest_or_failure(
        self, words: Sequence[str], result: tuple[object, Budget] | HorngramError
    ) -> Forest:
        if isinstance(result, HorngramError):
            return Forest(words, result, Budget(), self)
        try:
            return self._forest(words, *result)
        except LimitError as error:
            return Forest(words, error, Budget(), self)

    def _unknown(self, words: Sequence[str]) -> list[str]:
        words = [word for word in words if not isinstance(word, Hole)]
        return self._parser.unknown(self._model.tokens(words))
