"""horngram serve"""

import contextlib
from argparse import ArgumentParser, Namespace
from pathlib import Path

from horngram import UsageError
from horngram.cli import options
from horngram.cli.output import write_output
from horngram.cli.status import Status
from horngram.core.text.source import is_file
from horngram.runtime.bundled import SUITE_SUFFIX, bundled_grammars, locate
from horngram.workbench.files import Followed, Served
from horngram.workbench.server import Workbench

_SECONDS = 20


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser, optional=True)
    parser.add_argument("--suite", metavar="FILE", type=Path, help="a suite to start from")
    parser.add_argument(
        "--edit", action="store_true", help="let Ctrl-S save to the files that are named here"
    )
    parser.add_argument(
        "--port", type=options.at_least(0), default=8642, help="0 takes a free one (default: 8642)"
    )
    options.add_timeout(parser, f"each request (default: {_SECONDS})")


def run(arguments: Namespace) -> Status:
    if arguments.allow_prolog:
        raise UsageError("the workbench runs no Prolog code of a grammar's")
    paths = bundled_grammars()
    path = locate(arguments.grammar or str(paths["english"]))
    first = _named(arguments, path, is_bundled=path in paths.values())
    first.find_files(arguments.load_timeout)
    served = {path.name: first} | {
        other.name: Served(Followed(other), Followed(other.with_suffix(SUITE_SUFFIX)), {})
        for other in paths.values()
        if other.name != path.name
    }
    try:
        server = Workbench(arguments.port, served, arguments.timeout or _SECONDS)
    except (OSError, OverflowError) as error:
        raise UsageError(f"cannot listen on port {arguments.port}: {error}; try --port 0") from None
    with server, contextlib.suppress(KeyboardInterrupt):
        print(f"http://127.0.0.1:{server.server_port}/", flush=True)
        server.serve_forever()
    return Status.OK


def _named(arguments: Namespace, path: Path, is_bundled: bool) -> Served:
    """A bundled grammar's short name is not a file on the command line, so it is never written."""

    def followed(file: Path, is_named: bool) -> Followed:
        return Followed(file, write_output if arguments.edit and is_named else None)

    grammar = followed(path, is_file(Path(arguments.grammar or "")))
    suite = followed(path.with_suffix(SUITE_SUFFIX), False) if is_bundled else None
    if arguments.suite:
        suite = followed(arguments.suite, is_file(arguments.suite))
    if arguments.edit and not any(file and file.writer for file in (grammar, suite)):
        raise UsageError("--edit needs a file of yours: name a grammar's, or give --suite")
    return Served(grammar, suite, options.reading_options(arguments))
