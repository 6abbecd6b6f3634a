"""horngram solve"""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import islice
from typing import Any

from horngram import UsageError, commutative
from horngram.cli import options
from horngram.cli.status import Status
from horngram.core.bounds.budget import Budget
from horngram.formats.corpus import whole_input
from horngram.formats.sets import read_sets


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("problem", choices=("3-partition", "exact-cover"))
    parser.add_argument(
        "instance", nargs="+", help="the numbers; or a file with a set on each line, - for a pipe"
    )
    parser.add_argument(
        "--via",
        choices=("term", "cmreg", "cmg"),
        help="the reduction of 3-partition (default: term)",
    )
    parser.add_argument(
        "--print", choices=("grammar", "word"), help="print this instead of solving"
    )
    parser.add_argument("--all", action="store_true", help="print each solution once")
    options.add_number(parser, "--limit", 1, "with --all, stop after N solutions")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser, "the whole command")
    options.add_engine(parser)
    options.add_asp(parser)


def run(arguments: Namespace) -> Status:
    budget = Budget(arguments.timeout)
    reduction = budget.run(_reduction, arguments)
    if arguments.print:
        print(
            reduction.grammar.rstrip()
            if arguments.print == "grammar"
            else " ".join(reduction.words)
        )
        return Status.OK
    status = Status.REJECTED
    solutions: Iterator[list[list[Any]] | None]
    added = {"asp": arguments.asp, "clingo": arguments.clingo}
    if arguments.all:
        solutions = budget.each(lambda: reduction.solutions(**added))
    else:
        solutions = iter([budget.run(reduction.solve, engine=arguments.engine or "asp", **added)])
    for solution in islice(solutions, min(arguments.limit or sys.maxsize, sys.maxsize)):
        if solution is not None:
            if status == Status.OK and arguments.format == "text":
                print()
            _print(solution, arguments.format)
            status = Status.OK
    if status != Status.OK:
        _print(None, arguments.format, " that satisfies your constraints" * bool(arguments.asp))
    return status


def _print(solution: list[list[Any]] | None, form: str, scope: str = "") -> None:
    if form == "json":
        print(json.dumps({"solution": solution}, ensure_ascii=False), flush=True)
    elif solution is None:
        print(f"no solution{scope}")
    else:
        print("".join(" ".join(map(str, group)) + "\n" for group in solution), end="", flush=True)


def _reduction(arguments: Namespace) -> commutative.Reduction:
    if arguments.problem == "3-partition":
        texts = " ".join(arguments.instance).replace(",", " ").split()
        for place, text in enumerate(texts, 1):
            if not text.isdecimal():
                raise UsageError(f"number {place} is {text!r}, but must be a positive integer")
        return commutative.three_partition(list(map(int, texts)), arguments.via or "term")
    if len(arguments.instance) > 1 or arguments.via:
        raise UsageError("exact-cover takes one file, and no --via")
    return commutative.exact_cover(*read_sets(whole_input(arguments.instance[0])))
