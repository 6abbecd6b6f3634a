"""horngram parse"""

import shutil
import sys
import time
from argparse import ArgumentParser, Namespace
from itertools import islice
from typing import NamedTuple

from horngram.api.batches import in_order
from horngram.api.grammar import Grammar
from horngram.cli import options
from horngram.cli.sentences import sentences
from horngram.cli.status import Status, status_of, worst
from horngram.core.deadline import Deadline
from horngram.core.errors import HorngramError, TimeLimitError, UsageError
from horngram.formats.treebank import Sentence
from horngram.render.results import FORMATS, Result, headline


class _Settings(NamedTuple):
    format: str
    limit: int
    timeout: float | None
    width: int
    automaton: bool


class _Output(NamedTuple):
    status: Status
    text: str
    notice: str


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
    parser.add_argument("--format", choices=FORMATS, default="text")
    parser.add_argument(
        "--limit",
        metavar="N",
        type=options.at_least(0),
        default=10,
        help="parses to show for each sentence, best first (default: 10; 0: count only)",
    )
    parser.add_argument(
        "--automaton",
        action="store_true",
        help="dependency grammars: parse with the pushdown automaton, and print its transitions",
    )
    options.add_timeout(parser)
    options.add_jobs(parser)
    options.add_engine(parser)


def run(arguments: Namespace) -> Status:
    batch = sentences(arguments.sentences, arguments.input)
    grammar = options.loaded_grammar(arguments)
    if not grammar._model.has_arcs and (arguments.format == "conllu" or arguments.automaton):
        raise UsageError("--format conllu and --automaton are for dependency grammars")
    width = shutil.get_terminal_size((120, 24)).columns
    limit = min(arguments.limit, sys.maxsize)
    settings = _Settings(arguments.format, limit, arguments.timeout, width, arguments.automaton)
    status = Status.OK
    for words, output in in_order(grammar, _process, batch, settings, arguments.jobs):
        if isinstance(output, HorngramError):
            output = _failure(words, output, 0, settings)
        print(output.text, end="", flush=True)
        print(output.notice, end="", file=sys.stderr)
        status = worst([status, output.status])
    return status


def _process(grammar: Grammar, words: list[str], settings: _Settings) -> _Output:
    """Does all of a sentence's work, so that workers leave only the printing to the parent."""
    began = time.perf_counter()
    deadline = Deadline(settings.timeout)
    try:
        if isinstance(words, Sentence) and words.error:
            raise words.error
        forest = grammar.parse(words, timeout=settings.timeout)
        count, parses = forest.count, []
        found = grammar.automaton(words, timeout=settings.timeout) if settings.automaton else forest
        for parse in islice(found, settings.limit):
            deadline.check()
            parses.append(parse)
        message = forest.message
    except HorngramError as error:
        return _failure(words, error, time.perf_counter() - began, settings)
    seconds = time.perf_counter() - began
    result = Result(forest.sentence, forest.status, count, seconds, parses, message, words)
    return _rendered(result, Status.OK if forest else Status.REJECTED, settings)


def _failure(
    words: list[str], error: HorngramError, seconds: float, settings: _Settings
) -> _Output:
    status = "timeout" if isinstance(error, TimeLimitError) else "error"
    result = Result(" ".join(words), status, None, seconds, [], str(error), words)
    return _rendered(result, status_of(error), settings)


def _rendered(result: Result, status: Status, settings: _Settings) -> _Output:
    text = FORMATS[settings.format](result, settings.width)
    is_told = text and (settings.format != "conllu" or status == Status.OK)
    return _Output(status, text, "" if is_told else headline(result) + "\n")
