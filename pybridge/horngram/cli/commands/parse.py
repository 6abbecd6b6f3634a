"""horngram parse"""

import shutil
import sys
import time
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from itertools import islice
from typing import Any

from horngram import Forest, Grammar, HorngramError, UsageError
from horngram.api.grammar import loaded_grammar, with_asp
from horngram.api.wholes import whole_if_small
from horngram.cli import options
from horngram.cli.corpora import cluster, with_progress
from horngram.cli.status import Output, Status, failure_name, status_of, worst
from horngram.core.bounds.budget import Budget
from horngram.core.parse import Parse, aside
from horngram.core.tree import without_features
from horngram.formats.corpus import Unreadable, sentences
from horngram.formats.treebank import Sentence
from horngram.parsing.base import Rejected
from horngram.render.results import FORMATS, Result, headline
from horngram.runtime import rejections
from horngram.runtime.batches import in_order
from horngram.runtime.outcomes import Outcome

_Item = tuple[int, list[str]]
"""A sentence with its number."""
_DOCUMENTS = ("svg", "dot", "latex", "html")
_UNRANKED = "without the whole forest, only the first witness is known to be a best one"
_SETTINGS = ("format", "timeout", "automaton", "picture", "best", "all", "no_captions")


class _UsualLimit(int):
    """Tells the default from the same number on the command line."""


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument(
        "sentences",
        metavar="SENTENCE",
        nargs="*",
        default=[],
        help='in quotes; "" is the empty one',
    )
    options.add_input(parser, "one sentence a line; - is standard input")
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
    meaning = "parses to show for each sentence, best first (default: 10; 0: count only)"
    options.add_number(parser, "--limit", 0, meaning, default=_UsualLimit(10))
    parser.add_argument(
        "--all",
        action="store_true",
        help="every parse, even of a commutative grammar; up to --limit, if given",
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
    options.add_asp(parser)


def run(arguments: Namespace) -> Status:
    batch = sentences(
        arguments.sentences, arguments.input, lambda text: loaded_grammar(grammar).is_word(text)
    )
    grammar = options.ready_grammar(arguments)
    limit = Budget(arguments.load_timeout or arguments.timeout)
    grammar = limit.run(with_asp, grammar, arguments.asp, arguments.clingo)
    if not loaded_grammar(grammar).has_arcs and (
        arguments.format == "conllu" or arguments.automaton
    ):
        raise UsageError("--format conllu and --automaton are for dependency grammars")
    if arguments.best and arguments.automaton:
        raise UsageError("--best and --automaton are two ways to parse; choose one")
    if arguments.picture != "tree" and arguments.format not in _DOCUMENTS:
        print("horngram: --picture is for --format svg, dot, latex and html", file=sys.stderr)
    if arguments.best and arguments.all:
        raise UsageError("--best and --all are two ways to parse; choose one")
    is_unlimited = arguments.all and isinstance(arguments.limit, _UsualLimit)
    settings = options.for_workers(arguments, *_SETTINGS)
    settings.limit = sys.maxsize if is_unlimited else min(int(arguments.limit), sys.maxsize)
    settings.width = shutil.get_terminal_size((120, 24)).columns
    settings.hidden = frozenset(arguments.hide)
    if arguments.tokenize:
        batch = (w if isinstance(w, Sentence | Unreadable) else grammar.tokenize(w) for w in batch)
    status, figures = Status.OK, list[Any]()
    with cluster(arguments) as workers:
        outputs = in_order(grammar, _process, enumerate(batch, 1), settings, **workers)
        try:
            for item, output in with_progress(outputs, arguments.input):
                if isinstance(output, HorngramError):
                    output = _failure(item, output, 0, settings)
                status = worst([status, output.printed()])
                figures += output.figures
        finally:
            if arguments.format in _DOCUMENTS:
                from horngram.render.pictures import DOCUMENTS

                print(DOCUMENTS[arguments.format].joined(figures), end="", flush=True)
    return status


def _process(grammar: Grammar, item: _Item, settings: Namespace) -> Output:
    """Does all of a sentence's work, so that workers leave only the printing to the parent."""
    began = time.perf_counter()
    (number, words), budget = item, Budget(settings.timeout)

    def timed(status: str, parses: list[Parse], count: float | None = None) -> Result:
        seconds = time.perf_counter() - began
        return Result(" ".join(words), status, count, seconds, parses, None, words, number)

    def output(forest: Forest) -> Output:
        count = forest.count
        if settings.all or (settings.picture == "forest" and settings.format in _DOCUMENTS):
            forest, count = whole_if_small(forest)
        found = forest.witnesses() if settings.all else iter(forest)
        if settings.all and forest.count is None and loaded_grammar(grammar).model.is_weighted:
            print(f"horngram: {_UNRANKED}", file=sys.stderr)
        if settings.automaton and forest:
            found = grammar.automaton(words)
        result = timed(forest.status, list(islice(found, settings.limit)), count)
        status = Status.OK if forest else Status.REJECTED
        return _rendered(
            replace(result, message=forest.message), status, settings, (grammar, forest)
        )

    def best(k: int) -> Output | None:
        parses = grammar.best(words, k)
        return _rendered(timed("accepted", parses), Status.OK, settings) if parses else None

    def rejected() -> Output:
        result = timed("rejected", [])
        message = rejections.message(loaded_grammar(grammar), Outcome(words, Rejected(), budget))
        return _rendered(replace(result, message=message), Status.REJECTED, settings)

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


def _failure(item: _Item, error: HorngramError, seconds: float, settings: Namespace) -> Output:
    number, words = item
    result = Result(
        " ".join(words), failure_name(error), None, seconds, [], str(error), words, number
    )
    return _rendered(result, status_of(error), settings)


def _without(parse: Parse, hidden: frozenset[str]) -> Parse:
    phrases = aside(parse).phrase_tree
    shown = aside(parse)._replace(phrase_tree=phrases and without_features(phrases, hidden))
    return replace(parse, tree=without_features(parse.tree, hidden), _aside=shown)


def _rendered(
    result: Result, status: Status, settings: Namespace, whole: tuple[Grammar, Forest] | None = None
) -> Output:
    if settings.hidden and settings.format != "json":
        drawn = [_without(parse, settings.hidden) for parse in result.parses]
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
        if settings.no_captions:
            scenes = [replace(scene, caption="") for scene in scenes[1:]]
        notice = "" if status == Status.OK else headline(result) + "\n"
        return Output(status, "", notice, list(map(DOCUMENTS[settings.format].figure, scenes)))
    text = FORMATS[settings.format](result, settings.width)
    is_told = text and (settings.format not in ("conllu", "export") or status == Status.OK)
    return Output(status, text, "" if is_told else headline(result) + "\n")
