"""horngram train"""

import re
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack

from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.corpora import cluster, progress_bar
from horngram.cli.output import add_output, write_output
from horngram.cli.status import Status
from horngram.formats.corpus import Unreadable, sentences

_NUMBER = re.compile(r"[0-9]{1,18}(?:\.[0-9]+)?")


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    meaning = "a sentence a line, or on every line a frequency and a sentence; - is standard input"
    options.add_input(parser, meaning, required=True)
    parser.add_argument("--rounds", metavar="N", type=options.at_least(0), default=10)
    options.add_timeout(parser, "all the training")
    options.add_jobs(parser)
    add_output(parser)


def run(arguments: Namespace) -> Status:
    grammar, lines = options.ready_grammar(arguments), list(sentences([], arguments.input))
    for line in lines:
        if isinstance(line, Unreadable):
            raise line.error
    items, firsts = [(line, 1.0) for line in lines], sorted({"".join(line[:1]) for line in lines})
    # Numbers that the grammar has as words are the beginnings of sentences.
    if all(map(_NUMBER.fullmatch, firsts)) and any(
        w not in loaded_grammar(grammar).model.vocabulary for w in firsts
    ):
        items = [(line[1:], float(line[0])) for line in lines]

    with cluster(arguments) as workers, ExitStack() as bar:
        on_progress = bar.enter_context(progress_bar("sentences"))

        def report(done: int, likelihood: float) -> None:
            bar.close()  # The sentences have been parsed.
            print(f"round {done}: log likelihood {likelihood:.6f}", file=sys.stderr)

        settings = {"timeout": arguments.timeout, "on_progress": on_progress, "on_round": report}
        trained = grammar.train(items, arguments.rounds, **settings, **workers)
    write_output(arguments.output, trained.text)
    return Status.OK
