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
    report = Budget(arguments.timeout).run(lambda: options.read_model(arguments).report())
    status = Status.LIMIT if report.gave_up else Status.OK
    if arguments.format == "json":
        print(json.dumps(report.facts | report.findings, ensure_ascii=False))
        return status
    lines = [
        *report.facts.items(),
        *((k, v) for k, found in report.findings.items() for v in found),
    ]
    width = max(len(key) for key, _ in lines) + 1
    for key, value in lines:
        print(f"{key + ':':{width}} {value}")
    return status
