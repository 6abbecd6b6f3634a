"""horngram translate"""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from io import StringIO
from typing import TextIO

from horngram import Grammar, HorngramError, Translation
from horngram.cli import options
from horngram.cli.corpora import cluster, with_progress
from horngram.cli.results import print_results
from horngram.cli.status import Status, worst
from horngram.formats.corpus import Unreadable, sentences
from horngram.runtime.batches import in_order

_SETTINGS = ("to", "limit", "format", "tokenize", "timeout")


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("sentences", metavar="SENTENCE", nargs="*", default=[], help="in quotes")
    parser.add_argument("--to", metavar="NAME", required=True, help="the linearization to print")
    parser.add_argument("--input", metavar="FILE", help="one sentence a line; - is standard input")
    parser.add_argument("--limit", metavar="N", type=options.at_least(0), help="results for each")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_tokenize(parser)
    options.add_timeout(parser)
    options.add_jobs(parser)


def run(arguments: Namespace) -> Status:
    batch = sentences(arguments.sentences, arguments.input)
    grammar = options.ready_grammar(arguments)
    settings = Namespace(**{name: getattr(arguments, name) for name in _SETTINGS})
    if arguments.jobs == 1 and arguments.scheduler is None:
        # Here each result is printed as soon as it is found.
        return worst(
            [_printed(grammar, words, settings) for words in with_progress(batch, arguments.input)]
        )
    status = Status.OK
    with cluster(arguments.scheduler, arguments.jobs) as (executor, jobs):
        outputs = in_order(grammar, _collected, batch, settings, jobs, executor)
        for words, output in with_progress(outputs, arguments.input):
            if isinstance(output, HorngramError):
                own = print_results(" ".join(words), partial(_fail, output), settings)
            else:
                own, text, notice = output
                print(text, end="", flush=True)
                print(notice, end="", file=sys.stderr)
            status = worst([status, own])
    return status


def _printed(
    grammar: Grammar,
    words: list[str],
    settings: Namespace,
    streams: tuple[TextIO, TextIO] | None = None,
) -> Status:
    def translated() -> Translation:
        if isinstance(words, Unreadable):
            raise words.error
        given = grammar.tokenize(words) if settings.tokenize else words
        return grammar.translate(given, settings.to, timeout=settings.timeout)

    return print_results(" ".join(words), translated, settings, streams)


def _collected(grammar: Grammar, words: list[str], settings: Namespace) -> tuple[Status, str, str]:
    out, errors = StringIO(), StringIO()
    return _printed(grammar, words, settings, (out, errors)), out.getvalue(), errors.getvalue()


def _fail(error: HorngramError) -> Translation:
    raise error
