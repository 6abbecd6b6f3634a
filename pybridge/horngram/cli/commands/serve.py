"""horngram serve"""

import contextlib
from argparse import ArgumentParser, Namespace
from pathlib import Path

from horngram import UsageError
from horngram.cli import options
from horngram.cli.status import Status
from horngram.core.bounds.budget import Budget
from horngram.core.text.source import Files
from horngram.formats.suite import read_suite
from horngram.runtime.bundled import SUITE_SUFFIX, bundled_grammars, locate
from horngram.workbench.drafts import files_read
from horngram.workbench.request import Offer
from horngram.workbench.server import Workbench

_SECONDS = 20


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser, optional=True)
    parser.add_argument("--suite", metavar="FILE", type=Path, help="a suite to start from")
    parser.add_argument(
        "--port", type=options.at_least(0), default=8642, help="0 takes a free one (default: 8642)"
    )
    options.add_timeout(parser, f"each request (default: {_SECONDS})")


def run(arguments: Namespace) -> Status:
    if arguments.allow_prolog:
        raise UsageError("the workbench runs no Prolog code of a grammar's")
    paths = bundled_grammars()
    offers = {path.name: _offer(path, path.with_suffix(SUITE_SUFFIX)) for path in paths.values()}
    path = locate(arguments.grammar or str(paths["english"]))
    first = (
        offers[path.name]
        if path in paths.values() and not arguments.suite
        else _offer(path, arguments.suite)
    )
    chosen = options.reading_options(arguments)
    readable = Budget(arguments.load_timeout).run(files_read, path, chosen)
    first = first._replace(file=str(path), options=chosen, readable=readable)
    offers = {path.name: first} | {name: o for name, o in offers.items() if name != path.name}
    try:
        server = Workbench(arguments.port, offers, arguments.timeout or _SECONDS)
    except (OSError, OverflowError) as error:
        raise UsageError(f"cannot listen on port {arguments.port}: {error}; try --port 0") from None
    with server, contextlib.suppress(KeyboardInterrupt):
        print(f"http://127.0.0.1:{server.server_port}/", flush=True)
        server.serve_forever()
    return Status.OK


def _offer(grammar: Path, suite: Path | None) -> Offer:
    source = Files().read(suite) if suite else None
    accepted = (case.words for case in (read_suite(source) if source else ()) if case.expected != 0)
    sentence = " ".join(next(filter(None, accepted), ()))
    return Offer(
        grammar.name, Files().read(grammar).text, source.text if source else "", sentence, {}
    )
