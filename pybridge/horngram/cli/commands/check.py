"""horngram check"""

import json
from argparse import ArgumentParser, Namespace

from horngram.cli import options
from horngram.cli.status import Status
from horngram.core.bounds.budget import Budget


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser, "the whole command")


def run(arguments: Namespace) -> Status:
    report = Budget(arguments.timeout).run(lambda: options.read_grammar(arguments).check())
    as_json = arguments.format == "json"
    print(json.dumps(report.facts | report.findings, ensure_ascii=False) if as_json else report)
    return Status.LIMIT if report.gave_up else Status.OK
