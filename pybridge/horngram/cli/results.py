"""How the commands print what they find."""

import json
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Mapping
from itertools import islice
from typing import TextIO

from horngram import GrammarError, LimitError, Translation
from horngram.cli.status import Status, failure_name, status_of


def print_json(record: Mapping[str, object], file: TextIO | None = None) -> None:
    print(json.dumps(record, ensure_ascii=False), file=file, flush=True)


def print_results(
    title: str,
    work: Callable[[], Translation],
    arguments: Namespace,
    streams: tuple[TextIO, TextIO] | None = None,
) -> Status:
    """The realizations of one input, one a line or as JSON."""
    out, errors = streams or (sys.stdout, sys.stderr)
    began, results = time.perf_counter(), list[str]()
    limit = sys.maxsize if arguments.limit is None else min(arguments.limit, sys.maxsize)
    status, name, message = Status.REJECTED, "rejected", None
    try:
        texts = work()
        for text in islice(texts, max(limit, 1)):
            status, name = Status.OK, "accepted"
            if limit and arguments.format == "json":
                results.append(text)
            elif limit:
                print(text, file=out, flush=True)
        message = texts.message
    except (GrammarError, LimitError) as error:
        status, name, message = status_of(error), failure_name(error), str(error)
    if arguments.format == "json":
        seconds = round(time.perf_counter() - began, 6)
        record = {"sentence": title, "status": name, "seconds": seconds, "results": results}
        record |= {"message": message} if message else {}
        print_json(record, out)
    elif message:
        print(f"{title}: {name}: {message}", file=errors)
    return status
