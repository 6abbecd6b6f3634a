"""horngram eval"""

import json
import sys
from argparse import ArgumentParser, Namespace

from horngram import HorngramError
from horngram.cli import options
from horngram.cli.corpora import cluster, progress_bar
from horngram.cli.status import Status, status_of, worst


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("treebank", metavar="TREEBANK", help="a file or a folder, as for induce")
    parser.add_argument("--tags", action="store_true", help="parse the words with their gold tags")
    parser.add_argument("--punctuation", action="store_true", help="count it as part of brackets")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser)
    options.add_jobs(parser)


def run(arguments: Namespace) -> Status:
    grammar, statuses = options.ready_grammar(arguments), []

    def report(error: HorngramError) -> None:
        print(error, file=sys.stderr)
        statuses.append(status_of(error))

    with cluster(arguments) as workers, progress_bar("sentences") as advance:
        scores = grammar.evaluate(
            arguments.treebank,
            tags=arguments.tags,
            punctuation=arguments.punctuation,
            timeout=arguments.timeout,
            on_error=report,
            on_progress=advance,
            **workers,
        )
    if arguments.format == "json":
        print(json.dumps(scores))
    else:
        for name, score in scores.items():
            print(f"{name + ':':10} {score if isinstance(score, int) else format(score, '.2f')}")
    return worst(statuses)
