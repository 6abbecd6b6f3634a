"""horngram parse"""

import shutil
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from horngram import Forest, Grammar, HorngramError, UsageError
from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.corpora import cluster, with_progress
from horngram.cli.status import Status, failure_name, status_of, worst
from horngram.core.bounds.budget import Budget
from horngram.core.tree import without_features
from horngram.formats.corpus import Unreadable, sentences
from horngram.formats.treebank import Sentence
from horngram.parsing.base import Rejected
from horngram.render.results import FORMATS, Result, headline
from horngram.runtime import rejections
from horngram.runtime.batches import in_order
from horngram.runtime.outcomes import Outcome

if TYPE_CHECKING:
    from horngram.render.scenes.scene import Figure

_Item = tuple[int, list[str]]
"""A sentence with its number."""
_DOCUMENTS = ("svg", "dot", "latex", "html")


class _UsualLimit(int):
    """Tells the default from the same number on the command line."""


class _Settings(NamedTuple):
    format: str
    limit: int
    timeout: float | None
    width: int
    automaton: bool
    picture: str
    best: int | None
    every: bool
    captions: bool
    hidden: frozenset[str]


class _Output(NamedTuple):
    status: Status
    text: str
    notice: str
    figures: "Sequence[Figure]" = ()


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument(
        "sentences",
        metavar="SENTENCE",
        nargs="*",
        default=[],
        help='in quotes; "" is the empty one',
    )
    parser.add_argument("--input", metavar="FILE", help="one sentence a line; - is standard input")
    parser.add_argument("--format", choices=[*FORMATS, *_DOCUMENTS], default="text")
    parser.add_argument(
        "--picture",
        choices=("tree", "derivation", "forest"),
        default="tree",
        help="what svg, dot, latex and html show; forest is a chart of spans (default: tree)",
    )
    parser.add_argument(
        "--no-captions", action="store_true", help="pictures without any text above"
    )
    parser.add_argument(
        "--hide",
        metavar="FEATURE",
        action="append",
        default=[],
        help="leave this feature out of the trees that are drawn; may be repeated",
    )
    parser.add_argument(
        "--limit",
        metavar="N",
        type=options.at_least(0),
        default=_UsualLimit(10),
        help="parses to show for each sentence, best first (default: 10; 0: count only)",
    )
    parser.add_argument(
        "--all",
        action="store_true",
        help="every parse, or every witness of a commutative grammar; up to --limit, if given",
    )
    parser.add_argument(
        "--best",
        metavar="K",
        type=options.at_least(1),
        help="only the K most probable parses, without the whole forest and its count",
    )
    parser.add_argument(
        "--automaton",
        action="store_true",
        help="dependency grammars: parse with the pushdown automaton, and print its transitions",
    )
    options.add_timeout(parser)
    options.add_tokenize(parser)
    options.add_jobs(parser)
    options.add_engine(parser)


def run(arguments: Namespace) -> Status:
    batch = sentences(arguments.sentences, arguments.input)
    grammar = options.ready_grammar(arguments)
    if not loaded_grammar(grammar).has_arcs and (
        arguments.format == "conllu" or arguments.automaton
    ):
        raise UsageError("--format conllu and --automaton are for dependency grammars")
    if arguments.best and arguments.automaton:
        raise UsageError("--best and --automaton are two ways to parse; choose one")
    if arguments.picture != "tree" and arguments.format not in _DOCUMENTS:
        print("horngram: --picture is for --format svg, dot, latex and html", file=sys.stderr)
    width = shutil.get_terminal_size((120, 24)).columns
    if arguments.best and arguments.all:
        raise UsageError("--best and --all are two ways to parse; choose one")
    is_unlimited = arguments.all and isinstance(arguments.limit, _UsualLimit)
    limit = sys.maxsize if is_unlimited else min(int(arguments.limit), sys.maxsize)
    settings = _Settings(
        arguments.format,
        limit,
        arguments.timeout,
        width,
        arguments.automaton,
        arguments.picture,
        arguments.best,
        arguments.all,
        not arguments.no_captions,
        frozenset(arguments.hide),
    )
    if arguments.tokenize:
        batch = (w if isinstance(w, Sentence | Unreadable) else grammar.tokenize(w) for w in batch)
    status = Status.OK
    figures: list[Figure] = []
    with cluster(arguments.scheduler, arguments.jobs) as (executor, jobs):
        outputs = in_order(grammar, _process, enumerate(batch, 1), settings, jobs, executor)
        try:
            for item, output in with_progress(outputs, arguments.input):
                if isinstance(output, HorngramError):
                    output = _failure(item, output, 0, settings)
                print(output.text, end="", flush=True)
                print(output.notice, end="", file=sys.stderr)
                figures += output.figures
                status = worst([status, output.status])
        finally:
            if arguments.format in _DOCUMENTS:
                from horngram.render.pictures import DOCUMENTS

                print(DOCUMENTS[arguments.format].joined(figures), end="", flush=True)
    return status


def _process(grammar: Grammar, item: _Item, settings: _Settings) -> _Output:
    """Does all of a sentence's work, so that workers leave only the printing to the parent."""
    began = time.perf_counter()
    (number, words), budget = item, Budget(settings.timeout)

    def output(forest: Forest) -> _Output:
        count, found = forest.count, forest.witnesses() if settings.every else iter(forest)
        if settings.automaton and forest:
            found = grammar.automaton(words)
        parses = list(islice(found, settings.limit))
        seconds = time.perf_counter() - began
        result = Result(
            forest.sentence, forest.status, count, seconds, parses, forest.message, words, number
        )
        return _rendered(
            result, Status.OK if forest else Status.REJECTED, settings, (grammar, forest)
        )

    def best(k: int) -> _Output | None:
        if not (parses := grammar.best(words, k)):
            return None
        seconds = time.perf_counter() - began
        result = Result(" ".join(words), "accepted", None, seconds, parses, None, words, number)
        return _rendered(result, Status.OK, settings)

    def rejected() -> _Output:
        seconds = time.perf_counter() - began
        message = rejections.message(loaded_grammar(grammar), Outcome(words, Rejected(), budget))
        result = Result(" ".join(words), "rejected", None, seconds, [], message, words, number)
        return _rendered(result, Status.REJECTED, settings)

    try:
        if isinstance(words, Sentence | Unreadable) and words.error:
            raise words.error
        if settings.best:
            return budget.run(best, settings.best) or rejected()
        forest = budget.run(grammar.parse, words, timeout=settings.timeout)
        # A rejection stands even if the time runs out while its cause is sought.
        return budget.run(output, forest) if forest else output(forest)
    except HorngramError as error:
        told = error if settings.best else loaded_grammar(grammar).advised(error)
        return _failure(item, told, time.perf_counter() - began, settings)


def _failure(item: _Item, error: HorngramError, seconds: float, settings: _Settings) -> _Output:
    number, words = item
    result = Result(
        " ".join(words), failure_name(error), None, seconds, [], str(error), words, number
    )
    return _rendered(result, status_of(error), settings)


def _rendered(
    result: Result, status: Status, settings: _Settings, whole: tuple[Grammar, Forest] | None = None
) -> _Output:
    if settings.hidden and settings.format != "json":
        drawn = [replace(p, tree=without_features(p.tree, settings.hidden)) for p in result.parses]
        result = replace(result, parses=drawn)
    if settings.format in _DOCUMENTS:
        from horngram.api.charts import forest_chart, parses_chart
        from horngram.render.pictures import DOCUMENTS, result_scenes

        chart = None
        if settings.picture == "forest":
            chart = (
                forest_chart(loaded_grammar(whole[0]), whole[1])
                if whole
                else parses_chart(result.parses)
            )
        scenes = result_scenes(result, settings.picture, chart)
        if not settings.captions:
            scenes = [replace(scene, caption="") for scene in scenes[1:]]
        notice = "" if status == Status.OK else headline(result) + "\n"
        return _Output(status, "", notice, list(map(DOCUMENTS[settings.format].figure, scenes)))
    text = FORMATS[settings.format](result, settings.width)
    is_told = text and (settings.format != "conllu" or status == Status.OK)
    return _Output(status, text, "" if is_told else headline(result) + "\n")
