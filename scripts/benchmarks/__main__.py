import os
import platform
import subprocess
import sys
import tempfile

from benchmarks import (
    commutative,
    corpora,
    dependency,
    lexicons,
    logical,
    long_inputs,
    questions,
    rcg,
    rtg,
    scaling,
    tag,
    treebanks,
)
from benchmarks.harness import MissingDataError

SECTIONS = (
    rcg.SECTIONS
    | treebanks.SECTIONS
    | long_inputs.SECTIONS
    | lexicons.SECTIONS
    | questions.SECTIONS
    | tag.SECTIONS
    | commutative.SECTIONS
    | rtg.SECTIONS
    | dependency.SECTIONS
    | logical.SECTIONS
    | corpora.SECTIONS
    | scaling.SECTIONS
)


def main(names: list[str]) -> int:
    if unknown := [name for name in names if name not in SECTIONS]:
        print(f"no section {unknown[0]}; choose from: {' '.join(SECTIONS)}", file=sys.stderr)
        return 2
    prolog = subprocess.run(["swipl", "--version"], capture_output=True, text=True).stdout.strip()
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {prolog}")
    missed = 0
    with tempfile.TemporaryDirectory() as cache:
        os.environ["HORNGRAM_CACHE"] = cache
        for name in names or SECTIONS:
            print(f"\n{name}", flush=True)
            try:
                for row in SECTIONS[name]():
                    print(row, flush=True)
                    missed += row.met is False
            except MissingDataError as error:
                print(f"  skipped: {error}")
    print(f"\n{missed} targets missed")
    return 1 if missed else 0


sys.exit(main(sys.argv[1:]))
