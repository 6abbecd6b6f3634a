"""Times the tools that people use now, on the same machine and in the same run."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from benchmarks.harness import ROOT

_DISCODOP = ROOT / ".venv-discodop"
_DISCODOP_TIMER = """
import json, sys, time
from discodop import plcfrs
from discodop.containers import Grammar
rules, lexicon, sentences = (open(name, encoding="utf-8").read() for name in sys.argv[1:])
grammar = Grammar(rules, lexicon, start="ROOT")
total = 0
for sentence in sentences.splitlines():
    began = time.perf_counter()
    chart = plcfrs.parse(sentence.split(), grammar, exhaustive=True)
    total += time.perf_counter() - began
print(json.dumps(total))
"""


def nltk_chart_seconds(parser: Any, sentences: Iterable[list[str]]) -> float:
    """Building the charts only: NLTK is not charged for counting."""
    total = 0.0
    for words in sentences:
        began = time.perf_counter()
        try:
            parser.chart_parse(words)
        except ValueError:  # An unknown word.
            continue
        finally:
            total += time.perf_counter() - began
    return total


def discodop_seconds(rules: Path, lexicon: Path, sentences: Path) -> float | None:
    """Building the charts only. None without Python 3.6, the last that disco-dop builds on."""
    python = _discodop_python()
    if python is None:
        return None
    command = [python, "-c", _DISCODOP_TIMER, rules, lexicon, sentences]
    return float(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))


def _discodop_python() -> Path | None:
    python = _DISCODOP / "bin" / "python"
    if python.exists() and _works(python, "-c", "import discodop.plcfrs"):
        return python
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv") / "versions"
    candidates = [shutil.which("python3.6"), *pyenv.glob("3.6*/bin/python")]
    base = next((path for path in candidates if path and _works(path, "-V")), None)
    if base is None:
        return None
    print(f"  building disco-dop 0.5.2 in {_DISCODOP.name}; this takes minutes", file=sys.stderr)
    install = (python, "-m", "pip", "install")
    built = (
        _works(base, "-m", "venv", "--clear", _DISCODOP)
        and _works(*install, "pip==21.3.1")
        and _works(*install, "wheel", "cython", "numpy")
        and _works(*install, "disco-dop==0.5.2")
    )
    return python if built else None


def _works(*command: str | Path) -> bool:
    return subprocess.run(command, capture_output=True).returncode == 0
