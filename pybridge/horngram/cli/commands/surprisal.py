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
from horngram.runtime.surprisal import Reading, readings


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("sentences", metavar="SENTENCE", nargs="*")
    options.add_input(parser, "a sentence a line; - is standard input")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument(
        "--sentences",
        dest="is_numbered",
        action="store_true",
        help="one table, with each word's sentence and position, and a row for each sentence's end",
    )
    options.add_timeout(parser)


def run(arguments: Namespace) -> Status:
    grammar, statuses = options.ready_grammar(arguments), []
    is_numbered, given_sentences = (
        arguments.is_numbered,
        sentences(arguments.sentences, arguments.input),
    )
    heading = "\t".join(("sentence", "position") * is_numbered + Reading._fields) + "\n"
    for number, given in enumerate(given_sentences, 1):
        sentence = " ".join(given)
        if isinstance(given, Unreadable):
            print(given.error, file=sys.stderr)
            statuses.append(Status.BAD_INPUT)
            continue
        try:
            rows = Budget(arguments.timeout).run(
                list[Reading], readings(loaded_grammar(grammar), given, with_end=is_numbered)
            )
        except LimitError as error:
            print(f"{sentence}: {error}", file=sys.stderr)
            statuses.append(Status.LIMIT)
            continue
        places = [
            {"sentence": number, "position": n} if is_numbered else {}
            for n in range(1, len(rows) + 1)
        ]
        if arguments.format == "json":
            fields = ({k: json_value(v) for k, v in row._asdict().items()} for row in rows)
            words = [place | row for place, row in zip(places, fields, strict=True)]
            print(json.dumps({"sentence": sentence, "words": words}, ensure_ascii=False))
        else:
            print(heading, end="")
            heading = "" if is_numbered else "\n"
            for place, (word, *bits) in zip(places, rows, strict=True):
                numbers = ("NA" if n is None else f"{n:.{6 if is_numbered else 4}f}" for n in bits)
                print(*place.values(), word, *numbers, sep="\t")
        statuses.append(Status.REJECTED if rows and rows[-1].surprisal == math.inf else Status.OK)
    return worst(statuses)
