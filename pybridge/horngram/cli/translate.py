"""horngram translate"""

from argparse import ArgumentParser, Namespace
from functools import partial

from horngram.cli import options
from horngram.cli.results import print_results
from horngram.cli.sentences import Unreadable, sentences
from horngram.cli.status import Status, worst
from horngram.core.deadline import Deadline
from horngram.formalisms.base import Translated


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("sentences", metavar="SENTENCE", nargs="*", default=[], help="in quotes")
    parser.add_argument("--to", metavar="NAME", required=True, help="the linearization to print")
    parser.add_argument("--input", metavar="FILE", help="one sentence a line; - is standard input")
    parser.add_argument("--limit", metavar="N", type=options.at_least(0), help="results for each")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_tokenize(parser)
    options.add_timeout(parser)


def run(arguments: Namespace) -> Status:
    batch = sentences(arguments.sentences, arguments.input)
    grammar = options.loaded_grammar(arguments)

    def translated(words: list[str], deadline: Deadline) -> Translated:
        if isinstance(words, Unreadable):
            raise words.error
        words = grammar.tokenize(words) if arguments.tokenize else words
        return grammar._model.translated(grammar._parser, words, arguments.to, deadline)

    return worst(
        [print_results(" ".join(words), partial(translated, words), arguments) for words in batch]
    )
