"""horngram translate"""

from argparse import ArgumentParser, Namespace
from functools import partial
from io import StringIO
from typing import TextIO

from horngram import Grammar, HorngramError, Translation
from horngram.cli import options
from horngram.cli.corpora import cluster, with_progress
from horngram.cli.results import print_results
from horngram.cli.status import Output, Status, worst
from horngram.formats.corpus import Unreadable, sentences
from horngram.runtime.batches import in_order

_SETTINGS = ("to", "limit", "format", "tokenize", "timeout")


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("sentences", metavar="SENTENCE", nargs="*", default=[], help="in quotes")
    parser.add_argument("--to", metavar="NAME", required=True, help="the linearization to print")
    options.add_input(parser, "one sentence a line; - is standard input")
    options.add_number(parser, "--limit", 0, "results for each")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_tokenize(parser)
    options.add_timeout(parser)
    options.add_jobs(parser)


def run(arguments: Namespace) -> Status:
    batch = sentences(arguments.sentences, arguments.input)
    grammar = options.ready_grammar(arguments)
    settings = options.for_workers(arguments, *_SETTINGS)
    if arguments.jobs == 1 and arguments.scheduler is None:
        # Here each result is printed as soon as it is found.
        return worst(
            [_printed(grammar, words, settings) for words in with_progress(batch, arguments.input)]
        )
    statuses = set()
    with cluster(arguments) as workers:
        outputs = in_order(grammar, _collected, batch, settings, **workers)
        for words, output in with_progress(outputs, arguments.input):
            if isinstance(output, HorngramError):
                statuses.add(print_results(" ".join(words), partial(_fail, output), settings))
            else:
                statuses.add(output.printed())
    return worst(statuses)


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


def _collected(grammar: Grammar, words: list[str], settings: Namespace) -> Output:
    out, errors = StringIO(), StringIO()
    status = _printed(grammar, words, settings, (out, errors))
    return Output(status, out.getvalue(), errors.getvalue())


def _fail(error: HorngramError) -> Translation:
    raise error
