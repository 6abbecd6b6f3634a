"""horngram test"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from horngram.api.bundled import SUITE_SUFFIX, locate
from horngram.api.forest import Forest
from horngram.api.suites import verdict
from horngram.cli import options
from horngram.cli.corpora import cluster
from horngram.cli.status import Status, status_of, worst
from horngram.core.errors import HorngramError
from horngram.core.text.source import Files
from horngram.formats.suite import Case, read_suite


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
    grammar = options.loaded_grammar(arguments)
    path = Path(arguments.suite or locate(arguments.grammar).with_suffix(SUITE_SUFFIX))
    cases = read_suite(Files().read(path))
    batch = (grammar.tokenize(case.words) if arguments.tokenize else case.words for case in cases)
    with cluster(arguments.scheduler, arguments.jobs) as (executor, jobs):
        forests = grammar.parse_many(batch, jobs=jobs, executor=executor, timeout=arguments.timeout)
        pairs = zip(cases, forests, strict=True)
        statuses = [_reported(case, forest, path, arguments.format) for case, forest in pairs]
    if arguments.format == "text":
        passed = statuses.count(Status.OK)
        print(f"{passed} passed, {len(cases) - passed} failed")
    return worst(statuses)


def _reported(case: Case, forest: Forest, path: Path, form: str) -> Status:
    status, problem = _verdict(case, forest)
    if form == "json":
        record = {"line": case.line, "sentence": forest.sentence, "passed": not problem}
        print(json.dumps(record | ({"message": problem} if problem else {}), ensure_ascii=False))
    elif problem:
        print(f"{path}:{case.line}: {forest.sentence or 'ε'}: {problem}", flush=True)
    return status


def _verdict(case: Case, forest: Forest) -> tuple[Status, str]:
    try:
        problem = verdict(case, forest)
    except HorngramError as error:
        return status_of(error), str(error)
    return Status.REJECTED if problem else Status.OK, problem
