"""horngram surprisal"""

import json
import math
import sys
from argparse import ArgumentParser, Namespace

from horngram import LimitError
from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.status import Status, worst
from horngram.core.bounds.budget import Budget
from horngram.formats.corpus import Unreadable, sentences
from horngram.render.results import json_value
from horngram.runtime.holes import Reading, readings


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("sentences", metavar="SENTENCE", nargs="*")
    options.add_input(parser, "a sentence a line; - is standard input")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser)


def run(arguments: Namespace) -> Status:
    grammar, statuses = options.ready_grammar(arguments), []
    for number, given in enumerate(sentences(arguments.sentences, arguments.input)):
        sentence = " ".join(given)
        if isinstance(given, Unreadable):
            print(given.error, file=sys.stderr)
            statuses.append(Status.BAD_INPUT)
            continue
        try:
            rows = Budget(arguments.timeout).run(
                list[Reading], readings(loaded_grammar(grammar), given)
            )
        except LimitError as error:
            print(f"{sentence}: {error}", file=sys.stderr)
            statuses.append(Status.LIMIT)
            continue
        if arguments.format == "json":
            words = [{k: json_value(v) for k, v in row._asdict().items()} for row in rows]
            print(json.dumps({"sentence": sentence, "words": words}, ensure_ascii=False))
        else:
            print("" if number else "\t".join(Reading._fields))
            for word, *bits in rows:
                print(word, *("NA" if n is None else f"{n:.4f}" for n in bits), sep="\t")
        statuses.append(Status.REJECTED if rows and rows[-1].surprisal == math.inf else Status.OK)
    return worst(statuses)
