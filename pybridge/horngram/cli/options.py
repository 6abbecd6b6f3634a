"""The arguments that several commands share."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

from horngram import Grammar, load
from horngram.api.grammar import loaded_grammar
from horngram.api.loading import Keywords
from horngram.formalisms.base import ENGINES


def add_grammar(parser: ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        "grammar",
        metavar="GRAMMAR",
        nargs="?" if optional else None,
        help="a file, or the name of a bundled grammar",
    )
    parser.add_argument(
        "--start", metavar="SYMBOL", help="the start symbol, such as S or S[mode=ind]"
    )
    parser.add_argument(
        "--lexicon",
        metavar="FILE",
        type=Path,
        help="the word list of a disco-dop or rparse grammar (default: the .lex file beside it)",
    )
    parser.add_argument("--lemmas", metavar="FILE", type=Path, help="an XMG grammar's lemmas")
    parser.add_argument("--morph", metavar="FILE", type=Path, help="an XMG grammar's word forms")
    parser.add_argument("--frames", metavar="FILE", type=Path, help="an XMG grammar's lemma frames")
    parser.add_argument("--hierarchy", metavar="FILE", type=Path, help="the types of its frames")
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
        "--unbinarize", action="store_true", help="undo disco-dop's binarization in the trees"
    )
    parser.add_argument(
        "--allow-prolog",
        action="store_true",
        help="run the Prolog code of a grammar that you trust",
    )
    parser.add_argument(
        "--load-timeout", metavar="SECONDS", type=_seconds, help="a limit for reading and compiling"
    )


def add_timeout(parser: ArgumentParser, what: str = "each sentence") -> None:
    parser.add_argument("--timeout", metavar="SECONDS", type=_seconds, help=f"a limit for {what}")


def add_number(
    parser: ArgumentParser, flag: str, least: int, meaning: str, default: int | None = None
) -> None:
    parser.add_argument(flag, metavar="N", type=at_least(least), default=default, help=meaning)


def add_input(parser: ArgumentParser, meaning: str, **settings: Any) -> None:
    parser.add_argument("--input", metavar="FILE", help=meaning, **settings)


def add_engine(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--engine",
        choices=ENGINES,
        help="force Prolog, clingo, or the tabled clauses of `convert --to prolog` (default: auto)",
    )


def add_asp(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--asp",
        metavar="FILE",
        type=Path,
        help="commutative grammars: your own constraints and objective, over use/2 and rule/3",
    )
    parser.add_argument("--clingo", metavar="OPTIONS", help="its options, in one pair of quotes")


def add_tokenize(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--tokenize", action="store_true", help="split off punctuation, and ignore case"
    )


def add_jobs(parser: ArgumentParser) -> None:
    add_number(parser, "--jobs", 1, "worker processes", default=1)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="parse on this Dask cluster")


def reading_options(arguments: Namespace) -> Keywords:
    return cast(Keywords, {name: vars(arguments).get(name) for name in Keywords.__annotations__})


def for_workers(arguments: Namespace, *names: str) -> Namespace:
    """Only these, since they are sent with each sentence."""
    return Namespace(**{name: getattr(arguments, name) for name in names})


def compiled_grammar(arguments: Namespace) -> Grammar:
    return load(arguments.grammar, timeout=arguments.load_timeout, **reading_options(arguments))


def ready_grammar(arguments: Namespace) -> Grammar:
    grammar = compiled_grammar(arguments)
    loaded_grammar(grammar).model.require_complete()  # Once, and not for each sentence.
    return grammar


def read_grammar(arguments: Namespace) -> Grammar:
    """For the commands that do not parse, and so need not compile."""
    chosen = reading_options(arguments)
    return load(arguments.grammar, timeout=arguments.load_timeout, lazy=True, **chosen)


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
