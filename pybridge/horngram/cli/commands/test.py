"""horngram test"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from horngram import Verdict
from horngram.cli import options
from horngram.cli.corpora import cluster
from horngram.cli.status import Status, status_of, worst
from horngram.runtime.bundled import SUITE_SUFFIX, locate


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument(
        "suite",
        metavar="SUITE",
        nargs="?",
        help="lines `sentence`, `* sentence` or `N : sentence` (default: GRAMMAR's .suite file)",
    )
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser)
    options.add_tokenize(parser)
    options.add_jobs(parser)
    options.add_engine(parser)


def run(arguments: Namespace) -> Status:
    grammar = options.ready_grammar(arguments)
    path = Path(arguments.suite or locate(arguments.grammar).with_suffix(SUITE_SUFFIX))

    def report(verdict: Verdict) -> None:
        if arguments.format == "json":
            record = {"line": verdict.line, "sentence": verdict.sentence, "passed": verdict.passed}
            record |= {} if verdict.passed else {"message": verdict.message}
            print(json.dumps(record, ensure_ascii=False))
        elif not verdict.passed:
            print(
                f"{path}:{verdict.line}: {verdict.sentence or 'ε'}: {verdict.message}", flush=True
            )

    with cluster(arguments) as workers:
        settings = {"tokenize": arguments.tokenize, "timeout": arguments.timeout}
        result = grammar.test(path, on_verdict=report, **settings, **workers)
    if arguments.format == "text":
        print(result)
    return worst(status_of(v.error) if v.error else Status.REJECTED for v in result.failures)
