"""horngram grammars"""

import json
from argparse import ArgumentParser, Namespace

from horngram.cli.status import Status
from horngram.runtime.bundled import bundled_grammars, summary


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=("text", "json"), default="text")


def run(arguments: Namespace) -> Status:
    grammars = bundled_grammars()
    width = max(map(len, grammars))
    for name, path in grammars.items():
        if arguments.format == "json":
            record = {"name": name, "summary": summary(path), "file": str(path)}
            print(json.dumps(record, ensure_ascii=False))
        else:
            print(f"{name:{width}}  {path.suffix[1:]:3}  {summary(path)}")
    return Status.OK
