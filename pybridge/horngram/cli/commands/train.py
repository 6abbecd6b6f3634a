"""horngram train"""

import re
import sys
from argparse import ArgumentParser, Namespace

from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.corpora import cluster, progress_bar
from horngram.cli.status import Status
from horngram.formats.corpus import Unreadable, sentences

_NUMBER = re.compile(r"[0-9]{1,18}(?:\.[0-9]+)?")


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    meaning = "a sentence a line, or on every line a frequency and a sentence; - is standard input"
    options.add_input(parser, meaning, required=True)
    parser.add_argument("--rounds", metavar="N", type=options.at_least(0), default=10)
    options.add_timeout(parser)
    options.add_jobs(parser)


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

    def report(done: int, likelihood: float) -> None:
        print(f"round {done}: log likelihood {likelihood:.6f}", file=sys.stderr)

    with cluster(arguments) as workers, progress_bar("sentences") as advance:
        settings = {"timeout": arguments.timeout, "on_progress": advance, "on_round": report}
        trained = grammar.train(items, arguments.rounds, **settings, **workers)
    print(trained.text, end="")
    return Status.OK
