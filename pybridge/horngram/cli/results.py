"""Prints the realizations of one input, one a line or as JSON."""

import json
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from itertools import islice
from typing import TextIO

from horngram.cli.status import Status, status_of
from horngram.core.bounds.budget import Budget
from horngram.core.errors import GrammarError, LimitError, TimeLimitError
from horngram.formalisms.base import Translated


def print_results(
    title: str,
    work: Callable[[], Translated],
    arguments: Namespace,
    streams: tuple[TextIO, TextIO] | None = None,
) -> Status:
    out, errors = streams or (sys.stdout, sys.stderr)
    began, results = time.perf_counter(), list[str]()
    limit = sys.maxsize if arguments.limit is None else min(arguments.limit, sys.maxsize)
    status, name, message = Status.REJECTED, "rejected", None
    try:
        budget = Budget(arguments.timeout)
        texts, why_none = budget.run(work)
        for text in islice(budget.each(lambda: texts), max(limit, 1)):
            status, name = Status.OK, "accepted"
            if limit and arguments.format == "json":
                results.append(text)
            elif limit:
                print(text, file=out, flush=True)
        message = None if status == Status.OK else budget.run(why_none)
    except (GrammarError, LimitError) as error:
        name = "timeout" if isinstance(error, TimeLimitError) else "error"
        status, message = status_of(error), str(error)
    if arguments.format == "json":
        seconds = round(time.perf_counter() - began, 6)
        record = {"sentence": title, "status": name, "seconds": seconds, "results": results}
        print(
            json.dumps(record | ({"message": message} if message else {}), ensure_ascii=False),
            file=out,
            flush=True,
        )
    elif message:
        print(f"{title}: {name}: {message}", file=errors)
    return status
