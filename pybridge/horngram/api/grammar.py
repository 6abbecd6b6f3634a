"""The public face of a loaded grammar: it checks arguments, sets limits, and calls the runtime."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from typing import TYPE_CHECKING, Any, TextIO

from horngram.api.display import grammar_html
from horngram.api.forest import Forest
from horngram.api.prefixes import Guide, Prefix, guide_of, prefix_of
from horngram.api.results import Realization, Translation, realization, translation
from horngram.api.suites import Run, SuiteResult, Verdict
from horngram.compile.targets.standalone import as_module
from horngram.core.automaton import Lattice
from horngram.core.bounds.budget import Budget
from horngram.core.errors import HorngramError, UsageError
from horngram.core.parse import Parse
from horngram.core.rules import Rule
from horngram.core.text.source import composed
from horngram.diagnosis.report import Report
from horngram.forest.scores import Scores
from horngram.formalisms import capabilities as can
from horngram.formalisms.base import AnyModel
from horngram.formats import treebank as conllu
from horngram.formats.expansion.writing import with_patterns
from horngram.formats.suite import read_suite
from horngram.runtime import holes
from horngram.runtime.arguments import (
    FileName,
    GivenScores,
    Program,
    Sentence,
    Words,
    asp_arguments,
    excerpt,
    file_source,
    scores_of,
    whole_number,
    words_of,
)
from horngram.runtime.bundled import SUITE_SUFFIX
from horngram.runtime.checking import examined
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.outcomes import Outcome, parsed, parsed_in_order
from horngram.runtime.saved_results import read_results

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Grammar:
    """Made by `load`, `loads` and `induce`. Any thread may use it, and it can be pickled.

    A sentence is a string, split at white space, or a list of words. A `timeout` is in seconds,
    and running out of it raises `TimeLimitError`. What a formalism cannot do raises `UsageError`.

    >>> horngram.load("copy").parse("a b a b").count
    1
    """

    def __init__(self, loaded: LoadedGrammar) -> None:
        self._loaded = loaded

    @property
    def text(self) -> str:
        """The text that the grammar was read from, without any other files that it names.

        >>> horngram.loads("S(a).").text
        'S(a).'
        """
        return self._loaded.stages.source.text

    @property
    def rules(self) -> list[Rule]:
        """Its clauses, trees or other rules, and the entries of its words.

        >>> horngram.loads("S(a) [0.5].").rules
        [Rule(text='S(a) -> ε [0.5].', file='<text>', line=1, weight=0.5)]
        """
        return Budget().run(lambda: list(self._loaded.rules))

    @property
    def words(self) -> frozenset[str]:
        """The words that it knows."""
        return Budget().run(lambda: frozenset(self._loaded.stages.compiled.model.vocabulary))

    # Parsing

    def parse(
        self,
        sentence: Sentence | Lattice,
        *,
        start: str | None = None,
        asp: Program | None = None,
        clingo: Words | None = None,
        scores: GivenScores | None = None,
        timeout: float | None = None,
    ) -> Forest:
        """All the parses of a sentence, as a forest, which is false for a rejection.

        `start` is another start symbol, which may have features: `"NP[num=pl]"`. For a commutative
        grammar, `asp` has rules that the derivation must satisfy, and `clingo` has its options.

        `scores(label, ranges)` is added to a parse's logprob for each of its constituents, and -inf
        removes the parse. A dict gives arrays `a[start, end]` by label instead. For a dependency
        grammar it is `scores(head, dependent, relation)`.

        >>> horngram.load("english").parse("Kim sees the man with a telescope").count
        2
        """
        if start is not None:
            budget = Budget(timeout)
            started = Grammar(budget.run(self._loaded.started, start))
            return budget.run(
                started.parse, sentence, asp=asp, clingo=clingo, scores=scores, timeout=timeout
            )
        if asp is not None or clingo:
            if isinstance(sentence, Lattice):
                raise UsageError("your own ASP is for one sentence, and not for a lattice")
            budget = Budget(timeout)
            constrained = budget.run(with_asp, self, asp, clingo)
            return budget.run(constrained.parse, sentence, scores=scores, timeout=timeout)
        given = self._input(sentence)
        outcome = parsed(self._loaded, given, timeout, self._scores(scores, given))
        return Forest(self._loaded, outcome, scores is not None)

    def best(
        self,
        sentence: Sentence | Lattice,
        k: int = 1,
        *,
        scores: GivenScores | None = None,
        timeout: float | None = None,
    ) -> list[Parse]:
        """Exactly the `k` most probable parses, without the whole forest; none for a rejection.

        `scores` are as for `parse`.

        >>> grammar = horngram.loads("S(X Y) -> S(X) S(Y) [0.4]. S(a) [0.6].")
        >>> round(grammar.best("a a")[0].logprob, 3)
        -1.938
        """
        most = min(whole_number("number of parses", k), sys.maxsize)
        if isinstance(sentence, Lattice):
            return self.parse(sentence, scores=scores, timeout=timeout).best(most)
        words = words_of(sentence, self._loaded.is_word)
        checked = self._scores(scores, words)
        return Budget(timeout).run(lambda: self._loaded.best(words, most, checked) if most else [])

    def recognize(self, sentence: Sentence | Lattice, *, timeout: float | None = None) -> bool:
        """Whether the grammar accepts a sentence. This is quicker than `parse`.

        >>> horngram.load("copy").recognize("a b a")
        False
        """
        if isinstance(sentence, Lattice):
            return bool(self.parse(sentence, timeout=timeout))
        return Budget(timeout).run(self._loaded.recognize, words_of(sentence, self._loaded.is_word))

    def tokenize(self, sentence: Sentence) -> list[str]:
        """Splits off punctuation and folds case, as far as the grammar's words call for it.

        The first word gets another case if only that makes a sentence.

        >>> horngram.load("english").tokenize("She sleeps.")
        ['she', 'sleeps']
        """
        return Budget(None).run(self._loaded.tokenized, words_of(sentence, self._loaded.is_word))

    def parse_many(
        self,
        sentences: Iterable[Sentence | Lattice],
        *,
        jobs: int = 1,
        executor: "Executor | None" = None,
        timeout: float | None = None,
    ) -> Iterator[Forest]:
        """Yields a forest for each sentence, in order, from `jobs` processes or an executor.

        `timeout` is for each sentence. One that fails does not end the batch: see `Forest.status`.

        >>> [forest.count for forest in horngram.load("copy").parse_many(["a a", "a b"])]
        [1, 0]
        """
        if isinstance(sentences, str | Lattice):
            raise UsageError("parse_many takes a list of sentences; for one, use parse")
        outcomes = parsed_in_order(
            self._loaded, map(self._input, sentences), jobs, executor, timeout
        )
        return (Forest(self._loaded, outcome) for outcome in outcomes)

    # Sentences with holes

    def complete(self, pattern: holes.Pattern, *, timeout: float | None = None) -> Forest:
        """The parses of all sentences that fit: `_` is any one word, and `...` any number of words.

        In a list they are None and Ellipsis.

        >>> [parse.sentence for parse in horngram.load("copy").complete("a _ _ b")]
        ['a b a b']
        """
        words, budget = holes.pattern_of(pattern), Budget(timeout)
        analysis = budget.run(holes.completions, self._loaded, words)
        return Forest(self._loaded, Outcome(words, analysis, budget))

    def orders(self, words: Sentence, *, timeout: float | None = None) -> Iterator[str]:
        """Yields each sentence that has just these words, once.

        >>> sorted(horngram.load("copy").orders("a a b b"))
        ['a b a b', 'b a b a']
        """
        from horngram.runtime.orders import orders

        bag = words_of(words, self._loaded.is_word)
        return Budget(timeout).each(lambda: map(" ".join, orders(self._loaded, bag)))

    # Word by word

    def prefix(
        self,
        words: Sentence = (),
        *,
        max_length: int | None = None,
        exact: bool = True,
        timeout: float | None = None,
    ) -> Prefix:
        """The beginning of a sentence, to be extended a word at a time.

        With `max_length`, only the sentences of at most so many words count, and weights do not.
        With `exact=False`, a grammar with very many features may let too many words come next.

        >>> horngram.load("anbncn").prefix("a").after("b").next_words()
        {'c': None}
        """
        return Budget(timeout).run(
            prefix_of, self._loaded, words_of(words, self._loaded.is_word), _most(max_length), exact
        )

    def next_words(
        self,
        prefix: Sentence,
        *,
        max_length: int | None = None,
        exact: bool = True,
        timeout: float | None = None,
    ) -> dict[str, float | None]:
        """The words with which some sentence goes on, and "" if it may end here.

        Each has its probability given the prefix, the highest first. That is None without weights,
        where their sum diverges, and with `max_length`. See `prefix` for that, and for `exact`.

        >>> horngram.load("anbncn").next_words("a a b")
        {'b': None}
        """
        from horngram.runtime.prefixes import read

        words, most = words_of(prefix, self._loaded.is_word), _most(max_length)
        return Budget(timeout).run(lambda: read(self._loaded, words, most, exact).next_words())

    def surprisal(self, sentence: Sentence, *, timeout: float | None = None) -> list[float]:
        """In bits, for each word given those before it; infinite from an impossible word on.

        >>> bits = horngram.loads("S(a b) [0.25]. S(a c) [0.75].").surprisal("a b")
        >>> [round(n, 3) for n in bits]
        [0.0, 2.0]
        """
        from horngram.runtime.surprisal import readings

        rows = readings(self._loaded, words_of(sentence, self._loaded.is_word), entropies=False)
        return Budget(timeout).run(lambda: [row.surprisal for row in rows])

    def guide(
        self,
        tokens: Iterable[bytes | None],
        end: int,
        *,
        max_length: int | None = None,
        timeout: float | None = None,
    ) -> Guide:
        """For a language model whose token i has the bytes `tokens[i]`, and whose texts `end` so.

        A text is a sentence's words in UTF-8 with one space between each two, and perhaps one
        before the first. A token that is None is never allowed.

        >>> horngram.loads("S(no).").guide([b"n", b"o", b""], end=2).mask().tolist()
        [True, False, False]
        """
        return Budget(timeout).run(guide_of, self._loaded, tokens, end, _most(max_length))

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

        A sentence may come with its frequency. One that has no parse is logged and skipped.
        `timeout` is for all the work. `on_progress` gets the number of sentences parsed, and of
        all; `on_round` gets the rounds done, from 0, and the log likelihood then.

        >>> horngram.loads("S(a). S(b).").train([("a", 3), "b"]).text.splitlines()[-2:]
        ['S(a) -> ε [0.75].', 'S(b) -> ε [0.25].']
        """
        from horngram.runtime import training

        rounds = whole_number("rounds", rounds)
        settings = training.Settings(rounds, jobs, executor, timeout, on_progress, on_round)
        return Grammar(Budget(timeout).run(training.trained, self._loaded, sentences, settings))

    def generate(self, max_length: int, *, timeout: float | None = None) -> Iterator[str]:
        """Yields each sentence of at most `max_length` words once, shortest first.

        >>> list(horngram.load("anbncn").generate(6))
        ['', 'a b c', 'a a b b c c']
        """
        sentences = self._sentences(max_length)
        return Budget(timeout).each(lambda: map(" ".join, sentences))

    def generate_parses(self, max_length: int, *, timeout: float | None = None) -> Iterator[Parse]:
        """Yields the parses of the sentences that `generate` gives.

        >>> [str(parse.tree) for parse in horngram.loads("S(a). S(b b).").generate_parses(2)]
        ['(S a)', '(S b b)']
        """
        sentences = self._sentences(max_length)
        return Budget(timeout).each(lambda: (p for words in sentences for p in self.parse(words)))

    def sample(
        self,
        n: int = 1,
        *,
        length: int | tuple[int, int] | None = None,
        distinct: bool = False,
        seed: int | None = None,
        timeout: float | None = None,
    ) -> list[Parse]:
        """`n` parses, drawn by weight among those whose number of words is within `length`.

        Without weights, each parse is as likely as any other. With `distinct`, no sentence comes
        twice. If there are too few sentences, `UsageError` says how many.

        >>> [parse.sentence for parse in horngram.load("anbncn").sample(1, length=(4, 8))]
        ['a a b b c c']
        """
        from horngram.runtime.sampling import samples

        asked = min(whole_number("number of samples", n), sys.maxsize), length, seed, distinct
        return Budget(timeout).run(lambda: [one.parse() for one in samples(self._loaded, *asked)])

    def minimal_pairs(
        self,
        n: int,
        feature: str,
        *,
        length: int | tuple[int, int] | None = None,
        distinct: bool = False,
        seed: int | None = None,
        timeout: float | None = None,
    ) -> list[tuple[Parse, str]]:
        """As `sample`, each with a twin that differs in one word and only `feature` rules out.

        >>> words = "A[n=1](a). B[n=1](b). B[n=2](c)."
        >>> grammar = horngram.loads("S(X Y) -> A[n=?n](X) B[n=?n](Y). " + words)
        >>> [(parse.sentence, twin) for parse, twin in grammar.minimal_pairs(1, "n")]
        [('a b', 'a c')]
        """
        from horngram.runtime.minimal_pairs import minimal_pairs

        asked = whole_number("number of pairs", n), feature, length, seed, distinct
        return Budget(timeout).run(
            lambda: [(a.parse(), " ".join(b)) for a, b in minimal_pairs(self._loaded, *asked)]
        )

    def is_empty(self, *, timeout: float | None = None) -> bool:
        """Whether the grammar derives nothing at all, features included.

        >>> horngram.loads("S(a X) -> S(X).").is_empty()
        True
        """
        return Budget(timeout).run(
            can.offered(self._loaded.complete_model, can.DecidesEmptiness).is_empty
        )

    def check(self, *, timeout: float | None = None) -> Report:
        """The grammar's class, size and complexity, and its useless symbols and likely slips.

        >>> report = horngram.loads("S(X) -> A(X).").check()
        >>> report.facts["clauses"], report.findings["undefined"]
        (1, ['A (line 1)'])
        """
        return Budget(timeout).run(lambda: examined(self._loaded).report())

    def convert(
        self,
        to: str,
        sentence: Sentence | None = None,
        *,
        module: str | None = None,
        timeout: float | None = None,
    ) -> str:
        """The grammar's text in another form, such as "rcg" or "prolog"; "asp" takes a `sentence`.

        With `module`, the "prolog" is a module of that name.

        >>> horngram.loads(horngram.load("john").convert("rcg")).check().facts["fan-out"]
        2
        """
        if (to == "asp") != (sentence is not None):
            raise UsageError("give a sentence with --to asp, and with no other form")
        words = (
            None
            if sentence is None
            else list(map(composed, words_of(sentence, self._loaded.is_word)))
        )
        if module is not None and to != "prolog":
            raise UsageError("give a module only with --to prolog")
        budget = Budget(timeout)
        text = budget.run(can.offered(self._model, can.Converts).converted, to, words)
        text = with_patterns(text, to, self._model.patterns)
        return text if module is None else budget.run(as_module, text, module)

    def test(
        self,
        suite: FileName | TextIO | None = None,
        *,
        tokenize: bool = False,
        coverage: bool = False,
        record: bool = False,
        against: FileName | TextIO | None = None,
        jobs: int = 1,
        executor: "Executor | None" = None,
        timeout: float | None = None,
        on_verdict: Callable[[Verdict], object] = lambda _: None,
    ) -> SuiteResult:
        """Runs a suite: a file's name or an open file, or else the .suite file beside the grammar.

        The options are those of `parse_many`. `on_verdict` is called as each sentence is done.
        With `record`, the result has each count, tree and meaning as text, unless a search failed.
        `against` is a file with such a text, to compare with. With `coverage`, the result tells
        which lines use each rule.

        >>> horngram.load("copy").test(io.StringIO("a a\\n* a b"))
        <SuiteResult: 2 passed, 0 failed>
        """
        if suite is None:
            if self._loaded.stages.path is None:
                raise UsageError("this grammar has no file, so name its suite")
            suite = self._loaded.stages.path.with_suffix(SUITE_SUFFIX)
        cases = read_suite(file_source(suite))
        saved = None if against is None else read_results(file_source(against))
        run = Run(self._loaded, record, saved, coverage)
        batch = (self.tokenize(case.words) if tokenize else case.words for case in cases)
        outcomes = parsed_in_order(self._loaded, batch, jobs, executor, timeout)
        for case, outcome in zip(cases, outcomes, strict=True):
            on_verdict(run.judged(case, outcome))
        return run.result()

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

        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = (path := pathlib.Path(folder, "gold.ptb")).write_text("(S (A a) (B b))")
        ...     horngram.induce(path).evaluate(path)["f1"]
        100.0
        """
        from horngram.runtime.evaluation import Settings, scores

        settings = Settings(tags, punctuation, Budget(timeout).seconds)
        return scores(
            self._loaded, os.fspath(treebank), settings, jobs, executor, on_error, on_progress
        )

    def query(
        self, goal: str, /, *, timeout: float | None = None, **bindings: object
    ) -> Iterator[dict[str, Any]]:
        """Yields the answers to a Prolog goal; other keyword arguments bind its variables.

        >>> list(horngram.load("copy").query("count(Words, N)", Words=["a", "a"]))
        [{'N': 1}]
        """
        from horngram.api.goals.service import query

        yield from Budget(timeout).each(lambda: query(self._loaded, goal, bindings))

    # Dependency grammars

    def linearize(self, tree: str | conllu.Sentence, *, timeout: float | None = None) -> Forest:
        """The orders of one dependency tree, given in CoNLL-U, as a forest of ordered trees.

        >>> rows = ["1 eats _ _ _ _ 0 root _ _", "2 Peter _ _ _ _ 1 subj _ _"]
        >>> tree = "\\n".join(rows).replace(" ", "\\t")
        >>> [parse.sentence for parse in horngram.load("beans").linearize(tree)]
        ['Peter eats']
        """
        if not self._loaded.has_arcs:
            raise UsageError(
                "linearize orders dependency trees; for abstract structures, use realizations"
            )
        sentence, budget = conllu.one_tree(tree), Budget(timeout)
        orders = budget.run(can.offered(self._model, can.OrdersTrees).orders, sentence.nodes())
        return Forest(self._loaded, Outcome(sentence, orders, budget))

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
        model, words = (
            can.offered(self._model, can.HasAutomaton),
            words_of(sentence, self._loaded.is_word),
        )
        if not len(heads) == len(relations) == len(words):
            raise UsageError("give one head and one relation for each word")
        arcs = [(h, r if h else "root") for h, r in zip(heads, relations, strict=True)]
        return any(Budget(timeout).each(lambda: model.runs(self._loaded.pushdown, words, arcs)))

    def automaton(self, sentence: Sentence, *, timeout: float | None = None) -> Iterator[Parse]:
        """Yields the trees that a dependency grammar's pushdown automaton finds, with traces.

        >>> [parse.heads for parse in horngram.load("beans").automaton("Peter eats beans")]
        [[2, 0, 2]]
        """
        model, words = (
            can.offered(self._model, can.HasAutomaton),
            words_of(sentence, self._loaded.is_word),
        )
        # The automaton can take exponentially long to find that there is none.
        return Budget(timeout).each(
            lambda: model.runs(self._loaded.pushdown, words, None) if self.recognize(words) else ()
        )

    # Logical grammars and ACGs

    def translate(
        self, sentence: Sentence, to: str, *, timeout: float | None = None
    ) -> Translation:
        """Yields each realization in the linearization `to` of the sentence's structures, once.

        >>> list(horngram.load("montague").translate("John sleeps", "sem"))
        ['sleep john']
        """
        return translation(self._loaded, words_of(sentence, self._loaded.is_word), to, timeout)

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
        """Why an abstract structure is not valid, or None if it is.

        >>> grammar = horngram.load("montague")
        >>> grammar.violation(grammar.best("every dog sees a cat")[0].term) is None
        True
        """
        model = can.offered(self._model, can.Linearizes)
        return Budget(timeout).run(model.violation, excerpt("structure", structure))

    def structures(self, max_nodes: int, *, timeout: float | None = None) -> Iterator[str]:
        """Yields the valid abstract structures of at most `max_nodes` nodes, smallest first.

        >>> next(iter(horngram.load("montague").structures(3)))
        'SLEEP(JOHN)'
        """
        most, model = whole_number("size", max_nodes), can.offered(self._model, can.Linearizes)
        return Budget(timeout).each(lambda: model.structures(most))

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
        return realization(self._loaded, semantics, constraints, timeout)

    def derive(
        self, term: str, *, left_corner: bool = False, timeout: float | None = None
    ) -> Parse:
        """What a term of a TAG's regular tree grammar, or of its left-corner form, stands for.

        >>> horngram.load("radis").derive("creux(le(gris(radis)), est)", left_corner=True).sentence
        'le radis gris est creux'
        """
        text, model = excerpt("term", term), can.offered(self._model, can.DerivesFromTerms)
        return Budget(timeout).run(model.derived, text, left_corner)

    def __repr__(self) -> str:
        return f"<Grammar with {len(self._loaded.stages.compiled.model.vocabulary)} words>"

    def _repr_html_(self) -> str:
        return grammar_html(self._loaded)

    @property
    def _model(self) -> AnyModel:
        return self._loaded.model

    def _input(self, given: Sentence | Lattice) -> list[str] | Lattice:
        return given if isinstance(given, Lattice) else words_of(given, self._loaded.is_word)

    def _scores(self, scores: GivenScores | None, given: Sized) -> Scores | None:
        return None if scores is None else scores_of(scores, len(given), self._loaded.has_arcs)

    def _sentences(self, max_length: int) -> Iterator[list[str]]:
        self._model.require_complete()
        return self._loaded.sentences(whole_number("length", max_length))


def loaded_grammar(grammar: Grammar) -> LoadedGrammar:
    """The one way behind the facade, for Horngram's own front ends."""
    return grammar._loaded  # noqa: SLF001


def with_asp(grammar: Grammar, asp: Program | None, clingo: Words | None) -> Grammar:
    """The grammar under a user's own rules and options for clingo, if there are any."""
    if asp is None and not clingo:
        return grammar
    return Grammar(loaded_grammar(grammar).with_asp(*asp_arguments(asp, clingo)))


def _most(max_length: int | None) -> int | None:
    return None if max_length is None else whole_number("max_length", max_length)
