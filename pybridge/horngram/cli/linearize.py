"""horngram linearize"""

import json
import sys
import time
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial
from itertools import islice

from horngram.api.loading import read_file
from horngram.cli import options
from horngram.cli.results import print_results
from horngram.cli.sentences import treebank, whole_input
from horngram.cli.status import Status, status_of, worst
from horngram.core.deadline import Deadline
from horngram.core.errors import GrammarError, LimitError, TimeLimitError, UsageError
from horngram.formalisms.base import Model
from horngram.formats.treebank import Sentence
from horngram.render.pictures import DOCUMENTS, result_scenes
from horngram.render.results import FORMATS, Result, record


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument(
        "--input",
        metavar="FILE",
        default="-",
        help="trees in CoNLL-U, or one abstract structure a line (default: standard input)",
    )
    parser.add_argument(
        "--to", metavar="NAME", help="the linearization to print (default: the first)"
    )
    parser.add_argument("--format", choices=[*FORMATS, *DOCUMENTS], default="text")
    parser.add_argument(
        "--limit",
        metavar="N",
        type=options.at_least(0),
        default=10,
        help="orders to show for each tree, best first (default: 10; 0: count only)",
    )
    options.add_timeout(parser, "each tree")


def run(arguments: Namespace) -> Status:
    model = read_file(arguments.grammar, options.reading_options(arguments))
    if not model.has_arcs:
        if arguments.format not in ("text", "json"):
            raise UsageError(f"--format {arguments.format} is for dependency grammars")
        return _structures(options.loaded_grammar(arguments)._model, arguments)
    status, scenes = Status.OK, []
    for tree in treebank(arguments.input):
        result, own = _linearized(model, tree, arguments)
        status = worst([status, own])
        if arguments.format in DOCUMENTS:
            scenes += result_scenes(result, "tree")
        else:
            _print(result, arguments.format)
    if arguments.format in DOCUMENTS:
        print(DOCUMENTS[arguments.format](scenes), end="")
    return status


def _structures(model: Model, arguments: Namespace) -> Status:
    source, statuses = whole_input(arguments.input), []
    for start, line in source.lines():
        if line.lstrip()[0] not in "#%":
            work = partial(model.linearized, source, start, start + len(line), arguments.to)
            statuses.append(print_results(line.strip(), work, arguments))
    return worst(statuses)


def _linearized(model: Model, tree: Sentence, arguments: Namespace) -> tuple[Result, Status]:
    began, deadline = time.perf_counter(), Deadline(arguments.timeout)
    result = Result(" ".join(tree), "accepted", None, 0, [], words=tree)
    try:
        orders = model.orders(tree.nodes(), deadline)
        result, status = replace(result, count=orders.count()), Status.OK
        for parse in islice(orders.parses(), min(arguments.limit, sys.maxsize)):
            deadline.check()
            result.parses.append(parse)
        if not orders.accepted:
            result = replace(result, status="rejected", message=orders.why_rejected())
            status = Status.REJECTED
    except (GrammarError, LimitError) as error:
        name = "timeout" if isinstance(error, TimeLimitError) else "error"
        result, status = replace(result, status=name, message=str(error)), status_of(error)
    return replace(result, seconds=time.perf_counter() - began), status


def _print(result: Result, form: str) -> None:
    sentences = [parse.sentence for parse in result.parses]
    if form == "json":
        print(json.dumps(record(result) | {"sentences": sentences}, ensure_ascii=False), flush=True)
        return
    lines = "".join(f"{sentence}\n" for sentence in sentences)
    print(lines if form == "text" else FORMATS[form](result, 120), end="", flush=True)
    if result.message:
        print(f"{result.sentence}: {result.message}", file=sys.stderr)
    elif result.count and len(sentences) < result.count:
        shown = f"showing {len(sentences)}; --limit sets how many"
        print(f"{result.sentence}: {result.count} orders ({shown})", file=sys.stderr)
