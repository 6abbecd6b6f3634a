"""horngram test"""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from horngram import Grammar, UsageError, Verdict
from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.corpora import cluster
from horngram.cli.output import writable, write_output
from horngram.cli.status import Status, status_of, worst
from horngram.runtime.bundled import SUITE_SUFFIX, locate
from horngram.runtime.coverage import Coverage


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument(
        "suite",
        metavar="SUITE",
        nargs="?",
        help="lines `sentence`, `* sentence` or `N : sentence` (default: GRAMMAR's .suite file)",
    )
    parser.add_argument(
        "--save",
        metavar="FILE",
        type=writable,
        default=False,  # None is standard output.
        help="write each sentence's count, trees and meanings",
    )
    parser.add_argument("--against", metavar="FILE", help="show what has changed since --save")
    parser.add_argument("--coverage", action="store_true", help="list the rules that no parse uses")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser)
    options.add_tokenize(parser)
    options.add_jobs(parser)
    options.add_engine(parser)


def run(arguments: Namespace) -> Status:
    grammar = options.ready_grammar(arguments)
    path = Path(arguments.suite or locate(arguments.grammar).with_suffix(SUITE_SUFFIX))
    as_json, saves = arguments.format == "json", arguments.save is not False
    if arguments.save and _is_an_input(arguments.save, path, grammar):
        raise UsageError(
            f"--save would replace {arguments.save}; give the results a file of theirs"
        )

    def report(verdict: Verdict) -> None:
        where = f"{path}:{verdict.line}: {verdict.sentence or 'ε'}"
        if as_json:
            record = {"line": verdict.line, "sentence": verdict.sentence, "passed": verdict.passed}
            record |= {} if verdict.passed else {"message": verdict.message}
            record |= {"notice": verdict.notice} if verdict.notice else {}
            _print_json(record)
        elif not verdict.passed:
            print(f"{where}: {verdict.message}", flush=True)
        elif verdict.notice:
            print(f"{where}: notice: {verdict.notice}", file=sys.stderr)

    with cluster(arguments) as workers:
        settings = {"tokenize": arguments.tokenize, "timeout": arguments.timeout}
        settings |= {"record": saves, "against": arguments.against, "coverage": arguments.coverage}
        result = grammar.test(path, on_verdict=report, **settings, **workers)
    for change in result.changes or ():
        if as_json:
            _print_json({"sentence": change.sentence, "changed": change.lines})
        else:
            print(change)
    if result.coverage is not None:
        _print_unused(result.coverage, as_json)
    if result.record is not None:
        write_output(arguments.save, result.record)
    elif saves:
        print("horngram: nothing is saved, as a search failed", file=sys.stderr)
    if not as_json:
        print(result, file=sys.stderr if arguments.save is None else sys.stdout)
    statuses = [status_of(verdict.error) for verdict in result.failures if verdict.error]
    return worst([*statuses, Status.OK if result else Status.REJECTED])


def _is_an_input(target: Path, suite: Path, grammar: Grammar) -> bool:
    inputs = [suite, *loaded_grammar(grammar).stages.files.contents]
    return target.exists() and any(file.exists() and file.samefile(target) for file in inputs)


def _print_unused(coverage: Coverage, as_json: bool) -> None:
    for rule in coverage.unused:
        if as_json:
            _print_json({"unused": rule.text, "file": rule.file, "line": rule.line})
        else:
            place = f"{rule.file}:{rule.line}" if rule.line else rule.file
            print(f"{place}: unused: {' '.join(rule.text.split())}")
    if not as_json:
        print(coverage)


def _print_json(record: Mapping[str, object]) -> None:
    print(json.dumps(record, ensure_ascii=False))
