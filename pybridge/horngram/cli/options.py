"""The arguments that several commands share."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path

from horngram.api.grammar import Grammar
from horngram.api.loading import compiled_file, read_file
from horngram.core.bounds.budget import Budget
from horngram.formalisms.base import ENGINES, Model, Options


def add_grammar(parser: ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        "grammar",
        metavar="GRAMMAR",
        nargs="?" if optional else None,
        help="a file, or the name of a bundled grammar",
    )
    parser.add_argument("--start", metavar="SYMBOL", help="the start symbol")
    parser.add_argument(
        "--lexicon",
        metavar="FILE",
        type=Path,
        help="the word list of a disco-dop or rparse grammar (default: the .lex file beside it)",
    )
    parser.add_argument("--lemmas", metavar="FILE", type=Path, help="an XMG grammar's lemmas")
    parser.add_argument("--morph", metavar="FILE", type=Path, help="an XMG grammar's word forms")
    parser.add_argument(
        "--bare-leaves",
        choices=("empty", "substitute"),
        help="what an XMG node with no children and no mark is (default: empty)",
    )
    parser.add_argument(
        "--rank", metavar="K", type=at_least(0), help="TT-MCTAG: the most pending arguments"
    )
    parser.add_argument(
        "--from",
        dest="linearization",
        metavar="NAME",
        help="the linearization of a logical grammar or an ACG (default: the first)",
    )
    parser.add_argument(
        "--load-timeout", metavar="SECONDS", type=_seconds, help="a limit for reading and compiling"
    )


def add_timeout(parser: ArgumentParser, what: str = "each sentence") -> None:
    parser.add_argument("--timeout", metavar="SECONDS", type=_seconds, help=f"a limit for {what}")


def add_engine(parser: ArgumentParser) -> None:
    parser.add_argument("--engine", choices=ENGINES, help="force Prolog or clingo (default: auto)")


def add_tokenize(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--tokenize", action="store_true", help="split off punctuation, and ignore case"
    )


def add_jobs(parser: ArgumentParser) -> None:
    parser.add_argument("--jobs", metavar="N", type=at_least(1), default=1, help="worker processes")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="parse on this Dask cluster")


def reading_options(arguments: Namespace) -> Options:
    return Options(**{field.name: vars(arguments).get(field.name) for field in fields(Options)})


def loaded_grammar(arguments: Namespace) -> Grammar:
    budget = Budget(arguments.load_timeout)
    compiled = budget.run(compiled_file, arguments.grammar, reading_options(arguments))
    compiled.model.require_complete()
    return budget.run(Grammar, compiled)


def read_model(arguments: Namespace) -> Model:
    return Budget(arguments.load_timeout).run(
        read_file, arguments.grammar, reading_options(arguments)
    )


def at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise ArgumentTypeError(f"expected a whole number, {least} or more, not {text!r}")
        return int(text)

    return whole_number


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise ArgumentTypeError(f"expected a positive number of seconds, not {text!r}")
    return seconds
