"""Chooses the command, and turns whatever goes wrong into a message and an exit status."""

import argparse
import gc
import importlib
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import horngram
from horngram import HorngramError, UsageError
from horngram.cli.status import Status, status_of
from horngram.core.bounds.memory import own_the_process
from horngram.core.bounds.sizes import TOO_DEEP
from horngram.core.text.wording import suggestion

_COMMANDS = {
    "parse": "parse sentences",
    "generate": "print every sentence up to a length, shortest first",
    "complete": "fill the holes of a sentence, or print the words that can come next",
    "orders": "print the sentences that have just these words",
    "surprisal": "print the surprisal and the entropy at each word",
    "train": "fit a grammar's weights to raw sentences",
    "check": "describe a grammar, and list its useless symbols",
    "test": "run a suite of sentences",
    "convert": "print a grammar in another form",
    "realize": "print the sentences that express a flat semantics",
    "derive": "build the tree and the sentence of a TAG's derivation term",
    "linearize": "print the sentences of a tree",
    "translate": "go from one linearization of a logical grammar or an ACG to another",
    "induce": "read a weighted grammar off a treebank",
    "eval": "score a grammar's best parses against a treebank",
    "solve": "solve 3-partition or exact cover through a commutative grammar",
    "grammars": "list the bundled grammars",
    "serve": "open the workbench, a local page on which to write and try a grammar",
    "shell": "open the SWI-Prolog toplevel with a grammar loaded",
}
_INTERRUPTED = 128 + signal.SIGINT
_PIPE_CLOSED = 141


def run() -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper) and isinstance(sys.stdout.buffer, io.RawIOBase):
        # Under PYTHONUNBUFFERED, Python drops the rest of a short write without a word.
        sys.stdout = os.fdopen(1, "w", buffering=1, encoding="utf-8", closefd=False)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.set_int_max_str_digits(0)
    logging.basicConfig(format="horngram: %(message)s")
    logging.getLogger("horngram").setLevel(logging.INFO)
    own_the_process()
    status = main(sys.argv[1:])
    gc.freeze()  # Spares the exit a last search for cycles in a large grammar.
    sys.exit(status)


def main(argv: Sequence[str]) -> int:
    try:
        if sys.stdout is None:
            raise UsageError("standard output is closed")
        try:
            return _dispatch(argv)
        finally:
            sys.stdout.flush()
    except HorngramError as error:
        located = isinstance(error, horngram.GrammarError) and error.file
        print(error if located else f"horngram: {error}", file=sys.stderr)
        return status_of(error)
    except KeyboardInterrupt:
        print("horngram: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except RecursionError:
        print(f"horngram: {TOO_DEEP}", file=sys.stderr)
        return Status.LIMIT
    except MemoryError:
        print("horngram: gave up: out of memory", file=sys.stderr)
        return Status.LIMIT
    except OSError as error:
        # Python would try, and fail, to flush the same output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        with suppress(OSError):  # The message may be bound for the same full disk.
            os.write(2, f"horngram: {error}\n".encode(errors="backslashreplace"))
        return Status.BAD_INPUT


def _dispatch(argv: Sequence[str]) -> int:
    if not argv or argv[0] not in _COMMANDS:
        _overview(argv)
    name = argv[0]
    command = importlib.import_module(f"horngram.cli.commands.{name}")
    parser = argparse.ArgumentParser(
        f"horngram {name}", description=_COMMANDS[name], allow_abbrev=False
    )
    command.configure(parser)
    status: int = command.run(_parse_arguments(parser, list(argv[1:])))
    return status


def _parse_arguments(parser: argparse.ArgumentParser, argv: list[str]) -> argparse.Namespace:
    """Options may stand anywhere. That mode of argparse mishandles `--`, so it is done here."""
    cut = argv.index("--") if "--" in argv else len(argv)
    literal = {f"\0{number}": text for number, text in enumerate(argv[cut + 1 :])}
    given = argv[:cut]
    while "--clingo" in given[:-1]:  # Its value begins with a dash, like an option of ours.
        place = given.index("--clingo")
        given[place : place + 2] = [f"--clingo={given[place + 1]}"]
    arguments = parser.parse_intermixed_args([*given, *literal])
    for name, value in vars(arguments).items():
        if isinstance(value, list):
            setattr(arguments, name, [literal.get(item, item) for item in value])
        elif isinstance(value, str):
            setattr(arguments, name, literal.get(value, value))
    return arguments


def _overview(argv: Sequence[str]) -> NoReturn:
    commands = "\n".join(f"  {name:10} {summary}" for name, summary in _COMMANDS.items())
    parser = argparse.ArgumentParser(
        "horngram",
        usage="%(prog)s COMMAND [ARGUMENTS]",
        description=f"Parse with grammars beyond context-free.\n\ncommands:\n{commands}",
        epilog='Try: horngram parse copy "a b a b". Each command has its own --help.',
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"horngram {horngram.__version__}")
    if not argv:
        parser.print_help(sys.stderr)
        sys.exit(Status.BAD_INPUT)
    parser.parse_known_args(argv[:1])
    parser.error(f"there is no command {argv[0]}{suggestion(argv[0], _COMMANDS)}")
