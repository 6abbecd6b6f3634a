"""horngram linearize"""

import time
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial

from horngram import Grammar, GrammarError, LimitError, UsageError
from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.results import print_results
from horngram.cli.status import Output, Status, failure_name, status_of, worst
from horngram.core.bounds.budget import Budget
from horngram.core.bounds.huge_numbers import digits
from horngram.core.text.source import Excerpt
from horngram.formats.corpus import treebank, whole_input
from horngram.formats.treebank import Sentence
from horngram.render.pictures import DOCUMENTS, result_scenes
from horngram.render.results import FORMATS, Result, as_json
from horngram.render.scenes.scene import Figure


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    meaning = "trees in CoNLL-U, or one abstract structure a line (default: standard input)"
    options.add_input(parser, meaning, default="-")
    parser.add_argument(
        "--to", metavar="NAME", help="the linearization to print (default: the first)"
    )
    parser.add_argument("--format", choices=[*FORMATS, *DOCUMENTS], default="text")
    meaning = "orders to show for each tree, best first (default: 10; 0: count only)"
    options.add_number(parser, "--limit", 0, meaning, default=10)
    options.add_timeout(parser, "each tree")


def run(arguments: Namespace) -> Status:
    grammar = options.read_grammar(arguments)
    if not loaded_grammar(grammar).has_arcs:
        if arguments.format not in ("text", "json"):
            raise UsageError(f"--format {arguments.format} is for dependency grammars")
        return _structures(options.compiled_grammar(arguments), arguments)
    status, figures = Status.OK, list[Figure]()
    for tree in treebank(arguments.input):
        output = _linearized(grammar, tree, arguments)
        status = worst([status, output.printed()])
        figures += output.figures
    if arguments.format in DOCUMENTS:
        print(DOCUMENTS[arguments.format].joined(figures), end="")
    return status


def _structures(grammar: Grammar, arguments: Namespace) -> Status:
    source, statuses = whole_input(arguments.input), []
    for start, line in source.lines():
        if line.lstrip()[0] not in "#%":
            work = partial(
                grammar.realizations,
                Excerpt(source, start, start + len(line)),
                arguments.to,
                timeout=arguments.timeout,
            )
            statuses.append(print_results(line.strip(), work, arguments))
    return worst(statuses)


def _linearized(grammar: Grammar, tree: Sentence, arguments: Namespace) -> Output:
    began = time.perf_counter()
    blank = Result(" ".join(tree), "accepted", None, 0, [], words=tree)

    def output(result: Result, status: Status) -> Output:
        result = replace(result, seconds=time.perf_counter() - began)
        return _rendered(result, status, arguments.format)

    def work() -> Output:
        orders = grammar.linearize(tree)
        if not orders:
            rejected = replace(blank, status="rejected", count=0, message=orders.message)
            return output(rejected, Status.REJECTED)
        parses = orders.best(arguments.limit)
        return output(replace(blank, count=orders.count, parses=parses), Status.OK)

    try:
        return Budget(arguments.timeout).run(work)
    except (GrammarError, LimitError) as error:
        return output(
            replace(blank, status=failure_name(error), message=str(error)), status_of(error)
        )


def _rendered(result: Result, status: Status, form: str) -> Output:
    if form in DOCUMENTS:
        figures = list(map(DOCUMENTS[form].figure, result_scenes(result, "tree")))
        return Output(status, "", "", figures)
    sentences = [parse.sentence for parse in result.parses]
    if form == "json":
        return Output(status, as_json(result, 0, sentences=sentences), "", [])
    lines = "".join(f"{sentence}\n" for sentence in sentences)
    notice = result.message
    if result.count and len(sentences) < result.count:
        shown = f"showing {len(sentences)}; --limit sets how many"
        notice = f"{digits(int(result.count))} orders ({shown})"
    text = lines if form == "text" else FORMATS[form](result, 120)
    return Output(status, text, f"{result.sentence}: {notice}\n" if notice else "", [])
